import assert from 'node:assert/strict';
import { CentralVersion } from '../../../engine/dbms/central-version.js';
import { loadDemo } from '../../../engine/demo/index.js';
import { pageImages, testHost } from '../../support/engine.js';
import { TestNotebook } from '../../support/notebook.js';

describe('the demo', () => {
  const notebook = new TestNotebook();

  async function rows(query: string) {
    const { bundles, text } = await notebook.run(`%config json=on maxrows=0\n${query}`);
    const resource = bundles[0]?.['application/vnd.dataresource+json'] as { data: object[] } | undefined;
    assert.ok(resource, text);
    return resource.data.map((row) => Object.values(row).map(String));
  }

  it('has the published lengths of data and prefix', () => {
    const records = [...notebook.cv.segments.stored('EMPDEMO')!.records.values()];
    assert.deepEqual(
      Object.fromEntries(records.map(({ id, dataLength, prefixLength }) => [id, [dataLength, prefixLength]])),
      {
        400: [20, 20],
        405: [932, 12],
        410: [56, 16],
        415: [120, 72],
        420: [32, 24],
        425: [12, 20],
        430: [300, 8],
        435: [132, 8],
        440: [296, 24],
        445: [1052, 12],
        450: [76, 16],
        455: [76, 20],
        460: [12, 24],
      },
    );
  });

  it('has the same pages whenever it is built, and when it is read from its saved copy', () => {
    const cv = new CentralVersion(testHost());
    loadDemo(cv);
    assert.deepEqual(pageImages(cv.storage.areas()), pageImages(notebook.cv.storage.areas()));
  });

  it('has records of every type, one empty department, and the well-known keys', async () => {
    for (const name of notebook.cv.segments.stored('EMPDEMO')!.records.keys())
      assert.ok((await rows(`SELECT ROWID FROM "${name}"`)).length > 1, name);
    const sizes = await rows(
      'SELECT DEPT_ID_0410, COUNT(EMP_ID_0415) FROM DEPARTMENT LEFT JOIN EMPLOYEE ON "DEPT-EMPLOYEE" GROUP BY DEPT_ID_0410',
    );
    assert.deepEqual([sizes.length, sizes.filter(([, size]) => size === '0')], [10, [['8000', '0']]]);
    assert.deepEqual(
      await rows(
        'SELECT DEPT_ID_0410 FROM DEPARTMENT, EMPLOYEE WHERE "DEPT-EMPLOYEE" AND EMP_ID_0415 IN (23, 120)',
      ),
      [['5100'], ['5100']],
    );
  });

  it('pays everyone within the band of their job', async () => {
    const outside = 'SALARY_AMOUNT_0420 NOT BETWEEN MINIMUM_SALARY_0440 AND MAXIMUM_SALARY_0440';
    assert.deepEqual(
      await rows(`SELECT TITLE_0440 FROM JOB, EMPOSITION WHERE "JOB-EMPOSITION" AND ${outside}`),
      [],
    );
  });

  it('gives everyone but the president one manager, who has not left and earns more', async () => {
    const present = await rows(
      "SELECT EMP_ID_0415 FROM EMPLOYEE WHERE STATUS_0415 <> '05' AND EMP_ID_0415 <> 1 ORDER BY 1",
    );
    const managed = await rows(`
      SELECT E.EMP_ID_0415 FROM EMPLOYEE M, STRUCTURE S, EMPLOYEE E, EMPOSITION MP, EMPOSITION EP
       WHERE MANAGES.M.S AND "REPORTS-TO".E.S AND "EMP-EMPOSITION".M.MP AND "EMP-EMPOSITION".E.EP AND STRUCTURE_CODE_0460 = 'A'
         AND MP.FINISH_YEAR_0420 = 0 AND EP.FINISH_YEAR_0420 = 0 AND MP.SALARY_AMOUNT_0420 > EP.SALARY_AMOUNT_0420 ORDER BY 1`);
    assert.deepEqual(managed, present);
    assert.ok(present.length >= 100 && present.length <= 200);
  });

  it('has each head in their own department, and as many open positions as are not filled', async () => {
    assert.equal(
      (
        await rows(
          'SELECT 1 FROM DEPARTMENT, EMPLOYEE WHERE "DEPT-EMPLOYEE" AND DEPT_HEAD_ID_0410 = EMP_ID_0415',
        )
      ).length,
      9,
    );
    const miscounted = await rows(`
      SELECT JOB_ID_0440 FROM JOB LEFT JOIN EMPOSITION ON "JOB-EMPOSITION" AND FINISH_YEAR_0420 = 0
       GROUP BY JOB_ID_0440 HAVING COUNT(SALARY_AMOUNT_0420) <> MAX(NUMBER_OF_POSITIONS_0440 - NUMBER_OPEN_0440)`);
    assert.deepEqual(miscounted, []);
  });
});
