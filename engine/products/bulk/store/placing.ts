/**
 * Puts rows on pages, by the rules of their location modes. Rows go in order of their target pages, so that each
 * page is filled while it is in hand. CALC records are chained here; sets come later.
 */
import { compareBytes, writeFullword } from '../../../base/bytes.js';
import type { Host } from '../../../base/host.js';
import { CALC_NEXT, CALC_PRIOR, calcKeyOf, compareCalc } from '../../../dbms/calc.js';
import { type BoundRecord, NO_SLOT } from '../../../dbms/database.js';
import { calcTarget, firstDataPage, viaTarget } from '../../../dbms/placement.js';
import type { RecordAccess } from '../../../dbms/record-access.js';
import { addRecord, toStoredForm } from '../../../dbms/record-store.js';
import type { AreaStore } from '../../../storage/area-store.js';
import { type DbKey, lineOf, NULL_DBKEY, pageOf } from '../../../storage/dbkey.js';
import { LINE_INDEX, type Page, POINTER } from '../../../storage/page.js';
import { pacer } from '../table.js';
import type { Occurrences } from './occurrences.js';
import { type IntList, NONE, type Rows } from './rows.js';
import { groupBy, rankOf, sortRange } from './sorting.js';

const BATCH = 128;

/** Whether any record is stored VIA a set that this one owns. */
export function hasFollowers({ owns }: BoundRecord): boolean {
  return owns.some(({ members }) => members.some((member) => member.record.via?.member === member));
}

/** Writes a pointer straight onto a page that nobody else can see. */
export function point(store: AreaStore, dbkey: DbKey, slot: number, to: DbKey): void {
  const { radix } = store.geometry;
  if (slot !== NO_SLOT) store.allocate(pageOf(dbkey, radix)).setPointer(lineOf(dbkey, radix), slot, to);
}

export class Placer {
  /** The row that is being placed. */
  row = NONE;
  readonly #access: RecordAccess;
  readonly #record: BoundRecord;
  readonly #rows: Rows;
  readonly #first: number;
  readonly #pace: () => void;
  /**
   * Rows wait here to be placed a batch at a time. They lie in file order and are wanted in page order, so each is a
   * cache miss, and the processor overlaps misses only when they come close together.
   */
  readonly #queuedRows = new Int32Array(BATCH);
  readonly #queuedTargets = new Int32Array(BATCH);
  readonly #queuedDbkeys = new Uint32Array(BATCH);
  #queued = 0;
  /** The prefix and data of each row of a batch, and the same bytes as words. */
  readonly #images: readonly Uint8Array[];
  readonly #imageWords: Int32Array;
  /** An owner of empty sets points at itself. */
  readonly #ownSlots: readonly number[];
  #unplaced: number;
  #target = NONE;
  /** The page on which the last row for that target found room. */
  #page: Page | undefined;

  /** `record` is bound to the new stores. The rows before `first` stay where they are. */
  constructor(access: RecordAccess, record: BoundRecord, rows: Rows, first: number, host: Host) {
    this.#access = access;
    this.#record = record;
    this.#rows = rows;
    this.#first = first;
    this.#unplaced = rows.count - first;
    rows.expectDbkeys();
    this.#pace = pacer(host, `Storing ${record.name}`, rows.count - first);
    const length = record.variable ? 0 : record.prefixLength + record.dataLength;
    const batch = Math.min(BATCH, rows.count - first + 1);
    const bytes = new Uint8Array(batch * length).fill(0xff);
    this.#images = Array.from({ length: batch }, (_, i) => bytes.subarray(i * length, (i + 1) * length));
    this.#imageWords = new Int32Array(bytes.buffer);
    this.#ownSlots = record.owns
      .flatMap(({ owner }) => [owner.nextSlot, owner.priorSlot])
      .filter((slot) => slot !== NO_SLOT);
  }

