/**
 * Db-keys in a database whose areas are in several page groups.
 *
 * A stored db-key means something only within a page group, and each group may have its own radix. A chain stays
 * in one group, but an index may have its owner and SR8s in one and its members in another. So a stored pointer
 * takes its group from the area that it points to, which the schema knows.
 *
 * In memory, the db-keys of a database's first group are as they are stored. Those of any other are *far*: they
 * carry their page information above the 32 stored bits (see `dbkey.ts`), so that no two records have the same one.
 */
import { IdmsError } from '../base/errors.js';
import { listOf } from '../base/names.js';
import { partsOf } from '../dictionary/joint-segment.js';
import { radixOf, type Segment } from '../dictionary/physical.js';
import type { AreaGeometry } from '../storage/area-store.js';
import { type DbKey, farBase, NULL_DBKEY, toDbKey } from '../storage/dbkey.js';
import type { BoundArea, BoundRecord, Database } from './database.js';

/** What a db-key needs beside it to be an address. Two halfwords: the page group, and the radix. */
export function pageInfo({ pageGroup, radix }: Pick<AreaGeometry, 'pageGroup' | 'radix'>): number {
  return pageGroup * 0x10000 + radix;
}

/** The page information of a db-key. With none, or a null one, that of the database's first page group. */
export function pageInfoOf(database: Database, dbkey = NULL_DBKEY): number {
  const far = dbkey > NULL_DBKEY ? areaOfKey(database, dbkey) : undefined;
  return pageInfo(far?.store.geometry ?? { pageGroup: database.segment.pageGroup, radix: database.radix });
}

export function keyBaseOf(segment: Segment, { pageGroup, radix }: AreaGeometry): number {
  return pageGroup === segment.pageGroup && radix === radixOf(segment.maxRecords)
    ? 0
    : farBase(pageGroup, radix);
}

/** A db-key that was read from a page or from a program, and is known to lead into this area's page group. */
export function keyInto({ keyBase }: Pick<BoundArea, 'keyBase'>, stored: number): DbKey {
  return (stored === NULL_DBKEY ? stored : stored + keyBase) as DbKey;
}

export function holdsKey({ keyBase, store }: Pick<BoundArea, 'keyBase' | 'store'>, dbkey: DbKey): boolean {
  const stored = dbkey - keyBase;
  return stored >>> 0 === stored && store.contains(stored >>> store.geometry.radix);
}

export function areaOfKey(database: Database, dbkey: DbKey): BoundArea | undefined {
  for (const area of database.areas.values()) if (holdsKey(area, dbkey)) return area;
  return undefined;
}

/** An area in the page group that a pointer leads into, if that need not be the record's own. */
export function pointedArea({ memberships }: BoundRecord, slot: number): BoundArea | undefined {
  return memberships.find(({ indexSlot, ownerSlot }) => slot === indexSlot || slot === ownerSlot)?.set.owner
    .record.area;
}

/** The same record's db-key in another binding. Undefined if that does not have its area. */
export function sameKeyIn(to: Database, from: Database, dbkey: DbKey): DbKey | undefined {
  if (to === from) return dbkey;
  const area = areaOfKey(from, dbkey);
  const twin = to.areas.get(area?.name ?? '');
  return twin !== undefined && twin.store === area?.store ? keyInto(twin, toDbKey(dbkey)) : undefined;
}

/** For the tools that, like the real ones, work within one page group. */
export function needOnePageGroup({ mixed, schema, segment }: Database, tool: string): void {
  if (!mixed) return;
  const parts = partsOf(segment).map(({ name, pageGroup }) => `${name} in group ${pageGroup}`);
  throw new IdmsError({
    message: `${tool} does not work on mixed page groups, and ${schema.name} has ${listOf(parts, 'and')}.`,
    hint: 'DML, SQL, Culprit and the utilities do.',
  });
}
