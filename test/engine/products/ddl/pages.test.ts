import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestNotebook } from '../../../support/notebook.js';

describe('the pages on DDL', () => {
  it('have examples that run, one after another, with no warning', async () => {
    const cells = ['ddl.md', 'physical.md'].flatMap(
      (page) =>
        readFileSync(join(import.meta.dirname, '../../../../docs', page), 'utf8').match(/^%%\w+\n[^`]*/gm) ??
        [],
    );
    assert.equal(cells.length, 4);
    const notebook = new TestNotebook();
    for (const cell of cells) assert.doesNotMatch(await notebook.ok(cell), /stderr/);
    await notebook.ok('%generate LIBRARY\n%verify');
    assert.equal(notebook.cv.segments.homeOf('LIBRARY'), 'BRANCH');
  });
});
