/** Where a query's rows end up. Only those that will be shown are kept, even when they must be sorted first. */
import { grouped } from '../../../base/names.js';
import { sqlError } from '../sqlstate.js';
import type { Value } from '../types.js';

export type Row = readonly Value[];
export type RowOrder = (a: Row, b: Row) => number;

/** Values that one query may hold in memory, in groups, hash tables and rows, all together. */
export const MAX_HELD_VALUES = 12_000_000;
/** What a value that is shown counts for: it becomes text, and then HTML. */
const SHOWN_WEIGHT = 6;
/** Long text counts for one more value for each so many characters. */
const CHARACTERS_PER_VALUE = 64;
const SMALLEST_BATCH = 1024;

/** Refuses a query that would exhaust memory, before it does. */
export class Budget {
  #left = MAX_HELD_VALUES;

  /** `content` is what is being kept, in case it is long. */
  spend(values: number, content?: Value): void {
    this.#left -= typeof content === 'string' ? values + content.length / CHARACTERS_PER_VALUE : values;
    if (this.#left >= 0) return;
    throw sqlError(
      'tooLarge',
      `This query needs more memory than a query may have: room for ${grouped(MAX_HELD_VALUES)} values.`,
      undefined,
      'Check that every table is joined to another. WHERE, LIMIT and %config maxrows= all hold less.',
    );
  }
}

export class RowSink {
  /** Rows that have arrived, kept or not. */
  count = 0;
  /** Without an order: whether a further row would only be counted. */
  full: boolean;
  readonly #rows: Row[] = [];
  readonly #offset: number;
  readonly #wanted: number;
  readonly #order: RowOrder | undefined;
  readonly #budget: Budget;
  /** No row that sorts with or after this one can be among those wanted. */
  #worst: Row | undefined;
  #paidFor = 0;

  /** It keeps `shown` rows after the first `offset`. */
  constructor(offset: number, shown: number, order: RowOrder | undefined, budget: Budget) {
    this.#offset = offset;
    this.#wanted = offset + shown;
    this.#order = order;
    this.#budget = budget;
    this.full = this.#wanted === 0;
  }

  add(row: Row): void {
    const rows = this.#rows;
    this.count++;
    if (this.#order === undefined) {
      this.full = this.count >= this.#wanted;
      if (this.count <= this.#offset) return;
    } else if (this.#worst !== undefined && this.#order(row, this.#worst) >= 0) return;
    if (rows.push(row) > this.#paidFor) {
      this.#paidFor++;
      for (const value of row) this.#budget.spend(SHOWN_WEIGHT, value);
    }
    if (this.#order !== undefined && rows.length >= Math.max(this.#wanted * 2, SMALLEST_BATCH)) {
      rows.sort(this.#order).length = this.#wanted;
      this.#worst = rows.at(-1);
    }
  }

  /** Rows that sort alike stay in the order in which they came. */
  finish(): Row[] {
    return this.#order === undefined
      ? this.#rows
      : this.#rows.sort(this.#order).slice(this.#offset, this.#wanted);
  }
}
