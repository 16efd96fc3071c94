/**
 * The DMCL statements. A DMCL's definition is a list of segment names. GENERATE copies the segments as they are
 * at that moment, which is how an old layout and a new one can both be at hand for a reorganization.
 */
import { located, notBuilt } from '../../../base/errors.js';
import { counted, listOf, unknownName } from '../../../base/names.js';
import type { Scanner } from '../../../base/scanner.js';
import { geometryOf } from '../../../dbms/bind.js';
import { sameGeometry } from '../../../dbms/layout-fit.js';
import type { Session } from '../../../dbms/session.js';
import { DMCLS, lookUp, SEGMENTS } from '../../../dictionary/dictionary.js';
import { LIVE_DMCL, type Segment } from '../../../dictionary/physical.js';
import type { Kind } from '../../../storage/catalog.js';
import { named, namesOf, sameDefinition } from '../drafts.js';
import { fail } from '../faults.js';
import { checkPageRanges } from './checks.js';
import { type Action, type Name, readClauses, readName } from './words.js';

const DMCL_DEFINITIONS: Kind<readonly string[]> = { name: 'definition of DMCL' };

/** The live DMCL always exists, even before it has been created. */
function definitionOf({ cv: { catalog } }: Session, { name, span }: Name): readonly string[] {
  const segments = catalog.get(DMCL_DEFINITIONS, name) ?? (name === LIVE_DMCL ? [] : undefined);
  if (segments === undefined)
    throw unknownName('DMCL', name, [LIVE_DMCL, ...catalog.names(DMCL_DEFINITIONS)], span);
  return segments;
}

function contents(segments: readonly string[]): string {
  return segments.length === 0
    ? 'no segment'
    : `segment${segments.length > 1 ? 's' : ''} ${listOf(segments, 'and')}`;
}

export function readDmcl(scanner: Scanner, verb: 'CREATE' | 'ALTER' | 'DROP'): Action {
  const at = readName(scanner, 'DMCL');
  if (verb === 'DROP') return (session) => dropDmcl(session, at);
  const changes: (Name & { readonly include: boolean })[] = [];
  const unused = new Set<string>();
  const change = (include: boolean) => (): void => {
    scanner.expect('SEGMENT');
    changes.push({ ...readName(scanner, 'segment'), include });
  };
  const buffer = (): void => {
    readName(scanner, 'file');
    unused.add('DEFAULT BUFFER');
  };
  const repeatable = {
    INCLUDE: change(true),
    ADD: change(true),
    EXCLUDE: change(false),
    DROP: change(false),
    'DEFAULT BUFFER': buffer,
  };
  const table = (): void => {
    readName(scanner, 'DMCL');
    unused.add('DBTABLE');
  };
  const startup = (): never => {
    throw notBuilt('The status of a segment at startup', scanner.previous.span);
  };
  readClauses(scanner, { ...repeatable, DBTABLE: table, ON: startup }, Object.keys(repeatable));
  return (session) => {
    const { catalog } = session.cv;
    const old = verb === 'CREATE' ? catalog.get(DMCL_DEFINITIONS, at.name) : definitionOf(session, at);
    const segments = new Set(old);
    for (const { name, span, include } of changes) {
      located({ span }, () => lookUp(catalog, SEGMENTS, name));
      if (include) segments.add(name);
      else segments.delete(name);
    }
    const names = [...segments];
    catalog.put(session.transaction, DMCL_DEFINITIONS, at.name, names);
    const state = old === undefined ? 'created' : sameDefinition(old, names) ? 'unchanged' : 'altered';
    const aside =
      unused.size > 0
        ? ` ${listOf([...unused], 'and')} ${unused.size > 1 ? 'have' : 'has'} no effect here.`
        : '';
    return `DMCL ${at.name} is ${state}: it has ${contents(names)}.${aside}`;
  };
}

function dropDmcl(session: Session, at: Name): string {
  const { cv, transaction } = session;
  if (at.name === LIVE_DMCL)
    fail(`The Central Version runs with DMCL ${LIVE_DMCL}, so it cannot be dropped.`, at.span);
  definitionOf(session, at);
  cv.catalog.put(transaction, DMCL_DEFINITIONS, at.name, undefined);
  cv.catalog.put(transaction, DMCLS, at.name, undefined);
  return `DMCL ${at.name} is dropped.`;
}

/** Takes a segment out of every definition that has it, and returns their names. */
export function excludeEverywhere({ cv: { catalog }, transaction }: Session, segment: string): string[] {
  return catalog.names(DMCL_DEFINITIONS).filter((name) => {
    const segments = catalog.get(DMCL_DEFINITIONS, name) ?? [];
    if (!segments.includes(segment)) return false;
    catalog.put(
      transaction,
      DMCL_DEFINITIONS,
      name,
      segments.filter((each) => each !== segment),
    );
    return true;
  });
}

export function readGenerate(scanner: Scanner): Action {
  scanner.expect('DMCL');
  const at = readName(scanner, 'DMCL');
  const { name, span } = at;
  return (session) => {
    const { catalog, host } = session.cv;
    const segments = definitionOf(session, at).map((each) => lookUp(catalog, SEGMENTS, each));
    if (segments.length === 0 && name !== LIVE_DMCL)
      fail(`DMCL ${name} has no segment.`, span, `ALTER DMCL ${name} INCLUDE SEGMENT and a name adds one.`);
    const empty = segments.find(({ areas }) => areas.length === 0);
    if (empty !== undefined) fail(`Segment ${empty.name} has no area.`, span, 'CREATE AREA defines one.');
    located({ span }, () => checkPageRanges(segments));
    const old = catalog.get(DMCLS, name);
    if (!sameDefinition(old?.segments, segments))
      catalog.put(session.transaction, DMCLS, name, { name, segments });
    for (const segment of name === LIVE_DMCL ? segments : []) {
      const moved = movedAreas(session, segment);
      if (moved.length === 0) continue;
      host.warn(
        `The data of ${listOf(moved, 'and')} is not on the pages that ${name} now describes. Segment ${segment.name} cannot be used until it is defined as it was, reorganized or formatted.`,
      );
    }
    const areas = segments.reduce((sum, segment) => sum + segment.areas.length, 0);
    return `DMCL ${name} is generated: ${contents(namesOf(segments))}, with ${counted(areas, 'area')}.`;
  };
}

function movedAreas({ cv }: Session, segment: Segment): string[] {
  const moved = cv.storage.areas(segment.name).filter((store) => {
    const area = named(segment.areas, store.geometry.name);
    return (
      (area === undefined || !sameGeometry(store.geometry, geometryOf(segment, area))) &&
      store.recordIds().size > 0
    );
  });
  return moved.map(({ geometry }) => geometry.name);
}
