/**
 * Numbers as people write them: `1,234.50`, `1.234,50`, `1 234,5`, `(12)`, `12-`, `$5`, `7.5%`. Most show by
 * themselves which mark is the decimal one. `1.234` and `1,234` do not, and the file or the user must say.
 */
import { EXACT_DOUBLE_DIGITS } from '../../../base/decimal.js';
import type { Format } from '../../../base/picture.js';
import { fail, quoted } from '../table.js';

export type DecimalMark = '.' | ',';

const EITHER = /^[1-9]\d{0,2}[.,]\d{3}$/;
const FORMS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^(\d*|[1-9]\d{0,2}([, '’])(?:\d{3}\2)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  ',': /^(\d*|[1-9]\d{0,2}([. '’])(?:\d{3}\2)*\d{3})(?:,(\d*))?$/,
};

/** A number's parts: its sign, its digits and marks, and the power of ten that it is multiplied by. */
function dissect(text: string): { negative: boolean; body: string; exponent: number } {
  const bare = text
    .replace(/\s/g, ' ')
    .replace(/[−–]/g, '-')
    .replace(/^'(?=[\d+-])|^="(.*)"$/, '$1')
    .replace(/[$€£¥]/, '')
    .trim();
  const signed = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(bare);
  const unsigned = (signed === null ? bare.replace(/^\+/, '') : (signed[1] ?? signed[2] ?? signed[3])).trim();
  const [, body = unsigned, power = '0', percent] =
    /^(.*?)(?:[eE]([+-]?\d{1,3}))? ?(%)?$/.exec(unsigned) ?? [];
  return { negative: signed !== null, body, exponent: Number(power) - (percent === undefined ? 0 : 2) };
}

/** The decimal mark that a cell proves its file to use, if it proves one. */
export function markShownBy(text: string): DecimalMark | undefined {
  const { body } = dissect(text);
  const [point, comma] = [FORMS['.'].test(body), FORMS[','].test(body)];
  return point === comma ? undefined : point ? '.' : ',';
}

/** Moves the decimal point of digits, and gives plain text such as `-1234.5`. */
function plain(negative: boolean, whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const digits = '0'.repeat(Math.max(-point, 0)) + (whole + fraction).padEnd(point, '0');
  const at = Math.max(point, 0);
  return `${negative ? '-' : ''}${digits.slice(0, at) || '0'}${at < digits.length ? `.${digits.slice(at)}` : ''}`;
}

/** A number that its file has marked as one, without an exponent. */
export function plainNumeral(text: string): string {
  const match = /^(-?)(\d*)\.?(\d*)[eE]([+-]?\d{1,3})$/.exec(text);
  return match === null ? text : plain(match[1] === '-', match[2], match[3], Number(match[4]));
}

/** The plain text of a number. `given` is the user's word on the mark, and `decide` is asked if that is needed. */
export function readNumber(
  text: string,
  exact: boolean,
  given: DecimalMark | undefined,
  decide: (text: string) => DecimalMark,
): string {
  const { negative, body, exponent } = dissect(text);
  const mark = given ?? (EITHER.test(body) ? decide(body) : (markShownBy(text) ?? '.'));
  const match = /\d/.test(body) ? FORMS[mark].exec(body) : null;
  if (match === null) {
    const hint =
      given !== undefined && markShownBy(text) !== undefined
        ? `decimal= says that the decimal mark is '${given}'.`
        : undefined;
    return fail(`${quoted(text)} is not a number.`, hint);
  }
  const fraction = match[3] ?? '';
  if (exact && exponent > fraction.length)
    fail(
      `${quoted(text)} is in scientific notation, and may have lost its last digits.`,
      'Save the column with all its digits.',
    );
  return plain(negative, match[1].replace(/\D/g, ''), fraction, exponent);
}

const POWERS = Array.from({ length: EXACT_DOUBLE_DIGITS + 1 }, (_, exponent) => 10 ** exponent);
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/**
 * Stores text such as `-1234.5` in a zoned, packed or binary field, with no object made on the way. It gives false,
 * and leaves the field alone, for whatever needs a closer look. Unless `sure`, three decimals do.
 */
export function storePlain(
  format: Format,
  text: string,
  sure: boolean,
  bytes: Uint8Array,
  at: number,
): boolean {
  const { kind, length, scale, digits, signed } = format;
  const negative = text.charCodeAt(0) === MINUS;
  let units = 0;
  let count = 0;
  let point = -1;
  for (let i = negative ? 1 : 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit >= 0 && digit <= 9) {
      units = units * 10 + digit;
      count++;
    } else if (digit === POINT - ZERO && point < 0) point = count;
    else return false;
  }
  const decimals = point < 0 ? 0 : count - point;
  if (count === 0 || decimals > scale || count + scale - decimals > EXACT_DOUBLE_DIGITS) return false;
  if (decimals === 3 && !sure && units >= 1000 && point <= 3) return false;
  units *= POWERS[scale - decimals];
  if ((negative && !signed) || (digits <= EXACT_DOUBLE_DIGITS && units >= POWERS[digits])) return false;
  if (kind === 'binary') {
    if (digits > 9 && length < 8) return false;
    for (
      let i = at + length - 1, rest = negative ? -units : units;
      i >= at;
      i--, rest = Math.floor(rest / 256)
    )
      bytes[i] = rest;
    return true;
  }
  const sign = !signed ? 0xf : negative && units > 0 ? 0xd : 0xc;
  const last = at + length - 1;
  // Nine digits at a time fit a small integer, whose division is quick.
  let high = Math.floor(units / 1e9) | 0;
  let low = (units - high * 1e9) | 0;
  for (let n = 0, places = kind === 'zoned' ? length : length * 2 - 1; n < places; n++) {
    if (n === 9) {
      low = high;
      high = 0;
    }
    const digit = low % 10;
    low = (low / 10) | 0;
    if (kind === 'zoned') bytes[last - n] = (n === 0 ? sign << 4 : 0xf0) | digit;
    else if (n === 0) bytes[last] = (digit << 4) | sign;
    else if (n & 1) bytes[last - ((n + 1) >> 1)] = digit;
    else bytes[last - (n >> 1)] |= digit << 4;
  }
  return true;
}
