import assert from 'node:assert/strict';
import { findSchema } from '../../../../engine/dictionary/dictionary.js';
import { shapeOf } from '../../../../engine/dictionary/record-shape.js';
import { runPhysicalDdl } from '../../../../engine/products/ddl/index.js';
import { centralVersion, fieldText, move, updatingRunUnit } from '../../../support/engine.js';
import { TestNotebook } from '../../../support/notebook.js';

const SHOP = `ADD SCHEMA SHOP. ADD AREA MAIN.
ADD RECORD ITEM LOCATION MODE CALC USING ID DUPLICATES NOT ALLOWED WITHIN AREA MAIN. 02 ID PIC 9(4). 02 TAG PIC X(4).
VALIDATE.`;
const PAIRS = `SELECT E.EMP_ID_0415, D.DEPT_ID_0410 FROM EMPSCHM.DEPARTMENT D, EMPSCHM.EMPLOYEE E
  WHERE "DEPT-EMPLOYEE" ORDER BY 1`;

/** Runs the %%reorg cell that a refusal offers. */
async function follow(notebook: TestNotebook, refusal: string) {
  const cell = /^ {2}%%reorg\n(?: {2}.*\n)+/m.exec(refusal)?.[0];
  assert.ok(cell, refusal);
  await notebook.ok(cell.replace(/^ +/gm, ''));
}

/** Stores items until one is refused, and gives the db-key of each by its id. */
function fill(unit: ReturnType<typeof updatingRunUnit>, from: number, to: number) {
  const keys = new Map<number, number>();
  for (let id = from; id <= to; id++) {
    move(unit, 'ITEM', { ID: String(id), TAG: `T${id % 1000}` });
    if (unit.store('ITEM') !== '0000') break;
    keys.set(id, unit.currency.runUnit!.dbkey);
  }
  return keys;
}

function assertFound(unit: ReturnType<typeof updatingRunUnit>, keys: Map<number, number>) {
  for (const [id, dbkey] of keys) {
    move(unit, 'ITEM', { ID: String(id) });
    assert.equal(unit.obtain({ by: 'CALC', record: 'ITEM' }), '0000');
    assert.deepEqual(
      [unit.currency.runUnit!.dbkey, fieldText(unit, 'ITEM', 'TAG')],
      [dbkey, `T${id % 1000}`],
    );
  }
}

describe('a changed definition', () => {
  const changes = {
    'another CALC key':
      '%%schema\nMODIFY SCHEMA EMPSCHM. MODIFY RECORD EMPLOYEE LOCATION MODE CALC USING EMP-LAST-NAME-0415 DUPLICATES LAST.',
    'another area': '%%schema\nMODIFY SCHEMA EMPSCHM. MODIFY RECORD DEPARTMENT WITHIN AREA INS-DEMO-REGION.',
    'another index block':
      '%%schema\nMODIFY SCHEMA EMPSCHM. MODIFY SET EMP-NAME-NDX MODE INDEX BLOCK CONTAINS 5 KEYS.',
    'other pages':
      'ALTER AREA EMPDEMO.EMP-DEMO-REGION PRIMARY SPACE 60 FROM PAGE 90001; GENERATE DMCL IDMSDMCL;',
  };
  for (const [what, change] of Object.entries(changes)) {
    it(`is accepted with ${what}, and the cell that its refusal offers moves the data`, async () => {
      const notebook = new TestNotebook();
      const before = await notebook.ok(PAIRS);
      await notebook.ok(change);
      await follow(notebook, await notebook.fails(PAIRS));
      assert.equal(await notebook.ok(PAIRS), before);
      await notebook.ok('%verify');
      await notebook.ok('%%schema\nMODIFY SCHEMA EMPSCHM. REGENERATE.');
      assert.match(
        await notebook.ok('%%dmlo EMPSS01\nOBTAIN FIRST EMPLOYEE WITHIN EMP-NAME-NDX'),
        /STATUS=0000/,
      );
    });
  }

  it('leaves the data readable as it was stored, and can be taken back', async () => {
    const notebook = new TestNotebook();
    const before = await notebook.ok(PAIRS);
    await notebook.ok('%%schema\nMODIFY SCHEMA EMPSCHM. DELETE SET OFFICE-EMPLOYEE. VALIDATE.');
    assert.match(await notebook.fails(PAIRS), /%%reorg cannot make this change/);
    for (const subschema of ['EMPSS01', 'EMPSCHM-STORED'])
      assert.match(
        await notebook.ok(`%%dmlo ${subschema}\nOBTAIN FIRST OFFICE WITHIN ORG-DEMO-REGION\nFINISH`),
        /STATUS=0000/,
      );
    const stored = await notebook.ok(
      '%config maxrows=0\n%%schema\nPUNCH SCHEMA EMPSCHM VERSION 100 AS STORED.',
    );
    await notebook.ok(`%%schema\n${stored.slice(stored.indexOf('ADD SCHEMA'))}`);
    await notebook.ok('%config maxrows=1000');
    assert.ok((await notebook.ok(PAIRS)).includes(before.split('\n').slice(0, 5).join('\n')));
  });

  it('may not lose a record type that has data', async () => {
    const notebook = new TestNotebook();
    await notebook.ok(
      `%%schema\n${SHOP} ADD RECORD OTHER LOCATION MODE DIRECT WITHIN AREA MAIN. 02 X PIC X.`,
    );
    await notebook.ok('%%dmlo SHOP\nSTORE OTHER\nFINISH');
    await notebook.ok('%%schema\nMODIFY SCHEMA SHOP. DELETE RECORD OTHER.');
    assert.match(
      await notebook.fails('SELECT * FROM SHOP.ITEM'),
      /OTHER has data, and it is not in the new definition/,
    );
  });

  it('counts a separate sign as a byte, and a leading one as none', () => {
    const { cv } = centralVersion(
      SHOP.replace(
        'VALIDATE.',
        '02 G SIGN LEADING SEPARATE. 03 A PIC S9(3)V9. 03 B PIC 99. 02 C PIC S99 LEADING. 02 D PIC X.',
      ),
    );
    const schema = findSchema(cv.catalog, 'SHOP');
    const { layout } = shapeOf(schema, schema.records[0]);
    assert.deepEqual(
      ['A', 'B', 'C', 'D'].map((name) => layout.field(name)!.offset),
      [8, 13, 15, 17],
    );
  });
});

