/**
 * Changes the SR8s of an indexed set.
 *
 * A bottom SR8 starts small and grows where it lies. When its page is full it moves, and takes some room to grow
 * with it. An SR8 that has too many entries splits: its upper entries move to a new
 * SR8 on its right. When the top splits, the index spawns a new top above it. The members whose entries moved
 * are not visited, so their index pointers still name the old SR8, which counts them as its orphans. An SR8
 * that loses its last entry has its orphans adopted, and is erased.
 */
import { sameBytes, writeFullword } from '../base/bytes.js';
import { type DbKey, NULL_DBKEY, pageOf } from '../storage/dbkey.js';
import { POINTER, SR8 } from '../storage/page.js';
import { type BoundSet, NO_SLOT } from './database.js';
import type { IndexSlot } from './index-reader.js';
import { viaTarget } from './placement.js';
import type { RecordAccess } from './record-access.js';
import {
  SR8_NEXT,
  SR8_OWNER,
  SR8_PREFIX,
  SR8_PRIOR,
  Sr8Cursor,
  type Sr8Entry,
  type Sr8Format,
  type Sr8Node,
} from './sr8.js';

export interface IndexMember {
  readonly dbkey: DbKey;
  readonly key: Uint8Array | undefined;
}

export class IndexWriter {
  readonly #access: RecordAccess;
  readonly #set: BoundSet;
  readonly #sr8: Sr8Cursor;
  readonly #format: Sr8Format;
  readonly #indexSlot: number;

  constructor(access: RecordAccess, set: BoundSet) {
    this.#access = access;
    this.#set = set;
    this.#sr8 = new Sr8Cursor(access.cursor(), set);
    this.#format = this.#sr8.format;
    this.#indexSlot = set.members[0].indexSlot;
  }

  /** Gives a member its entry, and its pointers. There is no slot if the set is empty. */
  insert(owner: DbKey, slot: IndexSlot | undefined, member: DbKey, key: Uint8Array | undefined): void {
    const entry = this.#format.bottomEntry(member, key);
    const node =
      slot === undefined
        ? this.#addNode(owner, owner, newNode(0, [entry]))
        : this.#insert(owner, slot, entry);
    this.#pointMember(member, node, owner);
  }

  remove(slot: IndexSlot): void {
    const { owner } = this.#sr8.goto(slot.node);
    const { dbkey, orphan } = this.#sr8.read().entries[slot.entry];
    if (orphan) this.#update(this.#access.pointer(dbkey, this.#indexSlot), (node) => node.orphans--);
    this.#pointMember(dbkey, NULL_DBKEY, NULL_DBKEY);
    this.#removeEntry(owner, slot);
  }

