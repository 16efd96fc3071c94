/**
 * Numbers as they print. A size counts digits: commas, the point and the sign come on top. Digits that do
 * not fit are lost on the left, as on the mainframe.
 *
 *     -6315 with SZ=8:   default '     6,315-'   F$ '     $6,315-'   FC '     (6,315)'
 */
import type { Profile } from '../deck/syntax.js';
import { fault } from '../faults.js';
import type { Exact } from '../run/exact.js';

export interface Editor {
  readonly width: number;
  /** How many it has room for. */
  readonly digits: number;
  /** Its last position is only for a sign, and the next field may print there. */
  readonly signed: boolean;
  readonly edit: (units: Exact) => string;
}

const MOST_DECIMALS = 14;

function digitsOf(units: Exact, count: number): string {
  return String(units < 0 ? -units : units)
    .padStart(count, '0')
    .slice(-count);
}

/** For no format code, F0 to F9, FN, F*, F$, FC, F- and FF. `code` is without its F. */
export function formatEditor(
  code: string,
  size: number,
  scale: number,
  { european }: Pick<Profile, 'european'>,
): Editor {
  const decimals = scale > MOST_DECIMALS ? 0 : scale;
  const count = Math.max(size, decimals);
  const whole = count - decimals;
  const comma = /^[0NF]$/.test(code) ? '' : european ? '.' : ',';
  const point = decimals === 0 ? '' : european ? ',' : '.';
  const floats = /^[$CF-]$/.test(code);
  const body = count + point.length + comma.length * Math.floor(Math.max(whole - 1, 0) / 3) + Number(floats);
  // How many digits print even if they are leading zeros.
  const least = Math.max(decimals, code === 'N' ? count : floats ? 1 : Number(code) || 0);
  const blankWhenZero = code === '' || code === '0';
  const fill = code === '*' ? '*' : ' ';
  const [before, after] = code === '$' ? ['$', ' '] : ['', fill];
  const [minusBefore, minusAfter] =
    code === 'C' ? ['(', ')'] : floats && code !== '$' ? ['-', ' '] : [before, '-'];
  const edit = (units: Exact): string => {
    const digits = digitsOf(units, count);
    let first = 0;
    while (digits[first] === '0') first++;
    if (first === count && blankWhenZero) return ' '.repeat(body + 1);
    let text = point + digits.slice(whole);
    const start = Math.max(Math.min(first, count - least), 0);
    for (let end = whole; end > start; end -= 3)
      text = (end - 3 > start ? comma : '') + digits.slice(Math.max(end - 3, start), end) + text;
    return units < 0
      ? (minusBefore + text).padStart(body, fill) + minusAfter
      : (before + text).padStart(body, fill) + after;
  };
  return { width: body + 1, digits: count, signed: true, edit };
}

/**
 * `9` is a digit, and `Z` one that is blank while it is a leading zero. Other characters print once a digit
 * has; those after the last digit print only for a negative value, and those before the first always.
 */
export function maskEditor(mask: string): Editor {
  const fixed = mask.search(/[9.]/);
  const isDigit = mask
    .split('')
    .map((symbol, i) => symbol === '9' || (symbol === 'Z' && (fixed < 0 || i < fixed)));
  const count = isDigit.filter(Boolean).length;
  if (count < 1 || count > 31) fault('A mask has 1 to 31 digit positions, each a 9 or a Z.');
  const [first, last] = [mask.search(/[9Z.]/), isDigit.lastIndexOf(true)];
  const edit = (units: Exact): string => {
    const digits = digitsOf(units, count);
    let text = mask.slice(0, first);
    let started = false;
    for (let i = first, next = 0; i <= last; i++) {
      const symbol = isDigit[i] ? digits[next++] : mask[i];
      started ||= i === fixed || (isDigit[i] && symbol !== '0');
      text += started ? symbol : ' ';
    }
    return units < 0 ? text + mask.slice(last + 1) : text.padEnd(mask.length);
  };
  return { width: mask.length, digits: count, signed: false, edit };
}
