/**
 * Which pages a schema runs on.
 *
 * Definitions can be changed freely, but data stays as it was stored. So each segment records the layout that
 * its data is in, and every binding is checked against that record. A definition that differs only where there
 * is no data, or that moves nothing, becomes the new layout. Any other is refused, until Reorg moves the data or FORMAT drops it.
 */
import { type Diagnostic, IdmsError } from '../base/errors.js';
import { listOf, unknownName } from '../base/names.js';
import {
  AS_STORED,
  DATA_LAYOUTS,
  DMCLS,
  findSchema,
  HOME_SEGMENTS,
  SCHEMAS,
  SEGMENTS,
  SQL_SCHEMAS,
  SUBSCHEMAS,
} from '../dictionary/dictionary.js';
import { type DataLayout, LIVE_DMCL, type PhysicalArea, type Segment } from '../dictionary/physical.js';
import { type Schema, schemaTitle } from '../dictionary/schema.js';
import { AreaStore } from '../storage/area-store.js';
import type { Catalog } from '../storage/catalog.js';
import { needAvailable } from './area-status.js';
import { bindSchema, geometryOf } from './bind.js';
import type { CentralVersion } from './central-version.js';
import type { BoundArea, Database } from './database.js';
import { idleDbName, liveDbNames, segmentHolding } from './database-names.js';
import { areasToCopy, firstMisfit, isExtension, isPartOf, sameGeometry } from './layout-fit.js';
import { type Session, SYSTEM } from './session.js';
import { supplySegment } from './supplied-segment.js';

