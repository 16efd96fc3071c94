import assert from 'node:assert/strict';
import { IdmsError } from '../../../../engine/base/errors.js';
import { Random } from '../../../../engine/base/random.js';
import type { CentralVersion } from '../../../../engine/dbms/central-version.js';
import { SCHEMA_DDL, SUBSCHEMA_DDL } from '../../../../engine/demo/definitions.js';
import { DMCLS, findSchema, lookUp, SEGMENTS, SUBSCHEMAS } from '../../../../engine/dictionary/dictionary.js';
import { shapeOf } from '../../../../engine/dictionary/record-shape.js';
import { compileDdl, runPhysicalDdl } from '../../../../engine/products/ddl/index.js';
import { centralVersion, fieldText, move, updatingRunUnit } from '../../../support/engine.js';

const START = 'ADD SCHEMA SHOP. ADD AREA MAIN.\n';
const CUSTOMER = `ADD RECORD CUSTOMER LOCATION MODE CALC USING ID DUPLICATES NOT ALLOWED WITHIN AREA MAIN.
  02 ID PIC 9(4).
  02 TOWN PIC X(10) VALUE 'LEEDS'.\n`;
const SALE = `ADD RECORD SALE LOCATION MODE DIRECT WITHIN AREA MAIN. 02 AMOUNT PIC S9(5) COMP-3.
ADD SET CUSTOMER-SALE ORDER FIRST MODE CHAIN OWNER CUSTOMER MEMBER SALE OPTIONAL MANUAL.\n`;
const SHOP = `${START}${CUSTOMER}${SALE}VALIDATE.\n`;

function compile(cv: CentralVersion, source: string) {
  const lines: string[] = [];
  compileDdl(cv, source, (result) =>
    lines.push(...(result.kind === 'report' ? result.pages.flat() : [result.text])),
  );
  return lines.join('\n');
}

const physical = (cv: CentralVersion, source: string) => runPhysicalDdl(cv, source, () => undefined);
const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value));
const schemaOf = (ddl: string, name = 'SHOP') => findSchema(centralVersion(ddl).cv.catalog, name);

function storeCustomer(cv: CentralVersion) {
  const unit = updatingRunUnit(cv, 'SHOP');
  move(unit, 'CUSTOMER', { ID: '7', TOWN: 'YORK' });
  unit.store('CUSTOMER');
  return unit;
}

/** A valid schema with every kind of set, whose ids and pointer positions are left to the compiler. */
function randomSchema(random: Random) {
  const records = Array.from({ length: random.between(2, 5) }, (_, i) => `R${i}`);
  const ddl = ['ADD SCHEMA SHOP. ADD AREA A. ADD AREA B.'];
  for (const name of records) {
    const location = random.pick([
      'DIRECT',
      'CALC USING K DUPLICATES LAST',
      'CALC USING (N K) DUPLICATES NOT ALLOWED',
    ]);
    const part = random.pick(['', 'OFFSET 2 PAGES FOR 50 PERCENT', 'SUBAREA S']);
    const tail = random.pick([
      '',
      '02 T PIC X(3) OCCURS 0 TO 4 DEPENDING ON N.',
      '02 G OCCURS 2. 05 F COMP-1.',
    ]);
    ddl.push(`ADD RECORD ${name} LOCATION MODE ${location} WITHIN AREA ${random.pick(['A', 'B'])} ${part}.
      02 K PIC X(5). 88 EMPTY VALUE SPACES 'IT''S'. 02 N PIC S9(4) COMP ${random.pick(['', 'SYNC'])}. ${tail}`);
  }
  for (let i = random.between(0, 8); i > 0; i--) {
    const owner = random.pick(records);
    const others = records.filter((name) => name !== owner);
    const mode = random.pick([
      'CHAIN',
      'CHAIN LINKED TO PRIOR',
      'INDEX BLOCK CONTAINS 5 KEYS DISPLACEMENT 2',
      'INDEX',
    ]);
    const indexed = mode.startsWith('INDEX');
    const order = random.pick(['FIRST', 'NEXT', 'SORTED', ...(mode === 'CHAIN' ? [] : ['LAST', 'PRIOR'])]);
    const key = order === 'SORTED' ? 'KEY (K DESCENDING N) DUPLICATES FIRST NATURAL SEQUENCE' : '';
    const members = (indexed || random.chance(0.5) ? [random.pick(others)] : others).map(
      (name) =>
        `MEMBER ${name} ${random.pick(['', 'LINKED TO OWNER'])} ${random.pick(['MANDATORY', 'OPTIONAL'])} MANUAL ${key}`,
    );
    ddl.push(
      `ADD SET S${i} ORDER ${order} MODE ${mode} OWNER ${indexed && random.chance(0.5) ? 'SYSTEM' : owner} ${members.join(' ')}.`,
    );
  }
  return `${ddl.join('\n')}\nVALIDATE.`;
}

