/**
 * GENERATE DMCL copies the segments as they are at that moment, which is how an old layout and a new one can both be
 * at hand for a reorganization. Generating the live DMCL stands for starting the Central Version with it.
 */
import { type Diagnostic, IdmsError, located } from '../../../base/errors.js';
import { counted } from '../../../base/names.js';
import { sameValue } from '../../../base/same-value.js';
import type { Scanner } from '../../../base/scanner.js';
import { AREA_STATUSES, type AreaStatus } from '../../../dbms/area-status.js';
import { bindSchema, geometryOf } from '../../../dbms/bind.js';
import type { Session } from '../../../dbms/session.js';
import { DMCLS, findSchema, lookUp, SCHEMAS, SEGMENTS } from '../../../dictionary/dictionary.js';
import { LIVE_DMCL, type Segment } from '../../../dictionary/physical.js';
import { schemaTitle } from '../../../dictionary/schema.js';
import { AreaStore } from '../../../storage/area-store.js';
import type { Kind } from '../../../storage/catalog.js';
import { named, namesOf } from '../drafts.js';
import { fail } from '../faults.js';
import { checkPageRanges, checkSegment } from './checks.js';
import { contents, definitionOf, type IncludedSegment } from './dmcls.js';
import { type Action, readName } from './words.js';

/** By `SEGMENT.AREA`: what the live DMCL says, if not UPDATE. An operator's VARY holds until this changes. */
const STARTUP_STATUSES: Kind<AreaStatus> = { name: 'startup status of area' };

export function readGenerate(scanner: Scanner): Action {
  const at = readName(scanner, 'DMCL');
  const { name, span } = at;
  return (session) =>
    located({ span }, () => {
      const { catalog, host } = session.cv;
      const definition = definitionOf(session, at);
      const segments = definition.segments.map((each) =>
        overridden(lookUp(catalog, SEGMENTS, each.name), each),
      );
      if (segments.length === 0 && name !== LIVE_DMCL)
        fail(`DMCL ${name} has no segment.`, span, `ALTER DMCL ${name} INCLUDE SEGMENT and a name adds one.`);
      const empty = segments.find(({ areas }) => areas.length === 0);
      if (empty !== undefined) fail(`Segment ${empty.name} has no area.`, span, 'CREATE AREA defines one.');
      checkPageRanges(segments);
      const dmcl = { name, segments, dbtable: definition.kept.DBTABLE };
      if (!sameValue(catalog.get(DMCLS, name), dmcl)) catalog.put(session.transaction, DMCLS, name, dmcl);
      const live = name === LIVE_DMCL;
      for (const [i, segment] of segments.entries()) {
        const refusal = live ? session.cv.segments.adopt(session, segment.name) : undefined;
        if (refusal !== undefined) host.warn(warning(refusal, `Segment ${segment.name} cannot be used yet.`));
        else for (const text of bindingWarnings(session, segment)) host.warn(text);
        if (live) startUp(session, segment, definition.segments[i]);
      }
      const areas = segments.reduce((sum, segment) => sum + segment.areas.length, 0);
      return `DMCL ${name} is generated: ${contents(namesOf(segments))}, with ${counted(areas, 'area')}.`;
    });
}

function warning({ message, hint }: Diagnostic, consequence: string): string {
  return [`${message} ${consequence}`, hint ?? []].flat().join('\n');
}

/** A DMCL may give an area another page reserve. */
function overridden(segment: Segment, { areas: overrides = [] }: IncludedSegment): Segment {
  if (overrides.length === 0) return segment;
  const areas = segment.areas.map((area) => {
    const bytes = named(overrides, area.name)?.kept['PAGE RESERVE']?.match(/\d+/);
    return bytes ? { ...area, pageReserve: Number(bytes[0]) } : area;
  });
  checkSegment({ ...segment, areas });
  return { ...segment, areas };
}

/** Tries each schema that uses the segment, or that would take it at its first use. */
function bindingWarnings({ cv: { catalog, segments } }: Session, segment: Segment): string[] {
  return [...new Set(namesOf(catalog.values(SCHEMAS)))].flatMap((name) => {
    const schema = findSchema(catalog, name);
    const home = segments.homeOf(name);
    const free = (segments.layout(segment.name)?.schema?.name ?? name) === name;
    const suits = free && schema.areas.every((area) => named(segment.areas, area.name));
    if (home === undefined ? !suits : home !== segment.name || segment.supplied) return [];
    try {
      bindSchema(schema, segment, (area) => new AreaStore(geometryOf(segment, area)));
      return [];
    } catch (error) {
      if (!(error instanceof IdmsError)) throw error;
      return warning(error.diagnostics[0], `Schema ${schemaTitle(schema)} cannot use this layout.`);
    }
  });
}

function startUp(session: Session, segment: Segment, { kept, areas = [] }: IncludedSegment): void {
  const { cv, transaction } = session;
  for (const { name } of segment.areas) {
    const key = `${segment.name}.${name}`;
    const clause = { ...kept, ...named(areas, name)?.kept }['ON STARTUP'];
    const status = (['TRANSIENT RETRIEVAL', 'RETRIEVAL', 'OFFLINE'] as const).find((each) =>
      clause?.endsWith(each),
    );
    if (status === cv.catalog.get(STARTUP_STATUSES, key)) continue;
    cv.quiesce(`The new status of ${key}`, segment.name, session);
    for (const kind of [STARTUP_STATUSES, AREA_STATUSES]) cv.catalog.put(transaction, kind, key, status);
    cv.host.note(`Area ${key} is now in ${status ?? 'UPDATE'} status.`);
  }
}
