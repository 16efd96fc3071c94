/** What the operator is shown, against what the pages, the journal and the commands that were typed say. */
import assert from 'node:assert/strict';
import { TestNotebook } from '../../../support/notebook.js';

const SWEEP = 'SELECT COUNT(*) FROM OFFICE;';
const storeOffices = (count) =>
  Array.from({ length: count }, (_, i) => `MOVE 'N${i}' TO OFFICE-CODE-0450\nSTORE OFFICE`).join('\n');

/** The number after a label, in a display or a report. */
const figure = (text, label) => Number(new RegExp(`^[\\s\\d]*${label}[ .B]+(\\d+)`, 'm').exec(text)[1]);

/** The rows of a display, as lists of cells. */
const rows = (text) =>
  text
    .split('\n')
    .slice(3)
    .map((row) => row.trim().split(/ {2,}/));

describe("the operator's figures", () => {
  let notebook;
  const dcmt = (command) => notebook.ok(`%dcmt ${command}`);
  const dmlo = (commands) => notebook.ok(`%%dmlo\n${commands}`);
  /** The db-keys that the journal has images of. */
  const journaled = () =>
    new Set(
      [...notebook.cv.storage.journal.entries()].flatMap((entry) => ('image' in entry ? [entry.dbkey] : [])),
    );
  beforeEach(() => (notebook = new TestNotebook()));

  describe('for the buffer', () => {
    const reads = async () => figure(await notebook.ok(`%%sql BUFFERSTAT\n${SWEEP}`), 'Total DB Pages Read');

    it('show a sweep reading each page once, and again only if the buffer has lost it', async () => {
      const { area, low, high } = notebook.cv.segments.stored('EMPDEMO').records.get('OFFICE').extent;
      const pages = [...area.store.pages()].filter(({ number }) => number >= low && number <= high).length;
      assert.ok(pages > 20);
      assert.deepEqual([await reads(), await reads()], [pages, 0]);
      await dcmt(`VARY BUFFER PAGES ${pages}`);
      assert.deepEqual([await reads(), await reads()], [pages, 0]);
      await dcmt('VARY BUFFER PAGES 3');
      assert.deepEqual([await reads(), await reads()], [pages, pages]);
      const [[, ...figures]] = rows(await dcmt('DISPLAY BUFFERS'));
      assert.deepEqual(figures.map(Number), [3, 3, 6 * pages, 2 * pages, 4 * pages, 0, 0]);
    });

    it('are cold for every session under LOCALPUR', async () => {
      await notebook.ok('%sysidms LOCALPUR=ON');
      const first = await reads();
      assert.ok(first > 0);
      assert.equal(await reads(), first);
    });

    it('have a write for each page that a transaction changed, forced or at its commit', async () => {
      for (const size of [500, 3]) {
        notebook = new TestNotebook();
        await dcmt(`VARY BUFFER PAGES ${size}`);
        const modify = 'OBTAIN FIRST OFFICE\nREPEAT 5\nMODIFY OFFICE\nOBTAIN NEXT OFFICE\nENDR\nCOMMIT';
        const text = await notebook.ok(`%%dmlo BUFFERSTAT\n${modify}`);
        const pages = new Set([...journaled()].map((dbkey) => dbkey >>> 8)).size;
        assert.ok(pages > 3);
        assert.equal(figure(text, 'Start I/O - Writes'), pages);
        assert.equal(figure(text, 'Read forces Write') > 0, size === 3);
      }
    });
  });

  describe('for locks', () => {
    it('list just the records that the journal has images of, and keep their peak', async () => {
      await dmlo('MOVE 23 TO EMP-ID-0415\nFIND CALC EMPLOYEE\nERASE EMPLOYEE PERMANENT');
      const expected = [...journaled()].map((dbkey) => `${dbkey >>> 8}:${dbkey & 255}`).sort();
      const listed = rows(await dcmt('DISPLAY LOCKS')).filter(([, , kind]) => kind === 'record');
      assert.ok(expected.length > 5);
      assert.deepEqual(listed.map(([, , , resource]) => resource.split(' ')[1]).sort(), expected);
      await dmlo('ROLLBACK CONTINUE\nFIND KEEP FIRST JOB');
      const text = await dcmt('DISPLAY LOCK STATISTICS');
      assert.deepEqual(
        ['Record lock requests', 'Record locks held', 'High-water mark', 'Area locks held'].map((label) =>
          figure(text, label),
        ),
        [expected.length + 1, 1, expected.length, 3],
      );
    });

    it('stop at maxrows, and say how many are left out', async () => {
      await dmlo('FIND KEEP FIRST JOB\nFIND KEEP NEXT JOB');
      assert.match(await notebook.ok('%config maxrows=2\n%dcmt D LOCKS'), /3 more rows left out/);
    });
  });

  describe('for the system', () => {
    it('count each call, store and ending, in sessions that are over too', async () => {
      await dmlo(`${storeOffices(4)}\nCOMMIT\nFINISH\nMOVE 'X' TO OFFICE-CODE-0450\nSTORE OFFICE\nROLLBACK`);
      await dmlo('FIND FIRST JOB\nROLLBACK CONTINUE');
      const text = await dcmt('DISPLAY STATISTICS');
      // Each of the three run units starts with a READY.
      const expected = {
        'Calls to the DBMS': 3 + 6 + 2 + 2,
        'CALC records on target page': 5,
        'Records made current': 6,
        'Sessions open': 1,
        'Sessions finished': 1,
        'Sessions rolled back': 1,
        'Commits that went on': 1,
        'Rollbacks that went on': 1,
      };
      for (const [label, count] of Object.entries(expected)) assert.equal(figure(text, label), count, label);
    });

    it("agree with the run unit's own statistics, its line in OPER, and its trace", async () => {
      const text = await notebook.ok(`%%dmlo DMLTRACE\n${storeOffices(3)}\nFIND LAST JOB\nACCEPT STATS`);
      const own = ['PAGES-REQUESTED', 'PAGES-READ', 'PAGES-WRITTEN', 'CALLS-TO-IDMS', 'LOCKS-REQUESTED'].map(
        (label) => figure(text, label),
      );
      const system = await dcmt('DISPLAY STATISTICS');
      assert.deepEqual([own[3], text.match(/^Verb=/gm).length, own[4]], [6, 6, journaled().size]);
      assert.deepEqual(
        rows(await dcmt('OPER WATCH DB'))[0]
          .slice(-5)
          .map(Number),
        own,
      );
      assert.deepEqual(
        ['Pages requested', 'Pages read', 'Pages written', 'Calls to the DBMS', 'Lock requests'].map(
          (label) => figure(system, label),
        ),
        own,
      );
    });

    it('of ACCEPT DELTA count from the last RESET', async () => {
      await dmlo('FIND FIRST JOB\nACCEPT STATS RESET\nFIND NEXT JOB');
      assert.equal(figure(await dmlo('ACCEPT STATS DELTA'), 'CALLS-TO-IDMS'), 2);
      assert.equal(figure(await dmlo('ACCEPT STATS'), 'CALLS-TO-IDMS'), 6);
    });

    it('are rolled by the clock, with each call in the interval in which it was made', async () => {
      const at = (time, calls) =>
        notebook.ok(`%config clock=2026-03-${time}:00\n%%dmlo\n${'GET\n'.repeat(calls)}`);
      await at('02T09:00', 0);
      await dcmt('VARY STATISTICS ROLL TIME 20:30 FREQUENCY 2');
      await at('03T20:29', 4);
      await at('03T20:30', 2);
      await at('10T00:00', 1);
      assert.deepEqual(
        rows(await dcmt('DISPLAY STATISTICS LOG')).map(([from, to, issuer, , calls]) =>
          [from.slice(-18, -10), to.slice(-18, -10), issuer, calls].join(' ').trim(),
        ),
        ['03-20.30 SYSTEM TASK 5', '03-20.30 05-20.30 SYSTEM TASK 2', '05-20.30 09-20.30 SYSTEM TASK 0'],
      );
      assert.equal(figure(await dcmt('DISPLAY STATISTICS'), 'Calls to the DBMS'), 1);
      assert.match(await dcmt('DISPLAY STATISTICS ROLL'), /Next Statistics Roll +2026-03-11-20.30/);
      await at('01T21:00', 0);
      assert.match(await dcmt('DISPLAY STATISTICS ROLL'), /Next Statistics Roll +2026-03-03-20.30/);
      await dcmt('VARY STATISTICS NOROLL');
      await at('20T00:00', 1);
      assert.equal(figure(await dcmt('DISPLAY STATISTICS'), 'Calls to the DBMS'), 2);
    });
  });
});

