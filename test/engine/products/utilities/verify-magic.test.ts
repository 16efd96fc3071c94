import assert from 'node:assert/strict';
import { TestNotebook } from '../../../support/notebook.js';

/** The demo, with a wrong page number in the header of every written page of one area. */
async function damaged() {
  const notebook = new TestNotebook();
  await notebook.ok('%reset');
  const pages = [...notebook.cv.storage.area('EMPDEMO', 'ORG-DEMO-REGION')!.pages()];
  for (const page of pages) page.view.setUint32(page.base, 7);
  return { notebook, pages };
}

describe('%verify', () => {
  it('passes the demo, and counts its pages', async () => {
    const notebook = new TestNotebook();
    const text = await notebook.ok('%verify');
    const pages = notebook.cv.storage.areas('EMPDEMO').reduce((sum, area) => sum + area.written, 0);
    assert.match(text, new RegExp(`^EMPDEMO +${pages} `, 'm'));
    assert.match(text, /^No damage/m);
  });

  it('says so when nothing is stored', async () => {
    assert.match(await new TestNotebook().ok('%reset empty\n%verify'), /nothing to verify/);
  });

  it('lists the faults, and then fails the cell', async () => {
    const { notebook, pages } = await damaged();
    const text = await notebook.fails('%config maxrows=0\n%verify');
    for (const { number } of pages)
      assert.ok(
        text.includes(`EMPDEMO.ORG-DEMO-REGION  ${number}  page  The header has page number 7.`),
        text,
      );
    assert.match(text, new RegExp(`\nError: The database is damaged: %verify found ${pages.length} faults`));
  });

  it('says how many faults it leaves out', async () => {
    const { notebook, pages } = await damaged();
    const text = await notebook.fails('%config maxrows=2\n%verify');
    assert.equal(text.match(/The header has/g)?.length, 2);
    assert.ok(text.includes(`of which the last ${pages.length - 2} are left out. %config maxrows=0`), text);
  });
});
