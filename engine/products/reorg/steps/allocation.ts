/**
 * PRIALLOC and SECALLOC give out the new db-keys. First every page takes the records that target it, rank by
 * rank, as far as they fit. Only then does anything overflow, so that an overflow never displaces a record
 * from its own page. A record is split only if no page holds it whole, or if TARGETROOT asks for it.
 */
import { toFullwords } from '../../../base/bytes.js';
import type { IdmsError } from '../../../base/errors.js';
import { grouped } from '../../../base/names.js';
import type { BoundArea } from '../../../dbms/database.js';
import { inExtent, pageCapacity } from '../../../dbms/placement.js';
import { rootLength } from '../../../dbms/record-store.js';
import { type DbKey, formatDbKey, pageOf } from '../../../storage/dbkey.js';
import { POINTER } from '../../../storage/page.js';
import type { Job } from '../audit.js';
import { fault } from '../cards.js';
import { twin } from '../plan.js';
import { SpaceMap } from '../space-map.js';
import { NONE, sortedBy, sortRuns, Words } from '../tables.js';
import type { Survey } from './optalloc.js';

/** PAGUTIL starts with this many control records. */
const PAGUTIL_CONTROL = 3;

export const MORE_ROOM =
  'The database is as it was. Give the area more pages or larger ones, or less PAGERESERVE.';

/** PRIREAL and SECREAL, as more columns of the inventory. */
export class Allocation {
  readonly survey: Survey;
  readonly newKey: Uint32Array;
  /** The bytes after the prefix that lie in the root. */
  readonly inRoot: Uint16Array;
  /** The SR4s of a split record are neighbours in `fragmentKeys` and `fragmentLengths`. */
  readonly firstFragment: Uint32Array;
  readonly fragmentKeys = new Words();
  readonly fragmentLengths = new Words();
  /** The CALC records, chain after chain. */
  calcOrder: Uint32Array = new Uint32Array(0);
  /** UNALLOC, and the roots that still lack their rest. */
  readonly #waiting = new Words();
  /** Orders the records of one rank and depth. */
  readonly #position: Uint32Array;
  readonly #maps: ReadonlyMap<BoundArea, SpaceMap>;
  /** By set occurrence: the page of the member that was placed last. */
  readonly #lastPage: Uint32Array;

  constructor(survey: Survey) {
    const { inventory, plan } = survey;
    this.survey = survey;
    this.newKey = new Uint32Array(inventory.size).fill(NONE);
    this.inRoot = new Uint16Array(inventory.size);
    this.firstFragment = new Uint32Array(inventory.size);
    this.#position = survey.sequence.slice();
    this.#lastPage = new Uint32Array(survey.owners.length).fill(NONE);
    const areas = plan.copyAreas.map((area) => twin(plan.next.areas, area));
    this.#maps = new Map(areas.map((area) => [area, new SpaceMap(area.store)]));
  }

