/** DISPLAY and PUNCH of a physical definition as it was last defined, or of the names of all of a kind. */
import { notBuilt } from '../../../base/errors.js';
import type { Scanner } from '../../../base/scanner.js';
import type { Session } from '../../../dbms/session.js';
import { DBTABLE_DEFINITIONS, SEGMENTS } from '../../../dictionary/dictionary.js';
import type { Catalog } from '../../../storage/catalog.js';
import { commented } from '../display.js';
import { namesOf } from '../drafts.js';
import { holderOf, readComponentName } from './components.js';
import { tableNamed, tableOf } from './dbtables.js';
import { type ComponentKind, definitionOf, DMCL_DEFINITIONS } from './dmcls.js';
import {
  punchArea,
  punchComponent,
  punchDbName,
  punchDmcl,
  punchFile,
  punchSegment,
  punchTable,
} from './punch.js';
import { segmentNamed, segmentOf } from './lookup.js';
import { type Action, type Name, readClauses, readName, readQualifiedName } from './words.js';

export type Entity = 'SEGMENT' | 'FILE' | 'AREA' | 'DMCL' | 'DBTABLE' | 'DBNAME' | ComponentKind;

type Punch = (session: Session) => string[];

export function readDisplay(scanner: Scanner, entity: Entity, all: boolean): Action {
  const [name, punch] = all ? [undefined, undefined] : readSubject(scanner, entity);
  let form = 'SYNTAX';
  let recursive = false;
  const selection = (): void => {
    const { value, span } = scanner.previous;
    // No history is kept, so either way it is all shown.
    const whole = value === 'WITH' ? scanner.accept('ALL') : value === 'WITHOUT' && scanner.accept('HIStory');
    if (!whole) throw notBuilt('DISPLAY of chosen parts', span);
  };
  readClauses(scanner, {
    AS: () => (form = scanner.expectOneOf('SYNtax', 'COMments')),
    ...(all
      ? { RECURSIVE: () => (recursive = true), WHERE: selection }
      : { WITH: selection, WITHOUT: selection }),
  });
  return (session) => {
    const lines =
      punch?.(session) ??
      namesOfAll(session.cv.catalog, entity).map(
        (each) => `DISPLAY ${entity} ${each}${recursive ? ` AS ${form}` : ''};`,
      );
    const page = form === 'COMMENTS' && !recursive ? lines.map(commented) : lines;
    const title = name === undefined ? `ALL ${entity}S` : `${entity} ${name}`;
    return {
      kind: 'report',
      title,
      pages: [page.length > 0 ? page : [commented(`No ${entity} is defined.`)]],
    };
  };
}

function readSubject(scanner: Scanner, entity: Entity): [string, Punch] {
  const subject = <N extends Name>(at: N, punch: (session: Session, at: N) => string[]): [string, Punch] => [
    at.name,
    (session) => punch(session, at),
  ];
  const only = <T extends { readonly name: string }>(parts: readonly T[], at: Name): T[] =>
    parts.filter(({ name }) => name === at.name);
  switch (entity) {
    case 'SEGMENT':
      return subject(readName(scanner, 'segment'), (session, at) => punchSegment(segmentNamed(session, at)));
    case 'FILE':
      return subject(readQualifiedName(scanner, 'file'), (session, at) =>
        punchFile(segmentOf(session, at, 'file'), at.name),
      );
    case 'AREA':
      return subject(readQualifiedName(scanner, 'area'), (session, at) => {
        const segment = segmentOf(session, at, 'area');
        return only(segment.areas, at).flatMap((area) => punchArea(segment, area));
      });
    case 'DMCL':
      return subject(readName(scanner, 'DMCL'), (session, at) => punchDmcl(definitionOf(session, at)));
    case 'DBTABLE':
      return subject(readName(scanner, 'DBTABLE'), (session, at) => punchTable(tableNamed(session, at)));
    case 'DBNAME':
      return subject(readQualifiedName(scanner, 'DBNAME', 'DBTABLE'), (session, at) => {
        const table = tableOf(session, at);
        return only(table.dbnames, at).flatMap((dbname) => punchDbName(table, dbname));
      });
    default:
      return subject(readComponentName(scanner, entity), (session, at) => {
        const dmcl = holderOf(session, entity, at);
        return only(dmcl.components, at).flatMap((component) => punchComponent(dmcl, component));
      });
  }
}

function namesOfAll(catalog: Catalog, entity: Entity): string[] {
  const parts = <T extends { readonly name: string }>(
    holders: T[],
    names: (holder: T) => readonly string[],
  ): string[] => holders.flatMap((holder) => names(holder).map((name) => `${holder.name}.${name}`));
  switch (entity) {
    case 'SEGMENT':
      return catalog.names(SEGMENTS);
    case 'FILE':
      return parts(catalog.values(SEGMENTS), ({ files = [] }) => files);
    case 'AREA':
      return parts(catalog.values(SEGMENTS), ({ areas }) => namesOf(areas));
    case 'DMCL':
      return catalog.names(DMCL_DEFINITIONS);
    case 'DBTABLE':
      return catalog.names(DBTABLE_DEFINITIONS);
    case 'DBNAME':
      return parts(catalog.values(DBTABLE_DEFINITIONS), ({ dbnames }) => namesOf(dbnames));
    default:
      return parts(catalog.values(DMCL_DEFINITIONS), ({ components }) =>
        namesOf(components.filter(({ kind }) => kind === entity)),
      );
  }
}
