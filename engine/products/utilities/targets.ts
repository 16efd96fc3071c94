/** What a utility works on: segments, areas or files as a statement names them, and the pages that those mean. */
import { IdmsError, located, notBuilt } from '../../base/errors.js';
import { listOf, unknownName } from '../../base/names.js';
import type { Scanner } from '../../base/scanner.js';
import { geometryOf } from '../../dbms/bind.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { BoundSet, Database } from '../../dbms/database.js';
import { liveDbNames } from '../../dbms/database-names.js';
import { sameGeometry } from '../../dbms/layout-fit.js';
import { findSchema, findSubschema, SCHEMAS } from '../../dictionary/dictionary.js';
import { partNames } from '../../dictionary/joint-segment.js';
import type { PhysicalArea, Segment } from '../../dictionary/physical.js';
import type { Subschema } from '../../dictionary/subschema.js';
import { AreaStore } from '../../storage/area-store.js';
import { type Name, type QualifiedName, readName, readQualifiedName } from '../ddl/index.js';

export const SCOPES = ['SEGMENT', 'DBNAME', 'AREA', 'FILE', 'DMCL'] as const;

export interface Scope {
  readonly kind: 'segment' | 'area' | 'file' | 'everything';
  readonly names: readonly QualifiedName[];
}

export const EVERYTHING: Scope = { kind: 'everything', names: [] };

export interface TargetArea {
  readonly definition: PhysicalArea;
  /** An empty one, which is no part of the database, if the area has not been formatted yet. */
  readonly store: AreaStore;
}

/** Some or all of the areas of one segment. */
export interface Target {
  readonly segment: Segment;
  readonly areas: readonly TargetArea[];
  readonly whole: boolean;
  /** Undefined from formatting until a schema first uses the segment. */
  readonly database: Database | undefined;
}

export function readList<T>(scanner: Scanner, item: () => T): T[] {
  const items = [item()];
  while (scanner.accept(',')) items.push(item());
  return items;
}

export function readScope(scanner: Scanner): Scope {
  const word = scanner.expectOneOf(...SCOPES);
  if (word === 'DMCL') return EVERYTHING;
  if (word === 'SEGMENT' || word === 'DBNAME')
    return { kind: 'segment', names: readList(scanner, () => readName(scanner, 'segment')) };
  const kind = word === 'AREA' ? 'area' : 'file';
  return { kind, names: readList(scanner, () => readQualifiedName(scanner, kind)) };
}

/** `SEGMENT name` or `DBNAME name`. */
export function readSegmentName(scanner: Scanner): Name {
  scanner.expectOneOf('SEGMENT', 'DBNAME');
  return readName(scanner, 'segment');
}

export function targetsOf(cv: CentralVersion, { kind, names }: Scope): Target[] {
  if (kind === 'everything') return cv.segments.names.map((name) => wholeSegment(cv, name));
  const chosen = new Map<string, Set<string>>();
  const named = names.flatMap((name) =>
    kind === 'segment' ? segmentsNamed(cv, name) : partNamed(cv, kind, name),
  );
  for (const { segment, areas } of named) {
    const earlier = chosen.get(segment.name) ?? [];
    chosen.set(segment.name, new Set([...earlier, ...areas.map(({ definition }) => definition.name)]));
  }
  return [...chosen].map(([name, areas]) => narrowed(wholeSegment(cv, name), (area) => areas.has(area.name)));
}

/** A segment, or all those of a DBNAME. A schema that has no segment yet gets one here, as at any other first use. */
function segmentsNamed(cv: CentralVersion, { name, span }: Name): Target[] {
  const { segments, catalog } = cv;
  return located({ span }, () => {
    if (segments.names.includes(name)) return [wholeSegment(cv, name)];
    const dbname = liveDbNames(catalog).find((each) => each.name === name);
    if (dbname !== undefined) return dbname.segments.map((segment) => wholeSegment(cv, segment));
    const unused =
      segments.homeOf(name) === undefined && catalog.values(SCHEMAS).some((schema) => schema.name === name);
    const whole = unused ? segments.database(findSchema(catalog, name)).segment.name : name;
    return partNames(whole).map((part) => wholeSegment(cv, part));
  });
}

