/**
 * The two layouts of a run. Each is a subschema's schema bound to a DMCL's segment. The old one must describe
 * the data as it lies. The new one is bound to empty stores, which nobody else sees until the run has ended.
 */
import { IdmsError, located, notBuilt } from '../../base/errors.js';
import { counted } from '../../base/names.js';
import { sameValue } from '../../base/same-value.js';
import type { Token } from '../../base/scanner.js';
import { bindSchema, geometryOf } from '../../dbms/bind.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { Database } from '../../dbms/database.js';
import { firstMisfit, sameGeometry } from '../../dbms/layout-fit.js';
import { needOnePageGroup } from '../../dbms/page-groups.js';
import { supplySegment } from '../../dbms/supplied-segment.js';
import {
  DMCLS,
  findSubschema,
  lookUp,
  SEGMENTS,
  SQL_SCHEMAS,
  storedSchema,
  SUBSCHEMAS,
} from '../../dictionary/dictionary.js';
import { joinSegments, partHolding, partNames } from '../../dictionary/joint-segment.js';
import { LIVE_DMCL, type PhysicalArea, type Segment } from '../../dictionary/physical.js';
import type { Schema } from '../../dictionary/schema.js';
import { type Subschema, wholeSchema } from '../../dictionary/subschema.js';
import { AreaStore } from '../../storage/area-store.js';
import { PAGE_OVERHEAD } from '../../storage/page.js';
import { fault } from './cards.js';
import type { Request } from './request.js';

export interface Layout {
  readonly subschema: Subschema;
  readonly database: Database;
  /** Undefined for the layout that the data is in, whatever DMCL once described it. */
  readonly dmcl: string | undefined;
}

export interface Layouts {
  readonly old: Layout;
  readonly next: Layout;
  /** What to tell the user if the run succeeds. */
  readonly notes: readonly string[];
}

/** How full a supplied area is to be after it has been enlarged. */
const SUPPLIED_FILL = 0.6;

export function bindLayouts(cv: CentralVersion, request: Request): Layouts {
  const [oldSub, newSub] = [
    oldSubschema(cv, request.old.subschema),
    subschemaNamed(cv, request.next.subschema),
  ];
  const stored = storedDatabase(cv, request, oldSub.schema);
  located({ span: request.old.subschema.span }, () => needOnePageGroup(stored, 'Reorg'));
  const { name } = stored.segment;
  const { span } = request.next.dmcl ?? request.next.subschema;
  const oldSegment = request.old.dmcl === undefined ? stored.segment : segmentIn(cv, request.old.dmcl, name);
  let newSegment =
    request.next.dmcl === undefined ? cv.segments.definition(name) : segmentIn(cv, request.next.dmcl, name);
  const dmcl = request.next.dmcl?.value ?? LIVE_DMCL;
  const notes: string[] = [];
  if (newSegment.supplied && dmcl === LIVE_DMCL)
    newSegment = resupplied(stored, newSegment, newSub.schema, request, notes);
  else notes.push(...pendingChanges(cv, newSegment, request, dmcl));
  const lacking = newSub.schema.areas.find(
    (area) => !newSegment.areas.some((each) => each.name === area.name),
  );
  if (lacking !== undefined)
    throw fault(
      'PARM076E',
      `Segment ${name} in DMCL ${dmcl} has no area ${lacking.name}, which ${newSub.name} needs.`,
      span,
    );
  const database = located({ span }, () =>
    bindSchema(newSub.schema, newSegment, (area) => new AreaStore(geometryOf(newSegment, area))),
  );
  const next = { subschema: newSub, database, dmcl };

  const old = onData(cv, stored, oldSub.schema, oldSegment);
  if (typeof old !== 'string') {
    if (!sameValue(oldSub.schema, newSub.schema) && oldSub.name !== newSub.name)
      notes.push(`The data now has the layout of ${newSub.name}. Use that in place of ${oldSub.name}.`);
    return { old: { subschema: oldSub, database: old, dmcl: request.old.dmcl?.value }, next, notes };
  }
  // A cell that is run again finds its own work done.
  const again = onData(cv, stored, newSub.schema, newSegment.supplied ? stored.segment : newSegment);
  if (typeof again !== 'string') {
    notes.push('The data was in the new layout already, so it was reorganized within that.');
    return { old: { subschema: newSub, database: again, dmcl }, next, notes };
  }
  const stale =
    typeof onData(cv, stored, oldSub.schema, stored.segment) === 'string' ? undefined : request.old.dmcl;
  throw fault(
    undefined,
    `${stale ? `DMCL ${stale.value}` : `Subschema ${oldSub.name}`} does not describe the data in segment ${name}: ${old}.`,
    (stale ?? request.old.subschema).span,
    stale
      ? `Leave out OLDDMCL, and Reorg takes the layout that the data is in. The Central Version runs with ${LIVE_DMCL}.`
      : `The data was stored under schema ${stored.schema.name} version ${stored.schema.version}. Name a subschema of that.`,
  );
}

