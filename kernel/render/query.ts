/** The result of a query, and the access path that led to it. */
import { counted, grouped } from '../../engine/base/names.js';
import type { Column } from '../../engine/base/results.js';
import type { PathStep, QueryResult } from '../../engine/products/sql/index.js';
import type { Bundle } from './bundle.js';
import { folded, output } from './html.js';
import { type Grid, gridHtml, gridText, renderTable } from './table.js';

const COLUMNS: readonly Column[] = [
  { name: 'Step', type: 'integer' },
  { name: 'Method', type: 'text' },
  { name: 'Record', type: 'text' },
  { name: 'Path', type: 'text' },
  { name: 'Est. rows', type: 'integer' },
  { name: 'Tests', type: 'text' },
];

const MOST_SUMMARY_STEPS = 6;

function pathGrid(path: readonly PathStep[]): Grid {
  const rows = path.map(({ method, table = '', detail, rows: estimate, tests }, i) => [
    String(i + 1),
    method,
    table,
    detail,
    estimate === undefined ? '' : estimate < 1e15 ? grouped(estimate) : estimate.toExponential(0),
    tests.join('; '),
  ]);
  return { columns: COLUMNS, rows };
}

export function renderExplanation(path: readonly PathStep[]): Bundle {
  const grid = { ...pathGrid(path), caption: 'Access path' };
  return { 'text/plain': gridText(grid), 'text/html': output(gridHtml(grid)) };
}

export function renderQuery(
  { table, path, pagesRequested, recordsRequested }: QueryResult,
  json: boolean,
): Bundle {
  const reading = path.flatMap((step) =>
    step.table === undefined ? [] : [`${step.table} (${step.method})`],
  );
  if (reading.length === 0) return renderTable(table, { json });
  if (reading.length > MOST_SUMMARY_STEPS) reading.splice(MOST_SUMMARY_STEPS, Infinity, '…');
  const work = `${counted(pagesRequested, 'page')} and ${counted(recordsRequested, 'record')} requested`;
  return renderTable(table, {
    json,
    after: folded(`${reading.join(' → ')} · ${work}`, gridHtml(pathGrid(path))),
  });
}
