/**
 * The records of the copy areas, as columns with a row for each line of each old page. So an old db-key leads
 * straight to its row, and rows are in old db-key order. SR4s, SR8s and logically deleted records stay blank.
 */
import { type DbKey, lineOf, pageOf } from '../../storage/dbkey.js';
import type { Move, Plan } from './plan.js';
import { NONE, Words } from './tables.js';

export class Inventory {
  readonly size: number;
  /** The rows that hold a record. */
  readonly rows = new Words();
  readonly oldKey: Uint32Array;
  /** Of what follows the prefix, with any fragments. */
  readonly length: Uint32Array;
  readonly #moves: readonly Move[];
  /** One more than its place in `#moves`. */
  readonly #type: Uint16Array;
  readonly #firstRow = new Map<number, number>();
  readonly #radix: number;

  constructor({ copyAreas, moves, old }: Plan) {
    let size = 0;
    for (const { store } of copyAreas) {
      for (const page of store.pages()) {
        this.#firstRow.set(page.number, size);
        size += page.lastLine;
      }
    }
    this.size = size;
    this.oldKey = new Uint32Array(size);
    this.length = new Uint32Array(size);
    this.#type = new Uint16Array(size);
    this.#moves = moves;
    this.#radix = old.radix;
  }

  add(dbkey: DbKey, move: number, length: number): number {
    const row = this.#place(dbkey);
    this.rows.push(row);
    this.oldKey[row] = dbkey;
    this.length[row] = length;
    this.#type[row] = move + 1;
    return row;
  }

  inCopyArea(dbkey: DbKey): boolean {
    return this.#firstRow.has(pageOf(dbkey, this.#radix));
  }

  /** NONE unless a record that moves is there. */
  rowOf(dbkey: DbKey): number {
    const row = this.#place(dbkey);
    return row < this.size && this.#type[row] !== 0 && this.oldKey[row] === dbkey ? row : NONE;
  }

  moveOf(row: number): Move {
    return this.#moves[this.#type[row] - 1];
  }

  #place(dbkey: DbKey): number {
    const first = this.#firstRow.get(pageOf(dbkey, this.#radix));
    return first === undefined ? NONE : first + lineOf(dbkey, this.#radix) - 1;
  }
}
