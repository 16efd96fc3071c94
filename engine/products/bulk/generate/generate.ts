/**
 * Fills a schema with invented data:
 *
 *     plan     how many records of each type, and how each field gets its value
 *     invent   the records and their owners, in memory
 *     size     a supplied segment, to suit them
 *     store    as a load does: on pages that nobody else can see, with no journal
 *     install  those pages, in one step
 *
 * Nothing changes before the last step, so a failure or an interrupt leaves the database as it was.
 */
import { sameBytes } from '../../../base/bytes.js';
import { IdmsError } from '../../../base/errors.js';
import type { Host } from '../../../base/host.js';
import { counted, grouped, listOf } from '../../../base/names.js';
import { Random } from '../../../base/random.js';
import type { Table } from '../../../base/results.js';
import type { CentralVersion } from '../../../dbms/central-version.js';
import type { BoundArea, Database } from '../../../dbms/database.js';
import { supplySegment } from '../../../dbms/supplied-segment.js';
import { LIVE_DMCL } from '../../../dictionary/physical.js';
import { needOnePageGroup } from '../../../dbms/page-groups.js';
import type { Schema } from '../../../dictionary/schema.js';
import type { AreaStore } from '../../../storage/area-store.js';
import { AreaFull, build } from '../store/build.js';
import { Contents } from '../store/contents.js';
import { pagesNeeded } from '../store/sizing.js';
import { pacer } from '../table.js';
import { Inventor } from './invent.js';
import { planFor, type TypePlan } from './plan.js';
import { NOBODY, type Population, rowsOf } from './rows.js';

export interface GenerateOptions {
  readonly scale: number;
  readonly seed: number;
  /** Whether other data that the schema has may be thrown away. */
  readonly replace: boolean;
}

export interface Generated {
  readonly segment: string;
  /** `unchanged`: the segment already held exactly this data. */
  readonly outcome: 'stored' | 'replaced' | 'unchanged';
  readonly records: number;
  /** A row for each record type. */
  readonly table: Table;
}

const IDENTITY = { program: 'GENERATE', holder: '%generate' };
const MOST_RECORDS = 10_000_000;
const MOST_BYTES = 2 ** 31;

export function generate(
  cv: CentralVersion,
  schema: Schema,
  { scale, seed, replace }: GenerateOptions,
): Generated {
  const { host, settings } = cv;
  const present = cv.segments.database(schema);
  needOnePageGroup(present, '%generate');
  const segment = present.segment.name;
  const plans = planFor(present, scale, settings.codePage);
  refuseExcess(plans, scale);
  const full = cv.segments.storesOf(segment).filter((store) => store.recordIds().size > 0);
  refuseStrangers(full, present);
  const mustMatch = full.length > 0 && !replace;
  if (!mustMatch) cv.quiesce('%generate', segment);

  const pace = pacer(
    host,
    `Generating ${schema.name}`,
    plans.reduce((sum, { count }) => sum + count, 0),
  );
  const inventor = new Inventor(plans, new Random(seed), settings.codePage, pace);
  const population = inventor.invent();
  const contents = new Contents(
    cv.segments.stage({ ...present, segment: usualSegment(present), areas: new Map() }),
    host,
  );
  for (const rows of population.values()) rows.addTo(contents);
  let staged: Database;
  try {
    staged = build(contents, largerSizes(contents));
  } catch (error) {
    if (!(error instanceof AreaFull)) throw error;
    const area = contents.database.areas.get(error.area ?? '');
    throw mustMatch ? hasOtherData(present) : area ? tooSmall(contents, area, scale) : error;
  }

  const result = { segment, ...summary(staged, population) };
  if (mustMatch) {
    const same = [...staged.areas.values()].every(({ name, store }) => {
      const other = present.areas.get(name)?.store;
      return other !== undefined && holdsAll(store, other, host) && holdsAll(other, store, host);
    });
    if (!same) throw hasOtherData(present);
    return { ...result, outcome: 'unchanged' };
  }
  cv.transact(IDENTITY, (session) => cv.segments.install(session, staged));
  for (const text of remarks(present, staged, population, inventor)) host.note(text);
  return { ...result, outcome: full.length > 0 ? 'replaced' : 'stored' };
}

function refuseExcess(plans: readonly TypePlan[], scale: number): void {
  const records = plans.reduce((sum, { count }) => sum + count, 0);
  const bytes = plans.reduce(
    (sum, { count, record }) => sum + count * (record.prefixLength + record.dataLength),
    0,
  );
  if (records <= MOST_RECORDS && bytes <= MOST_BYTES) return;
  throw new IdmsError({
    message: `scale=${scale} asks for ${counted(records, 'record')}, of up to ${grouped(Math.ceil(bytes / 2 ** 20))} MB.`,
    hint: `%generate makes at most ${grouped(MOST_RECORDS)} records or ${grouped(MOST_BYTES / 2 ** 20)} MB. Use a smaller scale=.`,
  });
}

