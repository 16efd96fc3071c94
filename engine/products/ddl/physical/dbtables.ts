/** The DBTABLE and DBNAME statements. Like a DMCL, a table takes effect as it is when it is generated. */
import { located, notBuilt } from '../../../base/errors.js';
import { counted, listOf } from '../../../base/names.js';
import { sameValue } from '../../../base/same-value.js';
import type { Scanner } from '../../../base/scanner.js';
import type { Session } from '../../../dbms/session.js';
import { DBTABLE_DEFINITIONS, DBTABLES, DMCLS, lookUp, SEGMENTS } from '../../../dictionary/dictionary.js';
import { type DbTable, LIVE_DMCL, USUAL_DBTABLE, MIXED_BINDS } from '../../../dictionary/physical.js';
import { including, named, namesOf, without } from '../drafts.js';
import { fail } from '../faults.js';
import { makeCurrent, qualified } from './currency.js';
import { contents } from './dmcls.js';
import { keptReaders, merged } from './kept.js';
import { soleHolder } from './lookup.js';
import {
  type Action,
  type Name,
  type QualifiedName,
  readClauses,
  readName,
  readQualifiedName,
  type Verb,
} from './words.js';

const DBNAME_CLAUSES = { 'MATCH ON': 'subschema OPTIONAL|REQUIRED', 'VERIFY AREAS': 'ON|OFF' };

/** The usual table always exists, even before it has been created. */
export function tableNamed({ cv: { catalog } }: Session, { name, span }: Name): DbTable {
  if (name === USUAL_DBTABLE) return catalog.get(DBTABLE_DEFINITIONS, name) ?? { name, dbnames: [] };
  return located({ span }, () => lookUp(catalog, DBTABLE_DEFINITIONS, name));
}

/** The table that is named, or else the only one that has such a DBNAME. */
export function tableOf(session: Session, at: QualifiedName): DbTable {
  const candidates = at.segment
    ? [tableNamed(session, at.segment)]
    : session.cv.catalog.values(DBTABLE_DEFINITIONS);
  return soleHolder(candidates, ({ dbnames }) => namesOf(dbnames), at, 'DBNAME', 'DBTABLE');
}

/** Each as `table.name`. */
export function dbnamesWith({ cv: { catalog } }: Session, segment: string): string[] {
  return catalog
    .values(DBTABLE_DEFINITIONS)
    .flatMap(({ name, dbnames }) =>
      dbnames.filter(({ segments }) => segments.includes(segment)).map((each) => `${name}.${each.name}`),
    );
}

function refuseMapping(scanner: Scanner): void {
  if (scanner.accept('SUBSCHEMA')) throw notBuilt('The mapping of subschema names', scanner.previous.span);
}

export function readTable(scanner: Scanner, verb: Verb): Action {
  const at = readName(scanner, 'DBTABLE');
  if (['ADD', 'INCLUDE', 'DROP', 'EXCLUDE'].some((word) => scanner.at(word, 'SUBSCHEMA'))) scanner.next();
  refuseMapping(scanner);
  return (session) => {
    const { catalog } = session.cv;
    const old = verb === 'CREATE' ? catalog.get(DBTABLE_DEFINITIONS, at.name) : tableNamed(session, at);
    const table = verb === 'DROP' ? undefined : (old ?? { name: at.name, dbnames: [] });
    catalog.put(session.transaction, DBTABLE_DEFINITIONS, at.name, table);
    makeCurrent(session, 'DBTABLE', table?.name);
    if (verb === 'DROP') catalog.put(session.transaction, DBTABLES, at.name, undefined);
    return `DBTABLE ${at.name} is ${verb === 'DROP' ? 'dropped' : old ? 'unchanged' : 'created'}.`;
  };
}

export function readDbName(scanner: Scanner, verb: Verb): Action {
  const at = readQualifiedName(scanner, 'DBNAME', 'DBTABLE');
  const { name, span } = at;
  const given: Record<string, string> = {};
  const changes: (Name & { readonly include: boolean })[] = [];
  const segment = (include: boolean): unknown => changes.push({ ...readName(scanner, 'segment'), include });
  const change = (include: boolean) => (): void => {
    refuseMapping(scanner);
    scanner.expect('SEGMENT');
    segment(include);
  };
  const repeatable = {
    INCLUDE: change(true),
    ADD: change(true),
    EXCLUDE: change(false),
    DROP: change(false),
    SEGMENT: () => segment(true),
  };
  const mixed = (): void => {
    scanner.skipNoise('PAGE', 'GROUP', 'BINDS');
    given[MIXED_BINDS] = scanner.accept('NOT') ? 'NULL' : 'ALLOWED';
    scanner.expect('ALLOWED');
  };
  if (verb !== 'DROP')
    readClauses(
      scanner,
      { ...repeatable, MIXED: mixed, ...keptReaders(scanner, DBNAME_CLAUSES, given) },
      Object.keys(repeatable),
    );
  return (session) => {
    const { catalog } = session.cv;
    const table =
      verb === 'CREATE'
        ? tableNamed(session, qualified(session, 'DBTABLE', at).segment ?? { name: USUAL_DBTABLE, span })
        : tableOf(session, at);
    const title = `DBNAME ${table.name}.${name}`;
    const put = (dbnames: DbTable['dbnames']): void =>
      catalog.put(session.transaction, DBTABLE_DEFINITIONS, table.name, { ...table, dbnames });
    if (verb === 'DROP') {
      put(without(table.dbnames, name));
      return `${title} is dropped.`;
    }
    const old = named(table.dbnames, name);
    const base = verb === 'ALTER' ? old : undefined;
    const segments = new Set(base?.segments);
    for (const each of changes) {
      located({ span: each.span }, () => lookUp(catalog, SEGMENTS, each.name));
      if (each.include) segments.add(each.name);
      else segments.delete(each.name);
    }
    const dbname = { name, segments: [...segments], kept: merged(base?.kept, given) };
    put(including(table.dbnames, dbname));
    const state = old === undefined ? 'created' : sameValue(old, dbname) ? 'unchanged' : 'altered';
    const unused = Object.keys(merged({}, given)).filter((clause) => clause !== MIXED_BINDS);
    const aside =
      unused.length > 0
        ? ` ${listOf(unused, 'and')} ${unused.length > 1 ? 'have' : 'has'} no effect here.`
        : '';
    return `${title} is ${state}: it has ${contents(dbname.segments)}.${aside}`;
  };
}

export function readGenerateTable(scanner: Scanner): Action {
  const at = readName(scanner, 'DBTABLE');
  return (session) => {
    const { catalog } = session.cv;
    const table = tableNamed(session, at);
    const empty = table.dbnames.find(({ segments }) => segments.length === 0);
    if (empty !== undefined)
      fail(
        `DBNAME ${empty.name} has no segment.`,
        at.span,
        `ALTER DBNAME ${at.name}.${empty.name} INCLUDE SEGMENT and a name adds one.`,
      );
    catalog.put(session.transaction, DBTABLES, at.name, table);
    const live = (catalog.get(DMCLS, LIVE_DMCL)?.dbtable ?? USUAL_DBTABLE) === at.name;
    const next = live
      ? ''
      : `\nALTER DMCL ${LIVE_DMCL} DBTABLE ${at.name}; GENERATE DMCL ${LIVE_DMCL}; puts it into effect.`;
    return `DBTABLE ${at.name} is generated: ${counted(table.dbnames.length, 'DBNAME')}.${next}`;
  };
}
