import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { Interrupted } from '../../../../engine/base/errors.js';
import { occurrencesOf } from '../../../../engine/base/layout.js';
import { isDecimalFormat } from '../../../../engine/base/picture.js';
import { Random } from '../../../../engine/base/random.js';
import { readUnits, readValue, storedFields } from '../../../../engine/base/values.js';
import type { CentralVersion } from '../../../../engine/dbms/central-version.js';
import { Cursor } from '../../../../engine/dbms/cursor.js';
import { calcTarget } from '../../../../engine/dbms/placement.js';
import { AreaScan, ownerKeyOf } from '../../../../engine/dbms/scans.js';
import { SCHEMAS } from '../../../../engine/dictionary/dictionary.js';
import { generate } from '../../../../engine/products/bulk/index.js';
import { verify } from '../../../../engine/products/utilities/index.js';
import { BufferPool } from '../../../../engine/storage/buffer-pool.js';
import { NULL_DBKEY } from '../../../../engine/storage/dbkey.js';
import { PageReader } from '../../../../engine/storage/page-reader.js';
import { centralVersion, pageImages } from '../../../support/engine.js';
import { TestNotebook } from '../../../support/notebook.js';
import { randomSchema, schemaDdl } from '../../dbms/model.js';

const SHOP = readFileSync(new URL('generate-shop.ddl', import.meta.url), 'utf8');
const ROUNDS = Number(process.env.ROUNDS ?? 24);

function fill(cv: CentralVersion, options = {}) {
  return generate(cv, cv.catalog.values(SCHEMAS)[0], { scale: 1, seed: 1, replace: false, ...options });
}

function filled(ddl: string, options = {}) {
  const { cv } = centralVersion(ddl);
  fill(cv, options);
  return cv;
}

const databaseOf = (cv: CentralVersion) => cv.segments.database(cv.catalog.values(SCHEMAS)[0]);
const images = (cv: CentralVersion) => pageImages(cv.storage.areas());

/** The stored records of a type by db-key, each with its fields as text and its owner in each set. */
function read(cv: CentralVersion, name: string) {
  const database = databaseOf(cv);
  const record = database.records.get(name)!;
  const [cursor, other] = [0, 1].map(() => new Cursor(database, new PageReader(new BufferPool(1), cv.host)));
  const found = new Map<
    number,
    { data: Uint8Array; text: (field: string) => string; owners: Record<string, number> }
  >();
  for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next();) {
    const data = cursor.data().slice();
    const text = (field: string) =>
      String(
        readValue(record.layout.field(field)!, data, record.layout.field(field)!.offset, EBCDIC),
      ).trimEnd();
    const owners = Object.fromEntries(
      record.memberships.map((member) => {
        const slot = member.set.index ? member.indexSlot : member.nextSlot;
        const out = slot >= 0 && cursor.pointer(slot) === NULL_DBKEY;
        if (out || member.set.systemOwned) return [member.set.name, out ? NULL_DBKEY : 0];
        return [member.set.name, ownerKeyOf(other.goto(cursor.dbkey), member)];
      }),
    );
    found.set(cursor.dbkey, { data, text, owners });
  }
  return found;
}

/** The database verifies, every type is in each of its sets, and every number is within its picture. */
function assertSound(cv: CentralVersion, context: string) {
  const verification = verify(cv);
  assert.equal(verification.faultCount, 0, context + JSON.stringify(verification).slice(0, 2000));
  for (const { name, memberships, layout } of databaseOf(cv).records.values()) {
    const records = [...read(cv, name).values()];
    assert.ok(records.length > 0, `No ${name} in ${context}`);
    for (const { set, automatic } of memberships) {
      const connected = records.filter(({ owners }) => owners[set.name] !== NULL_DBKEY).length;
      assert.ok(connected > 0, `No ${name} is in ${set.name} in ${context}`);
      if (automatic && set.order !== 'SORTED') assert.equal(connected, records.length, context);
    }
    for (const field of storedFields(layout).filter(isDecimalFormat)) {
      for (const { offset } of occurrencesOf(field)) {
        for (const { data } of records.filter(({ data }) => offset < data.length)) {
          const units = readUnits(field, data, offset);
          assert.ok(
            units !== undefined && units < 10n ** BigInt(field.digits),
            `${field.name} in ${context}`,
          );
        }
      }
    }
  }
}

