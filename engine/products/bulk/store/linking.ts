/** Writes the chains and indexes of the set occurrences that a load has changed, each one whole. */
import { type BoundSet, NO_SLOT } from '../../../dbms/database.js';
import { findSystemOwner } from '../../../dbms/index-reader.js';
import { IndexWriter } from '../../../dbms/index-writer.js';
import type { RecordAccess } from '../../../dbms/record-access.js';
import { SR8_NEXT } from '../../../dbms/sr8.js';
import { Updater } from '../../../dbms/updater.js';
import { type DbKey, lineOf, NULL_DBKEY, pageOf } from '../../../storage/dbkey.js';
import { POINTER } from '../../../storage/page.js';
import { pacer } from '../table.js';
import type { Contents } from './contents.js';
import type { Occurrences } from './occurrences.js';
import { point } from './placing.js';
import { NONE } from './rows.js';
import { groupBy } from './sorting.js';

/**
 * Takes away what the old occurrences leave behind in areas that stay: their SR8s, and their logically deleted
 * records. Here and below, `set` is bound to the new stores.
 */
export function clearOld(
  access: RecordAccess,
  set: BoundSet,
  contents: Contents,
  { set: old, changed }: Occurrences,
  moving: ReadonlySet<string>,
): void {
  for (const { owner, dbkey, record } of contents.set(old).stubs) {
    const member = set.members.find((each) => each.record.name === record);
    if (changed[owner] === 0 || member === undefined || moving.has(member.record.area.name)) continue;
    for (const slot of [member.nextSlot, member.ownerSlot])
      point(member.record.area.store, dbkey, slot, NULL_DBKEY);
    if (member.record.pointers.every((_, slot) => access.pointer(dbkey, slot) === NULL_DBKEY))
      access.remove(dbkey);
  }
  if (set.index === undefined || moving.has(set.owner.record.area.name)) return;
  const owners = set.systemOwned ? undefined : contents.rows(old.owner.record);
  for (let row = 0; row < (owners?.kept ?? 1); row++) {
    const owner = owners?.dbkey(row) ?? findSystemOwner(access.cursor(), set);
    if (changed[row] === 0 || owner === NULL_DBKEY) continue;
    for (let next = access.pointer(owner, set.owner.nextSlot); next !== owner;) {
      const node = next;
      next = access.pointer(node, SR8_NEXT);
      access.remove(node);
    }
    for (const slot of [set.owner.nextSlot, set.owner.priorSlot]) access.setPointer(owner, slot, owner);
  }
}

export function linkChains(set: BoundSet, contents: Contents, occurrences: Occurrences): void {
  const { starts, members, changed, parts } = occurrences;
  const owners = contents.rows(occurrences.set.owner.record);
  const { store } = set.owner.record.area;
  const pace = pacer(contents.host, `Linking ${set.name}`, members.length);
  const dbkeys = occurrences.dbkeys();
  const { low, radix } = store.geometry;
  // Owners are taken in page order, since members mostly lie beside them.
  const pages = new Int32Array(changed.length);
  for (let row = 0; row < pages.length; row++)
    pages[row] = changed[row] === 0 ? NONE : pageOf(owners.dbkey(row), radix) - low;
  for (const row of groupBy(pages).items) {
    const from = starts[row];
    const to = starts[row + 1];
    const owner = owners.dbkey(row);
    for (let i = from; i < to; i++) {
      const { record, nextSlot, priorSlot, ownerSlot } =
        set.members[parts.length > 1 ? parts.indexOf(occurrences.partOf(members[i])) : 0];
      const dbkey = dbkeys[i] as DbKey;
      const page = record.area.store.allocate(pageOf(dbkey, radix));
      const at = page.offset(lineOf(dbkey, radix));
      page.view.setUint32(at + nextSlot * POINTER, i + 1 < to ? dbkeys[i + 1] : owner);
      if (priorSlot !== NO_SLOT)
        page.view.setUint32(at + priorSlot * POINTER, i > from ? dbkeys[i - 1] : owner);
      if (ownerSlot !== NO_SLOT) page.view.setUint32(at + ownerSlot * POINTER, owner);
      pace();
    }
    point(store, owner, set.owner.nextSlot, from < to ? (dbkeys[from] as DbKey) : owner);
    if (set.linkedToPrior)
      point(store, owner, set.owner.priorSlot, from < to ? (dbkeys[to - 1] as DbKey) : owner);
  }
}

/** The SR7 of a system index, stored now if it has none. */
export function systemOwner(access: RecordAccess, set: BoundSet): DbKey {
  return new Updater(access, { departed: () => undefined, mayPurge: () => false }).systemOwner(set);
}

export function buildIndexes(
  access: RecordAccess,
  set: BoundSet,
  contents: Contents,
  occurrences: Occurrences,
): void {
  const { starts, members, changed } = occurrences;
  const [{ rows, member }] = occurrences.parts;
  const owners = set.systemOwned ? undefined : contents.rows(occurrences.set.owner.record);
  const writer = new IndexWriter(access, set);
  const pace = pacer(contents.host, `Indexing ${set.name}`, members.length);
  function* entries(owner: number): Generator<{ dbkey: DbKey; key: Uint8Array | undefined }> {
    for (const row of members.subarray(starts[owner], starts[owner + 1])) {
      const dbkey = rows.dbkey(row);
      pace();
      yield { dbkey, key: member.key?.extract(rows.bytes(row), rows.at(row), dbkey) };
    }
  }
  for (let row = 0; row < changed.length; row++) {
    if (changed[row] === 1 && starts[row] < starts[row + 1])
      writer.build(owners?.dbkey(row) ?? systemOwner(access, set), entries(row));
  }
}
