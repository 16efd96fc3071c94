/**
 * Physical DDL, a statement at a time. Each is read to its end before anything is done, and is then one
 * transaction. A change to a segment takes effect only through a DMCL that is generated after it.
 */
import { notBuilt } from '../../../base/errors.js';
import type { Message } from '../../../base/results.js';
import { type Lexicon, Scanner, spanOf } from '../../../base/scanner.js';
import type { CentralVersion } from '../../../dbms/central-version.js';
import { WORD } from '../names.js';
import { readArea } from './areas.js';
import { readDmcl, readGenerate } from './dmcls.js';
import { readFile, readFormat, readSegment } from './segments.js';
import { type Action, atStatementEnd } from './words.js';

const IDENTITY = { program: 'IDMSBCF', holder: '%%sql' };
const LEXICON: Lexicon = { skip: /\s+|(?:--|\*\+).*/y, word: WORD, number: /\d+/y };
const VERBS = ['CREATE', 'ALTER', 'DROP', 'DISPLAY', 'PUNCH'] as const;
const ENTITIES = [
  'SEGMENT',
  'FILE',
  'AREA',
  'PHYSICAL',
  'DMCL',
  'BUFFER',
  'JOURNAL',
  'DISK',
  'TAPE',
  'ARCHIVE',
  'DBTABLE',
  'DBNAME',
  'DBGROUP',
] as const;

/** Whether the statement that starts at the next token is physical DDL. It consumes nothing. */
export function isPhysicalStatement(scanner: Scanner): boolean {
  if (scanner.at('GENERATE') || scanner.at('FORMAT')) return true;
  return VERBS.some((verb) => scanner.at(verb) && ENTITIES.some((entity) => scanner.at(verb, entity)));
}

/** Reads one statement up to its `;`, which it leaves, and then runs and commits it. */
export function runPhysicalStatement(cv: CentralVersion, scanner: Scanner): Message {
  const action = readStatement(scanner);
  if (!atStatementEnd(scanner)) throw scanner.unexpected("';'");
  return { kind: 'message', text: cv.transact(IDENTITY, action) };
}

export function runPhysicalDdl(cv: CentralVersion, source: string, emit: (message: Message) => void): void {
  const scanner = new Scanner(source, LEXICON);
  while (!scanner.atEnd) if (!scanner.accept(';')) emit(runPhysicalStatement(cv, scanner));
}

function readStatement(scanner: Scanner): Action {
  const start = scanner.peek();
  const verb = scanner.expectOneOf(...VERBS, 'GENERATE', 'FORMAT');
  if (verb === 'GENERATE') return readGenerate(scanner);
  if (verb === 'FORMAT') {
    const what = scanner.expectOneOf('SEGMENT', 'AREA', 'FILE', 'JOURNAL');
    return what === 'JOURNAL' ? withNoEffect(scanner, 'FORMAT JOURNAL', JOURNALS) : readFormat(scanner, what);
  }
  const entity = scanner.expectOneOf(...ENTITIES);
  if (verb === 'DISPLAY' || verb === 'PUNCH' || entity === 'DBNAME' || entity === 'DBGROUP')
    throw notBuilt(`${verb} ${entity}`, spanOf(start, scanner.previous));
  if (entity === 'PHYSICAL') scanner.expect('AREA');
  switch (entity) {
    case 'SEGMENT':
      return readSegment(scanner, verb);
    case 'FILE':
      return readFile(scanner, verb);
    case 'PHYSICAL':
    case 'AREA':
      return readArea(scanner, verb);
    case 'DMCL':
      return readDmcl(scanner, verb);
    case 'BUFFER':
      return withNoEffect(scanner, `${verb} BUFFER`, 'all areas share one buffer pool');
    case 'DBTABLE':
      return withNoEffect(scanner, `${verb} DBTABLE`, 'a database is named by its segment');
    default:
      return withNoEffect(
        scanner,
        `${verb} ${entity} ${scanner.expect(entity === 'JOURNAL' ? 'BUFFER' : 'JOURNAL').value}`,
        JOURNALS,
      );
  }
}

const JOURNALS = 'the Central Version keeps its own journal, which needs no files';

/** It stops at the start of another statement too, so that a forgotten `;` does not swallow one. */
function withNoEffect(scanner: Scanner, what: string, why: string): Action {
  const starts = [
    ...VERBS,
    'GENERATE',
    'FORMAT',
    'SELECT',
    'INSERT',
    'UPDATE',
    'DELETE',
    'COMMIT',
    'ROLLBACK',
  ];
  while (!atStatementEnd(scanner) && !starts.some((keyword) => scanner.at(keyword))) {
    if (scanner.take(WORD) === undefined) scanner.next();
  }
  return () => `${what} is accepted, and has no effect here: ${why}.`;
}
