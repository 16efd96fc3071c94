/** Reports on the demo, checked against SQL, which reaches the same records by its own plans. */
import assert from 'node:assert/strict';
import { TestNotebook } from '../../../support/notebook.js';
import { collapsed, reportsOf } from './support.js';

describe('Culprit on a database', () => {
  let notebook: TestNotebook;
  before(async () => {
    notebook = new TestNotebook();
    await notebook.ok('%config maxrows=0 json=on');
  });

  const report = async (...cards: string[]) =>
    (await reportsOf(notebook, ['%%culprit', ' IN DB SS=EMPSS01', ...cards].join('\n')))[0].map(collapsed);
  const sql = async (query: string) => {
    const { bundles, failure, text } = await notebook.run(query);
    assert.equal(failure, undefined, text);
    const { data } = bundles.at(-1)['application/vnd.dataresource+json'] as { data: object[] };
    assert.ok(data.length > 0, query);
    return data.map((row) => collapsed(Object.values(row).join(' ')));
  };

  it('totals salaries by department, and in all', async () => {
    const from = 'FROM DEPARTMENT, EMPLOYEE, EMPOSITION WHERE "DEPT-EMPLOYEE" AND "EMP-EMPOSITION"';
    const lines = await report(
      ' PATHAA DEPARTMENT EMPLOYEE EMPOSITION',
      ' 01OUT T',
      ' 01SORT DEPT-ID-0410,+',
      ' 010 N 1',
      ' 0151*000 N',
      ' 0151*000 SALARY-AMOUNT-0420',
      ' 0161*010 DEPT-ID-0410 F0',
      ' 0162*020 N F0',
      ' 0162*030 SALARY-AMOUNT-0420 SZ=12 F0',
      ' 018    IF LEVL EQ 1 TAKE',
      ' 018    UNPICK 1',
    );
    const [all] = await sql(`SELECT COUNT(*), SUM(SALARY_AMOUNT_0420) ${from}`);
    const groups = await sql(
      `SELECT DEPT_ID_0410, COUNT(*), SUM(SALARY_AMOUNT_0420) ${from} GROUP BY DEPT_ID_0410 ORDER BY 1`,
    );
    assert.equal(lines.join(' '), [...groups, all].join(' '));
  });

  it('steps to owners, through chains and indexes, and reads a compressed record', async () => {
    assert.deepEqual(
      await report(
        ' PATHAA EMPOSITION JOB EMPLOYEE OFFICE DEPARTMENT',
        ' SELECT JOB WHEN MINIMUM-SALARY-0440 GT 60000',
        ' 01OUT D',
        ' 01SORT SALARY-AMOUNT-0420,D EMP-ID-0415 TITLE-0440',
        ' 0151*010 SALARY-AMOUNT-0420 F0',
        ' 0151*020 EMP-ID-0415 F0',
        ' 0151*030 TITLE-0440',
        ' 0151*040 OFFICE-CITY-0450',
        ' 0151*050 DEPT-ID-0410 F0',
      ),
      await sql(`SELECT SALARY_AMOUNT_0420, EMP_ID_0415, TITLE_0440, OFFICE_CITY_0450, DEPT_ID_0410
        FROM EMPOSITION, JOB, EMPLOYEE, OFFICE, DEPARTMENT
        WHERE "JOB-EMPOSITION" AND "EMP-EMPOSITION" AND "OFFICE-EMPLOYEE" AND "DEPT-EMPLOYEE"
          AND MINIMUM_SALARY_0440 > 60000 ORDER BY 1 DESC, 2, 3`),
    );
  });

  it('keeps two levels of one record apart, and selects on the second', async () => {
    assert.deepEqual(
      await report(
        ' PATHAA EMPLOYEE STRUCTURE (MANAGES) EMPLOYEE (REPORTS-TO)',
        ' BYPASS EMPLOYEE 2 WHEN EMP-ID-0415 EQ (1 TO 50)',
        ' 01OUT D',
        ' 01SORT EMP-ID-0415 EMP-ID-0415 (2)',
        ' 0151*010 EMP-ID-0415 F0',
        ' 0151*020 EMP-ID-0415 (EMPLOYEE,2) F0',
      ),
      await sql(`SELECT A.EMP_ID_0415, B.EMP_ID_0415 FROM EMPLOYEE A, STRUCTURE S, EMPLOYEE B
        WHERE "MANAGES".A.S AND "REPORTS-TO".B.S AND B.EMP_ID_0415 > 50 ORDER BY 1, 2`),
    );
  });

  it('reads a range of an index in its order', async () => {
    assert.deepEqual(
      await report(
        ' PATHAA SKILL (SKILL-NAME-NDX)',
        " KEY SKILL-NAME-0455 ('C' TO 'P')",
        ' 01510001 SKILL-NAME-0455',
      ),
      await sql("SELECT SKILL_NAME_0455 FROM SKILL WHERE SKILL_NAME_0455 BETWEEN 'C' AND 'P' ORDER BY 1"),
    );
  });

  it('returns an empty department under an alternate id', async () => {
    const staffed = await sql('SELECT DISTINCT DEPT_ID_0410 FROM DEPARTMENT, EMPLOYEE WHERE "DEPT-EMPLOYEE"');
    const empty = (await sql('SELECT DEPT_ID_0410 FROM DEPARTMENT')).filter((id) => !staffed.includes(id));
    assert.equal(empty.length, 1);
    assert.deepEqual(
      await report(
        ' PATHAA DEPARTMENT EMPLOYEE (BB)',
        " SELECT PATH-ID EQ 'BB'",
        ' 01OUT D',
        ' 01510001 DEPT-ID-0410 F0',
      ),
      empty,
    );
  });

  it('walks branches in the order of their lowest ids', async () => {
    const count = async (member: string, set: string) =>
      Number(await sql(`SELECT COUNT(*) FROM EMPLOYEE, ${member} WHERE "${set}" AND EMP_ID_0415 = 23`));
    assert.deepEqual(
      await report(
        ' PATHBB EMPLOYEE',
        ' PATHCC EMPLOYEE EXPERTISE',
        ' PATHAA EMPLOYEE EXPERTISE SKILL',
        ' PATH01 EMPLOYEE EMPOSITION',
        ' KEY EMP-ID-0415 23',
        ' 01510001 PATH-ID',
      ),
      [
        ...Array(await count('EXPERTISE', 'EMP-EXPERTISE'))
          .fill(['AA', 'CC'])
          .flat(),
        'BB',
        ...Array(await count('EMPOSITION', 'EMP-EMPOSITION')).fill('01'),
      ],
    );
  });

  it('reads every type of member with ALL-MEMBERS', async () => {
    const expected = [];
    for (const name of ['DENTAL-CLAIM', 'HOSPITAL-CLAIM', 'NON-HOSP-CLAIM'])
      expected.push(`${name} ${await sql(`SELECT COUNT(*) FROM "${name}"`)}`);
    assert.deepEqual(
      await report(
        ' PATHAA COVERAGE ALL-MEMBERS (COVERAGE-CLAIMS)',
        ' 01OUT T',
        ' 01SORT REC-NAME,+',
        ' 010 N 1',
        ' 01510000 N',
        ' 01610001 REC-NAME',
        ' 01610020 N F0',
        ' 018    IF LEVL EQ 2 DROP',
      ),
      expected,
    );
  });

  it('gives the db-key that DML gives, and leaves its currency alone', async () => {
    const found = await notebook.ok('%%dmlo\nMOVE 23 TO EMP-ID-0415\nOBTAIN CALC EMPLOYEE');
    const [dbkey, page, line] = [...found.matchAll(/DBKEY=(\d+)-(\d+)/g)].at(-1);
    assert.deepEqual(
      await report(
        ' PATH EMPLOYEE',
        ' SELECT EMP-ID-0415 EQ 23',
        ' 01OUT D',
        ' 0151*1 DBKEY-PAGE F0',
        ' 0151*2 DBKEY-LINE F0',
      ),
      [`${Number(page)} ${Number(line)}`],
    );
    assert.ok((await notebook.ok('%%dmlo\nOBTAIN CURRENT')).includes(dbkey));
  });
});

