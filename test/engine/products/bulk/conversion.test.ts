/** Values keep their meaning on the way to another layout, and whatever the place or spelling of their sign. */
import assert from 'node:assert/strict';
import { strToU8, zipSync } from 'fflate';
import { fromHex, toHex } from '../../../../engine/base/bytes.js';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { TestNotebook } from '../../../support/notebook.js';

const schema = (fields: string, version = 1, rest = '') => `%%schema
ADD SCHEMA S VERSION ${version}. ADD AREA A.
ADD RECORD R LOCATION MODE IS ${fields.includes('K PIC') ? 'CALC USING K DUPLICATES NOT ALLOWED' : 'DIRECT'} WITHIN AREA A.
${fields} ${rest} VALIDATE.`;

async function holding(fields: string, hex: string, rest = '') {
  const notebook = new TestNotebook();
  notebook.files.set('r.dat', fromHex(hex.replaceAll(' ', ''))!);
  await notebook.ok(schema(fields, 1, rest));
  const said = hex === '' ? '' : await notebook.ok('%load S.R r.dat ebcdic recfm=F');
  return { notebook, said };
}

async function written(notebook: TestNotebook, words: string) {
  await notebook.ok(`%export S.R out.${words}`);
  return notebook.files.get(`out.${words.split(' ')[0]}`) as Uint8Array;
}

const stored = async (notebook: TestNotebook) => toHex(await written(notebook, 'dat ebcdic'));
const lines = async (notebook: TestNotebook) =>
  new TextDecoder()
    .decode(await written(notebook, 'csv'))
    .trimEnd()
    .split('\n')
    .slice(1);

async function converted(before: string, hex: string, after: string, path: string, options = '') {
  const { notebook } = await holding(before, hex);
  await notebook.ok(schema(after, 2));
  await notebook.ok(`%export S-STORED ${path}`);
  await notebook.ok('%%sql\nFORMAT SEGMENT S;');
  return { notebook, ...(await notebook.run(`%load S ${path} ${options}`)) };
}

