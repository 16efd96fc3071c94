/** SQL DDL. */
import { notBuilt } from '../../../base/errors.js';
import type { Scanner } from '../../../base/scanner.js';
import type { CreateSchema } from '../catalog/schemas.js';
import type { StatementReader } from '../statement.js';
import { expectName, refuseUnbuilt } from '../syntax/tokens.js';
import type { Name } from '../syntax/tree.js';

export const readDefinition: StatementReader = (scanner) => {
  if (scanner.at('CREATE', 'SCHEMA')) {
    const statement = createSchema(scanner);
    return ({ schemas, session }) => ({ kind: 'message', text: schemas.create(session, statement) });
  }
  if (!scanner.accept('DROP', 'SCHEMA')) return undefined;
  const name = expectName(scanner, 'a schema');
  scanner.accept('CASCADE');
  return ({ schemas, session }) => ({ kind: 'message', text: schemas.drop(session, name) });
};

function createSchema(scanner: Scanner): CreateSchema {
  const { span } = scanner.peek();
  scanner.expect('CREATE', 'SCHEMA');
  const name = expectName(scanner, 'a name for the schema');
  if (scanner.atEnd || scanner.at(';') || scanner.at('DEFAULT') || scanner.at('FOR', 'SQL'))
    throw notBuilt('CREATE SCHEMA for SQL-defined tables', span);
  scanner.expect('FOR');
  scanner.expectOneOf('NONSQL', 'NETWORK');
  scanner.expect('SCHEMA');
  let dictionary: Name | undefined;
  let network = expectName(scanner, 'a network schema');
  if (scanner.accept('.')) [dictionary, network] = [network, expectName(scanner, 'a network schema')];
  const version = scanner.accept('Version') ? scanner.expectInteger('a version', 1, 9999) : undefined;
  const segment = scanner.accept('DBNAME') ? expectName(scanner, 'a segment') : undefined;
  refuseUnbuilt(scanner, { 'WITH VIRTUAL': 'WITH VIRTUAL KEYS' });
  return { name, dictionary, network, version, segment };
}
