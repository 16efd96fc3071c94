/** One question, put to SQL, to DML Online and to Culprit, before and after a reorganization that moves the records. */
import assert from 'node:assert/strict';
import { TestNotebook } from './support/notebook.js';

/** Who has held which job, in which department, at what pay? It crosses two areas, three sets and a compressed record. */
const SQL = `
  SELECT DEPT_ID_0410, EMP_ID_0415, TITLE_0440, SALARY_AMOUNT_0420
    FROM DEPARTMENT, EMPLOYEE, EMPOSITION, JOB
   WHERE "DEPT-EMPLOYEE" AND "EMP-EMPOSITION" AND "JOB-EMPOSITION"`;

/** It starts from the other end, so that it follows other pointers. */
const DMLO = `%%dmlo ready=R
  OBTAIN FIRST JOB WITHIN JOB-TITLE-NDX
  REPEAT UNTIL
    REPEAT UNTIL
      OBTAIN NEXT EMPOSITION WITHIN JOB-EMPOSITION
      ON DB-END-OF-SET EXITR
      OBTAIN OWNER WITHIN EMP-EMPOSITION
      OBTAIN OWNER WITHIN DEPT-EMPLOYEE
      DISPLAY DEPT-ID-0410
      DISPLAY EMP-ID-0415
      DISPLAY TITLE-0440
      DISPLAY SALARY-AMOUNT-0420
    ENDR
    OBTAIN NEXT JOB WITHIN JOB-TITLE-NDX
    ON DB-END-OF-SET EXITR
  ENDR
  FINISH`;

const CULPRIT = `%%culprit
 INPUT DB SS=EMPSS01
 PATHAA DEPARTMENT EMPLOYEE EMPOSITION JOB
 01OUTPUT D
 0151*010 DEPT-ID-0410 FN
 0151*020 EMP-ID-0415 FN
 0151*030 TITLE-0440
 0151*040 SALARY-AMOUNT-0420 FM 'ZZZZZ9.99'`;

const REORGANIZE = [
  `ALTER AREA EMPDEMO.EMP-DEMO-REGION PRIMARY SPACE 300 FROM PAGE 80001 PAGE SIZE 1500;
   ALTER AREA EMPDEMO.ORG-DEMO-REGION PRIMARY SPACE 70 FROM PAGE 90001;
   GENERATE DMCL IDMSDMCL`,
  '%%reorg\nPROCESS, OLDSUB=EMPSS01, NEWSUB=EMPSS01\nCOPY, AREA=EMP-DEMO-REGION\nCOPY, AREA=ORG-DEMO-REGION',
];

describe('SQL, DML Online and Culprit', () => {
  const notebook = new TestNotebook();

  async function answer(cell: string) {
    const rows = (await notebook.ok(cell)).matchAll(/^ *(\d+) +(\d+) +([A-Z][A-Z ]*?) +(\d+\.\d\d)$/gm);
    return [...rows]
      .map(([, department, employee, title, pay]) => `${+department} ${+employee} ${title} ${pay}`)
      .sort();
  }

  async function dbkeys() {
    return (await notebook.ok('SELECT ROWID FROM EMPLOYEE')).match(/X'\w+'/g) ?? [];
  }

  it('agree, before and after a reorganization', async () => {
    await notebook.ok('%config maxrows=0');
    const [expected, before] = [await answer(SQL), await dbkeys()];
    assert.match(
      await notebook.ok('SELECT COUNT(*) FROM EMPOSITION'),
      new RegExp(`^ *${expected.length}$`, 'm'),
    );
    assert.ok(expected.length > 100 && before.length > 100);
    for (const cell of [DMLO, CULPRIT]) assert.deepEqual(await answer(cell), expected, cell);

    for (const cell of REORGANIZE) await notebook.ok(cell);
    await notebook.ok('%verify');
    assert.equal(
      new Set([...before, ...(await dbkeys())]).size,
      2 * before.length,
      'Every employee has moved.',
    );
    for (const cell of [SQL, DMLO, CULPRIT]) assert.deepEqual(await answer(cell), expected, cell);
  });
});
