/** SQL schemas: making and dropping them, and finding the table that a name means. */
import { located, notBuilt } from '../../../base/errors.js';
import { listOf, nearestName, suggestion } from '../../../base/names.js';
import type { CentralVersion } from '../../../dbms/central-version.js';
import type { Session } from '../../../dbms/session.js';
import { shownSchema } from '../../../dbms/shown-schema.js';
import {
  findSchema,
  findSqlSchema,
  SCHEMAS,
  SQL_SCHEMAS,
  sqlSchemaNames,
} from '../../../dictionary/dictionary.js';
import type { SqlSchema } from '../../../dictionary/physical.js';
import { type Schema, schemaTitle } from '../../../dictionary/schema.js';
import type { ViewDefinition } from '../../../dictionary/sql.js';
import { sqlError, sqlstate } from '../sqlstate.js';
import { spelled } from '../syntax/tokens.js';
import type { Name, TableReference } from '../syntax/tree.js';
import { type SqlTable, tableOf } from './tables.js';

export interface CreateSchema {
  readonly name: Name;
  readonly dictionary?: Name;
  readonly network: Name;
  readonly version?: number;
  readonly segment?: Name;
}

const FIRST_SCHEMA = 'NOTEBOOK';
/** Where a name is looked for when the current schema does not have it. */
const FALLBACK_SCHEMA = 'EMPSCHM';
const UNBUILT_SCHEMAS = ['SYSTEM', 'SYSCA', 'DEMOEMPL'];

export class Schemas {
  current = FIRST_SCHEMA;
  readonly #cv: CentralVersion;

  constructor(cv: CentralVersion) {
    this.#cv = cv;
  }

  setCurrent(name: Name | undefined): string {
    this.current = name === undefined ? FIRST_SCHEMA : this.#expect(name).name;
    return `The current schema is ${this.current}.`;
  }

  create({ transaction }: Session, { name, dictionary, network, version, segment }: CreateSchema): string {
    const { catalog, host, segments } = this.#cv;
    const code = sqlstate('unknownObject');
    const schema = located({ code, span: network.span }, () => findSchema(catalog, network.value, version));
    if (segment !== undefined)
      located({ code, span: segment.span }, () => segments.definition(segment.value));
    if (dictionary !== undefined)
      host.note(`There is one dictionary here, so the name ${dictionary.value} has no effect.`);
    const target = { name: schema.name, version: schema.version, ...(segment && { segment: segment.value }) };
    const shows = `shows the records of ${schemaTitle(schema)} as tables`;
    const existing = this.#find(name.value);
    const { network: old } = existing ?? {};
    if (old?.name === target.name && old.version === target.version && old.segment === target.segment)
      return `SQL schema ${name.value} already ${shows}.`;
    const created = catalog.get(SQL_SCHEMAS, name.value) !== undefined;
    if (existing !== undefined && (created || name.value !== schema.name)) {
      const hint = created ? `DROP SCHEMA ${spelled(name.value)} removes it.` : 'Choose another name.';
      throw sqlError('duplicateObject', `There is already an SQL schema ${name.value}.`, name.span, hint);
    }
    catalog.put(transaction, SQL_SCHEMAS, name.value, { name: name.value, network: target });
    return `SQL schema ${name.value} ${shows}.`;
  }

  drop({ transaction }: Session, name: Name): string {
    const { network } = this.#expect(name);
    if (this.#cv.catalog.get(SQL_SCHEMAS, name.value) === undefined) {
      const why = network ? 'every network schema has one of its own name' : 'every session starts in it';
      throw sqlError('wrongObject', `SQL schema ${name.value} cannot be dropped: ${why}.`, name.span);
    }
    this.#cv.catalog.put(transaction, SQL_SCHEMAS, name.value, undefined);
    const done = `SQL schema ${name.value} is dropped. No record was erased.`;
    return this.#find(this.current) === undefined ? `${done} ${this.setCurrent(undefined)}` : done;
  }

  /** A table or a view. `current` stands in for the current schema, while a view's query is bound. */
  relation(reference: TableReference, current = this.current): SqlTable | ViewDefinition {
    return this.table(reference, current);
  }

  table({ schema: qualifier, name }: TableReference, current = this.current): SqlTable {
    const path = qualifier
      ? [this.#expect(qualifier)]
      : [...new Set([current, FALLBACK_SCHEMA])].flatMap((each) => this.#find(each) ?? []);
    for (const sqlSchema of path) {
      const schema = located({ code: sqlstate('unknownObject'), span: name.span }, () =>
        shownSchema(this.#cv, sqlSchema),
      );
      if (!schema?.records.some((record) => record.name === name.value)) continue;
      const database = this.#cv.segments.database(schema, sqlSchema.network?.segment);
      const record = database.records.get(name.value);
      if (record === undefined) continue;
      if (qualifier === undefined && ![sqlSchema.name, FIRST_SCHEMA].includes(this.current))
        this.#cv.host.note(
          `${this.current} has no table ${name.value}, so this reads the one in ${sqlSchema.name}.`,
        );
      return tableOf(sqlSchema.name, database, record);
    }
    const places = listOf(
      path.map((each) => each.name),
      'or',
    );
    throw sqlError(
      'unknownObject',
      `There is no table ${name.value} in ${places}.`,
      name.span,
      this.#hint(name.value, path),
    );
  }

  #hint(name: string, path: readonly SqlSchema[]): string | undefined {
    const all = sqlSchemaNames(this.#cv.catalog).flatMap((each) => this.#find(each) ?? []);
    const tablesOf = (schema: SqlSchema): string[] =>
      this.#definition(schema)?.records.map((each) => each.name) ?? [];
    const home = all.find((schema) => tablesOf(schema).includes(name))?.name;
    if (home !== undefined) {
      const schema = spelled(home);
      return `Schema ${home} has it: write ${schema}.${spelled(name)}, or first SET SESSION CURRENT SCHEMA ${schema};`;
    }
    const near = path.flatMap(tablesOf);
    const nearest = nearestName(name, near);
    if (nearest !== undefined) return `Did you mean ${spelled(nearest)}?`;
    for (const schema of all) {
      const other = nearestName(name, tablesOf(schema));
      if (other !== undefined) return `Did you mean ${spelled(schema.name)}.${spelled(other)}?`;
    }
    return suggestion('', near.map(spelled));
  }

  /** Undefined too if the network schema has since been deleted. */
  #definition({ network }: SqlSchema): Schema | undefined {
    return network && this.#cv.catalog.get(SCHEMAS, schemaTitle(network));
  }

  #find(name: string): SqlSchema | undefined {
    return findSqlSchema(this.#cv.catalog, name) ?? (name === FIRST_SCHEMA ? { name } : undefined);
  }

  #expect({ value, span }: Name): SqlSchema {
    const schema = this.#find(value);
    if (schema !== undefined) return schema;
    if (UNBUILT_SCHEMAS.includes(value)) throw notBuilt(`Schema ${value}`, span);
    const names = [FIRST_SCHEMA, ...sqlSchemaNames(this.#cv.catalog)].map(spelled);
    throw sqlError('unknownObject', `There is no SQL schema ${value}.`, span, suggestion(value, names));
  }
}
