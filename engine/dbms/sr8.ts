/**
 * The bytes of an SR8, one node of an index. This module alone knows them.
 *
 *     prefix   next (4), prior (4), owner (4)
 *     0    4   up: the SR8 above, null at the top
 *     4    4   orphans: members whose index pointer names this SR8, though their entry has moved on
 *     8    2   level: 0 at the bottom
 *     10   2   entries
 *     12   2   cushion: the size of one more entry
 *     14   2   key length
 *     16   4   spare
 *     20   8   for each entry: db-key (4), offset of its key (2), length of its key (2; high bit: an orphan)
 *              the keys
 *
 * A bottom entry points at a member, and its key may be compressed. Bottom SR8s vary in length, and never
 * shrink. An upper entry points at an SR8 and has that one's highest key, and an upper SR8 is always full size.
 */
import { readFullword, readHalfword, toFullwords, writeFullword, writeHalfword } from '../base/bytes.js';
import { packedLimit, packRuns, unpackRuns } from '../base/run-length.js';
import type { DbKey } from '../storage/dbkey.js';
import { SR8 } from '../storage/page.js';
import type { Cursor } from './cursor.js';
import type { BoundArea, BoundSet } from './database.js';
import { keyInto } from './page-groups.js';

export const [SR8_NEXT, SR8_PRIOR, SR8_OWNER] = [0, 1, 2];
export const SR8_PREFIX = 12;

const HEADER = 20;
const ENTRY = 8;
const ORPHAN = 0x8000;
const NO_KEY = new Uint8Array(0);

export interface Sr8Entry {
  readonly dbkey: DbKey;
  /** As stored. */
  readonly key: Uint8Array;
  readonly orphan: boolean;
}

/** An SR8's data, taken off its page to be changed. */
export interface Sr8Node {
  up: DbKey;
  orphans: number;
  readonly level: number;
  entries: Sr8Entry[];
}

/** Prefix included. */
export function fullSr8Length(keyLength: number, index: { keys: number; compressed: boolean }): number {
  const stored = index.compressed ? packedLimit(keyLength) : keyLength;
  return toFullwords(SR8_PREFIX + HEADER + (ENTRY + stored) * (index.keys + 1));
}

/** How one index's nodes are written. */
export class Sr8Format {
  readonly keyLength: number;
  /** The most entries in a node. */
  readonly capacity: number;
  readonly compressed: boolean;

  constructor({ members, index }: BoundSet) {
    this.keyLength = members[0].key?.length ?? 0;
    this.capacity = index?.keys ?? 0;
    this.compressed = index?.compressed ?? false;
  }

  bottomEntry(dbkey: DbKey, key: Uint8Array = NO_KEY): Sr8Entry {
    return { dbkey, key: this.compressed ? packRuns(key) : key, orphan: false };
  }

  /** The entry that stands for a node in the level above. */
  upperEntry(dbkey: DbKey, { level, entries }: Sr8Node): Sr8Entry {
    let { key } = entries[entries.length - 1];
    if (level === 0 && this.compressed) {
      const packed = key;
      unpackRuns(packed, 0, packed.length, (key = new Uint8Array(this.keyLength)), 0);
    }
    return { dbkey, key, orphan: false };
  }

  /** Prefix included. A bottom node always has room for any one entry. */
  length(level: number, entries: readonly Sr8Entry[]): number {
    if (level > 0) return fullSr8Length(this.keyLength, { keys: this.capacity, compressed: false });
    const used = entries.reduce((sum, entry) => sum + ENTRY + entry.key.length, SR8_PREFIX + HEADER);
    return Math.max(
      toFullwords(used),
      fullSr8Length(this.keyLength, { keys: 0, compressed: this.compressed }),
    );
  }

  /** The data, without the prefix. It is padded so that the SR8 has `length` bytes, or full size if that is less. */
  encode({ up, orphans, level, entries }: Sr8Node, length = 0): Uint8Array {
    const full = fullSr8Length(this.keyLength, { keys: this.capacity, compressed: this.compressed });
    const data = new Uint8Array(Math.max(this.length(level, entries), Math.min(length, full)) - SR8_PREFIX);
    writeFullword(data, 0, up);
    writeFullword(data, 4, orphans);
    [level, entries.length, ENTRY + this.keyLength, this.keyLength].forEach((value, i) =>
      writeHalfword(data, 8 + i * 2, value),
    );
    let keyAt = HEADER + entries.length * ENTRY;
    entries.forEach(({ dbkey, key, orphan }, i) => {
      const at = HEADER + i * ENTRY;
      writeFullword(data, at, dbkey);
      writeHalfword(data, at + 4, keyAt);
      writeHalfword(data, at + 6, key.length | (orphan ? ORPHAN : 0));
      data.set(key, keyAt);
      keyAt += key.length;
    });
    return data;
  }
}

