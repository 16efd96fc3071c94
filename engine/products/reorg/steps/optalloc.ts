/**
 * OPTALLOC reads the old database, and gives each record the page that it would have if pages were boundless.
 * A record is primary if that page is its own by right: it is CALC or DIRECT, or VIA beside a primary owner.
 * A VIA record in another range, or displaced, is secondary, and waits until the others have had their turn.
 */
import { readFullword, readHalfword, sameBytes, toFullwords } from '../../../base/bytes.js';
import { CALC_NEXT } from '../../../dbms/calc.js';
import { Cursor, INDICATOR } from '../../../dbms/cursor.js';
import { type Extent, membershipIn } from '../../../dbms/database.js';
import { sr7Data } from '../../../dbms/index-reader.js';
import { calcTarget, firstDataPage, viaTarget } from '../../../dbms/placement.js';
import { memberScan, ownerKeyOf } from '../../../dbms/scans.js';
import { type DbKey, NULL_DBKEY, pageOf } from '../../../storage/dbkey.js';
import { SR4, SR7, SR8 } from '../../../storage/page.js';
import type { Job } from '../audit.js';
import { fault } from '../cards.js';
import { Inventory } from '../inventory.js';
import { type Plan, twin } from '../plan.js';
import { NONE, Words } from '../tables.js';
import { Extracts, sweep } from './extracts.js';

/** PRIOPTA and SECOPTA, as more columns of the inventory, and EXTRACT. */
export class Survey {
  readonly plan: Plan;
  readonly inventory: Inventory;
  readonly extracts: Extracts;
  /** The page. */
  readonly target: Uint32Array;
  readonly secondary: Uint8Array;
  /** Of a connected VIA record: its set occurrence, and how many VIA sets lie above it. */
  readonly occurrence: Uint32Array;
  readonly depth: Uint32Array;
  /** The old db-key of each occurrence's owner. */
  readonly owners = new Words();
  /** Rises along a VIA set, and along an old CALC chain. */
  readonly sequence: Uint32Array;
  /** Where a new CALC key starts in `keys`. */
  readonly keyAt: Uint32Array;
  readonly keys = new Words();

  constructor(plan: Plan, job: Job) {
    this.plan = plan;
    this.inventory = new Inventory(plan);
    this.extracts = new Extracts(plan, this.inventory, job.reader);
    const { size } = this.inventory;
    this.target = new Uint32Array(size);
    this.secondary = new Uint8Array(size);
    this.occurrence = new Uint32Array(size).fill(NONE);
    this.depth = new Uint32Array(size);
    this.sequence = new Uint32Array(size);
    this.keyAt = new Uint32Array(size);
  }

  /** The row of a VIA record's owner, or NONE if it has none that moves. */
  ownerOf(row: number): number {
    const occurrence = this.occurrence[row];
    return occurrence === NONE ? NONE : this.inventory.rowOf(this.owners.at(occurrence) as DbKey);
  }

  /** The order of a CALC chain: by record id, and then by key. */
  compareCalc(a: number, b: number): number {
    const [first, second] = [this.inventory.moveOf(a).next, this.inventory.moveOf(b).next];
    let order = first.id - second.id;
    for (let i = 0, length = first.calc?.key.length ?? 0; order === 0 && i * 4 < length; i++)
      order = this.keys.at(this.keyAt[a] + i) - this.keys.at(this.keyAt[b] + i);
    return order;
  }
}

export function optalloc(job: Job, plan: Plan): Survey {
  const survey = new Survey(plan, job);
  const { inventory, extracts } = survey;
  const cursor = new Cursor(plan.old, job.reader);
  const dropped = sweepCopyAreas(job, survey, cursor);
  numberDuplicates(survey, cursor);
  walkViaSets(job, survey, cursor);
  targetViaRecords(survey);
  extracts.sweepLinkedAreas();
  extracts.readIndexes();

  const rows = inventory.rows.all;
  const secondary = rows.reduce((sum, row) => sum + survey.secondary[row], 0);
  const byDbkey = extracts.indexes.filter(({ index }) => index.old.members[0].key?.options.dbkey);
  job.reader.statistics.calls += extracts.swept + extracts.walked;
  job.count('OPTX001I', 'OBTAINS FOR AREA SWEEP', extracts.swept);
  job.count('OPTX002I', 'OBTAINS FOR SET WALK', extracts.walked);
  job.count('OPTX007I', 'EXTRACT RECORDS WRITTEN', extracts.pointers.length + extracts.holders.length);
  job.count('OPTX008I', 'PRIOPTA RECORDS WRITTEN', rows.length - secondary);
  job.count('OPTX009I', 'SECOPTA RECORDS WRITTEN', secondary);
  job.count(
    'OPTX013I',
    'NUMBER OF SORTED DBKEYS AT BOTTOM LEVEL',
    byDbkey.reduce((sum, { members }) => sum + members.length, 0),
  );
  job.count('', 'LOGICALLY DELETED RECORDS DROPPED', dropped);
  return survey;
}