describe("the operator's changes", () => {
  let notebook;
  beforeEach(() => (notebook = new TestNotebook()));

  it('undo the updates of a task that is terminated', async () => {
    await notebook.ok(`%%dmlo\n${storeOffices(2)}`);
    const [[id]] = rows(await notebook.ok('%dcmt DISPLAY TRANSACTIONS'));
    assert.match(await notebook.ok(`%dcmt V ACT TA TER TAS ${id}\n${SWEEP}`), /^ +5$/m);
    await notebook.ok('%verify');
  });

  it("keep an area's status in the database file", async () => {
    await notebook.ok('%open a.idms\n%dcmt VARY AREA ORG-DEMO-REGION OFFLINE\n%reset');
    await notebook.ok(SWEEP);
    assert.match(await notebook.fails(`%open a.idms\n${SWEEP}`), /ORG-DEMO-REGION is offline/);
  });

  it('let a reader into an area that another holds exclusively, under transient retrieval', async () => {
    const holder = () => notebook.cv.bind('EMPSS01', { program: 'RIVAL', holder: 'the rival' });
    holder().ready(undefined, 'EXCLUSIVE RETRIEVAL');
    assert.match(await notebook.fails(SWEEP), /held for EXCLUSIVE RETRIEVAL/);
    await notebook.ok(`%dcmt VARY SEGMENT EMPDEMO TRANSIENT RETRIEVAL\n${SWEEP}`);
    assert.equal(holder().ready(undefined, 'SHARED UPDATE'), '0966');
  });

  it('bind the loader and the utilities too', async () => {
    notebook.files.set('offices.csv', 'OFFICE-CODE-0450\nNEW\n');
    await notebook.ok('%dcmt VARY SEGMENT EMPDEMO RETRIEVAL');
    for (const cell of ['%load EMPSCHM.OFFICE offices.csv', 'CLEANUP SEGMENT EMPDEMO;'])
      assert.match(await notebook.fails(cell), /RETRIEVAL status/, cell);
    await notebook.ok('%export EMPSCHM.OFFICE out.csv\n%dcmt VARY SEGMENT EMPDEMO OFFLINE');
    for (const cell of ['%export EMPSCHM.OFFICE out2.csv', SWEEP])
      assert.match(await notebook.fails(cell), /is offline/, cell);
  });
});

describe('DMLTRACE', () => {
  it('keeps the first 1,000 calls of a cell, and counts the rest', async () => {
    const text = await new TestNotebook().ok('%%dmlo DMLTRACE=ON\nREPEAT 1200\nFIND FIRST JOB\nENDR');
    assert.equal(text.match(/^Verb=/gm).length, 1000);
    assert.match(text, /201 more calls left out/);
  });
});