describe("Culprit on a user's own schema", () => {
  it('reads it by its name, empty and then with uncommitted records', async () => {
    const notebook = new TestNotebook();
    await notebook.ok(`%%schema
      ADD SCHEMA NAME IS LIBRARY VERSION IS 1.
      ADD AREA NAME IS SHELVES.
      ADD RECORD NAME IS AUTHOR LOCATION MODE IS CALC USING NAME-OF DUPLICATES ARE NOT ALLOWED
          WITHIN AREA SHELVES.
        02 NAME-OF PIC X(8).
      ADD RECORD NAME IS BOOK LOCATION MODE IS VIA WROTE SET WITHIN AREA SHELVES.
        02 NAME-OF PIC X(10).
        02 COPIES PIC S9(4) COMP.
      ADD SET NAME IS WROTE ORDER IS FIRST MODE IS CHAIN
          OWNER IS AUTHOR NEXT DBKEY POSITION IS AUTO
          MEMBER IS BOOK NEXT DBKEY POSITION IS AUTO MANDATORY AUTOMATIC.
      VALIDATE.`);
    assert.deepEqual(
      await reportsOf(
        notebook,
        `%%culprit
       IN DB SS=LIBRARY
       PATHAA BOOK (NO)
       01510001 PATH-ID`,
      ),
      [['NO']],
    );
    await notebook.ok(`%%dmlo LIBRARY
      MOVE 'MARLOW' TO NAME-OF OF AUTHOR
      STORE AUTHOR
      MOVE 'TIDES' TO NAME-OF OF BOOK
      MOVE 12 TO COPIES
      STORE BOOK
      MOVE 'HARBOURS' TO NAME-OF OF BOOK
      MOVE -2 TO COPIES
      STORE BOOK`);
    const books = `%%culprit
       IN DB SS=LIBRARY
       PATHAA BOOK AUTHOR
       01510001 NAME-OF (AUTHOR)
       01510010 NAME-OF (BOOK)
       01510021 COPIES`;
    assert.deepEqual((await reportsOf(notebook, books))[0].map(collapsed), [
      'MARLOW TIDES 12',
      'MARLOW HARBOURS 2-',
      '10',
    ]);
    assert.match(await notebook.ok(books), /%%dmlo has not yet committed/);
    assert.match(await notebook.fails(books.replace(' (BOOK)', '')), /NAME-OF is in BOOK and AUTHOR/);
  });
});