/** Returns how many logically deleted records it passed. */
function sweepCopyAreas(job: Job, survey: Survey, cursor: Cursor): number {
  const { plan, inventory, extracts } = survey;
  const { moves } = plan;
  const numbers = new Map(moves.map((move, number) => [move.old, number]));
  const keys = moves.map(({ next }) => new Uint8Array(toFullwords(next.calc?.key.length ?? 0)));
  const views = keys.map((padded, number) => padded.subarray(0, moves[number].next.calc?.key.length));
  const typeHere = (): number | undefined => {
    if (cursor.id !== SR7) return numbers.get(cursor.type);
    const name = cursor.storedForm();
    const index = plan.indexes.find(({ old }) => old.systemOwned && sameBytes(sr7Data(old), name));
    if (index === undefined)
      throw fault('OPTX017E', `Area ${cursor.area.name} holds an index that the old subschema lacks.`);
    return numbers.get(index.old.owner.record);
  };
  let dropped = 0;
  for (const area of plan.copyAreas) {
    sweep(cursor, area, () => {
      job.advance(extracts.swept++, inventory.size);
      if (cursor.id === SR4 || cursor.id === SR8) return;
      extracts.followOut(cursor);
      if (cursor.deleted) {
        dropped++;
        return;
      }
      const number = typeHere();
      if (number === undefined) throw cursor.damage('is in the wrong area');
      const { old, next, links } = moves[number];
      const length = old.variable ? readHalfword(cursor.bytes, cursor.at - INDICATOR) : old.dataLength;
      const row = inventory.add(cursor.dbkey, number, length);
      for (const { from } of links) extracts.pointers.push(cursor.pointer(from));
      if (next.calc === undefined) {
        survey.target[row] = samePosition(cursor.page.number, old.extent, next.extent);
        return;
      }
      const key = next.calc.key.extract(cursor.bytes, cursor.at, undefined, views[number]);
      survey.target[row] = calcTarget(next.extent, key);
      survey.keyAt[row] = survey.keys.length;
      for (let at = 0; at < key.length; at += 4) survey.keys.push(readFullword(keys[number], at));
    });
  }
  return dropped;
}

/** The target of a DIRECT record, and of a VIA record that has no owner to be near. */
function samePosition(page: number, from: Extent, to: Extent): number {
  if (from.low === to.low && from.high === to.high && page <= to.high) return firstDataPage(to, page);
  const { highest, geometry } = from.area.store;
  const pages = (highest > geometry.high ? highest : from.high) - from.low + 1;
  return firstDataPage(to, to.low + Math.floor(((page - from.low) * (to.primaryHigh - to.low + 1)) / pages));
}

/** Records with the same CALC key keep the order that their chain has. */
function numberDuplicates({ plan, inventory, sequence, extracts }: Survey, cursor: Cursor): void {
  for (const { store, records } of plan.copyAreas) {
    if (!records.some(({ calc }) => calc !== undefined && calc.duplicates !== 'NOT ALLOWED')) continue;
    for (const page of store.pages()) {
      const sr1 = store.dbkey(page.number, 0);
      for (let at = page.pointer(0, CALC_NEXT); at !== sr1; at = cursor.goto(at).pointer(CALC_NEXT))
        sequence[inventory.rowOf(at)] = ++extracts.walked;
    }
  }
}

/** Walks each occurrence of a set that records are to be stored VIA, when the first of them is met. */
function walkViaSets(job: Job, survey: Survey, cursor: Cursor): void {
  const { plan, inventory, occurrence, owners, extracts } = survey;
  const scans = new Map(plan.sets.map((set) => [set.name, { set, scan: memberScan(cursor, set) }]));
  for (const row of inventory.rows.all) {
    job.advance(row, inventory.size);
    const { old, next } = inventory.moveOf(row);
    if (next.via === undefined || occurrence[row] !== NONE) continue;
    const via = next.via.member.set;
    const { set, scan } = twin(scans, via);
    const member = membershipIn(set, old);
    const owner = member ? ownerKeyOf(cursor.goto(inventory.oldKey[row] as DbKey), member) : NULL_DBKEY;
    if (owner === NULL_DBKEY) continue;
    for (scan.start(owner); scan.next();) {
      const found = inventory.rowOf(cursor.dbkey);
      extracts.walked++;
      if (found === NONE || inventory.moveOf(found).next.via?.member.set !== via) continue;
      occurrence[found] = owners.length;
      survey.sequence[found] = extracts.walked;
    }
    owners.push(owner);
  }
}

function sameRange(a: Extent, b: Extent): boolean {
  return a.low === b.low && a.primaryHigh === b.primaryHigh;
}

/** Owners first, from the highest down. Where records own each other in a circle, one keeps its position. */
function targetViaRecords(survey: Survey): void {
  const { plan, inventory, occurrence, target, secondary, depth } = survey;
  const seen = new Uint8Array(inventory.size);
  const path: number[] = [];
  for (const start of inventory.rows.all) {
    for (let row = start; row !== NONE && occurrence[row] !== NONE && !seen[row]; row = survey.ownerOf(row)) {
      seen[row] = 1;
      path.push(row);
    }
    for (let row = path.pop(); row !== undefined; row = path.pop()) {
      const { via, extent } = inventory.moveOf(row).next;
      if (via === undefined) continue;
      const { set } = via.member;
      const owner = survey.ownerOf(row);
      const from = set.owner.record.extent;
      const page =
        owner === NONE ? pageOf(survey.owners.at(occurrence[row]) as DbKey, plan.old.radix) : target[owner];
      const beside = owner !== NONE && !set.systemOwned && via.displacement === 0 && sameRange(from, extent);
      target[row] = set.systemOwned
        ? firstDataPage(extent, extent.low)
        : viaTarget(page, from, extent, via.displacement);
      secondary[row] = beside ? secondary[owner] : 1;
      depth[row] = owner === NONE ? 1 : depth[owner] + 1;
    }
  }
}
