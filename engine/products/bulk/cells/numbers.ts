/**
 * Numbers as people write them: `1,234.50`, `1.234,50`, `1 234,5`, `(12)`, `12-`, `$5`, `7.5%`. Most show by
 * themselves which mark is the decimal one. `1.234` and `1,234` do not, and the file or the user must say.
 */
import { EXACT_DOUBLE_DIGITS } from '../../../base/decimal.js';
import { fail, type Numeral, quoted } from '../table.js';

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
    .trim()
    // The accounting format shows zero as a dash.
    .replace(/^-$/, '0');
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

function withoutExponent(text: string): string {
  const match = /^(-?)(\d*)\.?(\d*)[eE]([+-]?\d{1,3})$/.exec(text);
  return match === null ? text : plain(match[1] === '-', match[2], match[3], Number(match[4]));
}

/**
 * The plain text of a number that its file has marked as one. Where it has more than so many decimals, it loses the
 * noise that binary arithmetic leaves: 0.30000000000000004 is 0.3.
 */
export function plainNumeral({ text, floating }: Numeral, decimals = 0): string {
  if (!floating || text.length <= EXACT_DOUBLE_DIGITS || !text.includes('.')) return withoutExponent(text);
  const shortest = withoutExponent(String(Number(text)));
  if ((shortest.split('.').at(1) ?? '').length <= decimals) return shortest;
  return withoutExponent(String(Number(Number(text).toPrecision(EXACT_DOUBLE_DIGITS))));
}

/** A spreadsheet keeps fifteen digits of a long account number, and writes zeros for the rest. */
export function refuseRounded({ text, floating }: Numeral): void {
  const size = floating && text.length > 3 ? Math.abs(Number(text)) : 0;
  if (size >= 10 ** EXACT_DOUBLE_DIGITS && (size > Number.MAX_SAFE_INTEGER || /e|0$/i.test(text)))
    fail(
      `${text} was saved as a floating-point number, and may have lost its last digits.`,
      'Save the column as text.',
    );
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
