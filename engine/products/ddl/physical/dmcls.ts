/**
 * The DMCL statements. A DMCL's definition names its segments, and has its buffers and journals. GENERATE copies the segments as they are
 * at that moment, which is how an old layout and a new one can both be at hand for a reorganization.
 */
import { located, notBuilt } from '../../../base/errors.js';
import { counted, listOf, unknownName } from '../../../base/names.js';
import type { Scanner } from '../../../base/scanner.js';
import type { Session } from '../../../dbms/session.js';
import { DMCLS, lookUp, SEGMENTS } from '../../../dictionary/dictionary.js';
import { type KeptClauses, LIVE_DMCL } from '../../../dictionary/physical.js';
import type { Kind } from '../../../storage/catalog.js';
import { including, named, namesOf, sameDefinition, without } from '../drafts.js';
import { fail } from '../faults.js';
import { checkPageRanges } from './checks.js';
import { keptReaders, merged, type Patterns, readPattern } from './kept.js';
import { type Action, type Name, readClauses, readName, type Verb } from './words.js';

export type ComponentKind = 'BUFFER' | 'JOURNAL BUFFER' | 'DISK JOURNAL' | 'ARCHIVE JOURNAL' | 'TAPE JOURNAL';

interface Keeper {
  readonly name: string;
  readonly kept: KeptClauses;
}

export interface DmclDefinition extends Keeper {
  readonly segments: readonly Keeper[];
  /** Its buffers and journals. */
  readonly components: readonly (Keeper & { readonly kind: ComponentKind })[];
}

export const DMCL_DEFINITIONS: Kind<DmclDefinition> = { name: 'definition of DMCL' };

const OWN_CLAUSES: Patterns = { 'DEFAULT BUFFER': '$', DBTABLE: '$' };
const SEGMENT_CLAUSES: Patterns = {
  'DEFAULT BUFFER': '$',
  'DATA SHARING': 'NO|YES',
  'DEFAULT SHARED CACHE': '$',
};
const EMPTY = { kept: {}, segments: [], components: [] };

/** The live DMCL always exists, even before it has been created. */
export function definitionOf({ cv: { catalog } }: Session, { name, span }: Name): DmclDefinition {
  const definition =
    catalog.get(DMCL_DEFINITIONS, name) ?? (name === LIVE_DMCL ? { name, ...EMPTY } : undefined);
  if (definition === undefined)
    throw unknownName('DMCL', name, [LIVE_DMCL, ...catalog.names(DMCL_DEFINITIONS)], span);
  return definition;
}

export function contents(segments: readonly string[]): string {
  return segments.length === 0
    ? 'no segment'
    : `segment${segments.length > 1 ? 's' : ''} ${listOf(segments, 'and')}`;
}

export function readDmcl(scanner: Scanner, verb: Verb): Action {
  const at = readName(scanner, 'DMCL');
  if (verb === 'DROP') return (session) => dropDmcl(session, at);
  const given: Record<string, string> = {};
  const changes: (Name & { readonly kept: KeptClauses | undefined })[] = [];
  const include = (): void => {
    scanner.expect('SEGMENT');
    changes.push({ ...readName(scanner, 'segment'), kept: readSegmentClauses(scanner) });
  };
  const exclude = (): void => {
    scanner.expect('SEGMENT');
    changes.push({ ...readName(scanner, 'segment'), kept: undefined });
  };
  const repeatable = { INCLUDE: include, ADD: include, EXCLUDE: exclude, DROP: exclude };
  readClauses(
    scanner,
    { ...repeatable, ...keptReaders(scanner, OWN_CLAUSES, given) },
    Object.keys(repeatable),
  );
  return (session) => {
    const { catalog } = session.cv;
    const old = verb === 'CREATE' ? catalog.get(DMCL_DEFINITIONS, at.name) : definitionOf(session, at);
    let segments = old?.segments ?? [];
    for (const { name, span, kept } of changes) {
      located({ span }, () => lookUp(catalog, SEGMENTS, name));
      segments = kept
        ? including(segments, { name, kept: merged(named(segments, name)?.kept, kept) })
        : without(segments, name);
    }
    const definition = { ...EMPTY, ...old, name: at.name, segments, kept: merged(old?.kept, given) };
    catalog.put(session.transaction, DMCL_DEFINITIONS, at.name, definition);
    const state = old === undefined ? 'created' : sameDefinition(old, definition) ? 'unchanged' : 'altered';
    const clauses = new Set(
      [given, ...changes.map(({ kept }) => kept ?? {})].flatMap((each) => Object.keys(each)),
    );
    const unused = [...clauses].filter((clause) => clause !== 'DBTABLE');
    const aside =
      unused.length > 0
        ? ` ${listOf(unused, 'and')} ${unused.length > 1 ? 'have' : 'has'} no effect here.`
        : '';
    return `DMCL ${at.name} is ${state}: it has ${contents(namesOf(segments))}.${aside}`;
  };
}

