/** One statement of the Command Facility, up to its semicolon. */
import { type IdmsError, notBuilt } from '../../../base/errors.js';
import { type Scanner, spanOf } from '../../../base/scanner.js';
import { expectName, refuseUnbuilt } from './tokens.js';
import type { Statement } from './tree.js';

const VERBS = [
  'SELECT',
  'EXPLAIN',
  'SET',
  'CREATE',
  'ALTER',
  'DROP',
  'COMMIT',
  'ROLLBACK',
  'GENERATE',
  'FORMAT',
];
const CLAUSES = ['FROM', 'WHERE', 'GROUP', 'HAVING', 'ORDER', 'LIMIT', 'JOIN', 'AND', 'OR', 'DESC'];

const UNBUILT_VERBS = (
  'MERGE VALUES CALL GRANT REVOKE CONNECT RELEASE SUSPEND RESUME TRANSFER DISPLAY PUNCH ' +
  'SAVE EDIT OCFX EXECIDD SIGNON SIGNOFF LOGOFF BYE END QUIT ARCHIVE BACKUP BUILD CLEANUP CONVERT EXPAND ' +
  'FASTLOAD FIX INSTALL LOAD LOCK MAINTAIN PRINT RELOAD REORG RESTORE RESTRUCTURE ROLLFORWARD SYNCHRONIZE ' +
  'TUNE UNLOAD UNLOCK VALIDATE'
).split(' ');

const UNBUILT_OBJECTS = (
  'TABLE TEMPORARY VIEW INDEX UNIQUE CALC CONSTRAINT KEY FUNCTION PROCEDURE SCHEMA ACCESS CATALOG USER GROUP ' +
  'RESOURCE DBTABLE DBNAME DBGROUP'
).split(' ');

const DML_VERBS = ['OBTAIN', 'FIND', 'GET', 'STORE', 'ERASE', 'MODIFY', 'READY', 'BIND', 'FINISH', 'MOVE'];

export function parseStatement(scanner: Scanner): Statement {
  if (scanner.accept('SET')) return setSchema(scanner);
  const verb = scanner.acceptOneOf('COMMIT', 'ROLLBACK');
  if (verb === undefined) throw unknownStatement(scanner);
  scanner.accept('WORK');
  scanner.acceptOneOf('CONTINUE', 'RELEASE');
  return { kind: verb === 'COMMIT' ? 'commit' : 'rollback' };
}

/** Checks that the statement is over, without reading into the next one. */
export function expectEnd(scanner: Scanner): void {
  if (scanner.atEnd || scanner.accept(';')) return;
  if (scanner.at('/*')) throw scanner.error('This comment is not closed.');
  if (VERBS.some((verb) => scanner.at(verb)))
    throw scanner.error(
      `Expected ';' before ${scanner.peek().value}.`,
      scanner.peek(),
      'A semicolon ends each statement.',
    );
  throw scanner.unexpected(
    'the end of the statement',
    CLAUSES.some((clause) => scanner.at(clause)) ? [] : CLAUSES,
  );
}

function unknownStatement(scanner: Scanner): IdmsError {
  const first = scanner.peek();
  if (scanner.at('/*')) return scanner.error('This comment is not closed.');
  if (UNBUILT_VERBS.some((verb) => scanner.at(verb))) return notBuilt(first.value, first.span);
  if (DML_VERBS.some((verb) => scanner.at(verb)))
    return scanner.error(
      `${first.value} is navigational DML, not SQL.`,
      first,
      'Start the cell with %%dmlo.',
    );
  if (scanner.at('SHOW') || scanner.at('DESCribe'))
    return scanner.error(
      `This SQL has no ${first.value}.`,
      first,
      '%diagram shows the tables, and SELECT * their columns.',
    );
  if (scanner.at('ADD'))
    return scanner.error(
      'ADD is not an SQL statement.',
      first,
      'Schema DDL goes in a cell that starts with %%schema.',
    );
  if (!scanner.acceptOneOf('CREATE', 'ALTER', 'DROP')) return scanner.unexpected('a statement', VERBS);
  const object = scanner.peek();
  if (UNBUILT_OBJECTS.some((word) => scanner.at(word)))
    return notBuilt(`${first.value} ${object.value}`, spanOf(first, object));
  return scanner.unexpected(`what to ${first.value}`, [
    ...UNBUILT_OBJECTS,
    'SEGMENT',
    'AREA',
    'FILE',
    'DMCL',
  ]);
}

function setSchema(scanner: Scanner): Statement {
  refuseUnbuilt(scanner, {
    OPTIONS: 'SET OPTIONS',
    TRANSACTION: 'SET TRANSACTION',
    'SESSION READ': 'SET SESSION READ',
    'SESSION CHECK': 'SET SESSION CHECK',
    'SESSION CURSOR': 'SET SESSION CURSOR STABILITY',
    'SESSION TRANSIENT': 'SET SESSION TRANSIENT READ',
    'SESSION SQL': 'SET SESSION SQL',
  });
  scanner.skipNoise('SESSION', 'CURRENT');
  scanner.expect('SCHEMA');
  scanner.accept('=');
  return { kind: 'setSchema', name: scanner.accept('NULL') ? undefined : expectName(scanner, 'a schema') };
}