describe('the schema compiler', () => {
  it('gives the records of EMPSCHM their published lengths', () => {
    const schema = schemaOf(SCHEMA_DDL, 'EMPSCHM');
    const lengths = schema.records.map((record) => shapeOf(schema, record));
    assert.deepEqual(
      lengths.map(({ dataLength }) => dataLength),
      [20, 932, 56, 120, 32, 12, 300, 132, 296, 1052, 76, 76, 12],
    );
    assert.deepEqual(
      lengths.map(({ pointers }) => pointers.length * 4),
      [20, 12, 16, 72, 24, 20, 8, 8, 24, 12, 16, 20, 24],
    );
  });

  it('punches the demo as DDL that compiles to the same definitions', () => {
    const { cv } = centralVersion(SCHEMA_DDL + SUBSCHEMA_DDL);
    const copy = centralVersion(compile(cv, 'PUNCH SCHEMA EMPSCHM. PUNCH SUBSCHEMA EMPSS01.')).cv;
    assert.deepEqual(
      plain(lookUp(copy.catalog, SUBSCHEMAS, 'EMPSS01')),
      plain(lookUp(cv.catalog, SUBSCHEMAS, 'EMPSS01')),
    );
  });

  it('gives each pointer of a random schema a slot of its own, with no gaps, and punches it faithfully', () => {
    for (let seed = 1; seed <= 60; seed++) {
      const { cv } = centralVersion(randomSchema(new Random(seed)));
      const schema = findSchema(cv.catalog, 'SHOP');
      for (const { name } of schema.records) {
        const positions = schema.sets
          .flatMap(({ owner, members }) => [
            ...(owner.kind === 'RECORD' && owner.record === name ? [owner.next, owner.prior] : []),
            ...members
              .filter(({ record }) => record === name)
              .flatMap((m) => [m.next, m.prior, m.index, m.owner]),
          ])
          .filter((position) => position !== undefined);
        assert.deepEqual(
          positions,
          positions.map((_, i) => i + 1),
          `seed ${seed}`,
        );
      }
      assert.equal(cv.segments.database(schema).sets.size, schema.sets.length);
      assert.deepEqual(plain(schemaOf(compile(cv, 'PUNCH SCHEMA SHOP.'))), plain(schema), `seed ${seed}`);
    }
  });

  it('answers a mistyped deck with an error that has a place, or with a schema that the DBMS can use', () => {
    let refused = 0;
    for (let seed = 1; seed <= 400; seed++) {
      const random = new Random(seed);
      const words = randomSchema(random).split(' ');
      for (let n = random.between(1, 2); n > 0; n--)
        words.splice(
          random.between(3, words.length - 1),
          random.between(0, 1),
          random.pick(['', '.', "'", '(', random.pick(words)]),
        );
      let cv;
      try {
        cv = centralVersion(words.join(' ')).cv;
      } catch (error) {
        assert.ok(
          error instanceof IdmsError && error.diagnostics.every(({ span }) => span),
          `seed ${seed}: ${String(error)}`,
        );
        refused++;
        continue;
      }
      assert.ok(cv.segments.database(findSchema(cv.catalog, 'SHOP')).records.size > 0);
    }
    assert.ok(refused > 100 && refused < 400, `${refused} were refused`);
  });

  it('reads a deck as people save it', () => {
    const clean = plain(schemaOf(SHOP));
    const numbered = SHOP.replace(/ (WITHIN|OWNER)/g, '\n$1').replace(
      /^.+$/gm,
      (line, at: number) => line.padEnd(72) + String(at).padStart(8, '0'),
    );
    const saved = [
      `\ufeff${SHOP}`,
      SHOP.replaceAll('\n', '  \r\n'),
      SHOP.replaceAll(' ', '\t'),
      SHOP.replaceAll(' ', '\u00a0'),
      SHOP.toLowerCase().replace('leeds', 'LEEDS').trimEnd(),
      numbered,
      numbered.replaceAll('\n', '\r\n'),
    ];
    for (const text of saved) assert.deepEqual(plain(schemaOf(text)), clean);
  });

  it('aligns SYNC fields with slack bytes', () => {
    const schema = schemaOf(`${START} ADD RECORD R LOCATION MODE DIRECT WITHIN AREA MAIN.
      02 A PIC X. 02 B PIC S9(4) COMP SYNC. 02 C PIC X SYNC. 02 G SYNC. 03 D PIC S9(12) COMP. 03 E PIC X. 03 F COMP-2.`);
    const { layout } = shapeOf(schema, schema.records[0]);
    assert.deepEqual(
      ['B', 'C', 'G', 'D', 'E', 'F'].map((name) => layout.field(name)?.offset),
      [2, 4, 8, 8, 16, 24],
    );
  });

  it('pads each occurrence of a table, and the inside of a redefinition, for SYNC', () => {
    const schema = schemaOf(`${START} ADD RECORD R LOCATION MODE DIRECT WITHIN AREA MAIN.
      02 A PIC X. 02 T OCCURS 2. 03 B PIC X. 03 C PIC S9(8) COMP SYNC. 03 D PIC XX. 88 NO VALUE 'NO'.
      02 E PIC X(9). 02 F REDEFINES E. 03 G PIC XX. 03 H PIC S9(8) COMP SYNC.`);
    const { layout } = shapeOf(schema, schema.records[0]);
    // An occurrence is B, 2 slack bytes, C, D and 3 more.
    assert.equal(layout.field('T')?.length, 12);
    assert.deepEqual(
      ['B', 'C', 'D', 'E', 'H'].map((name) => layout.field(name)?.offset),
      [1, 4, 8, 25, 28],
    );
  });

  it('lets the cells of a schema be run again after data is stored', () => {
    const { cv, host } = centralVersion(SHOP);
    storeCustomer(cv).session.finish();
    const before = findSchema(cv.catalog, 'SHOP');
    for (const cell of [START, CUSTOMER]) assert.equal(compile(cv, cell), '');
    assert.match(host.notes.at(-1)!, /only some parts of the definition that its data is stored under/);
    assert.match(compile(cv, SALE), /is valid, and unchanged/);
    assert.equal(findSchema(cv.catalog, 'SHOP'), before);
  });

  it('ends an idle run unit when its schema is replaced, but not for a deck that fails', () => {
    const { cv } = centralVersion(SHOP);
    const { session } = updatingRunUnit(cv, 'SHOP');
    const changed = SHOP.replace('X(10)', 'X(30)');
    assert.throws(() => compile(cv, `${changed} ADD SUBSCHEMA S OF SCHEMA NONE.`), /no valid schema NONE/);
    assert.equal(session.ended, false);
    compile(cv, changed);
    assert.equal(session.ended, true);
    assert.equal(storeCustomer(cv).view.record('CUSTOMER').layout.length, 34);
  });

  it('keeps a schema whose last record was erased but not committed', () => {
    const { cv } = centralVersion(SHOP);
    const unit = storeCustomer(cv);
    unit.session.commit();
    unit.erase('CUSTOMER');
    assert.throws(() => compile(cv, SHOP.replace('X(10)', 'X(30)')), /needs the database alone/);
    assert.equal(findSchema(cv.catalog, 'SHOP').records[0].elements[1].picture, 'X(10)');
  });

  it('makes a view that a run unit can work through', () => {
    const { cv } = centralVersion(
      `${SHOP} ADD SUBSCHEMA V OF SCHEMA SHOP. ADD AREA MAIN. ADD RECORD CUSTOMER ELEMENTS ARE TOWN ID.`,
    );
    storeCustomer(cv).session.finish();
    const unit = updatingRunUnit(cv, 'V');
    assert.deepEqual(unit.view.record('CUSTOMER').layout.names, ['TOWN', 'ID']);
    move(unit, 'CUSTOMER', { ID: '7' });
    unit.obtain({ by: 'CALC', record: 'CUSTOMER' });
    assert.equal(fieldText(unit, 'CUSTOMER', 'TOWN'), 'YORK');
  });

  it('deletes a supplied segment with the last version of its schema', () => {
    const { cv } = centralVersion(SHOP);
    storeCustomer(cv).session.finish();
    physical(cv, 'FORMAT SEGMENT SHOP');
    assert.equal(
      compile(cv, 'DELETE SCHEMA SHOP.'),
      'Schema SHOP version 1 is deleted, with supplied segment SHOP.',
    );
    assert.deepEqual([cv.segments.names, cv.catalog.names(SEGMENTS), cv.storage.areas('SHOP')], [[], [], []]);
  });
});

