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

const BATCH = 256;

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
  readonly #image: Uint8Array;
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
    this.#image = new Uint8Array(record.prefixLength + record.dataLength).fill(0xff, 0, record.prefixLength);
    this.#imageWords = new Int32Array(this.#image.buffer);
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
      const [from, to] = [starts[page], starts[page + 1]];
      if (from === to) continue;
      for (let i = from; i < to; i++) this.#put(first + items[i], low + page);
      sortRange(items, from, to, compare);
      this.#chain(low + page, items.subarray(from, to), key);
    }
    this.#leave();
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
    const targets = Int32Array.from(changed, (isChanged, owner) =>
      isChanged === 0 || owners.dbkey(owner) === NULL_DBKEY
        ? NONE
        : viaTarget(pageOf(owners.dbkey(owner), radix), ownerExtent, extent, via.displacement) - low,
    );
    const [queue, pages] = [new Int32Array(BATCH), new Int32Array(BATCH)];
    let queued = 0;
    for (const owner of groupBy(targets).items) {
      for (let i = starts[owner]; i < starts[owner + 1]; i++) {
        const row = members[i] - part.base;
        if (row < this.#first || row >= this.#rows.count) continue;
        pages[queued] = low + targets[owner];
        queue[queued++] = row;
        if (queued < BATCH) continue;
        this.#putBatch(queue, pages);
        queued = 0;
      }
    }
    this.#putBatch(queue.subarray(0, queued), pages);
    this.direct();
  }

  /** Whatever has no place yet. */
  direct(): void {
    const rest = new Int32Array(this.#unplaced);
    for (let row = this.#first, count = 0; count < rest.length; row++)
      if (this.#rows.dbkey(row) === NULL_DBKEY) rest[count++] = row;
    this.#anywhere(rest);
    this.#leave();
  }

  /** In order from the start of the range, and spread over it if other records will want room beside these. */
  #anywhere(rows: Int32Array): void {
    const { extent } = this.#record;
    const pages = hasFollowers(this.#record) ? extent.primaryHigh - extent.low + 1 : 0;
    rows.forEach((row, i) =>
      this.#put(row, firstDataPage(extent, extent.low + Math.floor((i * pages) / rows.length))),
    );
  }

  #putBatch(rows: Int32Array, pages: Int32Array): void {
    this.#rows.prefetch(rows);
    for (let i = 0; i < rows.length; i++) this.#put(rows[i], pages[i]);
  }

  #put(row: number, target: number): void {
    this.row = row;
    this.#unplaced--;
    this.#pace();
    if (target !== this.#target) {
      this.#leave();
      this.#page = undefined;
      this.#target = target;
    }
    this.#rows.setDbkey(row, this.#record.variable ? this.#putVariable(row) : this.#putFixed(row));
  }

  #putFixed(row: number): DbKey {
    const { area, extent, id, name, prefixLength } = this.#record;
    const { store } = area;
    const image = this.#image;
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
    this.#rows.copy(row, this.#imageWords, prefixLength >> 2);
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