function same(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/** Whether an area can take the old store's pages as they are. Those that it grew by itself hold records of any range. */
function takesOver({ sets }: Database, area: BoundArea, old: AreaStore): boolean {
  const types = [
    ...area.records,
    ...[...sets.values()].map(({ owner }) => owner.record).filter((each) => each.area === area),
  ];
  return (
    isExtension(old, area.store.geometry) &&
    (old.highest === old.geometry.high || types.every(({ extent }) => extent.high >= old.highest))
  );
}

export class Segments {
  readonly #cv: CentralVersion;
  readonly #catalog: Catalog;
  #bound = new WeakMap<Schema, Map<string | undefined, Database>>();
  #boundAt = -1;

  constructor(cv: CentralVersion) {
    this.#cv = cv;
    this.#catalog = cv.storage.catalog;
  }

  /** The segments that can be used: those of the live DMCL, and any others that have been formatted. */
  get names(): string[] {
    const live = this.#catalog.get(DMCLS, LIVE_DMCL)?.segments.map(({ name }) => name) ?? [];
    return [...new Set([...live, ...this.#catalog.names(DATA_LAYOUTS)])].sort();
  }

  /** The definition that the Central Version runs with. A DBNAME stands for its first segment. */
  definition(name: string): Segment {
    const dbname = this.names.includes(name) ? undefined : this.#dbname(name);
    return this.#segment(dbname?.[0] ?? name);
  }

  /** The segment that a schema runs on when it is bound to this DBNAME or segment. */
  resolve(schema: Schema, name: string): string {
    const segments = this.#dbname(name)?.map((each) => this.#segment(each));
    return segments === undefined ? name : segmentHolding(schema, name, segments).name;
  }

  #dbname(name: string): readonly string[] | undefined {
    return liveDbNames(this.#catalog).find((each) => each.name === name)?.segments;
  }

  #segment(name: string): Segment {
    const live = this.#catalog.get(DMCLS, LIVE_DMCL)?.segments.find((segment) => segment.name === name);
    const segment = live ?? this.layout(name)?.segment;
    if (segment !== undefined) return segment;
    if (this.#catalog.get(SEGMENTS, name) === undefined) {
      if (this.#dbname(name))
        throw new IdmsError({ message: `${name} is a DBNAME, and this needs a segment.` });
      throw idleDbName(this.#catalog, name) ?? unknownName('segment', name, this.names);
    }
    throw new IdmsError({
      message: `Segment ${name} is not in the DMCL that the Central Version runs with.`,
      hint: `Run ALTER DMCL ${LIVE_DMCL} INCLUDE SEGMENT ${name}; GENERATE DMCL ${LIVE_DMCL};`,
    });
  }

  layout(name: string): DataLayout | undefined {
    return this.#catalog.get(DATA_LAYOUTS, name);
  }

  /** The segment that a schema uses when none is named. Undefined until it is first used. */
  homeOf(schemaName: string): string | undefined {
    return this.#catalog.get(HOME_SEGMENTS, schemaName);
  }

  /** Whether any record is stored under this schema, in any segment. */
  holdDataOf({ name, version }: Pick<Schema, 'name' | 'version'>): boolean {
    return this.#catalog
      .values(DATA_LAYOUTS)
      .some(
        ({ segment, schema }) =>
          schema?.name === name && schema.version === version && this.#hasData(segment.name),
      );
  }

  /** A segment's data as it is stored, whatever has been defined since. Undefined before its first use. */
  stored(name: string): Database | undefined {
    const { segment, schema } = this.layout(name) ?? {};
    return segment && schema && this.#bind(schema, segment);
  }

  /** A schema bound to its data. It supplies a segment if the schema has none, and formats areas that are new. */
  database(schema: Schema, segmentName?: string): Database {
    if (this.#boundAt !== this.#catalog.version) this.#bound = new WeakMap();
    const database = this.#bound.get(schema)?.get(segmentName) ?? this.#open(schema, segmentName);
    if (this.#boundAt !== this.#catalog.version) this.#bound = new WeakMap();
    this.#bound.set(
      schema,
      (this.#bound.get(schema) ?? new Map<string | undefined, Database>()).set(segmentName, database),
    );
    this.#boundAt = this.#catalog.version;
    return database;
  }

  /** Why a schema could not be used on the data that is stored under its name and version, if it could not. */
  refusalOf(schema: Schema): Diagnostic | undefined {
    for (const { segment, schema: stored } of this.#catalog.values(DATA_LAYOUTS)) {
      if (stored === undefined || schemaTitle(stored) !== schemaTitle(schema) || !this.#hasData(segment.name))
        continue;
      try {
        this.#fitted(schema, this.#segmentFor(schema, segment.name));
      } catch (error) {
        if (!(error instanceof IdmsError)) throw error;
        return error.diagnostics[0];
      }
    }
    return undefined;
  }

  /**
   * Puts a segment's live definition into effect on the data that it has, if no record must move for that.
   * Otherwise it changes nothing, and gives the reason.
   */
  adopt(session: Session, name: string): Diagnostic | undefined {
    const { segment: before, schema } = this.layout(name) ?? {};
    const segment = this.#segment(name);
    if (schema === undefined || same(before, segment) || !this.#hasData(name)) return undefined;
    let database: Database;
    try {
      database = this.#fitted(schema, segment);
    } catch (error) {
      if (!(error instanceof IdmsError)) throw error;
      return error.diagnostics[0];
    }
    this.#cv.quiesce(`The new layout of ${name}`, name, session);
    this.#record(session, this.#filled(database));
    return undefined;
  }

  /** A copy of a database that nobody else sees. Bulk work fills it with no journal, and then installs it or drops it. */
  stage({ schema, segment, areas }: Database): Database {
    return bindSchema(
      schema,
      segment,
      (area) => areas.get(area.name)?.store.clone() ?? new AreaStore(geometryOf(segment, area)),
    );
  }

  /**
   * Makes a database's stores and layout those of its segment, as the last step of bulk work.
   * The Central Version runs with the new definition from then on. The caller has quiesced the segment.
   */
  install(session: Session, database: Database): void {
    const { transaction } = session;
    const { schema, segment } = database;
    const catalog = this.#catalog;
    for (const { name, store } of database.areas.values())
      if (store !== this.#cv.storage.area(segment.name, name)) needAvailable(catalog, store, true);
    this.#record(session, database);
    const live = catalog.get(DMCLS, LIVE_DMCL);
    if (live?.segments.some(({ name }) => name === segment.name)) {
      const segments = live.segments.map((each) => (each.name === segment.name ? segment : each));
      catalog.put(transaction, DMCLS, LIVE_DMCL, { ...live, segments });
    }
    for (const { name, network } of catalog.values(SQL_SCHEMAS)) {
      const used = network?.segment ?? this.homeOf(schema.name) ?? '';
      if (network?.name !== schema.name || !(this.#dbname(used) ?? [used]).includes(segment.name)) continue;
      catalog.put(transaction, SQL_SCHEMAS, name, { name, network: { ...network, version: schema.version } });
    }
  }

  /** Empties a segment, or one area of it, and gives it the pages that its live definition says. */
  format(session: Session, name: string, areaName?: string): void {
    const { storage } = this.#cv;
    const segment = this.#segment(name);
    const names = segment.areas.map((area) => area.name);
    if (areaName !== undefined && !names.includes(areaName))
      throw unknownName(`area in segment ${name} named`, areaName, names);
    this.#cv.quiesce('FORMAT', name, session);
    const before = areaName === undefined ? undefined : this.layout(name);
    const others =
      before === undefined ? [] : storage.areas(name).filter(({ geometry }) => geometry.name !== areaName);
    if (areaName !== undefined) this.#refuseLinks(name, areaName);
    const fresh = segment.areas.filter((area) => before === undefined || area.name === areaName);
    const kept = before?.segment.areas.filter((area) => area.name !== areaName) ?? [];
    const layout = { ...before, segment: { ...(before?.segment ?? segment), areas: [...kept, ...fresh] } };
    session.transaction.replaceAreas(name, [
      ...others,
      ...fresh.map((area) => new AreaStore(geometryOf(layout.segment, area))),
    ]);
    this.#catalog.put(session.transaction, DATA_LAYOUTS, name, layout);
  }

  /** Gives up a segment's pages, whatever they hold. A schema that used it has no segment from then on. */
  discard(session: Session, name: string): void {
    const { transaction } = session;
    this.#cv.quiesce(`Dropping segment ${name}`, name, session);
    transaction.replaceAreas(name, []);
    this.#catalog.put(transaction, DATA_LAYOUTS, name, undefined);
    for (const schema of this.#catalog.names(HOME_SEGMENTS)) {
      if (this.homeOf(schema) === name) this.#catalog.put(transaction, HOME_SEGMENTS, schema, undefined);
    }
  }

  /** Emptying one area must not leave pointers into it from another. */
  #refuseLinks(segment: string, areaName: string): void {
    const linked = [...(this.stored(segment)?.sets.values() ?? [])].filter(
      ({ areas }) =>
        areas.length > 1 &&
        areas.some(({ name }) => name === areaName) &&
        areas.every(({ store }) => store.recordIds().size > 0),
    );
    if (linked.length === 0) return;
    throw new IdmsError({
      message: `Other areas have pointers into ${areaName}, through ${listOf(
        linked.map(({ name }) => name),
        'and',
      )}.`,
      hint: `FORMAT SEGMENT ${segment} empties them all together.`,
    });
  }

  #hasData(segment: string): boolean {
    return this.#cv.storage.areas(segment).some((store) => store.recordIds().size > 0);
  }

  /** Binds to the stores that there are, and to new ones, not yet installed, where their pages would differ. */
  #bind(schema: Schema, segment: Segment): Database {
    return bindSchema(schema, segment, (area: PhysicalArea) => {
      const geometry = geometryOf(segment, area);
      const store = this.#cv.storage.area(segment.name, area.name);
      return store !== undefined && sameGeometry(store.geometry, geometry) ? store : new AreaStore(geometry);
    });
  }

  /** The binding, if all the data can be read through it. The store of an extended area is still empty. */
  #fitted(schema: Schema, segment: Segment): Database {
    const wanted = this.#bind(schema, segment);
    const recorded = this.stored(segment.name);
    const full = [...wanted.areas.values()].find((area) => {
      const old = this.#cv.storage.area(segment.name, area.name);
      return (
        old !== undefined && old !== area.store && old.recordIds().size > 0 && !takesOver(wanted, area, old)
      );
    });
    // An older definition may lack record types. The one that the data is known by may not lose any that have data.
    const loses =
      recorded !== undefined &&
      wanted.records.size < recorded.records.size &&
      schemaTitle(recorded.schema) === schemaTitle(schema) &&
      !this.#isOutdated(schema);
    if (recorded !== undefined && full === undefined && !loses && isPartOf(wanted, recorded)) return wanted;
    const misfit = full
      ? `area ${full.name} has data, and its pages have changed`
      : recorded && firstMisfit(wanted, recorded);
    if (misfit === undefined) return wanted;
    throw new IdmsError({
      message: `Schema ${schemaTitle(schema)} does not fit the data in segment ${segment.name}: ${misfit}.`,
      hint: this.#waysForward(wanted, recorded),
    });
  }

  #waysForward(wanted: Database, recorded: Database | undefined): string {
    const { schema, segment } = wanted;
    const format = `FORMAT SEGMENT ${segment.name}; in %%sql throws the data away.`;
    if (recorded === undefined) return format;
    if (this.#isOutdated(schema) && !same(schema, recorded.schema))
      return `This subschema has an earlier definition of it. Run MODIFY SCHEMA ${schema.name} VERSION ${schema.version}. REGENERATE. in %%schema.`;
    const { name, version } = recorded.schema;
    const back = same(recorded.schema, schema)
      ? `To go back, ALTER the areas to what they were, and GENERATE DMCL ${LIVE_DMCL};`
      : `To go back, run the DDL that PUNCH SCHEMA ${name} VERSION ${version} AS STORED. gives.`;
    const areas = name === schema.name ? areasToCopy(wanted, recorded) : undefined;
    if (areas === undefined)
      return [
        `%%reorg cannot make this change. %%dmlo ${name}${AS_STORED} still reads the data.`,
        back,
        format,
      ].join('\n');
    const current = same(findSchema(this.#catalog, name), schema);
    const subschema = this.#catalog.values(SUBSCHEMAS).find((each) => same(each.schema, schema))?.name;
    const dbname = segment.name === this.homeOf(name) ? '' : `, OLDDBN=${segment.name}`;
    return [
      'This cell moves the data to the new layout:',
      '  %%reorg',
      `  PROCESS, OLDSUB=${name}${AS_STORED}, NEWSUB=${current ? name : (subschema ?? 'subschema')}${dbname}`,
      ...areas.map((area) => `  COPY, AREA=${area}`),
      back,
      format,
    ].join('\n');
  }

  #isOutdated(schema: Schema): boolean {
    return !same(this.#catalog.get(SCHEMAS, schemaTitle(schema)), schema);
  }

  /** Gives each extended area the pages that it had. */
  #filled(database: Database): Database {
    for (const { name, store } of database.areas.values()) {
      const old = this.#cv.storage.area(database.segment.name, name);
      if (old === undefined || old === store || old.recordIds().size === 0) continue;
      for (const { number, bytes, base, size } of old.pages()) {
        const page = store.allocate(number);
        page.bytes.set(bytes.subarray(base, base + size), page.base);
      }
    }
    return database;
  }

  #open(schema: Schema, given: string | undefined): Database {
    const name =
      given === undefined
        ? (this.homeOf(schema.name) ?? this.#unusedSegmentFor(schema))
        : this.resolve(schema, given);
    const segment = this.#segmentFor(schema, name);
    const wanted = this.#fitted(schema, segment);
    const recorded = this.stored(segment.name);
    const { storage, host } = this.#cv;
    const inPlace = [...wanted.areas.values()].every(
      (area) => area.store === storage.area(segment.name, area.name),
    );
    if (recorded !== undefined && inPlace && isPartOf(wanted, recorded)) return wanted;
    this.#cv.quiesce(`The new layout of ${segment.name}`, segment.name);
    this.#cv.transact(SYSTEM, (session) => this.#record(session, this.#filled(wanted)));
    if (name === undefined) {
      const areas = segment.areas.map(
        (area) => `${area.name} (pages ${area.firstPage} to ${area.firstPage + area.pages - 1})`,
      );
      host.note(
        `Schema ${schema.name} had no segment, so the Central Version supplied segment ${segment.name}, with ${listOf(areas, 'and')}, and SQL schema ${schema.name}. Supplied areas grow as they fill.`,
      );
    }
    return wanted;
  }

  /** A segment that the user made for it: one that has all its areas, and no other schema's data. */
  #unusedSegmentFor(schema: Schema): string | undefined {
    return this.names.find((name) => {
      const areas = this.definition(name).areas.map((area) => area.name);
      return (
        (this.layout(name)?.schema?.name ?? schema.name) === schema.name &&
        schema.areas.every((area) => areas.includes(area.name))
      );
    });
  }

  /** The named segment. A supplied one follows its schema, except in the areas that hold data. */
  #segmentFor(schema: Schema, name: string | undefined): Segment {
    if (name !== undefined) {
      const segment = this.definition(name);
      const recorded = this.layout(name)?.schema;
      if (!segment.supplied || same(recorded, schema)) return segment;
      const keep = segment.areas.filter((area) => this.#cv.storage.area(name, area.name)?.recordIds().size);
      return supplySegment(schema, name, segment.pageGroup, keep);
    }
    const taken = [...this.#catalog.values(SEGMENTS), ...this.names.map((each) => this.definition(each))];
    let unique = schema.name;
    for (let n = 2; taken.some((segment) => segment.name === unique); n++)
      unique = schema.name.slice(0, 8 - String(n).length) + String(n);
    return supplySegment(schema, unique, Math.max(0, ...taken.map((segment) => segment.pageGroup)) + 1, []);
  }

  #record({ transaction }: Session, { schema, segment, areas }: Database): void {
    const { storage } = this.#cv;
    const catalog = this.#catalog;
    const others = storage
      .areas(segment.name)
      .filter(
        ({ geometry }) =>
          !areas.has(geometry.name) && segment.areas.some(({ name }) => name === geometry.name),
      );
    transaction.replaceAreas(segment.name, [...others, ...[...areas.values()].map((area) => area.store)]);
    catalog.put(transaction, DATA_LAYOUTS, segment.name, { segment, schema });
    if (segment.supplied) catalog.put(transaction, SEGMENTS, segment.name, segment);
    if (this.homeOf(schema.name) === undefined)
      catalog.put(transaction, HOME_SEGMENTS, schema.name, segment.name);
  }
}