  prialloc(job: Job): void {
    const { inventory, secondary, occurrence, sequence, target, owners } = this.survey;
    this.#orderCalcRecords(job);
    const rows = this.#inTurn(
      job,
      inventory.rows.all.filter((row) => !secondary[row]),
    );
    /** Once a member has overflowed, so do those after it. */
    const overflowFrom = new Uint32Array(owners.length).fill(NONE);
    let unallocated = 0;
    rows.forEach((row, done) => {
      job.advance(done, rows.length);
      const set = occurrence[row];
      const placed = (set === NONE || sequence[row] < overflowFrom[set]) && this.#placeOnTarget(row);
      if (!placed || this.inRoot[row] < inventory.length[row]) this.#waiting.push(row);
      if (placed && set !== NONE) this.#lastPage[set] = target[row];
      if (placed) return;
      unallocated++;
      if (set !== NONE) overflowFrom[set] = Math.min(overflowFrom[set], sequence[row]);
    });
    job.count('PRIA002I', 'PRIOPTA RECORDS READ', rows.length);
    job.count('PRIA003I', 'PRIREAL RECORDS WRITTEN', rows.length - unallocated);
    job.count('PRIA004I', 'UNALLOC RECORDS WRITTEN', unallocated);
    job.count(
      'PRIA005I',
      'PAGUTIL RECORDS WRITTEN',
      [...this.#maps.values()].reduce((sum, map) => sum + map.records, PAGUTIL_CONTROL),
    );
    job.count('PRIA006I', 'PAGUTIL RECORDS UPDATED', this.#takeUpdates());
  }

  secalloc(job: Job): void {
    const { inventory, secondary, occurrence, target, plan } = this.survey;
    const distant = inventory.rows.all.filter((row) => secondary[row]);
    const waiting = new Uint32Array(distant.length + this.#waiting.length);
    waiting.set(distant);
    waiting.set(this.#waiting.all, distant.length);
    let roots = 0;
    this.#inTurn(job, waiting).forEach((row, done) => {
      job.advance(done, waiting.length);
      if (this.newKey[row] === NONE) {
        const set = occurrence[row];
        const { extent } = inventory.moveOf(row).next;
        const last = set === NONE ? NONE : this.#lastPage[set];
        const grown = last > extent.area.store.geometry.high && last <= extent.area.store.geometry.limit;
        const start = grown || inExtent(extent, last) ? last : target[row];
        if (start !== target[row] || !this.#placeOnTarget(row)) this.#placeFrom(row, start);
        if (set !== NONE) this.#lastPage[set] = pageOf(this.newKey[row] as DbKey, plan.next.radix);
        roots++;
      }
      this.#placeRest(row);
    });
    job.count('SECA002I', 'SECOPTA RECORDS READ', distant.length);
    job.count('SECA003I', 'SECREAL RECORDS WRITTEN', roots);
    job.count('SECA006I', 'PAGUTIL RECORDS UPDATED', this.#takeUpdates());
    job.count('', 'FRAGMENTS ALLOCATED', this.fragmentKeys.length);
  }

  #takeUpdates(): number {
    let count = 0;
    for (const { updated } of this.#maps.values()) {
      count += updated.size;
      updated.clear();
    }
    return count;
  }

  #orderCalcRecords(job: Job): void {
    const { survey } = this;
    const { inventory, target, sequence } = survey;
    const rows = sortedBy(
      inventory.rows.all.filter((row) => inventory.moveOf(row).next.calc),
      target,
    );
    this.calcOrder = sortRuns(
      rows,
      (a, b) => target[a] === target[b],
      (a, b) => survey.compareCalc(a, b) || sequence[a] - sequence[b] || a - b,
    );
    rows.forEach((row, i) => {
      job.advance(i, rows.length);
      this.#position[row] = i;
      const { name, calc } = inventory.moveOf(row).next;
      if (i === 0 || calc?.duplicates !== 'NOT ALLOWED' || survey.compareCalc(rows[i - 1], row) !== 0) return;
      const [a, b] = [rows[i - 1], row].map((each) =>
        formatDbKey(inventory.oldKey[each] as DbKey, survey.plan.old.radix),
      );
      throw fault(
        'PRIA015E',
        `The ${name} records at ${a} and ${b} have the same new CALC key, and duplicates are not allowed.`,
        undefined,
        'The database is as it was. Allow duplicates, or choose another key.',
      );
    });
  }

  /** Page by page and rank by rank. Members follow an owner that shares their rank, unless it is VIA too. */
  #inTurn(job: Job, rows: Uint32Array): Uint32Array {
    const { survey } = this;
    const { inventory, target, depth } = survey;
    const position = this.#position;
    const leader = new Uint32Array(inventory.size);
    for (const row of rows) {
      const owner = survey.ownerOf(row);
      const above = owner === NONE ? undefined : inventory.moveOf(owner);
      const { rank, copy } = inventory.moveOf(row);
      leader[row] = above?.copy === copy && above.rank === rank && above.next.via === undefined ? owner : row;
    }
    const among = (a: number, b: number): number => depth[a] - depth[b] || position[a] - position[b] || a - b;
    return sortRuns(
      sortedBy(rows, target),
      (a, b) => {
        job.reader.poll();
        return target[a] === target[b];
      },
      (a, b) =>
        inventory.moveOf(a).rank - inventory.moveOf(b).rank || among(leader[a], leader[b]) || among(a, b),
    );
  }

