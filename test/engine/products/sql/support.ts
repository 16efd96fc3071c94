/** Queries with no kernel round them. */
import type { CentralVersion } from '../../../../engine/dbms/central-version.js';
import { CommandFacility, type QueryResult } from '../../../../engine/products/sql/index.js';

export function query(cv: CentralVersion, sql: string, mostRows?: number) {
  const results: QueryResult[] = [];
  new CommandFacility(cv).run(sql, (result) => result.kind === 'query' && results.push(result), { mostRows });
  const result = results.at(-1)!;
  const methods = result.path.filter(({ table }) => table !== undefined).map(({ method }) => method);
  return { ...result, rows: result.table.rows, methods };
}

/** Rows in an order that does not depend on the plan. */
export function bag(rows: readonly (readonly unknown[])[]) {
  return rows.map((row) => row.join('|')).sort();
}
