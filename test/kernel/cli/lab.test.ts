import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { labArguments } from '../../../kernel/cli/lab-arguments.js';
import { TOUR, User } from './command.js';

describe("JupyterLab's arguments", () => {
  const desk = { root: '/n', file: 'my #1.ipynb', asRoot: false, hasDisplay: true };

  it('listen on loopback, and open the notebook', () => {
    assert.deepEqual(labArguments(desk, ['--port=9']), [
      '--ServerApp.ip=127.0.0.1',
      '--ServerApp.root_dir=/n',
      '--LabApp.default_url=/lab/tree/my%20%231.ipynb',
      '--port=9',
    ]);
  });

  it('allow root, and open no browser without a display', () => {
    const args = labArguments({ ...desk, asRoot: true, hasDisplay: false }, []);
    assert.deepEqual(args.slice(3), ['--allow-root', '--no-browser']);
  });

  it('give no setting twice', () => {
    const own = [
      '--ip',
      'localhost',
      '--notebook-dir=/m',
      '--LabApp.default_url=/lab',
      '--allow-root',
      '--no-browser',
    ];
    assert.deepEqual(labArguments({ ...desk, asRoot: true, hasDisplay: false }, own), own);
  });

  it('refuse another address, or an empty token', () => {
    for (const extra of [['--ip=0.0.0.0'], ['--ip', '*'], ['--ServerApp.ip='], ['--ip=127.0.0.1.example']]) {
      assert.throws(() => labArguments(desk, extra), /loopback only/);
    }
    for (const extra of [
      ['--IdentityProvider.token='],
      ["--ServerApp.token=''"],
      ['--NotebookApp.token', ''],
    ]) {
      assert.throws(() => labArguments(desk, extra), /keeps Jupyter's token/);
    }
    assert.ok(
      labArguments(desk, ['--IdentityProvider.token=mine']).includes('--IdentityProvider.token=mine'),
    );
  });
});

describe('idms-kernel lab', () => {
  /** Stands for JupyterLab: prints what it was given. */
  const ECHO = `[ "$2" = --version ] && exit; printf '%s\\n' "$@" "$JUPYTER_PATH"; exit 7`;

  /** Stands for Python: logs each module that it is asked to run, and makes a "venv" that holds itself. */
  const python = (pipExit) => `
    [ "$1" = -c ] && exit
    echo "$2" >> "$HOME/log"
    case "$2" in
      venv) /bin/mkdir -p "$4/bin"; /bin/cp "$0" "$4/bin/python";;
      pip) exit ${pipExit};;
    esac`;

  let user;
  beforeEach(() => {
    user = new User();
    user.env.XDG_DATA_HOME = user.path('data');
  });

  it('runs the jupyter on PATH on a copy of the notebooks, and keeps what the user did to it', async () => {
    user.provide('jupyter', ECHO);
    const { code, stdout } = await user.type(['lab', '--', '--port=9999'], { JUPYTER_PATH: '/mine' });
    const [copy, specs] = [user.path('data/idms-kernel/notebooks'), user.path('data/idms-kernel/jupyter')];
    const words = stdout.trim().split('\n');
    assert.equal(code, 7);
    assert.deepEqual(words.slice(0, 4), [
      'lab',
      '--ServerApp.ip=127.0.0.1',
      `--ServerApp.root_dir=${copy}`,
      '--LabApp.default_url=/lab/tree/tour.ipynb',
    ]);
    assert.deepEqual(words.slice(-2), ['--port=9999', `${specs}:/mine`]);
    assert.ok(existsSync(`${specs}/kernels/idms/kernel.json`));
    assert.deepEqual(readFileSync(`${copy}/tour.ipynb`), readFileSync(TOUR));

    writeFileSync(`${copy}/tour.ipynb`, 'my work');
    await user.type(['lab']);
    assert.equal(readFileSync(`${copy}/tour.ipynb`, 'utf8'), 'my work');
  });

  it("opens the user's notebook where it lies", async () => {
    user.provide('jupyter', ECHO);
    const { stdout } = await user.type(['lab', user.save('mine.ipynb', '')]);
    assert.ok(stdout.includes(`root_dir=${user.home}\n--LabApp.default_url=/lab/tree/mine.ipynb\n`));
  });

  it('makes a virtual environment once, and again if that was cut short', async () => {
    user.provide('jupyter', 'exit 127');
    user.provide('python3', python(1));
    assert.match((await user.type(['lab', '.'])).stderr, /pip could not install jupyterlab/);
    user.provide('python3', python(0));
    for (let launch = 0; launch < 2; launch++) assert.equal((await user.type(['lab', '.'])).code, 0);
    assert.equal(readFileSync(user.path('log'), 'utf8'), 'venv\npip\nvenv\npip\njupyterlab\njupyterlab\n');
  });

  it('with no Python, says so and runs the tour in the terminal', async function () {
    this.timeout(120_000);
    const { code, stdout, stderr } = await user.type(['lab']);
    assert.match(
      stderr,
      /^idms-kernel: JupyterLab needs Python .* Running the tour in the terminal instead\.\n$/,
    );
    assert.match(stdout, /│ %%dmlo/);
    assert.equal(code, 0);
  });

  it("with no Python, does not run the user's own notebook unasked", async () => {
    const { code, stdout, stderr } = await user.type(['lab', user.save('mine.ipynb', '')]);
    assert.deepEqual([code, stdout], [2, '']);
    assert.match(stderr, /needs Python .* `idms-kernel run NOTEBOOK` works without/);
  });
});
