/** The example notebooks, each in a copy of their folder, since some write files. */
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TOUR, User } from './kernel/cli/command.js';

const folder = dirname(TOUR);

describe('the notebooks', () => {
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.ipynb'))) {
    it(`${name} gives its stored outputs, and can be run twice over in one kernel`, async function () {
      this.timeout(120_000);
      const user = new User();
      const path = join(user.path('notebooks'), name);
      cpSync(folder, dirname(path), { recursive: true });
      const once = await user.type(['run', path, '--check']);
      assert.equal(once.stderr, `idms-kernel: Every output of ${path} is the same as the stored one.\n`);
      assert.equal(once.code, 0);

      const notebook = JSON.parse(readFileSync(path, 'utf8'));
      const again = notebook.cells.map((cell) => ({ ...cell, id: `${cell.id}-again` }));
      const doubled = JSON.stringify({ ...notebook, cells: [...notebook.cells, ...again] });
      const twice = await user.type(['run', user.save(join('notebooks', 'twice.ipynb'), doubled)]);
      assert.deepEqual([twice.code, twice.stderr], [0, '']);
    });
  }
});
