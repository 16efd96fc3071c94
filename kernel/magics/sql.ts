import { notBuilt } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/names.js';
import type { CentralVersion } from '../../engine/dbms/central-version.js';
import { CommandFacility, type SqlResult } from '../../engine/products/sql/index.js';
import type { Utilities } from '../../engine/products/utilities/index.js';
import { renderMessage } from '../render/message.js';
import { renderExplanation, renderQuery } from '../render/query.js';
import { renderReport } from '../render/report.js';
import type { Call, Magic, Notebook } from './magic.js';

/** Jupyter drops outputs that come too fast. Past this many, only a cell's last result is shown. */
const MOST_RESULTS = 200;

const UTILITY_VERB = /\b(PRINT|CLEANUP|TUNE|BACKUP|RESTORE|ARCHIVE|ROLLFORWARD|ROLLBACK)\b/i;
const DDNAME = /^sys(\d{3}|jrnl)$/;

const facilities = new WeakMap<CentralVersion, CommandFacility>();

function show(result: SqlResult, notebook: Notebook): void {
  if (result.kind === 'query') notebook.answer(renderQuery(result, notebook.display.json));
  else if (result.kind === 'change')
    notebook.show(renderMessage(`${counted(result.rows, 'row')} processed.`));
  else if (result.kind === 'report') notebook.show(renderReport(result, notebook.display.maxRows === 0));
  else notebook.show(result.kind === 'message' ? renderMessage(result.text) : renderExplanation(result.path));
}

/** They are loaded only for a cell that could have a use for them. */
async function utilitiesFor({ body, options }: Call, cv: CentralVersion): Promise<Utilities | undefined> {
  const files = [...options].filter(([name]) => DDNAME.test(name));
  if (files.length === 0 && !UTILITY_VERB.test(body)) return undefined;
  const { Utilities } = await import('../../engine/products/utilities/index.js');
  return new Utilities(
    cv,
    new Map(files.map(([dd, { text, span }]) => [dd.toUpperCase(), { path: text, span }])),
  );
}

export const magic: Magic = {
  help: {
    usage: '[SYS001=PATH] [SYSJRNL=PATH]',
    summary: 'Queries network records with SQL, defines segments, and runs utilities.',
    details: [
      'A cell with no magic is SQL too. Statements end with `;`, which the last may leave out.',
      'A record is a table and its elements are columns, with underscores for hyphens: `EMP-ID-0415` is `EMP_ID_0415`. A record or set with a hyphen in its name goes in double quotes.',
      'The name of a set is a condition that joins its owner to its members: `WHERE "DEPT-EMPLOYEE"`. If a table appears twice, name the pair, as in `MANAGES.BOSS.STRUCTURE`. `FIRST` or `LAST` before a set keeps one member for each owner.',
      'SELECT has `DISTINCT`, `JOIN … ON` (inner, left and right), `WHERE`, `GROUP BY`, `HAVING`, `ORDER BY` and `LIMIT`. `EXPLAIN` before it shows the access path: CALC, set walk, index or area sweep.',
      'A table is looked for in the current schema and then in EMPSCHM. For another schema, write `SCHEMA.TABLE` or `SET SESSION CURRENT SCHEMA name`.',
      "The utilities are `PRINT PAGE 75008`, `PRINT SPACE FOR SEGMENT EMPDEMO FULL`, `PRINT INDEX EMP-NAME-NDX TREE`, `CLEANUP SEGMENT EMPDEMO` and `TUNE INDEX FOR DBNAME EMPDEMO`. For recovery there are `BACKUP SEGMENT EMPDEMO TO 'path'`, `RESTORE … FROM 'path'`, `ARCHIVE JOURNAL TO 'path'`, `ROLLFORWARD SEGMENT EMPDEMO` and `ROLLBACK SEGMENT EMPDEMO ALL STOP AT 'time'`. `SYS001=` names the backup, and `SYSJRNL=` the archive, for statements that do not.",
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
  optionPattern: DDNAME,
  async run(call, notebook) {
    const { body, options } = call;
    const exported = options.get('export');
    if (exported !== undefined) throw notBuilt('The option export=', exported.span);
    const { cv, display, host } = notebook;
    const facility = facilities.get(cv) ?? new CommandFacility(cv);
    facilities.set(cv, facility);
    const utilities = await utilitiesFor(call, cv);
    let count = 0;
    let last: SqlResult | undefined;
    const deliver = (result: SqlResult): void => {
      if (++count <= MOST_RESULTS) show(result, notebook);
      else last = result;
    };
    try {
      facility.run(body, deliver, { mostRows: display.maxRows || Infinity, utilities });
      for (const ddname of utilities?.unused ?? []) host.note(`No statement used the file ${ddname}.`);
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
