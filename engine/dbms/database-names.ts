/**
 * A DBNAME stands for some segments, and a schema that is bound to it runs on the one that has its areas. The names
 * that can be used are those of the generated DBTABLE that the running DMCL names.
 */
import { IdmsError, notBuilt } from '../base/errors.js';
import { listOf } from '../base/names.js';
import { DBTABLE_DEFINITIONS, DBTABLES, DMCLS } from '../dictionary/dictionary.js';
import { type DbName, LIVE_DMCL, type Segment, USUAL_DBTABLE } from '../dictionary/physical.js';
import { type Schema, schemaTitle } from '../dictionary/schema.js';
import type { Catalog } from '../storage/catalog.js';

function liveTable(catalog: Catalog): string {
  return catalog.get(DMCLS, LIVE_DMCL)?.dbtable ?? USUAL_DBTABLE;
}

export function liveDbNames(catalog: Catalog): readonly DbName[] {
  return catalog.get(DBTABLES, liveTable(catalog))?.dbnames ?? [];
}

/** The error for a DBNAME that is defined, but not yet in effect. */
export function idleDbName(catalog: Catalog, name: string): IdmsError | undefined {
  const table = catalog
    .values(DBTABLE_DEFINITIONS)
    .find(({ dbnames }) => dbnames.some((each) => each.name === name));
  if (table === undefined) return undefined;
  const adopt =
    table.name === liveTable(catalog)
      ? ''
      : ` ALTER DMCL ${LIVE_DMCL} DBTABLE ${table.name}; GENERATE DMCL ${LIVE_DMCL};`;
  return new IdmsError({
    message: `DBNAME ${name} is not in the DBTABLE that the Central Version runs with.`,
    hint: `Run GENERATE DBTABLE ${table.name};${adopt}`,
  });
}

/** `segments` are those of the DBNAME. */
export function segmentHolding(schema: Schema, dbname: string, segments: readonly Segment[]): Segment {
  const holders = new Set<Segment>();
  for (const { name } of schema.areas) {
    const found = segments.filter(({ areas }) => areas.some((area) => area.name === name));
    const names = listOf(
      found.map((segment) => segment.name),
      'and',
    );
    if (found.length !== 1)
      throw new IdmsError({
        message:
          found.length === 0
            ? `No segment of DBNAME ${dbname} has area ${name}, which schema ${schemaTitle(schema)} needs.`
            : `Segments ${names} of DBNAME ${dbname} each have an area ${name}.`,
      });
    holders.add(found[0]);
  }
  const [first, ...others] = holders;
  if (others.length === 0) return first;
  const names = listOf(
    [...holders].map(({ name }) => name),
    'and',
  );
  const mixed = others.some(
    ({ pageGroup, maxRecords }) => pageGroup !== first.pageGroup || maxRecords !== first.maxRecords,
  );
  const what = mixed
    ? `A database in mixed page groups, as ${names} are,`
    : `A schema spread over segments, as over ${names},`;
  throw new IdmsError({
    ...notBuilt(what).diagnostics[0],
    hint: `Define all the areas of ${schema.name} in one segment.`,
  });
}