  /** Builds the whole index of an owner that has none, with `capacity` entries to an SR8. Members are in set order. */
  build(owner: DbKey, members: Iterable<IndexMember>, capacity = this.#format.capacity): void {
    let entries = Array.from(members, ({ dbkey, key }) => this.#format.bottomEntry(dbkey, key));
    for (let level = 0; entries.length > 0; level++) {
      const above: Sr8Entry[] = [];
      for (let first = 0, prior = owner; first < entries.length; first += capacity) {
        const node = newNode(level, entries.slice(first, first + capacity));
        const dbkey = (prior = this.#addNode(owner, prior, node));
        if (level > 0) this.#pointUp(node.entries, dbkey);
        else for (const entry of node.entries) this.#pointMember(entry.dbkey, dbkey, owner);
        above.push(this.#format.upperEntry(dbkey, node));
      }
      entries = this.#sorted && above.length > 1 ? above : [];
    }
  }

  /** Erases an owner's SR8s and returns its members, whose index pointers lead nowhere until `build` has run. */
  takeDown(owner: DbKey): IndexMember[] {
    const members: IndexMember[] = [];
    for (const dbkey of this.#ring(owner)) {
      const sr8 = this.#sr8.goto(dbkey);
      for (let entry = 0; sr8.level === 0 && entry < sr8.count; entry++)
        members.push({ dbkey: sr8.target(entry), key: this.#sorted ? sr8.key(entry) : undefined });
      this.#access.remove(dbkey);
      this.#access.statistics.sr8Erases++;
    }
    this.#join(owner, owner, owner);
    return members;
  }

  /** Points every orphan of an owner's index at the SR8 that has its entry. */
  adoptAll(owner: DbKey): void {
    for (const dbkey of this.#ring(owner)) {
      const node = this.#read(dbkey);
      const orphans = node.entries.filter((entry) => entry.orphan);
      if (orphans.length === 0 && node.orphans === 0) continue;
      for (const orphan of orphans) this.#access.setPointer(orphan.dbkey, this.#indexSlot, dbkey);
      const entries = node.entries.map((entry) => ({ ...entry, orphan: false }));
      this.#write(dbkey, { ...node, orphans: 0, entries });
      this.#access.statistics.orphansAdopted += orphans.length;
    }
  }

  /** An owner's SR8s, top first. Each may be erased once it is given. */
  *#ring(owner: DbKey): Generator<DbKey> {
    for (let dbkey = this.#access.pointer(owner, this.#set.owner.nextSlot); dbkey !== owner;) {
      const { next } = this.#sr8.goto(dbkey);
      yield dbkey;
      dbkey = next;
    }
  }

  get #sorted(): boolean {
    return this.#set.order === 'SORTED';
  }

  /** Returns the SR8 in which the entry ends up. */
  #insert(owner: DbKey, { node: dbkey, entry: at }: IndexSlot, entry: Sr8Entry): DbKey {
    const node = this.#read(dbkey);
    const last = this.#sr8.next === owner || this.#sr8.goto(this.#sr8.next).level !== node.level;
    const { entries, level } = node;
    entries.splice(at, 0, entry);
    const room = this.#access.roomAt(dbkey);
    if (entries.length <= this.#format.capacity && this.#format.length(level, entries) <= room) {
      this.#write(dbkey, node);
      if (at === entries.length - 1) this.#raiseKey(dbkey, node);
      return dbkey;
    }
    // Splitting here would leave ever smaller SR8s wherever pages are full. One with orphans is large already.
    if (entries.length <= this.#format.capacity && node.orphans === 0)
      return this.#move(owner, dbkey, node, entry);
    // Entries that arrive in order would leave every SR8 half empty, so at the very end only the new one moves.
    let keep = last && at === entries.length - 1 ? at : entries.length >> 1;
    while (this.#format.length(level, entries.slice(0, keep)) > room) keep--;
    const right = this.#split(owner, dbkey, node, keep, entry);
    return at < keep ? dbkey : right;
  }

  #move(owner: DbKey, dbkey: DbKey, node: Sr8Node, added: Sr8Entry): DbKey {
    const access = this.#access;
    const { prior } = this.#sr8.goto(dbkey);
    const moved = this.#addNode(owner, dbkey, node, 2 * this.#format.length(node.level, node.entries));
    this.#join(owner, prior, moved);
    access.remove(dbkey);
    access.statistics.sr8Erases++;
    for (const entry of node.entries)
      if (!entry.orphan && entry !== added) this.#pointMember(entry.dbkey, moved, owner);
    if (node.up === NULL_DBKEY) return moved;
    const at = this.#sr8.goto(node.up).indexOf(dbkey);
    this.#update(node.up, ({ entries }) => (entries[at] = { ...entries[at], dbkey: moved }));
    this.#raiseKey(moved, node);
    return moved;
  }

  #split(owner: DbKey, dbkey: DbKey, node: Sr8Node, keep: number, added: Sr8Entry): DbKey {
    const orphaned = (entry: Sr8Entry): boolean =>
      node.level === 0 && this.#indexSlot !== NO_SLOT && entry !== added && !entry.orphan;
    const moved = node.entries.splice(keep);
    node.orphans += moved.filter(orphaned).length;
    this.#write(dbkey, node);
    const right = newNode(
      node.level,
      moved.map((entry) => (orphaned(entry) ? { ...entry, orphan: true } : entry)),
      node.up,
    );
    const rightKey = this.#addNode(owner, dbkey, right, this.#lengthOf(dbkey));
    this.#access.statistics.sr8Splits++;
    if (node.level > 0) this.#pointUp(moved, rightKey);
    if (!this.#sorted) return rightKey;
    const pair = [this.#format.upperEntry(dbkey, node), this.#format.upperEntry(rightKey, right)];
    if (node.up === NULL_DBKEY) {
      this.#pointUp(pair, this.#addNode(owner, owner, newNode(node.level + 1, pair)));
      this.#access.statistics.sr8Spawns++;
    } else {
      const at = this.#sr8.goto(node.up).indexOf(dbkey);
      this.#update(node.up, (parent) => (parent.entries[at] = pair[0]));
      this.#insert(owner, { node: node.up, entry: at + 1 }, pair[1]);
    }
    return rightKey;
  }

  #removeEntry(owner: DbKey, { node: dbkey, entry: at }: IndexSlot): void {
    const node = this.#read(dbkey);
    node.entries.splice(at, 1);
    if (at === node.entries.length && this.#sr8.next !== owner) {
      // Keys that belonged here will now go to the next SR8, where a rollback would leave them out of order.
      this.#access.writer.reserve(this.#set.owner.record.area.store, this.#sr8.next);
    }
    if (node.entries.length > 0) {
      this.#write(dbkey, node);
      if (at === node.entries.length) this.#raiseKey(dbkey, node);
      return;
    }
    const { next, prior } = this.#sr8;
    this.#adoptOrphans(dbkey, next, node.orphans);
    this.#join(owner, prior, next);
    this.#access.remove(dbkey);
    this.#access.statistics.sr8Erases++;
    if (node.up !== NULL_DBKEY)
      this.#removeEntry(owner, { node: node.up, entry: this.#sr8.goto(node.up).indexOf(dbkey) });
  }

  /** Points an SR8's orphans at the SR8s to its right that have their entries now. */
  #adoptOrphans(from: DbKey, start: DbKey, count: number): void {
    const access = this.#access;
    for (let dbkey = start; count > 0; dbkey = this.#sr8.goto(dbkey).next) {
      const node = this.#read(dbkey);
      const before = count;
      node.entries = node.entries.map((entry) => {
        if (!entry.orphan || access.pointer(entry.dbkey, this.#indexSlot) !== from) return entry;
        access.setPointer(entry.dbkey, this.#indexSlot, dbkey);
        count--;
        return { ...entry, orphan: false };
      });
      access.statistics.orphansAdopted += before - count;
      if (count < before) this.#write(dbkey, node);
    }
  }

  /** Tells the levels above that a node's highest key may have changed. */
  #raiseKey(dbkey: DbKey, node: Sr8Node): void {
    if (node.up === NULL_DBKEY) return;
    const parent = this.#read(node.up);
    const at = this.#sr8.indexOf(dbkey);
    const entry = this.#format.upperEntry(dbkey, node);
    if (sameBytes(parent.entries[at].key, entry.key)) return;
    parent.entries[at] = entry;
    this.#write(node.up, parent);
    if (at === parent.entries.length - 1) this.#raiseKey(node.up, parent);
  }

  /** Stores a node near its neighbour, or near the owner, and links it into the ring after `prior`. */
  #addNode(owner: DbKey, prior: DbKey, node: Sr8Node, length = 0): DbKey {
    const access = this.#access;
    const { extent } = this.#set.owner.record;
    const displacement = node.level === 0 && prior === owner ? (this.#set.index?.displacement ?? 0) : 0;
    const target = viaTarget(pageOf(prior, access.database.radix), extent, extent, displacement);
    const next = access.pointer(prior, prior === owner ? this.#set.owner.nextSlot : SR8_NEXT);
    const data = this.#format.encode(node, length);
    const image = new Uint8Array(SR8_PREFIX + data.length);
    writeFullword(image, SR8_NEXT * POINTER, next);
    writeFullword(image, SR8_PRIOR * POINTER, prior);
    writeFullword(image, SR8_OWNER * POINTER, owner);
    image.set(data, SR8_PREFIX);
    const page = access.room(extent, target, image.length, `an SR8 of ${this.#set.name}`);
    const dbkey = access.add(extent.area, page, SR8, SR8_PREFIX, image);
    this.#join(owner, prior, dbkey);
    this.#join(owner, dbkey, next);
    access.statistics.sr8Stores++;
    return dbkey;
  }

  #join(owner: DbKey, prior: DbKey, next: DbKey): void {
    const { nextSlot, priorSlot } = this.#set.owner;
    this.#access.setPointer(prior, prior === owner ? nextSlot : SR8_NEXT, next);
    this.#access.setPointer(next, next === owner ? priorSlot : SR8_PRIOR, prior);
  }

  #pointMember(member: DbKey, node: DbKey, owner: DbKey): void {
    const { ownerSlot } = this.#set.members[0];
    if (this.#indexSlot !== NO_SLOT) this.#access.setPointer(member, this.#indexSlot, node);
    if (ownerSlot !== NO_SLOT) this.#access.setPointer(member, ownerSlot, owner);
  }

  #pointUp(children: readonly Sr8Entry[], parent: DbKey): void {
    for (const { dbkey } of children) this.#update(dbkey, (child) => (child.up = parent));
  }

  #read(dbkey: DbKey): Sr8Node {
    return this.#sr8.goto(dbkey).read();
  }

  #write(dbkey: DbKey, node: Sr8Node): void {
    this.#access.replaceData(dbkey, this.#format.encode(node, this.#lengthOf(dbkey)));
  }

  #lengthOf(dbkey: DbKey): number {
    return SR8_PREFIX + this.#access.at(dbkey).length;
  }

  #update(dbkey: DbKey, change: (node: Sr8Node) => unknown): void {
    const node = this.#read(dbkey);
    change(node);
    this.#write(dbkey, node);
  }
}

function newNode(level: number, entries: Sr8Entry[], up = NULL_DBKEY): Sr8Node {
  return { up, orphans: 0, level, entries };
}
