/** The life of a SELECT: bound, planned, compiled, run in a session of its own, and turned into text. */
import type { CodePage } from '../../base/ebcdic.js';
import type { Cell, Column, Table } from '../../base/results.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { BoundArea } from '../../dbms/database.js';
import { bindQuery } from './binder/query.js';
import { IDENTITY, type Schemas } from './catalog/schemas.js';
import { compilePlan } from './compiler/compile.js';
import { formatNumber } from './numbers.js';
import { explain, type PathStep } from './planner/explain.js';
import type { Plan } from './planner/plan.js';
import { planQuery } from './planner/planner.js';
import type { Select } from './syntax/tree.js';
import { decodeText, hexOf, pad, rowidText, trimEnd } from './text.js';
import type { SqlType, Value } from './types.js';

export interface QueryResult {
  readonly kind: 'query';
  readonly table: Table;
  readonly path: readonly PathStep[];
  readonly pagesRequested: number;
  readonly recordsRequested: number;
}

export function prepare(cv: CentralVersion, schemas: Schemas, select: Select): Plan {
  return planQuery(
    bindQuery(select, { codePage: cv.settings.codePage, table: (name) => schemas.table(name) }),
  );
}

export function runQuery(cv: CentralVersion, plan: Plan, mostRows: number): QueryResult {
  const compiled = compilePlan(plan);
  const { outputs } = plan.query;
  return cv.transact(IDENTITY, (session) => {
    const areas = areasOf(plan);
    session.ready(areas, 'SHARED RETRIEVAL');
    session.noteUncommitted(areas);
    const found = compiled(session, mostRows);
    const columns = outputs.map(({ name, value }) => ({ name, type: columnType(value.type) }));
    const rows = found.rows.map((row) => {
      session.transaction.reader.poll();
      return outputs.map(({ value }, i) => cellOf(row[i], value.type, cv.settings.codePage));
    });
    const { pagesRequested, recordsRequested } = session.statistics;
    const table: Table = { kind: 'table', columns, rows, rowCount: found.count };
    return { kind: 'query', table, path: explain(plan), pagesRequested, recordsRequested };
  });
}

/** A set may lead through areas that hold none of the query's tables. */
function areasOf({ query, steps }: Plan): Set<BoundArea> {
  const paths = steps.map(({ access }) => (access.kind === 'hash' ? access.build : access));
  return new Set([
    ...query.sources.map(({ table }) => table.record.area),
    ...[query.where, ...query.outer.values()].flatMap(({ links }) =>
      links.flatMap(({ membership }) => membership.set.areas),
    ),
    ...paths.flatMap((access) => (access.kind === 'index' ? access.membership.set.areas : [])),
  ]);
}

function columnType(type: SqlType): Column['type'] {
  if (type.kind === 'exact') return type.scale === 0 ? 'integer' : 'decimal';
  return type.kind === 'float' ? 'float' : 'text';
}

function cellOf(value: Value, type: SqlType, codePage: CodePage): Cell {
  if (value === null) return null;
  if (type.kind === 'rowid') return `X'${hexOf(rowidText(Number(value), type))}'`;
  if (typeof value !== 'string') return formatNumber(value, type);
  if (type.kind === 'text' && type.binary)
    return `X'${hexOf(type.varying ? value : pad(value, type.length))}'`;
  return decodeText(trimEnd(value), codePage);
}
