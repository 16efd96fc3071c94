/**
 * Runs every `*.cells` file under test/, each in a new kernel, and compares what its cells print with what is
 * recorded there. A script is cells like this one:
 *
 *     >>> What the cell shows
 *     SELECT COUNT(*) FROM OFFICE;
 *     ---
 *     the recorded text
 *
 * `RECORD=1 npx mocha test/cell-scripts.test.ts -g NAME` writes what the cells print now into the script.
 * Check that against the rule before you keep it.
 */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TestNotebook } from './support/notebook.js';

const root = import.meta.dirname;
const scripts = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.cells'),
);

describe('cell scripts', () => {
  for (const name of scripts.sort()) {
    it(name, async () => {
      const path = join(root, name);
      const recorded = readFileSync(path, 'utf8');
      const cells = recorded.split(/^(?=>>>)/m);
      const preamble = recorded.startsWith('>>>') ? '' : cells.shift();
      assert.ok(cells.length > 0, 'The script has no cell.');
      const notebook = new TestNotebook(dirname(path));
      const results = [];
      for (const cell of cells) {
        const [title, ...lines] = cell.split(/^---$/m)[0].trimEnd().split('\n');
        const { text } = await notebook.run(lines.join('\n'));
        results.push(`${[title, ...lines, '---', text].join('\n').trimEnd()}\n`);
      }
      const actual = preamble + results.join('\n');
      if (process.env.RECORD) writeFileSync(path, actual);
      else assert.equal(actual, recorded);
    });
  }
});
