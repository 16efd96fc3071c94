/** A second reader of SR8s, which measures every count and offset against the record before it uses one. */
import { readFullword, readHalfword, toFullwords } from '../../../base/bytes.js';
import { DamageError } from '../../../base/errors.js';
import { unpackRuns } from '../../../base/run-length.js';
import type { BoundSet } from '../../../dbms/database.js';
import { keyInto } from '../../../dbms/page-groups.js';
import { fullSr8Length, SR8_PREFIX } from '../../../dbms/sr8.js';
import type { DbKey } from '../../../storage/dbkey.js';
import { Probe, type Survey } from './survey.js';

const HEADER = 20;
const ENTRY = 8;
const ORPHAN = 0x8000;

/** Only `checkShape` may be called on a node that has not passed it. */
export class IndexNode extends Probe {
  readonly #set: BoundSet;
  readonly #key: Uint8Array;

  constructor(survey: Survey, set: BoundSet) {
    super(survey);
    this.#set = set;
    this.#key = new Uint8Array(set.members[0].key?.length ?? 0);
  }

  get up(): DbKey {
    return keyInto(this.area, readFullword(this.bytes, this.at));
  }

  get orphans(): number {
    return readFullword(this.bytes, this.at + 4);
  }

  get level(): number {
    return this.#halfword(8);
  }

  get count(): number {
    return this.#halfword(10);
  }

  target(entry: number): DbKey {
    const area = this.level > 0 ? this.area : this.#set.members[0].record.area;
    return keyInto(area, readFullword(this.bytes, this.at + HEADER + entry * ENTRY));
  }

  isOrphan(entry: number): boolean {
    return this.#halfword(HEADER + entry * ENTRY + 6) >= ORPHAN;
  }

  /** An entry's key, expanded, good until the next call. Undefined if it does not come to a key's length. */
  key(entry: number): Uint8Array | undefined {
    const at = this.at + this.#halfword(HEADER + entry * ENTRY + 4);
    const length = this.#storedLength(entry);
    const key = this.#key;
    if (this.level > 0 || !this.#set.index?.compressed) {
      for (let i = 0; i < key.length; i++) key[i] = this.bytes[at + i];
      return length === key.length ? key : undefined;
    }
    try {
      return unpackRuns(this.bytes, at, at + length, key, 0) === key.length ? key : undefined;
    } catch (error) {
      if (error instanceof DamageError) return undefined;
      throw error;
    }
  }

  /** Whether its header and entries fill it, as those of an SR8 of this index must. */
  checkShape(): boolean {
    const { name, index: { keys, compressed } = { keys: 0, compressed: false } } = this.#set;
    const keyLength = this.#key.length;
    const fault = (what: string): false => this.fault('index', `of ${name} ${what}`);
    if (this.length < HEADER) return fault('is too short to have a header');
    const { count, level } = this;
    if (count < 1 || count > keys) return fault(`has ${count} entries; it should have 1 to ${keys}`);
    if (this.#halfword(12) !== ENTRY + keyLength || this.#halfword(14) !== keyLength)
      return fault(`has a cushion or key length that does not suit a key of ${keyLength} bytes`);
    let end = HEADER + count * ENTRY;
    for (let entry = 0; entry < count && end <= this.length; entry++) {
      if (this.#halfword(HEADER + entry * ENTRY + 4) !== end)
        return fault(`has the wrong key offset in entry ${entry + 1}`);
      end += this.#storedLength(entry);
    }
    const least = fullSr8Length(keyLength, level > 0 ? { keys, compressed: false } : { keys: 0, compressed });
    const expected = Math.max(toFullwords(end), least - SR8_PREFIX);
    // A bottom SR8 may keep room to grow, up to its full size.
    const most = level > 0 ? expected : fullSr8Length(keyLength, { keys, compressed }) - SR8_PREFIX;
    const sound = this.length >= expected && this.length <= most;
    return sound || fault(`has ${this.length} bytes of data; its entries call for ${expected}`);
  }

  #storedLength(entry: number): number {
    return this.#halfword(HEADER + entry * ENTRY + 6) & ~ORPHAN;
  }

  #halfword(offset: number): number {
    return readHalfword(this.bytes, this.at + offset);
  }
}
