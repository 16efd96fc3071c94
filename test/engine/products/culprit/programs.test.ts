/** Whole programs, each in a folder with its input and the lines that Culprit's rules give for it. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestNotebook } from '../../../support/notebook.js';
import { collapsed, reportsOf } from './support.js';

const root = join(import.meta.dirname, 'programs');
/** The rules do not fix the gaps between relative columns. */
const LOOSE = ['relative-headers-select'];

describe('Culprit programs', () => {
  for (const name of readdirSync(root)) {
    it(name, async () => {
      const folder = join(root, name);
      const read = (file) => readFileSync(join(folder, file), 'utf8');
      const files = readdirSync(folder);
      const notebook = new TestNotebook(folder);
      let options = 'SYS010=input.txt';
      if (files.includes('input2.txt')) options += ' SYS011=input2.txt';
      if (files.includes('input.hex')) {
        notebook.files.set('input.bin', Buffer.from(read('input.hex').replace(/\s/g, ''), 'hex'));
        options = 'SYS010=input.bin,ebcdic';
      }
      const lines = (await reportsOf(notebook, `%%culprit file=program.cul ${options}`)).flat();
      assert.deepEqual(
        LOOSE.includes(name) ? lines.map(collapsed) : lines,
        read('expected.txt').trimEnd().split('\n'),
      );
    });
  }
});

describe('The Culprit page', () => {
  it('has examples that run', async () => {
    const page = readFileSync(join(import.meta.dirname, '../../../../docs/culprit.md'), 'utf8');
    const cells = page.match(/^%%culprit\n[^`]*/gm) ?? [];
    assert.equal(cells.length, 2);
    for (const cell of cells) assert.ok((await reportsOf(new TestNotebook(), cell))[0].length > 3, cell);
  });
});