/** These belong to the segment that they follow. Every segment starts open for update. */
function readSegmentClauses(scanner: Scanner): KeptClauses {
  const kept: Record<string, string> = {};
  const status = (moment: string) => (): void => {
    const maintained = moment === 'ON WARMSTART' && scanner.at('MAINTAIN');
    kept[moment] = readPattern(
      scanner,
      maintained ? 'MAINTAIN current status' : 'SET STATUS TO UPDATE|RETRIEVAL|TRANSIENT|OFFLINE',
    );
    if (!maintained && !kept[moment].endsWith('UPDATE'))
      throw notBuilt('A segment that starts with a status other than UPDATE', scanner.previous.span);
  };
  const readers = Object.entries({
    ...keptReaders(scanner, SEGMENT_CLAUSES, kept),
    'ON STARTUP': status('ON STARTUP'),
    'ON WARMSTART': status('ON WARMSTART'),
  });
  for (;;) {
    const read = readers.find(([start]) => scanner.accept(...start.split(' ')))?.[1];
    if (read === undefined) return kept;
    read();
  }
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
  const holders = catalog.values(DMCL_DEFINITIONS).filter(({ segments }) => named(segments, segment));
  for (const dmcl of holders)
    catalog.put(transaction, DMCL_DEFINITIONS, dmcl.name, {
      ...dmcl,
      segments: without(dmcl.segments, segment),
    });
  return namesOf(holders);
}

export function readGenerate(scanner: Scanner): Action {
  const at = readName(scanner, 'DMCL');
  const { name, span } = at;
  return (session) => {
    const { catalog, host } = session.cv;
    const definition = definitionOf(session, at);
    const segments = definition.segments.map((each) => lookUp(catalog, SEGMENTS, each.name));
    if (segments.length === 0 && name !== LIVE_DMCL)
      fail(`DMCL ${name} has no segment.`, span, `ALTER DMCL ${name} INCLUDE SEGMENT and a name adds one.`);
    const empty = segments.find(({ areas }) => areas.length === 0);
    if (empty !== undefined) fail(`Segment ${empty.name} has no area.`, span, 'CREATE AREA defines one.');
    located({ span }, () => checkPageRanges(segments));
    const dmcl = { name, segments, dbtable: definition.kept.DBTABLE };
    if (!sameDefinition(catalog.get(DMCLS, name), dmcl)) catalog.put(session.transaction, DMCLS, name, dmcl);
    for (const segment of name === LIVE_DMCL ? segments : []) {
      const refusal = located({ span }, () => session.cv.segments.adopt(session, segment.name));
      if (refusal !== undefined)
        host.warn(
          [`${refusal.message} Segment ${segment.name} cannot be used yet.`, refusal.hint ?? []]
            .flat()
            .join('\n'),
        );
    }
    const areas = segments.reduce((sum, segment) => sum + segment.areas.length, 0);
    return `DMCL ${name} is generated: ${contents(namesOf(segments))}, with ${counted(areas, 'area')}.`;
  };
}
