/**
 * Every occurrence of one set, as lists of members in set order. The members of all types are numbered together:
 * first the rows of one type, then those of the next.
 */
import { compareBytes } from '../../../base/bytes.js';
import type { BoundSet } from '../../../dbms/database.js';
import type { KeyShape } from '../../../dbms/keys.js';
import { faultAt, pacer } from '../table.js';
import type { Contents, Links } from './contents.js';
import { NONE } from './rows.js';
import { groupBy, rankOf, sortRange } from './sorting.js';

export interface Part extends Links {
  /** The number of its first row. */
  readonly base: number;
}

export class Occurrences {
  readonly set: BoundSet;
  /** The members of owner `n` are `members[starts[n]]` up to `members[starts[n + 1]]`. */
  readonly starts: Int32Array;
  readonly members: Int32Array;
  /** By owner: 1 if the occurrence must be linked anew. */
  readonly changed: Uint8Array;
  readonly parts: readonly Part[];
  readonly #contents: Contents;
  /** For the occurrence being sorted: its members as they came, their keys and ranks, and their new order. */
  #before = new Int32Array(0);
  #keys = new Uint8Array(0);
  #ranks = new Float64Array(0);
  #order = new Int32Array(0);
  readonly #compareKeys: (a: number, b: number) => number;

  /** With `moving`, its owners or members get new db-keys, so that every occurrence changes. */
  constructor(contents: Contents, set: BoundSet, moving: boolean) {
    this.set = set;
    this.#contents = contents;
    let total = 0;
    this.parts = contents
      .set(set)
      .links.map((links) => ({ ...links, base: (total += links.rows.count) - links.rows.count }));
    const ownerCount = set.systemOwned ? 1 : contents.rows(set.owner.record).count;
    const ownerOf = new Int32Array(total);
    this.changed = new Uint8Array(ownerCount).fill(moving ? 1 : 0);
    for (const { rows, owners, base } of this.parts) {
      for (let row = 0; row < rows.count; row++) {
        const owner = (ownerOf[base + row] = owners.get(row));
        if (owner !== NONE && row >= rows.kept) this.changed[owner] = 1;
      }
    }
    ({ starts: this.starts, items: this.members } = groupBy(ownerOf, ownerCount));
    const { key } = set.members[0];
    this.#compareKeys = key === undefined ? () => 0 : this.#keyComparer(key);
  }

  /** Whether db-keys have a say in the order, so that it is final only once the members are placed. */
  get followsDbkeys(): boolean {
    return this.set.members.some(({ key }) => key?.options.dbkey !== undefined);
  }

  partOf(member: number): Part {
    const { parts } = this;
    let index = parts.length - 1;
    while (member < parts[index].base) index--;
    return parts[index];
  }

  /** Those of `members`, in the same order. */
  dbkeys(): Uint32Array {
    const { members } = this;
    const dbkeys = new Uint32Array(members.length);
    for (const { rows, base } of this.parts) {
      for (let i = 0; i < members.length; i++) {
        const row = members[i] - base;
        if (row >= 0 && row < rows.count) dbkeys[i] = rows.dbkey(row);
      }
    }
    return dbkeys;
  }