describe('a conversion to another layout', function () {
  this.timeout(20_000);

  for (const [before, hex, after, expected] of [
    ['S9(3)V99 COMP-3', '12345F', 'S9(3)V99 COMP-3', '12345F'],
    ['S9(4)V9 COMP-3', '00125F', 'S9(3)V99 COMP-3', '01250C'],
    ['S9(3)V99 COMP-3', '12345F', 'S9(5)V99 COMP-3', '0012345C'],
    ['S999', 'F1F2F3', 'S9(5) COMP-3', '00123C'],
    ['999', 'F1F2D3', 'S9(4) COMP', 'FF85'],
    ['S999', 'F1F2F3', 'X(5)', 'F1F2F34040'],
    ['S999', 'F0F0D0', 'S999', 'F0F0D0'],
    ['S999', '404040', 'S9(5)', '4040404040'],
    ['S999', 'F1F2D3', 'S999 SIGN LEADING SEPARATE', '60F1F2F3'],
    ['X(4)', '00000000', 'X(12)', '000000004040404040404040'],
    ['X(4)', 'C1004040', 'XX', 'C100'],
    ['X(5)', toHex(EBCDIC.encode("X'00'")), 'X(6)', toHex(EBCDIC.encode("X'00' "))],
  ]) {
    it(`makes X'${expected}' in ${after} of X'${hex}' in ${before}`, async () => {
      for (const path of ['all.zip', 'all.xlsx']) {
        const { notebook, text } = await converted(`02 F PIC ${before}.`, hex, `02 F PIC ${after}.`, path);
        assert.equal(await stored(notebook), expected, text);
      }
    });
  }

  for (const [before, hex, after, message] of [
    ['S9(3)V99 COMP-3', '12345F', 'S9(2)V999 COMP-3', /123\.45 is too great for 2 whole digits/],
    ['X(4)', 'C100C2C3', 'XX', /The cell has 4 bytes in hex, and F takes 2/],
    ['S999', 'C1C2C3', 'S9(4)', /The cell has 3 bytes in hex, and F takes 4/],
  ] as const) {
    it(`refuses X'${hex}' of ${before} for ${after}`, async () => {
      const { failure, text } = await converted(`02 F PIC ${before}.`, hex, `02 F PIC ${after}.`, 'all.zip');
      assert.ok(failure);
      assert.match(text, message);
    });
  }

  it('gives a way round a FILLER of another length, and round a new name', async () => {
    const args = [
      '02 F PIC X. 02 FILLER PIC X.',
      'C1C2',
      '02 G PIC X. 02 FILLER PIC XX.',
      'all.zip',
    ] as const;
    assert.match((await converted(...args)).text, /G=F says what it holds/);
    assert.match((await converted(...args, 'G=F')).text, /skip=R\.FILLER leaves the column out/);
    assert.equal(await stored((await converted(...args, 'G=F skip=R.FILLER')).notebook), 'C14040');
    assert.match(
      (await converted(...args, 'G=F skip=FILLER,NOPE')).text,
      /no sheet or column to skip named NOPE/,
    );
    assert.match((await converted(...args, 'G=F H=F skip=FILLER')).text, /nor element or set, named H/);
  });

  it('leaves out a table that is no record when it is told to', async () => {
    const { notebook } = await holding('02 F PIC X.', '');
    notebook.files.set('all.zip', zipSync({ 'notes.csv': strToU8('Draft'), 'r.csv': strToU8('f\nA') }));
    assert.match(await notebook.fails('%load S all.zip'), /skip=notes leaves it out/);
    await notebook.ok('%load S all.zip skip=Notes');
    assert.equal(await stored(notebook), 'C1');
  });

  it('is the way forward for a CALC key that gains a sign', async () => {
    const { notebook } = await holding('02 K PIC 999.', 'F0F1F2');
    await notebook.ok(schema('02 K PIC S999.', 2));
    assert.match(
      await notebook.fails('%%dmlo S\nOBTAIN FIRST R WITHIN A'),
      /%%reorg cannot make this change/,
    );
    const after = (await converted('02 K PIC 999.', 'F0F1F2', '02 K PIC S999.', 'all.zip')).notebook;
    assert.equal(await stored(after), 'F0F1C2');
  });
});

describe('a signed CALC key with sign F', () => {
  const MEMBER = `ADD RECORD M LOCATION MODE IS VIA R-M SET WITHIN AREA A. 02 N PIC 9.
    ADD SET R-M ORDER IS LAST MODE IS CHAIN LINKED TO PRIOR OWNER IS R MEMBER IS M MANDATORY AUTOMATIC.`;

  it("draws a warning, is found as an owner by its number, and is that number's duplicate", async () => {
    const { notebook, said } = await holding('02 K PIC S999 COMP-3.', '011C 012F', MEMBER);
    assert.match(said, /r\.dat, record 2: K has sign F, .* compares CALC keys as bytes/);
    assert.match((await notebook.run('%%dmlo S\nMOVE 12 TO K\nOBTAIN CALC R')).text, /STATUS=0326/);
    assert.match(await notebook.ok('SELECT K FROM S.R WHERE K = 12'), /12\n1 row/);
    notebook.files.set('m.csv', 'n,r_m\n1,12\n2,11').set('r.csv', 'k\n13\n12');
    await notebook.ok('%load S.M m.csv');
    assert.match(await notebook.ok('SELECT K, N FROM S.R, S.M WHERE "R-M" ORDER BY K'), /11 +2\n *12 +1\n/);
    assert.match(await notebook.fails('%load S.R r.csv'), /line 3, .*A stored R has K 12 too/);
  });

  it('stays apart from sign C in one file, and through an export', async () => {
    const { notebook } = await holding('02 K PIC S999 COMP-3.', '012C 012F');
    await notebook.ok('%export S all.zip\n%load S all.zip replace');
    assert.deepEqual((await lines(notebook)).sort(), ['12', "12 X'012F'"]);
  });
});

