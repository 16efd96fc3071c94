/**
 * Puts a population on empty pages. Every record is placed first, and only then is each CALC chain, set and
 * index linked, in its final order. So no chain is ever searched, and cycles of automatic sets need no care.
 */
import { compareBytes } from '../../../base/bytes.js';
import { calcPlace, linkCalc } from '../../../dbms/calc.js';
import { Chain } from '../../../dbms/chain.js';
import type { BoundRecord, BoundSet } from '../../../dbms/database.js';
import { IndexWriter } from '../../../dbms/index-writer.js';
import type { KeyShape } from '../../../dbms/keys.js';
import { calcTarget, firstDataPage, viaTarget } from '../../../dbms/placement.js';
import type { RecordAccess } from '../../../dbms/record-access.js';
import { addRecord, toStoredForm } from '../../../dbms/record-store.js';
import { Updater } from '../../../dbms/updater.js';
import { type DbKey, pageOf } from '../../../storage/dbkey.js';
import { NOBODY, type Population, type Rows, rowsOf } from './rows.js';

/** `step` is called for each record that is placed, and again for each set that it joins. */
export function storePopulation(access: RecordAccess, population: Population, step: () => void): void {
  const { records, sets } = access.database;
  const updater = new Updater(access, { departed: () => undefined, mayPurge: () => false });
  const dbkeys = new Map<BoundRecord, Uint32Array>();
  const keysOf = (record: BoundRecord): Uint32Array => dbkeys.get(record) ?? new Uint32Array(0);
  for (const set of sets.values()) {
    if (set.systemOwned) dbkeys.set(set.owner.record, Uint32Array.of(updater.systemOwner(set)));
  }
  // A type that is confined to a few pages gets them before others can fill them.
  const order = [...population.keys()].flatMap((name) => records.get(name) ?? []);
  const isConfined = ({ extent, area, via }: BoundRecord): boolean =>
    via === undefined && (extent.high - extent.low) * 4 < area.definition.pages;
  for (const record of [...order.filter(isConfined), ...order.filter((each) => !isConfined(each))]) {
    const owners = record.via && keysOf(record.via.member.set.owner.record);
    dbkeys.set(record, place(access, record, rowsOf(population, record), owners, step));
  }
  for (const set of sets.values()) linkSet(access, set, population, keysOf, step);
}

function place(
  access: RecordAccess,
  record: BoundRecord,
  rows: Rows,
  ownerKeys: Uint32Array | undefined,
  step: () => void,
): Uint32Array {
  const { extent, calc, via } = record;
  const { radix } = access.database;
  const { low } = record.area.store.geometry;
  const owners = via && !via.member.set.systemOwned ? rows.ownersIn(via.member) : undefined;
  const targets = Int32Array.from({ length: rows.count }, (_, row) => {
    if (calc !== undefined) return calcTarget(extent, calc.key.extract(rows.data(row), 0)) - low;
    const owner = ownerKeys?.[owners?.[row] ?? NOBODY] as DbKey | undefined;
    if (via !== undefined && owner !== undefined)
      return (
        viaTarget(pageOf(owner, radix), via.member.set.owner.record.extent, extent, via.displacement) - low
      );
    // With no owner to be near, records are spread evenly, and so crowd nobody out.
    const offset = Math.floor((row * (extent.primaryHigh - extent.low + 1)) / rows.count);
    return firstDataPage(extent, extent.low + offset) - low;
  });
  const dbkeys = new Uint32Array(rows.count);
  for (const group of groupsOf(targets)) {
    let page = low + targets[group[0]];
    for (const row of group) {
      const dbkey = addRecord(access, record, toStoredForm(record, rows.usedData(row)), page);
      dbkeys[row] = dbkey;
      page = pageOf(dbkey, radix);
      step();
    }
    if (calc !== undefined)
      linkCalcChain(
        access,
        record,
        calc.key,
        group.map((row) => dbkeys[row] as DbKey),
      );
  }
  return dbkeys;
}

/** These records have one target page. */
function linkCalcChain(
  access: RecordAccess,
  record: BoundRecord,
  shape: KeyShape,
  dbkeys: readonly DbKey[],
): void {
  const entries = dbkeys
    .map((dbkey) => ({ dbkey, key: keyAt(access, shape, dbkey) }))
    .sort((a, b) => compareBytes(a.key, 0, b.key, 0, shape.length) || a.dbkey - b.dbkey);
  let prior = calcPlace(access, record, entries[0].key);
  for (const { dbkey } of entries) {
    linkCalc(access, prior, dbkey);
    prior = dbkey;
  }
}

function linkSet(
  access: RecordAccess,
  set: BoundSet,
  population: Population,
  keysOf: (record: BoundRecord) => Uint32Array,
  step: () => void,
): void {
  const ownerKeys = keysOf(set.owner.record);
  for (const owner of ownerKeys as Iterable<number> as Iterable<DbKey>) {
    access.setPointer(owner, set.owner.nextSlot, owner);
    if (set.linkedToPrior) access.setPointer(owner, set.owner.priorSlot, owner);
  }
  // The members of every type are numbered in one run.
  const total = set.members.reduce((sum, { record }) => sum + keysOf(record).length, 0);
  const [owners, dbkeys, types] = [new Int32Array(total), new Uint32Array(total), new Uint16Array(total)];
  let first = 0;
  set.members.forEach((member, type) => {
    const rows = rowsOf(population, member.record);
    owners.set(rows.ownersIn(member).subarray(0, rows.count), first);
    dbkeys.set(keysOf(member.record), first);
    types.fill(type, first, (first += rows.count));
  });
  const structure = set.index ? new IndexWriter(access, set) : new Chain(access, set, () => false);
  const order = set.members[0].key;
  for (const group of groupsOf(owners)) {
    const owner = ownerKeys[owners[group[0]]] as DbKey;
    const entries = group.map((n) => {
      const [member, dbkey] = [set.members[types[n]], dbkeys[n] as DbKey];
      step();
      return { member, dbkey, key: member.key && keyAt(access, member.key, dbkey) };
    });
    if (order !== undefined) {
      entries.sort((a, b) => {
        access.writer.reader.poll();
        return a.key && b.key ? order.compare(a.key, 0, b.key) : 0;
      });
    } else if (set.order === 'FIRST' || set.order === 'PRIOR') entries.reverse();
    if (structure instanceof IndexWriter) structure.build(owner, entries);
    else
      entries.forEach(({ member, dbkey }, i) =>
        structure.linkAfter(entries[i - 1]?.dbkey ?? owner, member, dbkey, owner),
      );
  }
}

function keyAt(access: RecordAccess, shape: KeyShape, dbkey: DbKey): Uint8Array {
  const { bytes, at } = access.at(dbkey);
  return shape.extract(bytes, at, dbkey);
}

/** The positions that hold each value, by rising value. Negative values are left out. */
function* groupsOf(values: Int32Array): Generator<number[]> {
  const heads = new Int32Array(values.reduce((most, value) => Math.max(most, value), 0) + 1).fill(-1);
  const next = new Int32Array(values.length);
  for (let i = values.length - 1; i >= 0; i--) {
    if (values[i] < 0) continue;
    next[i] = heads[values[i]];
    heads[values[i]] = i;
  }
  for (const head of heads) {
    if (head < 0) continue;
    const group = [];
    for (let i = head; i >= 0; i = next[i]) group.push(i);
    yield group;
  }
}