describe('physical DDL', () => {
  it('makes a supplied area an ordinary one when its space is altered, and leaves its data where it is', () => {
    const { cv } = centralVersion(SHOP);
    storeCustomer(cv).session.finish();
    const before = cv.segments.definition('SHOP');
    physical(
      cv,
      'ALTER AREA SHOP.MAIN PRIMARY SPACE 10 FROM PAGE 501; CREATE DMCL NEW INCLUDE SEGMENT SHOP; GENERATE DMCL NEW;',
    );
    const [{ supplied, areas }] = lookUp(cv.catalog, DMCLS, 'NEW').segments;
    assert.deepEqual(
      [supplied, areas[0].growsTo, areas[0].firstPage, areas[0].pages],
      [undefined, undefined, 501, 10],
    );
    assert.equal(cv.segments.database(findSchema(cv.catalog, 'SHOP')).segment, before);
  });

  it("gives a schema's symbols their values", () => {
    const { cv } = centralVersion(`${START}${CUSTOMER.replace('AREA MAIN', 'AREA MAIN SUBAREA UPPER-HALF')}
      ADD SET TOWNS ORDER SORTED MODE INDEX USING SMALL OWNER SYSTEM MEMBER CUSTOMER OPTIONAL AUTOMATIC KEY TOWN DUPLICATES LAST.`);
    physical(
      cv,
      `CREATE SEGMENT G; CREATE AREA G.MAIN PRIMARY SPACE 20 FROM PAGE 101 PAGE SIZE 512
      SUBAREA UPPER-HALF OFFSET 50 PERCENT FOR 50 PERCENT INDEX SMALL BLOCK CONTAINS 4 KEYS DISPLACEMENT 3 PAGES;
      ALTER DMCL IDMSDMCL INCLUDE SEGMENT G; GENERATE DMCL IDMSDMCL;`,
    );
    const { records, sets } = cv.segments.database(findSchema(cv.catalog, 'SHOP'));
    const { low, high } = records.get('CUSTOMER')!.extent;
    assert.deepEqual(
      [low, high, sets.get('TOWNS')!.index],
      [111, 120, { keys: 4, displacement: 3, compressed: false }],
    );
  });
});
