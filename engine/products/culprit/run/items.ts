/**
 * One report's part of the extracted items file: a row for each detail line or HEAD, holding its sort keys
 * and its values, unedited. Rows have a fixed width, in two parallel stores, and there is no object for a row.
 *
 *     numbers   line (0 for HEAD) | buffer number | numeric keys | numeric values
 *     bytes     text keys | text values
 */
import { fault } from '../faults.js';
import type { Exact } from './exact.js';

export const LINE = 0;
export const BUFFER = 1;
export const HEAD = 0;

const MOST_BYTES = 2 ** 29;

/** A count of places in each store. */
export interface Width {
  bytes: number;
  numbers: number;
}

export class Items {
  readonly width: Width;
  readonly numbers: Exact[] = [];
  bytes = new Uint8Array(0);
  /** Compiled code adds one when it has filled a row. */
  count = 0;

  constructor(width: Width) {
    this.width = width;
  }

  /** Makes room for the next row, and gives its number. */
  reserve(): number {
    const { width, numbers } = this;
    const rows = this.count + 1;
    if (rows * (width.bytes + 8 * width.numbers) > MOST_BYTES)
      fault(
        'A report has extracted more than 512 MB.',
        undefined,
        'Look for a loop round a RELS that never ends.',
      );
    while (numbers.length < rows * width.numbers) numbers.push(0);
    if (this.bytes.length < rows * width.bytes) {
      const grown = new Uint8Array(2 * rows * width.bytes);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return this.count;
  }

  line(row: number): number {
    return Number(this.numbers[row * this.width.numbers + LINE]);
  }

  /** The rows by keys, then HEAD before detail, buffer, line and release. With no `compareKeys`, as released. */
  order(compareKeys: ((a: number, b: number) => number) | undefined, poll: () => void): number[] {
    const { numbers } = this;
    const width = this.width.numbers;
    const rows = Array.from({ length: this.count }, (_, row) => row);
    if (compareKeys === undefined) return rows;
    const tie = (a: number, b: number): number =>
      Math.sign(this.line(a)) - Math.sign(this.line(b)) ||
      Number(numbers[a * width + BUFFER]) - Number(numbers[b * width + BUFFER]) ||
      this.line(a) - this.line(b);
    return rows.sort((a, b) => (poll(), compareKeys(a, b) || tie(a, b)));
  }
}
