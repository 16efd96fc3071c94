/**
 * Fills a schema with invented data:
 *
 *     plan     how many records of each type, and how each field gets its value
 *     invent   the records and their owners, in memory
 *     size     a supplied segment, to suit them
 *     store    on pages that nobody else can see, with no journal
 *     install  those pages, in one step
 *
 * Nothing changes before the last step, so a failure or an interrupt leaves the database as it was.
 */
import { sameBytes } from '../../../base/bytes.js';
import { IdmsError } from '../../../base/errors.js';
import { counted, grouped, listOf } from '../../../base/names.js';
import { Random } from '../../../base/random.js';
import type { Table } from '../../../base/results.js';
import { bindSchema, geometryOf } from '../../../dbms/bind.js';
import type { CentralVersion } from '../../../dbms/central-version.js';
import type { BoundArea, Database } from '../../../dbms/database.js';
import { RecordAccess } from '../../../dbms/record-access.js';
import { Refusal } from '../../../dbms/status.js';
import { supplySegment } from '../../../dbms/supplied-segment.js';
import { LIVE_DMCL } from '../../../dictionary/physical.js';
import type { Schema } from '../../../dictionary/schema.js';
import { AreaStore } from '../../../storage/area-store.js';
import { BufferPool } from '../../../storage/buffer-pool.js';
import { PageReader } from '../../../storage/page-reader.js';
import { PageWriter, UNLOGGED } from '../../../storage/page-writer.js';
import { Inventor } from './invent.js';
import { planFor, type TypePlan } from './plan.js';
import { NOBODY, type Population, rowsOf } from './rows.js';
import { pagesNeeded } from './sizing.js';
import { storePopulation } from './store.js';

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
const PROGRESS_EVERY = 4096;

export function generate(
  cv: CentralVersion,
  schema: Schema,
  { scale, seed, replace }: GenerateOptions,
): Generated {
  const { host, settings } = cv;
  const present = cv.segments.database(schema);
  const segment = present.segment.name;
  const plans = planFor(present, scale, settings.codePage);
  refuseExcess(plans, scale);
  const full = cv.storage.areas(segment).filter((store) => store.recordIds().size > 0);
  refuseStrangers(full, present);
  const mustMatch = full.length > 0 && !replace;
  if (!mustMatch) cv.quiesce('%generate', segment);

  // A pool of its own keeps this work out of the Central Version's buffers.
  const reader = new PageReader(new BufferPool(1), host);
  const total = plans.reduce((sum, { count, links }) => sum + count * (2 + links.length), 0);
  let done = 0;
  const step = (): void => {
    reader.poll();
    if (++done % PROGRESS_EVERY === 0) host.progress(`Generating ${schema.name}`, done, total);
  };
  const inventor = new Inventor(plans, new Random(seed), settings.codePage, step);
  const population = inventor.invent();
  const staged = cv.segments.stage({
    ...present,
    segment: sizedSegment(present, population),
    areas: new Map(),
  });
  try {
    storePopulation(new RecordAccess(staged, new PageWriter(reader, UNLOGGED)), population, step);
  } catch (error) {
    if (!(error instanceof Refusal) || error.outcome !== 'AREA_FULL') throw error;
    const area = staged.areas.get(error.names.area ?? '');
    throw mustMatch ? hasOtherData(present) : area ? tooSmall(staged, area, population, scale) : error;
  }

  const result = { segment, ...summary(staged, population) };
  if (mustMatch) {
    const same = [...staged.areas.values()].every(({ name, store }) => {
      const other = present.areas.get(name)?.store;
      return other !== undefined && holdsAll(store, other, reader) && holdsAll(other, store, reader);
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

function tooSmall(database: Database, area: BoundArea, population: Population, scale: number): IdmsError {
  const { pages } = area.definition;
  const needed = pagesNeeded(database, area, population);
  const share = Math.min(
    1,
    ...[...database.areas.values()].map(
      (each) => each.definition.pages / pagesNeeded(database, each, population),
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

/** A segment that the user defined is left as it is. */
function sizedSegment(database: Database, population: Population): Database['segment'] {
  const { schema, segment } = database;
  if (!segment.supplied) return segment;
  const sized = (areas: Schema['areas']): Database['segment'] =>
    supplySegment({ ...schema, areas }, segment.name, segment.pageGroup, []);
  // It starts from the usual sizes, so that the pages do not depend on what was generated before.
  const usual = bindSchema(schema, sized(schema.areas), (area) => new AreaStore(geometryOf(segment, area)));
  return sized(
    [...usual.areas.values()].map((area) => ({
      name: area.name,
      estimatedPages: Math.max(area.definition.pages, pagesNeeded(usual, area, population)),
    })),
  );
}

/** Whether every record of one area is in the other, with the same db-key and bytes. */
function holdsAll(store: AreaStore, other: AreaStore, reader: PageReader): boolean {
  for (const page of store.pages()) {
    const twin = other.page(page.number);
    for (let line = page.lastLine; line > 0; line--) {
      reader.poll();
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