describe('a native VSAM index', () => {
  it('keeps its records in key order, and equal keys in the order of storing', () => {
    const { cv } = centralVersion(`ADD SCHEMA SHOP. ADD AREA MAIN.
      ADD RECORD ITEM LOCATION MODE VSAM WITHIN AREA MAIN. 02 ID PIC 9. 02 TAG PIC X.
      ADD SET TAGS ORDER SORTED MODE VSAM INDEX MEMBER ITEM MANDATORY AUTOMATIC KEY TAG DUPLICATES UNORDERED.`);
    const unit = updatingRunUnit(cv, 'SHOP');
    ['Z', 'A', 'Z', 'M'].forEach((tag, id) => {
      move(unit, 'ITEM', { ID: String(id), TAG: tag });
      unit.store('ITEM');
    });
    const ids = (['FIRST', 'NEXT', 'NEXT', 'NEXT'] as const).map((step) => {
      assert.equal(unit.obtain({ by: 'STEP', step, within: 'TAGS' }), '0000');
      return fieldText(unit, 'ITEM', 'ID');
    });
    assert.deepEqual(ids, ['1', '3', '0', '2']);
  });
});

describe('an area', () => {
  it('takes more records once it is extended, and every old one stays where its key leads', () => {
    const { cv } = centralVersion(SHOP, { pages: 4, pageSize: 256 });
    const first = updatingRunUnit(cv, 'SHOP');
    const keys = fill(first, 1, 999);
    first.session.finish();
    // Three data pages, each with room for (256 - 32) / (8 + 8 + 8) records.
    assert.equal(keys.size, 27);
    runPhysicalDdl(cv, 'ALTER AREA S.MAIN EXTEND SPACE 2; GENERATE DMCL IDMSDMCL;', () => undefined);
    const second = updatingRunUnit(cv, 'SHOP');
    const more = fill(second, 28, 999);
    assert.equal(more.size, 18);
    assertFound(second, new Map([...keys, ...more]));
  });

  it('that was supplied is extended from the size that it has grown to', async () => {
    const notebook = new TestNotebook();
    await notebook.ok(`%%schema\n${SHOP.replace('VALIDATE.', '02 FILLER PIC X(3000).')}`);
    const unit = updatingRunUnit(notebook.cv, 'SHOP');
    const keys = fill(unit, 1, 120);
    unit.session.finish();
    const text = await notebook.ok(
      'ALTER AREA SHOP.MAIN EXTEND SPACE 9; ALTER DMCL IDMSDMCL INCLUDE SEGMENT SHOP; GENERATE DMCL IDMSDMCL;',
    );
    assert.match(text, /altered: 130 pages/);
    const again = updatingRunUnit(notebook.cv, 'SHOP');
    assertFound(again, keys);
    assert.equal(fill(again, 121, 999).size, 9);
    again.session.finish();
    await notebook.ok('%verify');
  });

  for (const [radix, from, pageSize, count] of [
    [2, 2 ** 30 - 4, 4096, 6],
    [12, 2 ** 20 - 4, 32_764, 2726],
  ]) {
    it(`works on the highest pages that ${radix} line bits leave`, () => {
      const { cv } = centralVersion(SHOP, { pages: 3, pageSize, maxRecords: 2 ** radix - 1, from });
      const unit = updatingRunUnit(cv, 'SHOP');
      const keys = fill(unit, 1, 9999);
      assert.equal(keys.size, count);
      const pages = new Set([...keys.values()].map((dbkey) => dbkey >>> radix));
      assert.deepEqual([...pages].sort(), [from + 1, from + 2]);
      assertFound(unit, keys);
    });
  }
});