/** Reads an SR8 in place. Like the cursor under it, it is good until its page changes. */
export class Sr8Cursor {
  readonly cursor: Cursor;
  readonly format: Sr8Format;
  readonly #set: BoundSet;
  readonly #expanded: Uint8Array;

  constructor(cursor: Cursor, set: BoundSet) {
    this.cursor = cursor;
    this.format = new Sr8Format(set);
    this.#set = set;
    this.#expanded = new Uint8Array(this.format.keyLength);
  }

  goto(dbkey: DbKey): this {
    if (this.cursor.goto(dbkey).id !== SR8) throw this.cursor.damage(`should be an SR8 of ${this.#set.name}`);
    return this;
  }

  get dbkey(): DbKey {
    return this.cursor.dbkey;
  }

  get next(): DbKey {
    return this.cursor.pointer(SR8_NEXT);
  }

  get prior(): DbKey {
    return this.cursor.pointer(SR8_PRIOR);
  }

  get owner(): DbKey {
    return this.cursor.pointer(SR8_OWNER);
  }

  get level(): number {
    return this.#halfword(8);
  }

  get count(): number {
    return this.#halfword(10);
  }

  /** The member, or the lower SR8, that an entry points at. */
  target(entry: number): DbKey {
    return keyInto(
      this.#targetArea,
      readFullword(this.cursor.bytes, this.cursor.at + HEADER + entry * ENTRY),
    );
  }

  /** -1 if no entry points there. */
  indexOf(target: DbKey): number {
    const { bytes, at } = this.cursor;
    const stored = target - this.#targetArea.keyBase;
    for (let entry = this.count - 1; entry >= 0; entry--)
      if (readFullword(bytes, at + HEADER + entry * ENTRY) === stored) return entry;
    return -1;
  }

  /** A copy of an entry's key, expanded. */
  key(entry: number): Uint8Array {
    const { bytes, at } = this.cursor;
    const keyAt = at + this.#halfword(HEADER + entry * ENTRY + 4);
    return this.#expand(entry, keyAt)?.slice() ?? bytes.slice(keyAt, keyAt + this.format.keyLength);
  }

  /** Compares an entry's key with a key, or the start of one. */
  compare(entry: number, key: Uint8Array): number {
    const keyAt = this.cursor.at + this.#halfword(HEADER + entry * ENTRY + 4);
    const expanded = this.#expand(entry, keyAt);
    return this.#set.members[0].key?.compare(expanded ?? this.cursor.bytes, expanded ? 0 : keyAt, key) ?? 0;
  }

  /** The first entry whose key is not below this one or, with `passEqual`, is above it. `count` if none. */
  lowerBound(key: Uint8Array, passEqual: boolean): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >> 1;
      const order = this.compare(middle, key);
      if (order < 0 || (order === 0 && passEqual)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  read(): Sr8Node {
    const data = this.cursor.data();
    const area = this.#targetArea;
    const entries: Sr8Entry[] = [];
    for (let entry = 0, at = HEADER; entry < this.count; entry++, at += ENTRY) {
      const [keyAt, length] = [readHalfword(data, at + 4), readHalfword(data, at + 6)];
      const key = data.subarray(keyAt, keyAt + (length & ~ORPHAN));
      entries.push({ dbkey: keyInto(area, readFullword(data, at)), key, orphan: length >= ORPHAN });
    }
    return {
      up: keyInto(this.cursor.area, readFullword(data, 0)),
      orphans: readFullword(data, 4),
      level: this.level,
      entries,
    };
  }

  /** An area of the page group that the entries point into. */
  get #targetArea(): BoundArea {
    return this.level > 0 ? this.cursor.area : this.#set.members[0].record.area;
  }

  #halfword(offset: number): number {
    return readHalfword(this.cursor.bytes, this.cursor.at + offset);
  }

  #expand(entry: number, keyAt: number): Uint8Array | undefined {
    if (!this.format.compressed || this.level > 0) return undefined;
    const length = this.#halfword(HEADER + entry * ENTRY + 6) & ~ORPHAN;
    unpackRuns(this.cursor.bytes, keyAt, keyAt + length, this.#expanded, 0);
    return this.#expanded;
  }
}
