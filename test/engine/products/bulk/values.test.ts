/** Every kind of field, through every format, and what a load leaves behind when it fails. */
import assert from 'node:assert/strict';
import { Decimal } from '../../../../engine/base/decimal.js';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { formatOf } from '../../../../engine/base/picture.js';
import { Random } from '../../../../engine/base/random.js';
import { blankRecord, storedFields, writeValue } from '../../../../engine/base/values.js';
import { PlainNumbers } from '../../../../engine/products/bulk/cells/plain.js';
import { pageImages } from '../../../support/engine.js';
import { TestNotebook } from '../../../support/notebook.js';
import { databaseOf, IDENTITY, picture } from './oracle.js';

const KINDS = `%%schema
ADD SCHEMA KINDS. ADD AREA A.
ADD RECORD THING LOCATION MODE IS DIRECT WITHIN AREA A.
  02 WORDS PIC X(8).  02 ZONED PIC S9(3)V999.  02 UNSIGNED PIC 9(4).  02 FILLER PIC XX.
  02 PACKED PIC S9(6)V99 COMP-3.  02 WIDE PIC S9(25)V9(6) COMP-3.  02 HALF PIC S9(4) COMP.  02 LONG PIC 9(18) COMP.
  02 SINGLE COMP-1.  02 DOUBLED COMP-2.  02 FLAGS PIC X(3) USAGE BIT.  02 KANJI PIC G(2) DISPLAY-1.
  02 THOUSANDS PIC 99PPP.  02 PAIR PIC 9 OCCURS 2 TIMES.
VALIDATE.`;

async function things(seed: number, damage: number) {
  const notebook = new TestNotebook();
  await notebook.ok(KINDS);
  const random = new Random(seed);
  const database = databaseOf(notebook.cv, 'KINDS');
  const record = database.records.get('THING')!;
  notebook.cv.transact(IDENTITY, (session) => {
    for (let i = 0; i < 150; i++) {
      const data = blankRecord(record.layout);
      for (const field of storedFields(record.layout)) {
        const digits = Array.from({ length: random.between(1, field.digits || 9) }, () =>
          random.between(0, 9),
        ).join('');
        const sign = field.signed && random.chance(0.5) ? '-' : '';
        const value = {
          text: random.pick(['=A1', "'+", ' é', '007', '"a",b', '']),
          bit: '101',
          float: Number(`${sign}${digits}e${random.between(-20, 20)}`),
        }[field.kind];
        if (field.kind !== 'graphic' && field.name !== 'FILLER')
          writeValue(
            field,
            data,
            field.offset,
            value ?? new Decimal(BigInt(sign + digits), field.scale),
            EBCDIC,
          );
        if (random.chance(damage))
          data[field.offset + random.between(0, field.length - 1)] = random.between(0, 255);
      }
      session.updater(database).store(record, data, () => undefined);
    }
  });
  return notebook;
}

describe('values through files', function () {
  this.timeout(30_000);

  for (const target of [
    't.csv',
    't.tsv',
    't.jsonl',
    't.xlsx',
    't.parquet',
    't.csv delimiter=;',
    't.dat ebcdic',
    't.dat ebcdic recfm=VB codepage=500',
  ]) {
    it(`keeps every value in ${target}`, async () => {
      const notebook = await things(1, 0);
      const before = picture(notebook.cv, 'KINDS');
      await notebook.ok(`%export KINDS.THING ${target}\n%reset empty\n${KINDS}`);
      await notebook.ok(`%load KINDS.THING ${target.replace(/ (recfm|delimiter)=\S+/, '')}`);
      assert.deepEqual(picture(notebook.cv, 'KINDS'), before);
    });
  }

  for (const path of ['all.zip', 'all.xlsx']) {
    it(`keeps every byte in ${path}, whether or not it is a number or a character`, async () => {
      const notebook = await things(2, 0.4);
      const before = picture(notebook.cv, 'KINDS');
      await notebook.ok(`%export KINDS ${path}\n%reset empty\n${KINDS}`);
      await notebook.ok(`%load KINDS ${path}`);
      assert.deepEqual(picture(notebook.cv, 'KINDS'), before);
    });
  }

  it('keeps the digits of a double that its field has room for, and drops only noise', async () => {
    const notebook = new TestNotebook();
    notebook.files.set(
      't.jsonl',
      '{"wide": 6903133638.524102, "packed": 0.30000000000000004, "doubled": 0.30000000000000004}',
    );
    await notebook.ok(KINDS);
    await notebook.ok('%load KINDS.THING t.jsonl\n%export KINDS.THING t.csv');
    const cells = new TextDecoder()
      .decode(notebook.files.get('t.csv') as Uint8Array)
      .split('\n')[1]
      .split(',');
    assert.deepEqual([cells[3], cells[4], cells[8]], ['0.30', '6903133638.524102', '0.30000000000000004']);
  });

  it('stores a plain number as the exact writer does, or leaves it to that', () => {
    const random = new Random(3);
    let stored = 0;
    for (let i = 0; i < 20_000; i++) {
      const picture = `${random.pick(['S', ''])}9(${random.between(1, 12)})${random.pick(['', 'V9', 'V99', 'V9(5)'])}`;
      const format = formatOf(picture, random.pick(['DISPLAY', 'COMP', 'COMP-3'] as const));
      const digits = (most: number) =>
        Array.from({ length: random.between(0, most) }, () => random.pick([0, 0, 1, 5, 9])).join('');
      const text = random.pick(['', '', '-']) + digits(12) + random.pick(['', `.${digits(4)}`]);
      const [quick, exact] = [0, 1].map(() => new Uint8Array(format.length + 2).fill(0x55));
      if (new PlainNumbers(format).store(text, 0, text.length, true, quick, 1)) {
        writeValue(format, exact, 1, text, EBCDIC);
        stored++;
      }
      assert.deepEqual(quick, exact, `${text} in ${picture} ${format.kind}`);
    }
    assert.ok(stored > 5000);
  });
});

describe('a load that does not fit', function () {
  this.timeout(30_000);
  const skills = (count: number) =>
    [
      'skill_id,skill_name,skill_description',
      ...Array.from({ length: count }, (_, i) => `${6000 + i},S${i},`),
    ].join('\n');

  it('is refused by a full area that the user defined', async () => {
    const notebook = new TestNotebook();
    notebook.files.set('skills.csv', skills(3999));
    const before = pageImages(notebook.cv.storage.areas());
    assert.match(await notebook.fails('%load EMPSCHM.SKILL skills.csv'), /The area is full \(status 1211\)/);
    assert.deepEqual(pageImages(notebook.cv.storage.areas()), before);
  });
});

describe('a load into a database file', () => {
  it("is there after the next open, with its named files and its owners' ROWIDs", async () => {
    const notebook = new TestNotebook();
    notebook.files.set('cover.csv', 'rowid,type,emp_coverage\nfirst,Q,23');
    await notebook.ok(
      '%open shop.idms\n%load EMPSCHM.COVERAGE cover.csv\n%%file claim.csv\npatient_sex,coverage_claims\nZ,first',
    );
    await notebook.ok('%reset empty\n%open shop.idms\n%load EMPSCHM.HOSPITAL-CLAIM claim.csv\n%verify');
    const query = `SELECT TYPE_0400 FROM COVERAGE, "HOSPITAL-CLAIM" WHERE "COVERAGE-CLAIMS" AND PATIENT_SEX_0430 = 'Z'`;
    assert.match(await notebook.ok(query), /\nQ\n1 row/);
  });
});
