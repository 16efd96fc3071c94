/** The values that a record description itself names for a field: those of its 88 levels, or its VALUE. */
import { fromHex } from '../../../base/bytes.js';
import { Decimal } from '../../../base/decimal.js';
import type { CodePage } from '../../../base/ebcdic.js';
import { IdmsError } from '../../../base/errors.js';
import type { Field, ValueRange } from '../../../base/layout.js';
import { isDecimalFormat, isNumericFormat } from '../../../base/picture.js';
import { writeValue } from '../../../base/values.js';
import { LETTERS } from './themes.js';

/** The values of one literal or THRU range. */
export interface Choices {
  readonly count: number;
  write(data: Uint8Array, at: number, n: number): void;
}

const MOST_IN_RANGE = 1e9;

/** Values that the field could not hold are left out: a condition on one is never true. */
export function conditionsOf(field: Field, codePage: CodePage): Choices[] {
  const ranges = field.conditions.flatMap((condition) => condition.values ?? []);
  const distinct = new Map(ranges.map((range) => [`${range.from} ${range.thru ?? ''}`, range]));
  return [...distinct.values()].flatMap((range) => choicesOf(field, range, codePage) ?? []);
}

/** A VALUE of blanks or zeros only starts a field off. Any other text is taken to be a constant. */
export function constantOf(field: Field, codePage: CodePage): Choices | undefined {
  const [value] = field.element.values ?? [];
  const isConstant =
    value !== undefined && field.conditions.length === 0 && /^'.*[^ 0'].*'$/.test(value.from);
  return isConstant ? choicesOf(field, value, codePage) : undefined;
}

function textOf(field: Field, literal: string, codePage: CodePage): string {
  const fill = (text: string): string => ''.padEnd(field.kind === 'bit' ? field.digits : field.length, text);
  if (literal.startsWith('ALL ')) return fill(textOf(field, literal.slice(4), codePage));
  if (literal.startsWith("'")) return literal.slice(1, -1).replaceAll("''", "'");
  if (literal.startsWith("X'")) return codePage.decode(fromHex(literal.slice(2, -1)) ?? new Uint8Array(0));
  if (literal.startsWith("B'")) return literal.slice(2, -1);
  if (literal.startsWith('ZERO')) return isNumericFormat(field) ? '0' : fill('0');
  if (literal.startsWith('SPACE')) return '';
  if (literal.startsWith('QUOTE')) return fill("'");
  if (/^(LOW|HIGH)/.test(literal)) return fill(codePage.decode(Uint8Array.of(literal[0] === 'L' ? 0 : 0xff)));
  return literal;
}

function choicesOf(field: Field, { from, thru = from }: ValueRange, codePage: CodePage): Choices | undefined {
  const fits = (value: string | Decimal): boolean => {
    try {
      writeValue(field, new Uint8Array(field.length), 0, value, codePage);
      return true;
    } catch (error) {
      if (error instanceof IdmsError) return false;
      throw error;
    }
  };
  const [low, high] = [textOf(field, from, codePage), textOf(field, thru, codePage)];
  if (!fits(low)) return undefined;
  const [count, value] = low !== high && fits(high) ? between(field, low, high) : [1, (): string => low];
  return {
    count: Math.min(Math.max(count, 1), MOST_IN_RANGE),
    write: (data, at, n) => writeValue(field, data, at, value(n), codePage),
  };
}

function between(field: Field, low: string, high: string): [number, (n: number) => string | Decimal] {
  if (isDecimalFormat(field)) {
    const [first, last] = [low, high].map((text) => Decimal.parse(text.trim())?.unitsAt(field.scale) ?? 0n);
    return [Number(last - first) + 1, (n) => new Decimal(first + BigInt(n), field.scale)];
  }
  if (field.kind === 'text' && low.length === high.length && /^\d{2,30}$/.test(low + high))
    return [+high - +low + 1, (n) => String(+low + n).padStart(low.length, '0')];
  if (/^[A-Z]{2}$/.test(low + high) && low.length === 1)
    return [LETTERS.indexOf(high) - LETTERS.indexOf(low) + 1, (n) => LETTERS[LETTERS.indexOf(low) + n]];
  return [2, (n) => (n === 0 ? low : high)];
}