  /** Puts the changed occurrences in order. Throws for a duplicate key that is not allowed. */
  sort(placed: boolean): void {
    const { starts, changed } = this;
    if (this.#isInOrder()) return;
    const pace = pacer(this.#contents.host, `Ordering ${this.set.name}`, this.members.length);
    const compareKeys = this.#compareKeys;
    const compare = (a: number, b: number): number => compareKeys(a, b) || this.#ranks[a] - this.#ranks[b];
    for (let owner = 0; owner < changed.length; owner++) {
      const from = starts[owner];
      const count = starts[owner + 1] - from;
      if (changed[owner] === 0 || count < 2) continue;
      if (count > this.#order.length) this.#makeRoom(count);
      for (let i = 0; i < count; i++) {
        this.#describe(i, this.members[from + i], placed);
        pace();
      }
      sortRange(this.#order, 0, count, compare);
      for (let i = 0; i < count; i++) this.members[from + i] = this.#before[this.#order[i]];
      if (this.set.order === 'SORTED') this.#refuseDuplicates(from, count);
      else if (this.parts.length > 1) this.#interleave(from, count);
    }
  }

  /** New members that all go last are in order as they came. */
  #isInOrder(): boolean {
    const [{ rows, positions }, other] = this.parts;
    return (
      (this.set.order === 'LAST' || this.set.order === 'NEXT') &&
      other === undefined &&
      rows.kept === 0 &&
      positions.empty
    );
  }

  #makeRoom(count: number): void {
    const size = count + (count >> 3);
    this.#before = new Int32Array(size);
    this.#order = new Int32Array(size);
    this.#ranks = new Float64Array(size);
    this.#keys = new Uint8Array(size * (this.set.members[0].key?.fieldsLength ?? 0));
  }

  #describe(index: number, number: number, placed: boolean): void {
    const { member, rows, positions, base } = this.partOf(number);
    const { key, duplicates, set } = member;
    const row = number - base;
    this.#before[index] = number;
    this.#order[index] = index;
    const goesFirst =
      key === undefined ? set.order === 'FIRST' || set.order === 'PRIOR' : duplicates === 'FIRST';
    const byDbkey = placed ? key?.options.dbkey : undefined;
    if (byDbkey === undefined)
      this.#ranks[index] = rankOf(row >= rows.kept, positions.get(row), number, goesFirst);
    else this.#ranks[index] = rows.dbkey(row) * (byDbkey === 'ascending' ? 1 : -1);
    if (key === undefined) return;
    const bytes = rows.bytes(row);
    const at = rows.at(row);
    let out = index * key.fieldsLength;
    for (const { field } of key.parts)
      for (let i = 0; i < field.length; i++) this.#keys[out++] = bytes[at + field.offset + i];
  }

  #keyComparer(shape: KeyShape): (a: number, b: number) => number {
    const length = shape.fieldsLength;
    if (shape.parts.every(({ field, descending }) => !field.signed && !descending))
      return (a, b) => compareBytes(this.#keys, a * length, this.#keys, b * length, length);
    const key = new Uint8Array(length);
    return (a, b) => {
      for (let i = 0; i < length; i++) key[i] = this.#keys[b * length + i];
      return shape.compare(this.#keys, a * length, key);
    };
  }

  #refuseDuplicates(from: number, count: number): void {
    for (let i = 1; i < count; i++) {
      const later = this.members[from + i];
      const { member, rows, base } = this.partOf(later);
      if (member.duplicates !== 'NOT ALLOWED' || !member.key?.fieldsLength || later - base < rows.kept)
        continue;
      if (this.#compareKeys(this.#order[i - 1], this.#order[i]) !== 0) continue;
      const earlier = this.members[from + i - 1];
      const other = this.partOf(earlier);
      const row = earlier - other.base;
      const { source, lines } = other.rows;
      const twin =
        row < other.rows.kept
          ? `a stored ${other.member.record.name}`
          : `${source.unit} ${lines.get(row)}${source === rows.source ? '' : ` of ${source.name}`}`;
      const fields = member.key.parts.map(({ field }) => field.name).join(', ');
      throw faultAt(
        rows.source,
        rows.lines.get(later - base),
        `column ${fields}`,
        `It has the same sort key as ${twin}, and set ${this.set.name} allows no duplicates.`,
      );
    }
  }

  /** Members of another type may be stored already. They fill the positions that the new ones leave free. */
  #interleave(from: number, count: number): void {
    const [numbered, others]: number[][] = [[], []];
    const positionOf = (number: number): number => {
      const { rows, positions, base } = this.partOf(number);
      return number - base < rows.kept ? NONE : positions.get(number - base);
    };
    for (const number of this.members.subarray(from, from + count))
      (positionOf(number) === NONE ? others : numbered).push(number);
    for (let i = 0, a = 0, b = 0; i < count; i++) {
      const due = a < numbered.length && (b === others.length || positionOf(numbered[a]) <= i + 1);
      this.members[from + i] = due ? numbered[a++] : others[b++];
    }
  }
}
