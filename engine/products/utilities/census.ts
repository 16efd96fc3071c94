/** Counts what lies on pages and in indexes, for the reports. */
import { Cursor } from '../../dbms/cursor.js';
import type { BoundSet, Database } from '../../dbms/database.js';
import { findSystemOwner } from '../../dbms/index-reader.js';
import { AreaScan } from '../../dbms/scans.js';
import { Sr8Cursor } from '../../dbms/sr8.js';
import type { AreaStore } from '../../storage/area-store.js';
import { type DbKey, NULL_DBKEY } from '../../storage/dbkey.js';
import { LINE_INDEX, LOGICALLY_DELETED, type Page, SR8 } from '../../storage/page.js';
import type { PageReader } from '../../storage/page-reader.js';

/** A record id, marked as logically deleted or not, by its name in the schema or else as `SRnnn`. */
export function recordName(database: Database | undefined, store: AreaStore, markedId: number): string {
  const id = markedId & ~LOGICALLY_DELETED;
  const record = id > SR8 ? database?.areas.get(store.geometry.name)?.recordsById.get(id) : undefined;
  return record?.name ?? `SR${id}`;
}

/** The pages that have been written, without the space management pages. It says how far it has come. */
export function* dataPages(
  store: AreaStore,
  reader: PageReader,
  progress: (done: number, total: number) => void,
): Generator<Page> {
  let done = 0;
  for (const page of store.pages()) {
    reader.hold(page);
    if (++done % 256 === 0) progress(done, store.written);
    if (!store.isSpacePage(page.number)) yield page;
  }
}

/** Whether a page is as FORMAT left it: with no record, and no CALC chain that leads to another page. */
export function isBlank(store: AreaStore, page: Page): boolean {
  return page.lastLine === 0 && page.pointer(0, 0) === store.dbkey(page.number, 0);
}

/** The owner of each occurrence of an index. */
export function ownersOf(cursor: Cursor, set: BoundSet): DbKey[] {
  if (set.systemOwned) return [findSystemOwner(cursor, set)].filter((owner) => owner !== NULL_DBKEY);
  const { record } = set.owner;
  const owners: DbKey[] = [];
  for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next();)
    owners.push(cursor.dbkey);
  return owners;
}

/** The SR8s of one occurrence in the order of their ring, top first, each shown by the same cursor. */
export function* ringOf({ database, reader }: Cursor, set: BoundSet, owner: DbKey): Generator<Sr8Cursor> {
  const sr8 = new Sr8Cursor(new Cursor(database, reader), set);
  const seen = new Set<DbKey>();
  for (let dbkey = sr8.cursor.goto(owner).pointer(set.owner.nextSlot); dbkey !== owner; dbkey = sr8.next) {
    sr8.goto(dbkey);
    if (seen.has(dbkey)) throw sr8.cursor.damage(`is in a loop of the SR8s of ${set.name}`);
    seen.add(dbkey);
    yield sr8;
  }
}

export interface LevelCount {
  sr8s: number;
  entries: number;
  /** With their line indexes. */
  bytes: number;
}

export interface IndexCount {
  /** From the bottom up. */
  readonly levels: readonly LevelCount[];
  readonly members: number;
  readonly sr8s: number;
  readonly orphans: number;
  readonly pages: number;
}

export function countIndex(cursor: Cursor, set: BoundSet, owners: readonly DbKey[]): IndexCount {
  const levels: LevelCount[] = [];
  const pages = new Set<number>();
  let [sr8s, orphans] = [0, 0];
  for (const owner of owners) {
    for (const sr8 of ringOf(cursor, set, owner)) {
      const { page, line } = sr8.cursor;
      while (levels.length <= sr8.level) levels.push({ sr8s: 0, entries: 0, bytes: 0 });
      const level = levels[sr8.level];
      level.sr8s++;
      level.entries += sr8.count;
      level.bytes += page.length(line) + LINE_INDEX;
      sr8s++;
      orphans += sr8.read().orphans;
      pages.add(page.number);
    }
  }
  return { levels, members: levels.at(0)?.entries ?? 0, sr8s, orphans, pages: pages.size };
}
