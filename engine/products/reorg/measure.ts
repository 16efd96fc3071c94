/** Measures the copy areas of a database by using them: it follows every CALC chain and walks every set. */
import { CALC_NEXT } from '../../dbms/calc.js';
import { Cursor } from '../../dbms/cursor.js';
import type { BoundArea, BoundSet, Database } from '../../dbms/database.js';
import { findSystemOwner } from '../../dbms/index-reader.js';
import { viaTarget } from '../../dbms/placement.js';
import { AreaScan, memberScan } from '../../dbms/scans.js';
import { type DbKey, NULL_DBKEY, pageOf } from '../../storage/dbkey.js';
import { SR4, SR7, SR8 } from '../../storage/page.js';
import type { PageReader } from '../../storage/page-reader.js';
import type { Measures } from './results.js';
import { sweep } from './steps/extracts.js';

class Mean {
  #sum = 0;
  #count = 0;

  add(value: number): void {
    this.#sum += value;
    this.#count++;
  }

  get value(): number | undefined {
    return this.#count === 0 ? undefined : this.#sum / this.#count;
  }
}

export function measure(database: Database, names: readonly string[], reader: PageReader): Measures {
  const areas = [...database.areas.values()].filter(({ name }) => names.includes(name));
  const cursor = new Cursor(database, reader);
  const { statistics } = reader;
  const counts = {
    records: 0,
    pages: 0,
    pagesUsed: 0,
    calcOverflow: 0,
    viaOverflow: 0,
    fragments: 0,
    logicallyDeleted: 0,
    sr8s: 0,
  };
  const [lookups, viaWalks, walks] = [new Mean(), new Mean(), new Mean()];

  /** A lookup starts at the SR1 and stops at its record, so one walk of a chain prices all of its keys. */
  const followCalcChains = ({ store }: BoundArea): void => {
    for (const page of store.pages()) {
      if (page.lastLine > 0) counts.pagesUsed++;
      const [sr1, start] = [store.dbkey(page.number, 0), statistics.pagesRequested];
      reader.release();
      reader.hold(page);
      for (let at = page.pointer(0, CALC_NEXT); at !== sr1; at = cursor.pointer(CALC_NEXT)) {
        if (cursor.goto(at).id === SR7) continue;
        lookups.add(statistics.pagesRequested - start);
        if (cursor.page !== page) counts.calcOverflow++;
      }
    }
  };
  for (const area of areas) {
    counts.pages += area.store.highest - area.store.geometry.low + 1;
    followCalcChains(area);
    sweep(cursor, area, () => {
      if (cursor.deleted) counts.logicallyDeleted++;
      else if (cursor.id === SR4) counts.fragments++;
      else if (cursor.id === SR8) counts.sr8s++;
      else if (cursor.id !== SR7) counts.records++;
    });
  }

  for (const set of database.sets.values()) {
    if (!set.areas.some((area) => areas.includes(area))) continue;
    const clustered = set.members
      .map(({ record }) => record)
      .filter(({ via, area }) => via?.member.set === set && areas.includes(area));
    const scan = memberScan(cursor, set);
    for (const owner of ownersOf(new Cursor(database, reader), set)) {
      const start = statistics.pagesRequested;
      let empty = true;
      reader.release();
      for (scan.start(owner); scan.next(); empty = false) {
        const { via, extent } = cursor.type;
        if (via === undefined || set.systemOwned || !clustered.includes(cursor.type)) continue;
        const target = viaTarget(
          pageOf(owner, database.radix),
          set.owner.record.extent,
          extent,
          via.displacement,
        );
        if (cursor.page.number !== target) counts.viaOverflow++;
      }
      if (empty) continue;
      walks.add(statistics.pagesRequested - start);
      if (clustered.length > 0) viaWalks.add(statistics.pagesRequested - start);
    }
  }
  return {
    ...counts,
    pagesPerCalcLookup: lookups.value,
    pagesPerViaWalk: viaWalks.value,
    pagesPerSetWalk: walks.value,
  };
}

function* ownersOf(cursor: Cursor, set: BoundSet): Generator<DbKey> {
  const { record } = set.owner;
  if (!set.systemOwned)
    for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next();) yield cursor.dbkey;
  else if (findSystemOwner(cursor, set) !== NULL_DBKEY) yield cursor.dbkey;
}
