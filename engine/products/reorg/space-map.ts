/**
 * PAGUTIL: how full each page of a new area is going to be. Db-keys are given out from this, before any page
 * is written. Above the pages stands a tree in which each node has the least fill under it, so that finding
 * the next page with room takes a few steps, however many full ones lie between.
 */
import type { Extent } from '../../dbms/database.js';
import type { AreaStore } from '../../storage/area-store.js';
import type { DbKey } from '../../storage/dbkey.js';
import { LINE_INDEX, PAGE_OVERHEAD } from '../../storage/page.js';

const PAGES_PER_RECORD = 1020;

export class SpaceMap {
  /** The PAGUTIL records that have been changed since this was last cleared. */
  readonly updated = new Set<number>();
  readonly #store: AreaStore;
  readonly #low: number;
  /** The longest record that an empty page takes. */
  readonly #capacity: number;
  #lines = new Uint16Array(1);
  /** Bytes taken. Node 1 is the top, and the pages start at `#lines.length`. */
  #taken = new Uint16Array(2);

  constructor(store: AreaStore) {
    this.#store = store;
    this.#low = store.geometry.low;
    this.#capacity = store.geometry.pageSize - PAGE_OVERHEAD - LINE_INDEX;
  }

  /** How many PAGUTIL records the area takes. */
  get records(): number {
    return Math.ceil((this.#store.geometry.high - this.#low + 1) / PAGES_PER_RECORD);
  }

  /** The longest record that the page still takes. It may be negative. */
  room(page: number): number {
    if (this.#store.isSpacePage(page)) return 0;
    const index = page - this.#low;
    return this.#capacity - (index < this.#lines.length ? this.#taken[this.#lines.length + index] : 0);
  }

  take(page: number, length: number): DbKey {
    const index = page - this.#low;
    while (index >= this.#lines.length) this.#double();
    const line = ++this.#lines[index];
    const taken = this.#taken[this.#lines.length + index] + length + LINE_INDEX;
    this.#set(index, line === this.#store.geometry.maxLines ? this.#capacity : taken);
    this.updated.add(Math.floor(index / PAGES_PER_RECORD));
    return this.#store.dbkey(page, line);
  }

  /** The first page with room: from `start` to the end of the range, from its beginning, or past a supplied area. */
  find({ low, high }: Extent, start: number, length: number): number | undefined {
    const { high: end, limit } = this.#store.geometry;
    if (length > this.#capacity) return undefined;
    return (
      this.#between(start, start > end ? limit : high, length) ??
      this.#between(low, high, length) ??
      this.#between(end + 1, limit, length)
    );
  }

  /** The longest record that any page of the range takes. */
  mostRoom(extent: Extent): number {
    let [fits, tooLong] = [0, this.#capacity + 1];
    while (tooLong - fits > 1) {
      const length = (fits + tooLong) >> 1;
      if (this.find(extent, extent.low, length) === undefined) tooLong = length;
      else fits = length;
    }
    return fits;
  }

  #between(first: number, last: number, length: number): number | undefined {
    for (let page = first; page <= last; page++) {
      page = this.#low + this.#firstWithAtMost(page - this.#low, this.#capacity - length);
      if (page <= last && !this.#store.isSpacePage(page)) return page;
    }
    return undefined;
  }

  /** Pages beyond the tree are empty. */
  #firstWithAtMost(index: number, most: number): number {
    const leaves = this.#lines.length;
    if (index >= leaves) return index;
    let node = leaves + index;
    while (this.#taken[node] > most) {
      while (node & 1) node >>= 1;
      if (node++ === 0) return leaves;
    }
    while (node < leaves) node = this.#taken[node * 2] > most ? node * 2 + 1 : node * 2;
    return node - leaves;
  }

  #set(index: number, bytes: number): void {
    const taken = this.#taken;
    let node = this.#lines.length + index;
    taken[node] = bytes;
    for (node >>= 1; node > 0; node >>= 1) {
      const least = Math.min(taken[node * 2], taken[node * 2 + 1]);
      if (taken[node] === least) return;
      taken[node] = least;
    }
  }

  #double(): void {
    const [lines, taken] = [this.#lines, this.#taken];
    this.#lines = new Uint16Array(lines.length * 2);
    this.#lines.set(lines);
    this.#taken = new Uint16Array(taken.length * 2);
    for (let width = 1; width < taken.length; width *= 2)
      this.#taken.set(taken.subarray(width, width * 2), width * 2);
  }
}