/** An ALTER AREA counts only once a DMCL has been generated, which is easily forgotten. */
function pendingChanges(cv: CentralVersion, segment: Segment, { copies }: Request, dmcl: string): string[] {
  return segment.areas
    .filter((area) => copies.some((copy) => copy.area.value === area.name))
    .filter((area) => {
      const { areas } = cv.catalog.get(SEGMENTS, partHolding(segment, area.name).name) ?? segment;
      return !sameValue(area, areas.find(({ name }) => name === area.name) ?? area);
    })
    .map(
      ({ name }) =>
        `The latest definition of area ${name} was not used: DMCL ${dmcl} was generated before it. To use it, run GENERATE DMCL ${dmcl}; and then this cell again.`,
    );
}

/** As the old one, a schema's name means the definition that its data is in. */
function oldSubschema(cv: CentralVersion, token: Token): Subschema {
  const named = subschemaNamed(cv, token);
  const stored = cv.catalog.get(SUBSCHEMAS, token.value) ? undefined : storedSchema(cv.catalog, token.value);
  return stored === undefined ? named : wholeSchema(stored);
}

function subschemaNamed(cv: CentralVersion, { value, span }: Token): Subschema {
  try {
    return located({ code: 'PARM003E', span }, () => findSubschema(cv.catalog, value));
  } catch (error) {
    const sql = cv.catalog.get(SQL_SCHEMAS, value);
    if (sql === undefined || sql.network !== undefined) throw error;
    throw fault('PARM077E', `${value} is an SQL schema, and Reorg works on network databases only.`, span);
  }
}

function storedDatabase(cv: CentralVersion, { old, next }: Request, schema: Schema): Database {
  const { segments } = cv;
  const resolved = ({ value, span }: Token): string =>
    located({ code: 'PARM003E', span }, () => segments.resolve(schema, value));
  const name = old.segment ? resolved(old.segment) : segments.homeOf(schema.name);
  const stored = located(
    { code: 'PARM003E', span: (old.segment ?? old.subschema).span },
    () => (name === undefined ? undefined : segments.stored(name)) ?? segments.database(schema, name),
  );
  if (next.segment === undefined || resolved(next.segment) === stored.segment.name) return stored;
  throw notBuilt(`Moving data from segment ${stored.segment.name} into another`, next.segment.span);
}

/** A supplied segment is in no DMCL, but the Central Version runs with it all the same. */
function segmentIn(cv: CentralVersion, { value, span }: Token, name: string): Segment {
  if (value === LIVE_DMCL) return cv.segments.definition(name);
  const dmcl = located({ code: 'PARM003E', span }, () => lookUp(cv.catalog, DMCLS, value));
  const parts = dmcl.segments.filter((each) => partNames(name).includes(each.name));
  const lacking = partNames(name).find((part) => !parts.some((each) => each.name === part));
  if (lacking === undefined) return joinSegments(parts);
  const hint = `Run ALTER DMCL ${value} INCLUDE SEGMENT ${lacking}; GENERATE DMCL ${value};`;
  throw fault('PARM076E', `DMCL ${value} does not have the areas of segment ${lacking}.`, span, hint);
}

/** A definition bound to the stored pages or, if they cannot be read under it, the reason. */
function onData(cv: CentralVersion, stored: Database, schema: Schema, segment: Segment): Database | string {
  try {
    const database = bindSchema(schema, segment, (area) => {
      const geometry = geometryOf(segment, area);
      const store = cv.storage.area(geometry.segment, area.name);
      if (store !== undefined && sameGeometry(store.geometry, geometry)) return store;
      if (store?.recordIds().size)
        throw new IdmsError({ message: `It gives area ${area.name} other pages.` });
      return new AreaStore(geometry);
    });
    return firstMisfit(database, stored)?.replace('the new definition', 'that definition') ?? database;
  } catch (error) {
    if (!(error instanceof IdmsError)) throw error;
    return error.message[0].toLowerCase() + error.message.slice(1, -1);
  }
}

/** Nobody defines a supplied segment, so it follows the new schema, and a copy area that has grown is enlarged. */
function resupplied(
  stored: Database,
  segment: Segment,
  schema: Schema,
  { copies }: Request,
  notes: string[],
): Segment {
  const same = sameValue(schema, stored.schema);
  const kept = same ? segment : supplySegment(schema, segment.name, segment.pageGroup, segment.areas);
  const fresh = same ? segment : supplySegment(schema, segment.name, segment.pageGroup, []);
  const resized = (area: PhysicalArea): PhysicalArea => {
    const least = fresh.areas.find(({ name }) => name === area.name);
    const store = stored.areas.get(area.name)?.store;
    const copied = copies.some((copy) => copy.area.value === area.name);
    if (!copied || least === undefined || store === undefined || area.growsTo === undefined) return area;
    let filled = 0;
    for (const page of store.highest > store.geometry.high ? store.pages() : [])
      filled += Math.max(1 - page.free / (page.size - PAGE_OVERHEAD), page.lastLine / segment.maxRecords);
    const pages = Math.min(
      Math.max(area.pages, least.pages, Math.ceil(filled / SUPPLIED_FILL)),
      area.growsTo,
    );
    if (pages > area.pages)
      notes.push(
        `Supplied area ${area.name} needed more than its ${counted(area.pages, 'page')}, and now has ${counted(pages, 'page')}.`,
      );
    return { ...area, pages, primaryPages: pages, pageSize: Math.max(area.pageSize, least.pageSize) };
  };
  return { ...kept, areas: kept.areas.map(resized) };
}
