import { notBuilt } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/names.js';
import type { CentralVersion } from '../../engine/dbms/central-version.js';
import { CommandFacility, type SqlResult } from '../../engine/products/sql/index.js';
import { renderMessage } from '../render/message.js';
import { renderExplanation, renderQuery } from '../render/query.js';
import type { Magic, Notebook } from './magic.js';

/** Jupyter drops outputs that come too fast. Past this many, only a cell's last result is shown. */
const MOST_RESULTS = 200;

const facilities = new WeakMap<CentralVersion, CommandFacility>();

function show(result: SqlResult, notebook: Notebook): void {
  if (result.kind === 'query') notebook.answer(renderQuery(result, notebook.display.json));
  else notebook.show(result.kind === 'message' ? renderMessage(result.text) : renderExplanation(result.path));
}

export const magic: Magic = {
  help: {
    usage: '',
    summary: 'Queries network records with SQL, and defines segments and DMCLs.',
    details: [
      'A cell with no magic is SQL too. Statements end with `;`, which the last may leave out.',
      'A record is a table and its elements are columns, with underscores for hyphens: `EMP-ID-0415` is `EMP_ID_0415`. A record or set with a hyphen in its name goes in double quotes.',
      'The name of a set is a condition that joins its owner to its members: `WHERE "DEPT-EMPLOYEE"`. If a table appears twice, name the pair, as in `MANAGES.BOSS.STRUCTURE`. `FIRST` or `LAST` before a set keeps one member for each owner.',
      'SELECT has `DISTINCT`, `JOIN … ON` (inner, left and right), `WHERE`, `GROUP BY`, `HAVING`, `ORDER BY` and `LIMIT`. `EXPLAIN` before it shows the access path: CALC, set walk, index or area sweep.',
      'A table is looked for in the current schema and then in EMPSCHM. For another schema, write `SCHEMA.TABLE` or `SET SESSION CURRENT SCHEMA name`.',
    ],
    example: [
      '%%sql',
      'SELECT DEPT_NAME_0410, COUNT(*) AS EMPLOYEES',
      '  FROM DEPARTMENT, EMPLOYEE',
      ' WHERE "DEPT-EMPLOYEE"',
      ' GROUP BY DEPT_NAME_0410',
      ' ORDER BY EMPLOYEES DESC;',
    ].join('\n'),
  },
  words: 0,
  options: ['export'],
  run({ body, options }, notebook) {
    const exported = options.get('export');
    if (exported !== undefined) throw notBuilt('The option export=', exported.span);
    const { cv, display, host } = notebook;
    const facility = facilities.get(cv) ?? new CommandFacility(cv);
    facilities.set(cv, facility);
    let count = 0;
    let last: SqlResult | undefined;
    const deliver = (result: SqlResult): void => {
      if (++count <= MOST_RESULTS) show(result, notebook);
      else last = result;
    };
    try {
      facility.run(body, deliver, { mostRows: display.maxRows || Infinity });
    } finally {
      const hidden = count - MOST_RESULTS - 1;
      if (hidden > 0)
        host.note(
          `A cell shows its first ${MOST_RESULTS} results and its last. ${counted(hidden, 'more statement')} ran unseen.`,
        );
      if (last !== undefined) show(last, notebook);
    }
  },
};
