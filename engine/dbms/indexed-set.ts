/** Makes an index look like a ring of its owner and members, as a chain is. */
import { type DbKey, NULL_DBKEY } from '../storage/dbkey.js';
import { type BoundMember, type BoundSet, NO_SLOT } from './database.js';
import { findSystemOwner, IndexReader, type IndexSlot } from './index-reader.js';
import { IndexWriter } from './index-writer.js';
import type { RecordAccess } from './record-access.js';
import { duplicateKey, type Place, type SetPosition, type SetStructure } from './set-structure.js';

export class IndexedSet implements SetStructure {
  readonly set: BoundSet;
  readonly #access: RecordAccess;
  readonly #reader: IndexReader;
  readonly #writer: IndexWriter;

  constructor(access: RecordAccess, set: BoundSet) {
    this.set = set;
    this.#access = access;
    this.#reader = new IndexReader(access.cursor(), set);
    this.#writer = new IndexWriter(access, set);
  }

  isMember(dbkey: DbKey): boolean {
    const { indexSlot } = this.set.members[0];
    if (indexSlot === NO_SLOT) return this.#reader.locate(dbkey) !== undefined;
    return this.#access.pointer(dbkey, indexSlot) !== NULL_DBKEY;
  }

  next(from: DbKey): DbKey {
    const reader = this.#reader;
    if (this.#isOwner(from)) return reader.memberAt(reader.first(from)) ?? from;
    return reader.memberAt(reader.after(this.#slotOf(from))) ?? reader.sr8.owner;
  }

  prior(from: DbKey): DbKey {
    const reader = this.#reader;
    if (this.#isOwner(from)) return reader.memberAt(reader.last(from)) ?? from;
    return reader.memberAt(reader.before(this.#slotOf(from))) ?? reader.sr8.owner;
  }

  owner(from: DbKey): DbKey {
    if (this.#isOwner(from)) return from;
    const { ownerSlot, indexSlot } = this.set.members[0];
    if (ownerSlot !== NO_SLOT) return this.#access.pointer(from, ownerSlot);
    if (indexSlot === NO_SLOT) return findSystemOwner(this.#access.cursor(), this.set);
    return this.#reader.sr8.goto(this.#access.pointer(from, indexSlot)).owner;
  }

  search(from: DbKey, key: Uint8Array): { dbkey: DbKey; found: boolean } {
    const reader = this.#reader;
    const owner = this.owner(from);
    let slot = from === owner ? undefined : this.#slotOf(from);
    // From a member that is already at or past the key, the search can only go on to the next.
    if (slot !== undefined && reader.sr8.goto(slot.node).compare(slot.entry, key) >= 0)
      slot = reader.after(slot);
    else slot = reader.search(owner, key, false);
    const dbkey = reader.memberAt(slot);
    if (slot === undefined || dbkey === undefined) return { dbkey: owner, found: false };
    return { dbkey, found: reader.sr8.compare(slot.entry, key) === 0 };
  }

  placeFor(member: BoundMember, position: SetPosition, key: Uint8Array | undefined): Place {
    const reader = this.#reader;
    const owner = this.owner(position.dbkey);
    const slot =
      key === undefined ? this.#unsortedSlot(owner, position) : this.#sortedSlot(member, owner, key);
    const prior = reader.memberAt(slot && reader.before(slot)) ?? owner;
    return { owner, prior, link: (dbkey) => this.#writer.insert(owner, slot, dbkey, key) };
  }

  remove(dbkey: DbKey): void {
    this.#writer.remove(this.#slotOf(dbkey));
  }

  /** A member's key as the index has it. */
  keyOf(dbkey: DbKey): Uint8Array {
    const { node, entry } = this.#slotOf(dbkey);
    return this.#reader.sr8.goto(node).key(entry);
  }

  #sortedSlot(member: BoundMember, owner: DbKey, key: Uint8Array): IndexSlot | undefined {
    const reader = this.#reader;
    const slot = reader.search(owner, key, member.duplicates === 'LAST');
    const taken =
      slot !== undefined && reader.memberAt(slot) !== undefined && reader.sr8.compare(slot.entry, key) === 0;
    if (taken && member.duplicates === 'NOT ALLOWED') throw duplicateKey(member);
    return slot;
  }

  #unsortedSlot(owner: DbKey, { dbkey, gap }: SetPosition): IndexSlot | undefined {
    const { order } = this.set;
    const from = order === 'FIRST' || order === 'LAST' ? owner : dbkey;
    const goesAfter = order === 'FIRST' || (order === 'NEXT' && !gap);
    const behind = (slot: IndexSlot | undefined): IndexSlot | undefined =>
      slot && { node: slot.node, entry: slot.entry + 1 };
    if (from === owner) return goesAfter ? this.#reader.first(owner) : behind(this.#reader.last(owner));
    return goesAfter ? behind(this.#slotOf(from)) : this.#slotOf(from);
  }

  #isOwner(dbkey: DbKey): boolean {
    return this.#access.at(dbkey).record !== this.set.members[0].record;
  }

  #slotOf(member: DbKey): IndexSlot {
    const slot = this.#reader.locate(member);
    if (slot === undefined) throw this.#access.at(member).damage(`has no entry in index ${this.set.name}`);
    return slot;
  }
}
