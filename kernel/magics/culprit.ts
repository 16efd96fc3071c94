import { IdmsError } from '../../engine/base/errors.js';
import { type InputFile, runCulprit } from '../../engine/products/culprit/index.js';
import { renderReport } from '../render/report.js';
import type { Argument, Magic } from './magic.js';

function inputFile({ text, span }: Argument): InputFile {
  const path = text.replace(/,ebcdic$/i, '');
  if (path === '') throw new IdmsError({ message: 'A path comes before ,ebcdic.', span });
  return { path, ebcdic: path !== text, span };
}

export const magic: Magic = {
  help: {
    usage: '[SYS010=PATH[,ebcdic]] [SYS011=...]',
    summary: 'Writes reports with Culprit, from the database or from flat files.',
    details: [
      '`IN DB SS=EMPSS01` and a `PATH` card read the database, and its fields need no definition. `IN 80` and `REC` cards read a file: name it with `SYS010=PATH`, or end the cell with `//SYS010 DD *` and the records. `SELECT` and `BYPASS` choose records.',
      "A report's cards start with its two-digit number and a type: `3` title, `4` header, `5` detail, `6` total, `0` work fields, `7` logic for each record, `8` logic for each control break, `SORT` or `OUT`. So `0151*020 NAME` is report 01, detail line 1, relative column 20, and `01510020 NAME` prints at position 20.",
      "After a field, `SZ=` sets its size, a code such as `F$` or `FM 'ZZ9.99'` edits it, and `HH 'TEXT'` heads its column. A sort key followed by `0`, `-`, `+` or `1` is a control break. With no type 6 card, every number is totalled.",
    ],
    example: [
      '%%culprit',
      ' IN DB SS=EMPSS01',
      ' PATHAA DEPARTMENT EMPLOYEE',
      ' 01OUT 80 T',
      ' 01SORT DEPT-NAME-0410,+',
      ' 013STAFF BY DEPARTMENT',
      " 010 STAFF 1  LABEL '                              '",
      ' 0151*000 STAFF',
      " 0161*010 LABEL HH 'DEPARTMENT'",
      " 0161*020 STAFF SZ=5 HH 'STAFF'",
      ' 018    MOVE DEPT-NAME-0410 TO LABEL',
      ' 018    IF LEVL EQ 1 TAKE',
      " 018    MOVE 'ALL DEPARTMENTS' TO LABEL",
    ].join('\n'),
  },
  words: 0,
  options: [],
  optionPattern: /^sys\d{3}$/,
  run({ options, body }, notebook) {
    const files = new Map([...options].map(([dd, argument]) => [dd.toUpperCase(), inputFile(argument)]));
    runCulprit(notebook.cv, { deck: body, files }, (report) =>
      notebook.show(renderReport(report, notebook.display.maxRows === 0)),
    );
  },
};
