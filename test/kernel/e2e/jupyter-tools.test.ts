import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TOUR, User, watch } from '../cli/command.js';
import { INSTALL_TIMEOUT, jupyterTools } from './python.js';

describe("Jupyter's own tools, on the installed kernelspec", function () {
  this.timeout(180_000);
  let user, venv;

  before(async function () {
    this.timeout(INSTALL_TIMEOUT);
    [user, venv] = [new User(), jupyterTools()];
    await user.type(['install']);
  });

  async function python(...args) {
    const { code, stderr } = await watch(venv.python, args, { cwd: user.home, env: user.env }).ended;
    assert.equal(code, 0, stderr);
    return stderr;
  }

  it('jupyter_kernel_test passes, and skips nothing', async () => {
    assert.match(await python(join(import.meta.dirname, 'conformance.py')), /Ran 13 tests.*\n\nOK\n/);
  });

  it('nbclient runs the tour, and gets the outputs that `run` gets', async () => {
    copyFileSync(TOUR, user.path('tour.ipynb'));
    await python(join(venv.bin, 'jupyter-execute'), '--inplace', 'tour.ipynb');
    const { code, stderr } = await user.type(['run', 'tour.ipynb', '--check']);
    assert.equal(code, 0, stderr);
  });

  it('nbformat finds what `run` writes valid, and would save it unchanged', async () => {
    await user.type(['run', TOUR, '--output', 'ours.ipynb']);
    await python(
      '-c',
      'import nbformat as n; b = n.read("ours.ipynb", 4); n.validate(b); n.write(b, "theirs.ipynb")',
    );
    assert.equal(
      readFileSync(user.path('ours.ipynb'), 'utf8'),
      readFileSync(user.path('theirs.ipynb'), 'utf8'),
    );
  });
});
