/**
 * Which pages a schema runs on.
 *
 * Definitions can be changed freely, but data stays as it was stored. So each segment records the layout that
 * its data is in, and every binding is checked against that record. A definition that differs only where there
 * is no data becomes the new layout. Any other is refused, until Reorg moves the data or FORMAT drops it.
 */
import { IdmsError } from '../base/errors.js';
import { listOf, unknownName } from '../base/names.js';
import { DATA_LAYOUTS, DMCLS, HOME_SEGMENTS, SEGMENTS, SQL_SCHEMAS } from '../dictionary/dictionary.js';
import { type DataLayout, LIVE_DMCL, type PhysicalArea, type Segment } from '../dictionary/physical.js';
import { type Schema, schemaTitle } from '../dictionary/schema.js';
import { AreaStore } from '../storage/area-store.js';
import type { Catalog } from '../storage/catalog.js';
import { bindSchema, geometryOf } from './bind.js';
import type { CentralVersion } from './central-version.js';
import type { Database } from './database.js';
import { firstMisfit, isPartOf, sameGeometry } from './layout-fit.js';
import { type Session, SYSTEM } from './session.js';
import { supplySegment } from './supplied-segment.js';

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

  /** The definition that the Central Version runs with. */
  definition(name: string): Segment {
    const live = this.#catalog.get(DMCLS, LIVE_DMCL)?.segments.find((segment) => segment.name === name);
    const segment = live ?? this.layout(name)?.segment;
    if (segment !== undefined) return segment;
    if (this.#catalog.get(SEGMENTS, name) === undefined) throw unknownName('segment', name, this.names);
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
    this.#record(session, database);
    const live = catalog.get(DMCLS, LIVE_DMCL);
    if (live?.segments.some(({ name }) => name === segment.name)) {
      const segments = live.segments.map((each) => (each.name === segment.name ? segment : each));
      catalog.put(transaction, DMCLS, LIVE_DMCL, { ...live, segments });
    }
    for (const { name, network } of catalog.values(SQL_SCHEMAS)) {
      if (network?.name !== schema.name || (network.segment ?? this.homeOf(schema.name)) !== segment.name)
        continue;
      catalog.put(transaction, SQL_SCHEMAS, name, { name, network: { ...network, version: schema.version } });
    }
  }

  /** Empties a segment, or one area of it, and gives it the pages that its live definition says. */
  format(session: Session, name: string, areaName?: string): void {
    const { storage } = this.#cv;
    const segment = this.definition(name);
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

  #open(schema: Schema, segmentName: string | undefined): Database {
    const name = segmentName ?? this.homeOf(schema.name) ?? this.#unusedSegmentFor(schema);
    const segment = this.#segmentFor(schema, name);
    const wanted = this.#bind(schema, segment);
    const recorded = this.stored(segment.name);
    const { storage, host } = this.#cv;
    const moved = [...wanted.areas.values()].filter(
      (area) => area.store !== storage.area(segment.name, area.name),
    );
    if (recorded !== undefined && moved.length === 0 && isPartOf(wanted, recorded)) return wanted;

    const full = moved.find((area) => storage.area(segment.name, area.name)?.recordIds().size);
    const misfit = full
      ? `area ${full.name} has data, and its pages have changed`
      : recorded && firstMisfit(wanted, recorded);
    if (misfit !== undefined) {
      throw new IdmsError({
        message: `Schema ${schemaTitle(schema)} does not fit the data in segment ${segment.name}: ${misfit}.`,
        hint: `%%reorg moves the data to a new layout, and FORMAT SEGMENT ${segment.name} in %%sql throws it away. Or define it again as it was.`,
      });
    }
    this.#cv.quiesce(`The new layout of ${segment.name}`, segment.name);
    this.#cv.transact(SYSTEM, (session) => this.#record(session, wanted));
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
      if (!segment.supplied || JSON.stringify(recorded) === JSON.stringify(schema)) return segment;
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
