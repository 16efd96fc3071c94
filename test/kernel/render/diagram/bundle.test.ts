import assert from 'node:assert/strict';
import { renderDiagram } from '../../../../kernel/render/diagram/index.js';
import { TestNotebook } from '../../../support/notebook.js';
import { record, schema, set, SHAPES } from './schemas.js';

const wordsOf = (svg = '') => [...svg.matchAll(/<text[^>]*>(.*?)</g)].map(([, words]) => words).join('|');

describe('the bundle of a diagram', () => {
  it('holds one picture twice, with a background of its own, and is the same every time', () => {
    const bundle = renderDiagram(SHAPES.cycles);
    const [, address, alt] = /<img src="data:image\/svg\+xml;base64,(.*?)" alt="(.*?)"/.exec(
      bundle['text/html']!,
    )!;
    assert.equal(Buffer.from(address, 'base64').toString(), bundle['image/svg+xml']);
    assert.equal(alt, 'Bachman diagram of CYCLES version 1: 4 records, 5 sets, 1 area');
    assert.match(bundle['image/svg+xml']!, /^<svg xmlns=.*?<\/title><rect [^>]*fill="#ffffff"/);
    assert.doesNotMatch(bundle['image/svg+xml']!, /NaN|undefined|Infinity/);
    assert.deepEqual(renderDiagram(SHAPES.cycles), bundle);
  });

  it('writes records and sets of the demo in the classic notation', async () => {
    const { bundles } = await new TestNotebook().run('%diagram');
    const words = wordsOf(bundles[0]['image/svg+xml']);
    for (const expected of [
      'EMPLOYEE|415|F|120|CALC|EMP-ID-0415|DN|EMP-DEMO-REGION',
      'JOB|440|FC|296|CALC|JOB-ID-0440|DN|ORG-DEMO-REGION',
      'DENTAL-CLAIM|405|V|932|VIA|COVERAGE-CLAIMS|INS-DEMO-REGION',
      'DEPT-EMPLOYEE|NPO OA|ASC (EMP-LAST-NAME-0415,|EMP-FIRST-NAME-0415) DL',
      'SKILL-EXPERTISE|IO MA|DES (SKILL-LEVEL-0425) DF',
      'COVERAGE-CLAIMS|NP MA LAST',
    ])
      assert.ok(words.includes(expected), expected);
  });

  it('labels each member of a fork where their options differ', () => {
    const [owner, a, b] = [record('O'), record('A', 'X', ['K1', 'K2', 'K3']), record('B')];
    const words = wordsOf(
      renderDiagram(schema('S', [owner, a, b], [set('FORK', owner, [a, b], true)]))['image/svg+xml'],
    );
    assert.ok(words.includes('FORK|A:|NPO MA|ASC (K1, K2) DES (K3) DL|B:|NPO MA|ASC (B-ID) DL'), words);
  });

  it('shows a name as text, whatever is in it', () => {
    const bundle = renderDiagram(schema('"><b>', [record('<i>&')]));
    assert.doesNotMatch(bundle['image/svg+xml']! + bundle['text/html'], /<[bi]>/);
    assert.ok(wordsOf(bundle['image/svg+xml']).includes('&lt;i&gt;&amp;'));
  });

  it('says that a wide picture scrolls', () => {
    assert.match(renderDiagram(SHAPES['one owner of everything'])['text/html']!, /scroll sideways/);
  });

  it('refuses a schema that is too big, but draws a part of it', () => {
    const records = Array.from({ length: 1001 }, (_, i) => record(`R${i}`));
    assert.throws(() => renderDiagram(schema('BIG', records)), /has 1,001 records.* holds 1,000/);
    assert.match(
      renderDiagram(schema('BIG', records), { kind: 'record', names: ['R7'] })['text/plain'],
      /: 1 record,/,
    );
  });

  it('draws the only schema unasked, with the rarer options, and supplies it no segment', async () => {
    const notebook = new TestNotebook();
    await notebook.ok('%reset empty');
    await notebook.ok(`%%schema
      ADD SCHEMA NAME IS LIBRARY.
      ADD AREA NAME IS STACKS.
      ADD RECORD NAME IS SHELF LOCATION MODE IS DIRECT WITHIN AREA STACKS.
        02 SHELF-MARK PIC X(6).
      ADD RECORD NAME IS BOOK
        LOCATION MODE IS CALC USING (AUTHOR TITLE) DUPLICATES ARE LAST WITHIN AREA STACKS.
        02 AUTHOR PIC X(20).
        02 TITLE PIC X(30).
      ADD SET NAME IS SHELF-BOOK ORDER IS PRIOR MODE IS CHAIN LINKED TO PRIOR
        OWNER IS SHELF MEMBER IS BOOK MANDATORY MANUAL.
      ADD SET NAME IS TITLE-NDX ORDER IS SORTED MODE IS INDEX BLOCK CONTAINS 10 KEYS
        OWNER IS SYSTEM WITHIN AREA STACKS
        MEMBER IS BOOK INDEX DBKEY POSITION IS OMITTED MANDATORY AUTOMATIC
        KEY IS (TITLE ASCENDING AUTHOR DESCENDING) DUPLICATES ARE BY DBKEY.
      VALIDATE.`);
    const { version } = notebook.cv.catalog;
    const { outputs, text } = await notebook.run('%diagram');
    assert.match(text, /^SHELF +\d+ +F +8 +DIRECT +STACKS$/m);
    assert.match(text, /^BOOK +\d+ +F +52 +CALC +AUTHOR, TITLE +DL +STACKS$/m);
    assert.match(text, /^SHELF-BOOK +SHELF +BOOK +NP MM +PRIOR$/m);
    assert.match(text, /^TITLE-NDX +SYSTEM \(STACKS\) +BOOK +- MA +ASC \(TITLE\) DES \(AUTHOR\) DD$/m);
    assert.equal(outputs.length, 1);
    assert.equal(notebook.cv.catalog.version, version);
    assert.equal(notebook.cv.segments.homeOf('LIBRARY'), undefined);

    await notebook.ok(`%%schema
      ADD SCHEMA NAME IS ANNEX. ADD AREA NAME IS CELLAR.
      ADD RECORD NAME IS CRATE LOCATION MODE IS DIRECT WITHIN AREA CELLAR. 02 MARK PIC X(8).
      VALIDATE.`);
    assert.match(
      await notebook.fails('%diagram'),
      /needs the name of a schema.\nThere are ANNEX and LIBRARY/,
    );
    assert.match(await notebook.ok('%diagram annex'), /^ANNEX version 1: 1 record, 0 sets, 1 area/);
  });
});