/** The data of one segment, which a subschema, if one is named, must fit. It also chooses among those of a DBNAME. */
export function databaseNamed(
  cv: CentralVersion,
  { name, span }: Name,
  using: Name | undefined,
): { database: Database; subschema?: Subschema } {
  const targets = segmentsNamed(cv, { name, span });
  if (using === undefined) {
    if (new Set(targets.map(({ segment, database }) => (database?.segment ?? segment).name)).size === 1)
      return { database: located({ span }, () => databaseOf(targets[0])) };
    const hint = 'Name one of them, or a subschema that chooses one.';
    throw new IdmsError({ message: `DBNAME ${name} stands for ${titleOf(targets)}.`, span, hint });
  }
  return located({ span: using.span }, () => {
    const subschema = findSubschema(cv.catalog, using.name);
    const { segment } = cv.segments.database(
      subschema.schema,
      targets.length === 1 ? targets[0].segment.name : name,
    );
    return { database: cv.segments.stored(segment.name) ?? databaseOf(targets[0]), subschema };
  });
}

export function databaseOf({ segment, database }: Target): Database {
  if (database !== undefined) return database;
  throw new IdmsError({
    message: `Segment ${segment.name} is empty: no schema has used it since it was formatted.`,
  });
}

/** The indexed sets of these names, or else all that the subschema shows. */
export function indexesOf(database: Database, subschema?: Subschema, names?: readonly Name[]): BoundSet[] {
  const shown = [...database.sets.values()].filter(
    (set) => subschema?.sets.some(({ name }) => name === set.name) ?? true,
  );
  const indexes = shown.filter((set) => set.index !== undefined);
  return (
    names?.map(({ name, span }) => {
      const set = shown.find((each) => each.name === name);
      if (set === undefined)
        throw unknownName(
          'index',
          name,
          indexes.map((each) => each.name),
          span,
        );
      if (set.index === undefined)
        throw new IdmsError({ message: `${name} is a chained set, not an index.`, span });
      return set;
    }) ?? indexes
  );
}

export function storesOf(targets: readonly Target[]): AreaStore[] {
  return targets.flatMap(({ areas }) => areas.map(({ store }) => store));
}

/** `segment EMPDEMO`, `area EMPDEMO.ORG-DEMO-REGION`. */
export function titleOf(targets: readonly Target[]): string {
  const titles = targets.flatMap(({ segment, areas, whole }) =>
    whole ? [`segment ${segment.name}`] : areas.map(({ store }) => `area ${store.key}`),
  );
  return listOf(titles, 'and') || 'no segment';
}

/** Data lies as its recorded layout says, whatever has been defined since. */
export function wholeSegment(cv: CentralVersion, name: string): Target {
  const database = cv.segments.stored(name);
  const segment = (database && cv.segments.layout(name)?.segment) ?? cv.segments.definition(name);
  const areas = segment.areas.map((definition) => {
    const geometry = geometryOf(segment, definition);
    const store = cv.storage.area(name, definition.name);
    return {
      definition,
      store: store && sameGeometry(store.geometry, geometry) ? store : new AreaStore(geometry),
    };
  });
  return { segment, areas, whole: true, database };
}

function narrowed(target: Target, keep: (area: PhysicalArea) => boolean): Target {
  const areas = target.areas.filter(({ definition }) => keep(definition));
  return { ...target, areas, whole: areas.length === target.areas.length };
}

function partNamed(
  cv: CentralVersion,
  kind: 'area' | 'file',
  { segment, name, span }: QualifiedName,
): Target {
  const namesOf = (area: PhysicalArea): string[] =>
    kind === 'area' ? [area.name] : (area.files ?? []).map(({ file }) => file);
  const candidates = segment === undefined ? targetsOf(cv, EVERYTHING) : segmentsNamed(cv, segment);
  const holders = candidates
    .map((target) => narrowed(target, (area) => namesOf(area).includes(name)))
    .filter(({ areas }) => areas.length > 0);
  if (holders.length === 0) {
    const names = candidates.flatMap((target) => target.segment.areas.flatMap(namesOf));
    throw unknownName(kind, name, names, span);
  }
  const segments = holders.map((target) => target.segment.name);
  if (holders.length > 1) {
    const message = `Segments ${listOf(segments, 'and')} each have ${name}.`;
    throw new IdmsError({ message, span, hint: `Write it as ${segments[0]}.${name}.` });
  }
  if (holders[0].areas.some(({ definition }) => namesOf(definition).some((each) => each !== name)))
    throw notBuilt('Work on a file that holds only part of an area', span);
  return holders[0];
}
