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

const [MINUS, POINT, ZERO, NINE] = [0x2d, 0x2e, 0x30, 0x39];

/**
 * Stores text such as `-1234.5` in a zoned, packed or binary field, with no object made on the way. It gives false,
 * and leaves the field alone, for whatever needs a closer look. Unless it is `sure` of the point, `1.234` does.
 */
export function plainStorer(
  format: Format,
): (text: string, sure: boolean, bytes: Uint8Array, at: number) => boolean {
  const { length, scale, signed } = format;
  const [binary, zoned] = [format.kind === 'binary', format.kind === 'zoned'];
  const digits = binary ? Math.min(format.digits, length < 8 ? 9 : EXACT_DOUBLE_DIGITS) : format.digits;
  return (text, sure, bytes, at) => {
    const end = text.length;
    const negative = text.charCodeAt(0) === MINUS;
    const start = negative ? 1 : 0;
    let point = end;
    let first = -1;
    for (let i = start; i < end; i++) {
      const code = text.charCodeAt(i);
      if (code > NINE || (code < ZERO && (code !== POINT || point < end))) return false;
      if (code === POINT) point = i;
      else if (first < 0 && code !== ZERO) first = i;
    }
    const decimals = point < end ? end - point - 1 : 0;
    const whole = first < 0 || first > point ? 0 : point - first;
    if (point - start + decimals === 0 || decimals > scale || whole + scale > digits || (negative && !signed))
      return false;
    if (decimals === 3 && !sure && whole > 0 && whole <= 3) return false;
    const last = at + length - 1;
    if (binary) {
      let units = 0;
      for (let i = start; i < end; i++) if (i !== point) units = units * 10 + text.charCodeAt(i) - ZERO;
      for (let n = decimals; n < scale; n++) units *= 10;
      for (let i = last, rest = negative ? -units : units; i >= at; i--, rest = Math.floor(rest / 256))
        bytes[i] = rest;
      return true;
    }
    const sign = !signed ? 0xf : negative && first >= 0 ? 0xd : 0xc;
    const least = first < 0 ? end : first;
    let out = last;
    if (zoned) {
      for (let n = decimals; n < scale; n++) bytes[out--] = 0xf0;
      for (let i = end - 1; i >= least; i--) if (i !== point) bytes[out--] = 0xc0 + text.charCodeAt(i);
      while (out >= at) bytes[out--] = 0xf0;
      bytes[last] = (sign << 4) | (bytes[last] & 0xf);
      return true;
    }
    while (out >= at) bytes[out--] = 0;
    bytes[last] = sign;
    // Half bytes count from the right, and the sign is the first.
    for (let i = end - 1, half = scale - decimals + 1; i >= least; i--) {
      if (i === point) continue;
      bytes[last - (half >> 1)] |= (text.charCodeAt(i) - ZERO) << ((half & 1) << 2);
      half++;
    }
    return true;
  };
}