  /** The record's area, the bytes that it must leave free on a page, and its length with its prefix. */
  #needs(row: number): { map: SpaceMap; reserve: number; whole: number } {
    const { inventory } = this.survey;
    const { next, copy } = inventory.moveOf(row);
    const map = this.#maps.get(next.area);
    if (map === undefined) throw new Error(`${next.area.name} is not a copy area.`);
    return {
      map,
      reserve: next.via ? copy.reserve : 0,
      whole: next.prefixLength + toFullwords(inventory.length[row]),
    };
  }

  #leastRoot(row: number): number {
    const { inventory } = this.survey;
    return rootLength(inventory.moveOf(row).next, new Uint8Array(inventory.length[row]));
  }

  #placeOnTarget(row: number): boolean {
    const { inventory, target } = this.survey;
    const { next, copy } = inventory.moveOf(row);
    const { map, reserve, whole } = this.#needs(row);
    const room = (map.room(target[row]) - reserve) & ~3;
    const mayBeSplit = copy.targetRoot && next.variable && (next.calc ?? next.via?.member.key) !== undefined;
    if (room < whole && !(mayBeSplit && room >= this.#leastRoot(row))) return false;
    this.#placeRoot(row, map, target[row], Math.min(room, whole));
    return true;
  }

  #placeFrom(row: number, start: number): void {
    const { extent, variable } = this.survey.inventory.moveOf(row).next;
    const { map, reserve, whole } = this.#needs(row);
    const home = map.find(extent, start, whole + reserve);
    if (home !== undefined) {
      this.#placeRoot(row, map, home, whole);
      return;
    }
    const least = this.#leastRoot(row);
    const length = Math.max((map.mostRoom(extent) - reserve) & ~3, least);
    const page = map.find(extent, start, length + reserve);
    if (page !== undefined) {
      this.#placeRoot(row, map, page, length);
      return;
    }
    throw variable
      ? this.#noRoom('SECA014E', row, least, 'the minimum root of ')
      : this.#noRoom('SECA015E', row, whole, '');
  }

  #placeRoot(row: number, map: SpaceMap, page: number, length: number): void {
    this.newKey[row] = map.take(page, length);
    this.inRoot[row] = length - this.survey.inventory.moveOf(row).next.prefixLength;
  }

  /** In as few fragments as there is room for. */
  #placeRest(row: number): void {
    const { inventory, plan } = this.survey;
    const { extent, minimumFragment } = inventory.moveOf(row).next;
    const { map, reserve } = this.#needs(row);
    const start = pageOf(this.newKey[row] as DbKey, plan.next.radix);
    const capacity = pageCapacity(extent.area) - POINTER;
    this.firstFragment[row] = this.fragmentKeys.length;
    for (let rest = toFullwords(inventory.length[row]) - this.inRoot[row]; rest > 0;) {
      const most = (map.mostRoom(extent) - reserve - POINTER) & ~3;
      const length = Math.min(rest, Math.max(most, Math.min(minimumFragment, capacity)));
      const page = map.find(extent, start, POINTER + length + reserve);
      if (page === undefined) throw this.#noRoom('SECA016E', row, POINTER + length, 'a fragment of ');
      this.fragmentKeys.push(map.take(page, POINTER + length));
      this.fragmentLengths.push(length);
      rest -= length;
    }
  }

  #noRoom(code: string, row: number, length: number, part: string): IdmsError {
    const { next, copy } = this.survey.inventory.moveOf(row);
    const { low, high, area } = next.extent;
    const message = `No page from ${low} to ${high} of area ${area.name} has room left for the ${grouped(length)} bytes of ${part}record ${next.name}.`;
    return fault(code, message, copy.area.span, MORE_ROOM);
  }
}
