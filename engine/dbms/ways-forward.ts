/** What a user can do about a definition that the data does not fit. */
import { AS_STORED, findSchema, HOME_SEGMENTS, isOutdated, SUBSCHEMAS } from '../dictionary/dictionary.js';
import { partNames } from '../dictionary/joint-segment.js';
import { LIVE_DMCL } from '../dictionary/physical.js';
import { sameValue } from '../base/same-value.js';
import type { Catalog } from '../storage/catalog.js';
import type { Database } from './database.js';
import { liveDbNames } from './database-names.js';
import { areasToCopy } from './layout-fit.js';

export function formatStatement(...segments: string[]): string {
  return `FORMAT SEGMENT ${[...new Set(segments.flatMap(partNames))].join(', ')};`;
}

export function waysForward(catalog: Catalog, wanted: Database, recorded: Database | undefined): string {
  const { schema, segment } = wanted;
  const format = `${formatStatement(segment.name)} in %%sql throws the data away.`;
  if (recorded === undefined) return format;
  if (isOutdated(catalog, schema) && !sameValue(schema, recorded.schema))
    return `This subschema has an earlier definition of it. Run MODIFY SCHEMA ${schema.name} VERSION ${schema.version}. REGENERATE. in %%schema.`;
  const { name, version } = recorded.schema;
  const back = sameValue(recorded.schema, schema)
    ? `To go back, ALTER the areas to what they were, and GENERATE DMCL ${LIVE_DMCL};`
    : `To go back, run the DDL that PUNCH SCHEMA ${name} VERSION ${version} AS STORED. gives.`;
  const areas = name === schema.name ? areasToCopy(wanted, recorded) : undefined;
  if (areas === undefined) {
    const reload = `To convert the data: %export ${name}${AS_STORED} data.zip, then ${formatStatement(segment.name)} in %%sql, then %load ${schema.name} data.zip.`;
    return [
      `%%reorg cannot make this change. %%dmlo ${name}${AS_STORED} still reads the data.`,
      wanted.mixed ? format : reload,
      back,
    ].join('\n');
  }
  const current = sameValue(findSchema(catalog, name), schema);
  const subschema = catalog.values(SUBSCHEMAS).find((each) => sameValue(each.schema, schema))?.name;
  const dbname =
    segment.name === catalog.get(HOME_SEGMENTS, name) ? '' : `, OLDDBN=${dbnameOf(catalog, segment.name)}`;
  return [
    'This cell moves the data to the new layout:',
    '  %%reorg',
    `  PROCESS, OLDSUB=${name}, NEWSUB=${current ? name : (subschema ?? 'subschema')}${dbname}`,
    ...areas.map((area) => `  COPY, AREA=${area}`),
    back,
    format,
  ].join('\n');
}

/** A name that a user can type for a segment, joint or not. */
function dbnameOf(catalog: Catalog, segment: string): string {
  const parts = partNames(segment);
  const holder = liveDbNames(catalog).find(({ segments }) => parts.every((part) => segments.includes(part)));
  return parts.length > 1 && holder !== undefined ? holder.name : parts[0];
}