/** Data that the schema does not describe may have pointers into its areas. */
function refuseStrangers(full: readonly AreaStore[], { schema, segment, areas }: Database): void {
  const stranger = full.find(({ geometry }) => !areas.has(geometry.name));
  if (stranger === undefined) return;
  throw new IdmsError({
    message: `Area ${stranger.key} has data, and is not in schema ${schema.name}.`,
    hint: `%generate fills a whole segment. FORMAT SEGMENT ${segment.name} in %%sql empties it.`,
  });
}

function hasOtherData({ schema, segment }: Database): IdmsError {
  return new IdmsError({
    message: `Schema ${schema.name} already has data in segment ${segment.name}, and it is not what this command generates.`,
    hint: 'Nothing was changed. Add the word replace to throw that data away; %checkpoint or %save can keep it first.',
  });
}

function tooSmall(contents: Contents, area: BoundArea, scale: number): IdmsError {
  const { pages } = area.definition;
  const needed = pagesNeeded(contents, area);
  const share = Math.min(
    1,
    ...[...contents.database.areas.values()].map(
      (each) => each.definition.pages / pagesNeeded(contents, each),
    ),
  );
  const unit = 10 ** Math.floor(Math.log10(scale * share));
  const smaller =
    share < 1
      ? `Try scale=${Number((Math.floor((scale * share) / unit) * unit).toPrecision(1))}`
      : 'Use a smaller scale=';
  const enough =
    needed > pages ? `about ${grouped(needed)} pages` : 'more pages, or its records wider page ranges';
  return new IdmsError({
    message: `Area ${area.store.key}, with ${counted(pages, 'page')}, is too small for the data of scale=${scale}.`,
    hint: `Nothing was changed. ${smaller}, or give the area ${enough} in %%sql and GENERATE DMCL ${LIVE_DMCL}.`,
  });
}

/** A supplied segment starts from its usual sizes, so that the pages do not depend on what it held before. */
function usualSegment({ schema, segment }: Database): Database['segment'] {
  return segment.supplied ? supplySegment(schema, segment.name, segment.pageGroup, []) : segment;
}

/** An area that the user defined is left as it is. */
function largerSizes(contents: Contents): Map<string, number> {
  return new Map(
    [...contents.database.areas.values()].flatMap((area) => {
      const { pages, growsTo = pages } = area.definition;
      const wanted = Math.min(pagesNeeded(contents, area), growsTo);
      return wanted > pages ? [[area.name, wanted] as const] : [];
    }),
  );
}

/** Whether every record of one area is in the other, with the same db-key and bytes. */
function holdsAll(store: AreaStore, other: AreaStore, host: Host): boolean {
  const pace = pacer(host, `Comparing ${store.key}`, store.written);
  for (const page of store.pages()) {
    pace();
    const twin = other.page(page.number);
    for (let line = page.lastLine; line > 0; line--) {
      if (page.has(line) && !(twin?.has(line) && sameBytes(page.image(line), twin.image(line)))) return false;
    }
  }
  return true;
}

function summary(database: Database, population: Population): Pick<Generated, 'records' | 'table'> {
  const types = [...database.records.values()].map((record) => rowsOf(population, record));
  const rows = types.map((each) => {
    const { record, links } = each.plan;
    const sets = links.map(({ member }) => {
      const connected = each.ownersIn(member).reduce((sum, owner) => sum + +(owner !== NOBODY), 0);
      return member.set.name + (connected < each.count ? ` (${grouped(connected)})` : '');
    });
    return [record.name, record.area.name, String(each.count), sets.join(', ')];
  });
  const columns = [
    { name: 'Record', type: 'text' },
    { name: 'Area', type: 'text' },
    { name: 'Stored', type: 'integer' },
    { name: 'Member of', type: 'text' },
  ] as const;
  return {
    records: types.reduce((sum, { count }) => sum + count, 0),
    table: { kind: 'table', columns, rows, rowCount: rows.length },
  };
}

/** What the user did not ask for, or might expect and will not find. */
function remarks(
  before: Database,
  after: Database,
  population: Population,
  { limits, copier }: Inventor,
): string[] {
  const resized = [...after.areas.values()]
    .filter(({ name, definition }) => definition.pages !== before.areas.get(name)?.definition.pages)
    .map(({ name, definition }) => `${name} has ${counted(definition.pages, 'page')}`);
  const limited = [...limits].map(
    ([name, why]) => `${name} to ${grouped(population.get(name)?.count ?? 0)} by ${why}`,
  );
  const missed = [...population.values()].flatMap(({ plan }) =>
    plan.links.flatMap((link) => link.missed.map((copy) => [copy, link] as const)),
  );
  const differing = [...missed, ...copier.failed].map(
    ([{ from, to }, { member }]) => `${to.name} (${from.name}, in ${member.set.name})`,
  );
  const sentence = (start: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [`${start} ${listOf(items, 'and')}.`];
  return [
    ...sentence(`Segment ${after.segment.name} was sized for the data:`, resized),
    ...sentence('Counts were limited:', limited),
    ...sentence("An owner's key could not always be repeated in", differing),
  ];
}