  calc(positions: IntList): void {
    const [record, rows, first] = [this.#record, this.#rows, this.#first];
    const shape = calcKeyOf(record);
    const { length } = shape;
    const { low } = record.extent;
    const key = new Uint8Array(length);
    const targets = new Int32Array(rows.count - first);
    const keys = new Uint8Array(targets.length * length);
    for (let i = 0; i < targets.length; i++) {
      shape.extract(rows.bytes(first + i), rows.at(first + i), undefined, key);
      targets[i] = calcTarget(record.extent, key) - low;
      for (let at = 0; at < length; at++) keys[i * length + at] = key[at];
    }
    const duplicates = record.calc?.duplicates;
    const rank = (row: number): number =>
      duplicates === 'BY DBKEY'
        ? rows.dbkey(row)
        : rankOf(row >= rows.kept, positions.get(row), row, duplicates === 'FIRST');
    const compare = (a: number, b: number): number =>
      compareBytes(keys, a * length, keys, b * length, length) || rank(first + a) - rank(first + b);
    const { starts, items } = groupBy(targets);
    for (let page = 0; page + 1 < starts.length; page++) {
      const from = starts[page];
      const to = starts[page + 1];
      if (from === to) continue;
      for (let i = from; i < to; i++) this.#queue(first + items[i], low + page);
      this.#flush();
      sortRange(items, from, to, compare);
      this.#chain(low + page, items.subarray(from, to), key);
    }
  }

  /** Beside their owners, and in set order. `owners` is undefined for a system index. */
  via(occurrences: Occurrences, owners: Rows | undefined): void {
    const { extent, via, name } = this.#record;
    const { starts, members, changed, parts } = occurrences;
    const part = parts.find(({ member }) => member.record.name === name);
    if (via === undefined || part === undefined)
      throw new Error(`${name} is not in the set that it is stored VIA.`);
    if (owners === undefined) {
      this.#anywhere(members.filter((row) => row >= this.#first));
      this.direct();
      return;
    }
    const { low, radix } = extent.area.store.geometry;
    const ownerExtent = via.member.set.owner.record.extent;
    const targets = new Int32Array(changed.length).fill(NONE);
    for (let owner = 0; owner < targets.length; owner++) {
      const dbkey = owners.dbkey(owner);
      if (changed[owner] === 1 && dbkey !== NULL_DBKEY && starts[owner] < starts[owner + 1])
        targets[owner] = viaTarget(pageOf(dbkey, radix), ownerExtent, extent, via.displacement) - low;
    }
    for (const owner of groupBy(targets).items)
      this.#queueMembers(members, starts[owner], starts[owner + 1], part.base, low + targets[owner]);
    this.direct();
  }

  #queueMembers(members: Int32Array, from: number, to: number, base: number, target: number): void {
    for (let i = from; i < to; i++) {
      const row = members[i] - base;
      if (row >= this.#first && row < this.#rows.count) this.#queue(row, target);
    }
  }

  /** Whatever has no place yet. */
  direct(): void {
    this.#flush();
    const rest = new Int32Array(this.#unplaced);
    for (let row = this.#first, count = 0; count < rest.length; row++)
      if (this.#rows.dbkey(row) === NULL_DBKEY) rest[count++] = row;
    this.#anywhere(rest);
    this.#flush();
  }

  /** In order from the start of the range, and spread over it if other records will want room beside these. */
  #anywhere(rows: Int32Array): void {
    const { extent } = this.#record;
    const pages = hasFollowers(this.#record) ? extent.primaryHigh - extent.low + 1 : 0;
    rows.forEach((row, i) =>
      this.#queue(row, firstDataPage(extent, extent.low + Math.floor((i * pages) / rows.length))),
    );
  }

  #queue(row: number, target: number): void {
    this.#queuedRows[this.#queued] = row;
    this.#queuedTargets[this.#queued] = target;
    if (++this.#queued === this.#images.length) this.#flush();
  }

  #flush(): void {
    const rows = this.#rows;
    const queue = this.#queuedRows;
    const count = this.#queued;
    const { variable, prefixLength } = this.#record;
    const dbkeys = this.#queuedDbkeys;
    if (!variable) rows.gather(queue, count, this.#imageWords, prefixLength >> 2);
    for (let i = 0; i < count; i++) {
      this.row = queue[i];
      this.#pace();
      if (this.#queuedTargets[i] !== this.#target) {
        this.#leave();
        this.#page = undefined;
        this.#target = this.#queuedTargets[i];
      }
      dbkeys[i] = variable ? this.#putVariable(queue[i]) : this.#putFixed(this.#images[i]);
    }
    for (let i = 0; i < count; i++) rows.setDbkey(queue[i], dbkeys[i] as DbKey);
    this.#unplaced -= count;
    this.#queued = 0;
    this.#leave();
  }

  #putFixed(image: Uint8Array): DbKey {
    const { area, extent, id, name, prefixLength } = this.#record;
    const { store } = area;
    let page = this.#page;
    let line = (page?.lastLine ?? 0) + 1;
    if (
      page === undefined ||
      line > store.geometry.maxLines ||
      page.free < image.length + LINE_INDEX + area.definition.pageReserve
    ) {
      this.#leave();
      page = this.#page = this.#access.room(
        extent,
        page?.number ?? this.#target,
        image.length,
        `record ${name}`,
      );
      line = page.unusedLine;
    }
    const dbkey = store.dbkey(page.number, line);
    for (const slot of this.#ownSlots) writeFullword(image, slot * POINTER, dbkey);
    page.insert(line, id, prefixLength, image);
    return dbkey;
  }

  #putVariable(row: number): DbKey {
    const record = this.#record;
    const { store } = record.area;
    const stored = toStoredForm(record, this.#rows.data(row));
    const dbkey = addRecord(this.#access, record, stored, this.#page?.number ?? this.#target);
    this.#page = store.page(pageOf(dbkey, store.geometry.radix));
    for (const slot of this.#ownSlots) point(store, dbkey, slot, dbkey);
    return dbkey;
  }

  #leave(): void {
    if (this.#page !== undefined) this.#record.area.store.noteSpace(this.#page, false);
  }

  /** Merges rows, which are in order, into the CALC chain of their target page. */
  #chain(target: number, items: Int32Array, key: Uint8Array<ArrayBuffer>): void {
    const [record, rows] = [this.#record, this.#rows];
    const { store } = record.area;
    const duplicates = record.calc?.duplicates;
    const sr1 = store.dbkey(target, 0);
    let [prior, next] = [sr1, store.allocate(target).pointer(0, CALC_NEXT)];
    for (const item of items) {
      const row = this.#first + item;
      const dbkey = rows.dbkey(row);
      if (next !== sr1) calcKeyOf(record).extract(rows.bytes(row), rows.at(row), undefined, key);
      while (next !== sr1) {
        const cursor = this.#access.at(next);
        const order = compareCalc(cursor, record, key);
        if (
          order > 0 ||
          (order === 0 && (duplicates === 'FIRST' || (duplicates === 'BY DBKEY' && next > dbkey)))
        )
          break;
        prior = next;
        next = cursor.pointer(CALC_NEXT);
      }
      point(store, prior, CALC_NEXT, dbkey);
      point(store, dbkey, CALC_PRIOR, prior);
      point(store, dbkey, CALC_NEXT, next);
      point(store, next, CALC_PRIOR, dbkey);
      prior = dbkey;
    }
  }
}