const PICTURES = [
  ...[
    'X',
    'XX',
    'X(5)',
    'X(8)',
    'X(40)',
    'A(3)',
    'A(12)',
    '9',
    '99',
    '9(6)',
    '9(8)',
    'S9(31)',
    '9(40)',
    'V999',
    '9(3)PP',
  ],
  ...[
    'S9(4) COMP',
    '9(18) COMP',
    'S9 COMP-3',
    'S9(7)V99 COMP-3',
    'S9(9)V9(20) COMP-3',
    'X(3) USAGE BIT',
    'X(64) USAGE BIT',
  ],
  ...['ZZ,ZZ9.99', '$$$9.99CR', '99/99/99', 'AA999', 'G(4) USAGE DISPLAY-1'],
].map((picture) => `PIC ${picture}`);
const NOUNS =
  `ID NAME START-DATE END-DATE YEAR MONTH TIME ZIP PHONE SSN EMAIL SEX STATUS TYPE FLAG CODE SEQ MAX-SALARY
  PCT QTY DESC CITY COUNTRY GRADE THING R0-ID R1-ID R2-CODE`.split(/\s+/);

/** The model's schemas, with odd fields in place of its keys, and with cycles of automatic sets. */
function oddSchema(random: Random) {
  const schema = randomSchema(random);
  for (const set of schema.sets) set.automatic ||= random.chance(0.5);
  const field = () => (random.chance(0.08) ? 'USAGE COMP-1' : random.pick(PICTURES));
  const keyField = () =>
    random.pick([
      random.pick(PICTURES.filter((picture) => !picture.includes('BIT'))),
      random.pick(PICTURES.filter((picture) => !picture.includes('BIT'))),
      "PIC X. 88 ?-A VALUE 'A' THRU 'F'. 88 ?-B VALUE SPACES",
      'PIC S99 COMP-3. 88 ?-A VALUE -3 THRU 2. 88 ?-B VALUE 40 50 700',
    ]);
  const rank = keyField();
  let ddl = schemaDdl(schema);
  for (const { name } of schema.types) {
    const [code, sort, ...others] = random.shuffled(NOUNS).map((noun) => `${name}-MY-${noun}`);
    const extra = others.slice(0, 6).map((other) => `02 ${other} ${field()}.`);
    ddl = ddl
      .replace(
        `${name}-CODE PIC 9(4).`,
        () => `${code} ${keyField().replaceAll('?', code)}.\n${extra.join('\n')}\n`,
      )
      .replace(`${name}-RANK PIC S9(11) COMP-3.`, () => `${sort} ${rank.replaceAll('?', sort)}.\n`)
      .replace(`USING ${name}-CODE`, `USING ${code}`)
      .replaceAll(`( ${name}-RANK`, `( ${sort}`);
  }
  return ddl;
}