describe('a number that is held as text', () => {
  for (const [clause, cells, hex] of [
    ['S99V9 SIGN LEADING', ['-12.3', '4.0'], 'D1F2F3 C0F4F0'],
    ['S9 SIGN LEADING', ['-1', '4'], 'D1 C4'],
    ['S99V9 SIGN LEADING SEPARATE', ['-12.3', '4.0'], '60F1F2F3 4EF0F4F0'],
    ['S99V9 SIGN TRAILING SEPARATE', ['-12.3', '0.0'], 'F1F2F360 F0F0F04E'],
    ['99V9 BLANK WHEN ZERO', ['0.0', '4.0'], '404040 F0F4F0'],
  ] as const) {
    it(`is loaded, exported and generated as a number: ${clause}`, async () => {
      const { notebook } = await holding(`02 F PIC ${clause}.`, '');
      notebook.files.set('r.csv', `f\n${cells.join('\n')}`).set('bad.csv', 'f\nab');
      await notebook.ok('%load S.R r.csv');
      assert.equal(await stored(notebook), hex.replace(' ', ''));
      assert.deepEqual(await lines(notebook), cells);
      assert.match(await notebook.fails('%load S.R bad.csv'), /line 2, column 1 \(f\): 'ab' is not a number/);
      await notebook.ok('%%sql\nFORMAT SEGMENT S;');
      await notebook.ok('%generate S');
      const made = await lines(notebook);
      assert.ok(made.length > 0);
      for (const line of made) assert.match(line, /^-?\d+(\.\d)?$/);
    });
  }

  it('keeps bytes that no load would write', async () => {
    const hex = '60F0F0 4040F1 404040 F1F2F3';
    const { notebook } = await holding('02 F PIC S99 SIGN LEADING SEPARATE.', hex);
    await notebook.ok('%export S all.zip\n%load S all.zip replace');
    assert.equal(await stored(notebook), hex.replaceAll(' ', ''));
  });
});

describe('mainframe records with more than their layout', () => {
  it('are not taken for blank records where they are padded', async () => {
    const { notebook } = await holding('02 F PIC X(8).', '');
    notebook.files.set('r.dat', EBCDIC.encode('ONE'.padEnd(80) + 'TWO'.padEnd(80)));
    assert.match(await notebook.fails('%load S.R r.dat ebcdic'), /padded to 80 bytes.*\n.*lrecl=80/);
    await notebook.ok('%load S.R r.dat ebcdic lrecl=80');
    assert.deepEqual(await lines(notebook), ['ONE', 'TWO']);
  });

  it('draw a warning for data beyond their count', async () => {
    const { said } = await holding(
      '02 N PIC 9. 02 F PIC X OCCURS 0 TO 3 DEPENDING ON N.',
      'F1C14040 F1C1C240',
    );
    assert.match(said, /record 2: N is 1, and there is data after that many occurrences of F/);
  });
});

describe('an export', () => {
  it('of one column loads back, whatever delimiters its text has', async () => {
    const { notebook } = await holding('02 F PIC X(3).', toHex(EBCDIC.encode('A|BC|DE;F')));
    const before = await stored(notebook);
    await notebook.ok('%export S.R r.csv\n%%sql\nFORMAT SEGMENT S;');
    await notebook.ok('%load S.R r.csv');
    assert.equal(await stored(notebook), before);
  });

  it('does not replace a database or a backup', async () => {
    const { notebook } = await holding('02 F PIC X.', 'C1');
    await notebook.ok("%save one\n%%sql\nBACKUP SEGMENT S TO 'two';");
    const before = new Map(notebook.files);
    assert.match(
      await notebook.fails('%export S.R one format=csv'),
      /one is a database, so it was not replaced/,
    );
    assert.match(await notebook.fails('%export S.R two ebcdic'), /two is a backup, so it was not replaced/);
    assert.deepEqual(notebook.files, before);
  });
});
