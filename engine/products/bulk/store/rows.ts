/**
 * The records of one type, as numbered rows in typed arrays. The first rows are those that are stored already,
 * in db-key order, and their data is read where it lies. New rows follow, with their data in chunks of their own.
 */
import { compareBytes } from '../../../base/bytes.js';
import { blankRecord, varyingCount } from '../../../base/values.js';
import type { Cursor } from '../../../dbms/cursor.js';
import type { BoundRecord } from '../../../dbms/database.js';
import type { KeyShape } from '../../../dbms/keys.js';
import { calcHash } from '../../../dbms/placement.js';
import { AreaScan } from '../../../dbms/scans.js';
import type { DbKey } from '../../../storage/dbkey.js';
import type { Source } from '../table.js';

/** No row, no position, or a db-key that is not yet given. */
export const NONE = -1;

const MOST_CHUNK_BYTES = 1 << 20;

/** Whole numbers by row. One that was never set is `NONE`. */
export class IntList {
  #values = new Int32Array(0);

  get(index: number): number {
    return index < this.#values.length ? this.#values[index] : NONE;
  }

  set(index: number, value: number): void {
    if (index >= this.#values.length) {
      const larger = new Int32Array(Math.max(index + (index >> 1), 64)).fill(NONE, this.#values.length);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[index] = value;
  }
}

export class Rows {
  readonly record: BoundRecord;
  /** How many were stored before. */
  readonly kept: number;
  count = 0;
  /** Where the new rows came from, and the line of each. */
  source: Source = { name: '', unit: 'row' };
  readonly lines = new IntList();
  #dbkeys = new IntList();
  readonly #blank: Uint8Array;
  readonly #chunks: Uint8Array[] = [];
  readonly #chunkOf = new IntList();
  readonly #offsets = new IntList();
  /** The chunk that takes new rows, and how much of it is used. */
  #open = NONE;
  #used = 0;

  constructor(record: BoundRecord, cursor: Cursor) {
    this.record = record;
    this.#blank = new Uint8Array(record.dataLength);
    this.#blank.set(blankRecord(record.layout));
    for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next();) {
      const { bytes, at, length, dbkey } = cursor.load();
      const row = record.variable ? this.begin() : this.count++;
      this.#dbkeys.set(row, dbkey);
      if (record.variable) {
        this.bytes(row).set(bytes.subarray(at, at + length), this.at(row));
        this.end(length);
        continue;
      }
      if (this.#chunks.at(-1) !== bytes) this.#chunks.push(bytes);
      this.#chunkOf.set(row, this.#chunks.length - 1);
      this.#offsets.set(row, at);
    }
    this.kept = this.count;
  }

  bytes(row: number): Uint8Array {
    return this.#chunks[this.#chunkOf.get(row)];
  }

  at(row: number): number {
    return this.#offsets.get(row);
  }

  /** Of its data as a program sees it: without padding, or the occurrences that its count leaves out. */
  length(row: number): number {
    const { layout } = this.record;
    if (layout.varying === undefined) return layout.length;
    const count = varyingCount(layout, this.bytes(row), this.at(row)) ?? 0;
    return layout.fixedLength + count * layout.varying.group.length;
  }

  data(row: number): Uint8Array {
    return this.bytes(row).subarray(this.at(row), this.at(row) + this.length(row));
  }

  /** Null until the row is placed. */
  dbkey(row: number): DbKey {
    return (this.#dbkeys.get(row) >>> 0) as DbKey;
  }

  setDbkey(row: number, dbkey: DbKey): void {
    this.#dbkeys.set(row, dbkey);
  }

  /** Forgets where the stored rows lie, since they are to be placed anew. */
  unplace(): void {
    this.#dbkeys = new IntList();
  }

  /** The stored row at a db-key, or `NONE`. */
  rowAt(dbkey: number): number {
    for (let low = 0, high = this.kept - 1; low <= high;) {
      const middle = (low + high) >> 1;
      const found = this.dbkey(middle);
      if (found === dbkey) return middle;
      if (found < dbkey) low = middle + 1;
      else high = middle - 1;
    }
    return NONE;
  }

  /** Starts a new row of blanks and zeros, to be filled in place and then ended. */
  begin(): number {
    const blank = this.#blank;
    if (this.#open === NONE || this.#used + blank.length > this.#chunks[this.#open].length) {
      const size = Math.min(blank.length * (this.count + 16), MOST_CHUNK_BYTES);
      this.#open = this.#chunks.push(new Uint8Array(size)) - 1;
      this.#used = 0;
    }
    this.#chunks[this.#open].set(blank, this.#used);
    this.#chunkOf.set(this.count, this.#open);
    this.#offsets.set(this.count, this.#used);
    return this.count++;
  }

  end(length: number): void {
    this.#used += Math.max(length, this.record.controlLength);
  }
}

/** Finds rows by their CALC key. It is a hash table with open addressing. */
export class KeyTable {
  /** The first rows of keys that more than one row has. */
  readonly shared = new Set<number>();
  readonly #rows: Rows;
  readonly #shape: KeyShape;
  readonly #key: Uint8Array<ArrayBuffer>;
  /** Pairs of a hash and a row. */
  #slots = new Int32Array(128).fill(NONE);
  #size = 0;

  constructor(rows: Rows, shape: KeyShape) {
    this.#rows = rows;
    this.#shape = shape;
    this.#key = new Uint8Array(shape.length);
    for (let row = 0; row < rows.count; row++) this.add(row);
  }

  find(key: Uint8Array): number {
    return this.#slots[this.#slotOf(key, calcHash(key) | 0) + 1];
  }

  /** Gives the earlier row that has the same key, or `NONE`. */
  add(row: number): number {
    const key = this.#shape.extract(this.#rows.bytes(row), this.#rows.at(row), undefined, this.#key);
    const hash = calcHash(key) | 0;
    const slot = this.#slotOf(key, hash);
    const earlier = this.#slots[slot + 1];
    if (earlier !== NONE) this.shared.add(earlier);
    else {
      this.#slots[slot] = hash;
      this.#slots[slot + 1] = row;
      if (++this.#size * 3 > this.#slots.length) this.#double();
    }
    return earlier;
  }

  #slotOf(key: Uint8Array, hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const row = slots[slot + 1];
      if (row === NONE || (slots[slot] === hash && this.#has(row, key))) return slot;
    }
  }

  #has(row: number, key: Uint8Array): boolean {
    const bytes = this.#rows.bytes(row);
    const at = this.#rows.at(row);
    let next = 0;
    for (const { field } of this.#shape.parts) {
      if (compareBytes(bytes, at + field.offset, key, next, field.length) !== 0) return false;
      next += field.length;
    }
    return true;
  }

  #double(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(old.length * 2).fill(NONE));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === NONE) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== NONE) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}
