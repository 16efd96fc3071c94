/** The values of formats that have types, as cells, and back. */
import { type Cell, Numeral, type OutputColumn } from '../../engine/products/bulk/index.js';

/** A double keeps this many decimal digits. */
const DOUBLE_DIGITS = 15;

export function cellOf(value: unknown): Cell {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string' || value instanceof Numeral || value instanceof Uint8Array) return value;
  if (typeof value === 'number') return Number.isNaN(value) ? '' : numeralOf(String(value));
  if (typeof value === 'bigint') return new Numeral(String(value));
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (value instanceof Date)
    return Number.isNaN(value.getTime())
      ? 'no date'
      : value.toISOString().replace(/T00:00:00.000Z$|(\.000)?Z$/, '');
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
}

/** A double, without the noise that binary arithmetic leaves in its last digits: 0.30000000000000004 is 0.3. */
export function numeralOf(text: string): Numeral {
  const value = Number(text);
  if (Number.isInteger(value) || text.length <= DOUBLE_DIGITS) return new Numeral(text);
  return new Numeral(String(Number(value.toPrecision(DOUBLE_DIGITS))));
}

/** Whether a cell is a number that a double holds exactly. Others are written as text. */
export function isDouble({ type }: OutputColumn, cell: string): boolean {
  if (type === 'text' || cell === '' || cell.startsWith('X')) return false;
  return (
    cell.length <= DOUBLE_DIGITS || cell.replace(/e.*|\D/g, '').replace(/^0+/, '').length <= DOUBLE_DIGITS
  );
}
