/** Files as people save them, text that must stay text, and runs that must be stopped. */
import assert from 'node:assert/strict';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { TestNotebook } from '../../../support/notebook.js';
import { reportsOf } from './support.js';

describe('Culprit and its files', () => {
  let notebook: TestNotebook;
  before(() => {
    notebook = new TestNotebook();
  });
  const cell = (option = 'in', input = 'IN 10', start = 1) =>
    `%%culprit SYS010=${option}\n ${input}\n REC NAME ${start} 6\n 01510001 NAME\n 01510008 '|'`;
  const expected = [['ANN    |', 'ZOË    |']];

  const forms = {
    clean: 'ANN\nZOË\n',
    'with no final newline': 'ANN\nZOË',
    'with CRLF, a byte order mark and empty lines at the end': '\uFEFFANN\r\nZOË\r\n\r\n\r\n',
    'with blanks and tabs beyond the record': 'ANN             \nZOË\t\t\n',
    'with a combining accent': 'ANN\nZOE\u0308\n',
    'in Windows-1252': Buffer.from('ANN\nZOË\n', 'latin1'),
    'in UTF-16': Buffer.from('\uFEFFANN\r\nZOË\r\n', 'utf16le'),
  };
  for (const [name, content] of Object.entries(forms)) {
    it(`reads a text file ${name}`, async () => {
      notebook.files.set('in', content);
      assert.deepEqual(await reportsOf(notebook, cell()), expected);
    });
  }

  it('reads variable-length records, as bytes and as text', async () => {
    const record = (text) => [0, text.length + 4, 0, 0, ...EBCDIC.encode(text)];
    notebook.files.set('in', Uint8Array.from([...record('ANN'), ...record('ZOË')]));
    assert.deepEqual(await reportsOf(notebook, cell('in,EBCDIC', 'IN 10 V', 5)), expected);
    notebook.files.set('in', forms.clean);
    assert.deepEqual(await reportsOf(notebook, cell('in', 'IN 10 V', 5)), expected);
  });

  it('refuses what it cannot read whole', async () => {
    notebook.files.set('in', new Uint8Array(25).fill(0xc1));
    assert.match(await notebook.fails(cell('in,ebcdic')), /Record 3 of in has only 5 of its 10 bytes/);
    notebook.files.set('in', 'ANN\n日本\n');
    assert.match(await notebook.fails(cell()), /Record 2 of in has the character 日 \(U\+65E5\)/);
    notebook.files.set('in', Uint8Array.of(0xc1, 0x00, 0x1c));
    assert.match(await notebook.fails(cell()), /add ,ebcdic/);
    assert.match(await notebook.fails(cell('absent')), /There is no file absent[^]*line 1, column 18/);
  });

  it('keeps literals and data as text, in its code and in its page', async () => {
    const literal = '`${1}`");\\ <b>';
    const deck = `%%culprit\n IN 8\n REC T 1 8\n 01510001 '${literal}'\n 01510020 T\n//SYS010 DD *\n<script>`;
    assert.deepEqual(await reportsOf(notebook, deck), [[`${literal.padEnd(19)}<script>`]]);
    const { bundles } = await notebook.run(deck);
    assert.doesNotMatch(bundles.map((bundle) => bundle['text/html']).join(), /<script>|<b>/);
  });

  for (const loop of ['017010 B 10', '018010 PERFORM 10', '017010 RELS\n 017    B 10']) {
    it(`can be interrupted in ${JSON.stringify(loop)}`, async () => {
      const fresh = new TestNotebook();
      let polls = 0;
      fresh.interrupted = () => ++polls > 5;
      const { failure } = await fresh.run(`%%culprit\n IN 1\n 01510001 'A'\n ${loop}\n//SYS010 DD *\nA`);
      assert.equal(failure?.ename, 'Interrupted');
      assert.equal(fresh.cv.sessions.size, 0);
    });
  }
});
