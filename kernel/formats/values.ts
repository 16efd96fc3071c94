/** The values of formats that have types, as cells, and back. */
import { EXACT_DOUBLE_DIGITS } from '../../engine/base/decimal.js';
import {
  type Cell,
  hasHex,
  Numeral,
  type OutputColumn,
  Unreadable,
} from '../../engine/products/bulk/index.js';

export function cellOf(value: unknown): Cell {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string' || value instanceof Numeral || value instanceof Uint8Array) return value;
  if (typeof value === 'number') return Number.isNaN(value) ? '' : new Numeral(String(value), true);
  if (typeof value === 'bigint') return new Numeral(String(value));
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (value instanceof Date)
    return Number.isNaN(value.getTime())
      ? new Unreadable('This is no date that the calendar has.')
      : value.toISOString().replace(/T00:00:00.000Z$|(\.000)?Z$/, '');
  return new Unreadable('This holds a list or a structure, and an element takes one value.');
}

/** `10:30:00`, with a fraction only if there is one. */
export function timeOfDay(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/^.*T|(\.000)?Z$/g, '');
}

/** Whether a cell is a number that a double holds exactly. Others are written as text. */
export function isDouble({ type }: OutputColumn, cell: string): boolean {
  if (type === 'text' || cell === '' || hasHex(cell)) return false;
  return (
    cell.length <= EXACT_DOUBLE_DIGITS ||
    cell.replace(/e.*|\D/g, '').replace(/^0+/, '').length <= EXACT_DOUBLE_DIGITS
  );
}
