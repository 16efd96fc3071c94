/** The database, and the record type in it, that `SCHEMA[.RECORD]` names. */
import { unknownName } from '../../base/names.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { BoundRecord, Database } from '../../dbms/database.js';
import { findSchema, findSqlSchema, sqlSchemaNames } from '../../dictionary/dictionary.js';
import { spelling } from './cells/slots.js';
import { fail } from './table.js';

/** A schema's name means the version that its data is in, as it does in SQL. */
export function databaseNamed(cv: CentralVersion, name: string, segment?: string): Database {
  const { catalog, segments } = cv;
  const sqlSchema = findSqlSchema(catalog, name.toUpperCase());
  if (sqlSchema === undefined) throw unknownName('valid schema', name.toUpperCase(), sqlSchemaNames(catalog));
  const { network } = sqlSchema;
  if (network === undefined) return fail(`${sqlSchema.name} is an SQL schema with no network database.`);
  const database = segments.database(
    findSchema(catalog, network.name, network.version),
    segment?.toUpperCase() ?? network.segment,
  );
  // Pages that hold more than this schema describes must be read and written with all of it in view.
  const stored = segments.stored(database.segment.name) ?? database;
  return stored.records.size + stored.sets.size > database.records.size + database.sets.size
    ? stored
    : database;
}

export function findRecord({ records }: Database, name: string): BoundRecord | undefined {
  return (
    records.get(name.toUpperCase()) ??
    [...records.values()].find((record) => spelling(record.name) === spelling(name))
  );
}

export function recordNamed(database: Database, name: string): BoundRecord {
  const record = findRecord(database, name);
  if (record === undefined)
    throw unknownName(`record in ${database.schema.name} named`, name.toUpperCase(), database.records.keys());
  return record;
}