describe('%generate', () => {
  it('fills random schemas soundly, on supplied and on small pages', () => {
    for (let seed = 1; seed <= ROUNDS; seed++) {
      const ddl = schemaDdl(randomSchema(new Random(seed)));
      const { cv } = centralVersion(ddl, seed % 2 ? undefined : { pages: 900, pageSize: 512, maxRecords: 7 });
      fill(cv, { seed, scale: 0.5 });
      assertSound(cv, `seed ${seed}:\n${ddl}`);
    }
  });

  it('fills random schemas that have odd pictures, few key values and cycles of automatic sets', () => {
    for (let seed = 1; seed <= ROUNDS; seed++) {
      const ddl = oddSchema(new Random(seed));
      assertSound(filled(ddl, { seed, scale: seed % 5 ? 0.5 : 0.01 }), `seed ${seed}:\n${ddl}`);
    }
  });

  it('uses up a picture that allows few keys', () => {
    for (const [picture, count] of [
      ['9', 9],
      ['99', 99],
      ['A', 26],
      ['X', 36],
      ['A9', 260],
    ] as const) {
      const cv = filled(
        `ADD SCHEMA FEW. ADD AREA A. ADD RECORD R LOCATION MODE IS CALC USING THING
         DUPLICATES ARE NOT ALLOWED WITHIN AREA A. 02 THING PIC ${picture}. VALIDATE.`,
        { scale: 20 },
      );
      assert.equal(
        new Set([...read(cv, 'R').values()].map(({ text }) => text('THING'))).size,
        count,
        picture,
      );
    }
  });

  it('shares the few keys of a set among its member types', () => {
    const record = (name: string) =>
      `ADD RECORD ${name} LOCATION MODE IS DIRECT WITHIN AREA A. 02 ${name}-RANK PIC 9.`;
    const member = (name: string, option: string) =>
      `MEMBER IS ${name} ${option} AUTOMATIC KEY IS ${name}-RANK ASCENDING DUPLICATES ARE NOT ALLOWED`;
    const ddl = [
      'ADD SCHEMA FEW. ADD AREA A.',
      "ADD RECORD TOP LOCATION MODE IS CALC USING ONLY-ONE DUPLICATES ARE NOT ALLOWED WITHIN AREA A. 02 ONLY-ONE PIC X(3) VALUE 'ONE'.",
      record('EARLY'),
      record('LATER'),
      'ADD SET S ORDER IS SORTED MODE IS CHAIN OWNER IS TOP',
      member('EARLY', 'OPTIONAL'),
      member('LATER', 'MANDATORY'),
      '. VALIDATE.',
    ].join('\n');
    assertSound(filled(ddl), ddl);
  });

  it('keeps a key that redefines text valid, beyond its plausible values', () => {
    const cv = filled(
      `ADD SCHEMA VIEWS. ADD AREA A. ADD RECORD R LOCATION MODE IS CALC USING WHOLE
       DUPLICATES ARE NOT ALLOWED WITHIN AREA A. 02 WHOLE PIC XXX. 02 PARTS REDEFINES WHOLE.
       03 KIND PIC 9. 03 RANK PIC 99. VALIDATE.`,
      { scale: 20 },
    );
    const keys = [...read(cv, 'R').values()].map(({ text }) => text('WHOLE'));
    assert.equal(new Set(keys).size, 400);
    assert.ok(keys.every((key) => /^\d{3}$/.test(key)));
  });

  describe('on a shop', () => {
    let cv: CentralVersion;
    before(() => (cv = filled(SHOP, { scale: 3 })));

    it('is sound', () => assertSound(cv, 'the shop'));

    it("repeats each owner's key", () => {
      for (const [record, field, set, owner, key] of [
        ['CUSTOMER', 'CUST-REGION-CD', 'REGION-CUSTOMERS', 'REGION', 'REGION-CODE'],
        ['REGION', 'TOP-CUST-NO', 'TOP-CUSTOMER', 'CUSTOMER', 'CUST-NUMBER'],
        ['SALE', 'SALE-CUST-NO', 'CUSTOMER-SALES', 'CUSTOMER', 'CUST-NUMBER'],
        ['SALE-LINE', 'LINE-SALE-ID', 'SALE-LINES', 'SALE', 'SALE-ID'],
        ['SALE-LINE', 'LINE-CUST-NO', 'CUSTOMER-LINES', 'CUSTOMER', 'CUST-NUMBER'],
        ['SALE-LINE', 'ITEM', 'PART-LINES', 'PART', 'PART-NO'],
        ['MAKEUP', 'PARENT-PART-NO', 'PARENT-PARTS', 'PART', 'PART-NO'],
        ['MAKEUP', 'CHILD-PART-NO', 'CHILD-PARTS', 'PART', 'PART-NO'],
      ]) {
        const all = read(cv, owner);
        for (const { text, owners } of read(cv, record).values())
          assert.equal(text(field), all.get(owners[set])?.text(key) ?? '0', field);
      }
    });

    it('gives a line the customer of its sale', () => {
      const sales = read(cv, 'SALE');
      for (const { owners } of read(cv, 'SALE-LINE').values())
        assert.equal(owners['CUSTOMER-LINES'], sales.get(owners['SALE-LINES'])!.owners['CUSTOMER-SALES']);
    });

    it('makes no part a component of itself', () => {
      let edges = [...read(cv, 'MAKEUP').values()].map(({ owners }) => [
        owners['PARENT-PARTS'],
        owners['CHILD-PARTS'],
      ]);
      while (edges.length > 0) {
        const parents = new Set(edges.map(([parent]) => parent));
        const inner = edges.filter(([, child]) => parents.has(child));
        assert.ok(inner.length < edges.length, 'No leaf is left, so the rest has a cycle.');
        edges = inner;
      }
    });

    it('gives real dates in order, listed statuses and edited numbers', () => {
      for (const { text } of read(cv, 'SALE').values()) {
        const dates = [text('ORDER-DATE'), `20${text('SHIP-DATE')}`, text('DUE-DATE')];
        for (const iso of dates.map((date) => date.replace(/(....)(..)/, '$1-$2-')))
          assert.equal(new Date(iso).toISOString().slice(0, 10), iso);
        assert.ok(dates[0] < dates[1] && dates[1] < dates[2], dates.join());
        assert.match(text('SALE-STATUS'), /^[1789]$/);
        assert.match(text('SHOWN-TOTAL'), /^([ \d]\d,\d{3}| {3}[ \d]{2}\d)\.\d\d$/);
      }
    });

    it('deals members out unevenly', () => {
      const counts = new Map([...read(cv, 'CUSTOMER').keys()].map((dbkey) => [dbkey, 0]));
      for (const { owners } of read(cv, 'SALE').values())
        counts.set(owners['CUSTOMER-SALES'], counts.get(owners['CUSTOMER-SALES'])! + 1);
      assert.equal(Math.min(...counts.values()), 0);
      assert.ok(Math.max(...counts.values()) >= 9);
    });
  });

  it('gives the same bytes for a seed, whatever was there before', () => {
    const [first, second] = [filled(SHOP, { seed: 7 }), filled(SHOP, { seed: 8, scale: 12 })];
    assert.notDeepEqual(images(first), images(filled(SHOP, { seed: 8 })));
    fill(second, { seed: 7, replace: true });
    assert.deepEqual(images(first), images(second));
  });

  it('sizes a supplied segment, so that CALC records stay on their pages', () => {
    const cv = filled(SHOP, { scale: 30 });
    const { store, definition } = databaseOf(cv).areas.get('SALES-AREA')!;
    assert.ok(definition.primaryPages > 100);
    assert.equal(store.highest, store.geometry.high);
    const { calc, extent } = databaseOf(cv).records.get('SALE')!;
    const sales = [...read(cv, 'SALE')];
    const atHome = sales.filter(
      ([dbkey, { data }]) => dbkey >>> 8 === calcTarget(extent, calc!.key.extract(data, 0)),
    );
    assert.ok(atHome.length > 0.95 * sales.length);
  });

  it('chooses owners that agree on a field that both their keys have', () => {
    const record = (
      name: string,
      key: string,
      fields: string[],
    ) => `ADD RECORD ${name} LOCATION MODE IS CALC USING (${key})
  DUPLICATES ARE NOT ALLOWED WITHIN AREA A. ${fields.map((field) => `02 ${field} PIC 9(6).`).join(' ')}`;
    const sets = ['FIRM DESK', 'FIRM CLERK', 'DESK SHIFT', 'CLERK SHIFT']
      .map((pair) => pair.split(' '))
      .map(
        ([owner, member]) =>
          `ADD SET ${owner}-${member} ORDER IS FIRST MODE IS CHAIN OWNER IS ${owner} MEMBER IS ${member} MANDATORY AUTOMATIC.`,
      );
    const cv = filled(
      [
        'ADD SCHEMA TWO. ADD AREA A.',
        record('FIRM', 'FIRM-NO', ['FIRM-NO']),
        record('DESK', 'FIRM-NO-2 DESK-NO', ['FIRM-NO-2', 'DESK-NO']),
        record('CLERK', 'FIRM-NO-3 CLERK-NO', ['FIRM-NO-3', 'CLERK-NO']),
        record('SHIFT', 'SHIFT-NO', ['SHIFT-NO', 'FIRM-NO-4']),
        ...sets,
        'VALIDATE.',
      ].join('\n'),
      { scale: 10 },
    );
    const [desks, clerks] = [read(cv, 'DESK'), read(cv, 'CLERK')];
    for (const { text, owners } of read(cv, 'SHIFT').values()) {
      assert.equal(text('FIRM-NO-4'), desks.get(owners['DESK-SHIFT'])!.text('FIRM-NO-2'));
      assert.equal(text('FIRM-NO-4'), clerks.get(owners['CLERK-SHIFT'])!.text('FIRM-NO-3'));
    }
  });

  it('commits to an open file, and knows its data there again', async () => {
    const notebook = new TestNotebook();
    await notebook.ok(`%open shop.idms\n%%schema\n${SHOP}`);
    await notebook.ok('%generate SHOP scale=4');
    await notebook.ok('%reset\n%open shop.idms');
    assert.match(await notebook.ok('%generate SHOP scale=4\n%verify'), /already holds the 3,605 records/);
  });

  it('says so when a field is too short for the key that it repeats', () => {
    const { cv, host } = centralVersion(SHOP.replace('S9(9) COMP.', '9(3).'));
    fill(cv);
    assert.match(
      host.notes.join('\n'),
      /not always be repeated in SALE-CUST-NO \(CUST-NUMBER, in CUSTOMER-SALES\)/,
    );
  });

  it('reports progress, and leaves the database as it was when interrupted', () => {
    const { cv, host } = centralVersion(SHOP);
    fill(cv);
    const before = images(cv);
    for (const share of [0.1, 0.5, 0.8]) {
      let stop = false;
      Object.assign(host, {
        progress: (_: string, done: number, total: number) => (stop = done / total > share),
        interrupted: () => stop,
      });
      assert.throws(() => fill(cv, { scale: 15, replace: true }), Interrupted);
      assert.deepEqual(images(cv), before);
    }
  });
});
