import assert from 'node:assert/strict';
import type { Table } from '../../../engine/base/results.js';
import { renderReport } from '../../../kernel/render/report.js';
import { renderTable } from '../../../kernel/render/table.js';

const table: Table = {
  kind: 'table',
  columns: [
    { name: 'A', type: 'text' },
    { name: 'A', type: 'decimal' },
    { name: 'A_2', type: 'integer' },
  ],
  rows: [
    ['x\0y', '12.50', '7'],
    ['', null, '9007199254740993'],
  ],
  rowCount: 1500,
};

describe('a table', () => {
  it('shows null unlike empty text, control bytes visibly, and what is left out', () => {
    const bundle = renderTable(table, { json: false });
    assert.deepEqual(bundle['text/plain'].split('\n'), [
      'A         A               A_2',
      '---  ------  ----------------',
      'x␀y   12.50                 7',
      '     <null>  9007199254740993',
      '1,500 rows, of which the last 1,498 are left out. %config maxrows=0 shows every row.',
    ]);
    assert.match(bundle['text/html']!, /1,498 are left out/);
    assert.equal(bundle['application/vnd.dataresource+json'], undefined);
  });

  it('has unique names and exact numbers in JSON', () => {
    assert.deepEqual(renderTable(table, { json: true })['application/vnd.dataresource+json'], {
      schema: {
        fields: [
          { name: 'A', type: 'string' },
          { name: 'A_3', type: 'number' },
          { name: 'A_2', type: 'integer' },
        ],
      },
      data: [
        { A: 'x\0y', A_3: '12.50', A_2: 7 },
        { A: '', A_3: null, A_2: '9007199254740993' },
      ],
    });
  });
});

describe('a report', () => {
  it('is cut when it is long, and says how to see the rest', () => {
    const report = {
      kind: 'report',
      title: 'Long',
      pages: Array(50).fill(Array(60).fill('  LINE')),
    } as const;
    const lines = (whole: boolean) => renderReport(report, whole)['text/plain'].split('\n');
    assert.equal(lines(false).at(-1), '1,000 more lines left out. %config maxrows=0 shows the whole report.');
    assert.deepEqual([lines(false).length, lines(true).length], [2001, 3000]);
  });
});
