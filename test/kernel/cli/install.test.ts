import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, User } from './command.js';

describe('idms-kernel install', () => {
  const userFolder = process.platform === 'darwin' ? 'Library/Jupyter' : '.local/share/jupyter';

  it('writes a kernelspec with absolute paths and logos, with no Python, as often as it is asked', async () => {
    const user = new User();
    const folder = user.path(userFolder, 'kernels/idms');
    for (const args of [['install'], ['install', '--user']]) {
      const stdout = `Installed the kernel "idms" in ${folder}\n`;
      assert.deepEqual(await user.type(args), { code: 0, stdout, stderr: '' });
    }
    const spec = JSON.parse(readFileSync(join(folder, 'kernel.json'), 'utf8'));
    assert.deepEqual(spec.argv, [process.execPath, CLI, 'start', '{connection_file}']);
    assert.deepEqual([spec.display_name, spec.language, spec.interrupt_mode], ['IDMS', 'idms', 'message']);
    assert.deepEqual(readdirSync(folder), [
      'kernel.json',
      'logo-32x32.png',
      'logo-64x64.png',
      'logo-svg.svg',
    ]);
  });

  for (const [args, variable, folder] of [
    [['--prefix', 'env'], 'UNUSED', 'env/share/jupyter'],
    [['--sys-prefix'], 'VIRTUAL_ENV', 'env/share/jupyter'],
    [['--sys-prefix'], 'CONDA_PREFIX', 'env/share/jupyter'],
    [['--user'], 'JUPYTER_DATA_DIR', 'env'],
  ]) {
    it(`follows ${args[0]}${variable === 'UNUSED' ? '' : ` to ${variable}`}`, async () => {
      const user = new User();
      await user.type(['install', ...args], { [variable]: user.path('env') });
      assert.ok(existsSync(user.path(folder, 'kernels/idms/kernel.json')));
      assert.deepEqual(readdirSync(user.home), ['env']);
    });
  }

  it('says why it cannot', async () => {
    const user = new User();
    assert.match(
      (await user.type(['install', '--sys-prefix'])).stderr,
      /^idms-kernel: .* no Python environment.*\n$/,
    );
    const { code, stderr } = await user.type(['install', '--prefix', user.save('file', '')]);
    assert.equal(code, 2);
    assert.match(stderr, /^idms-kernel: cannot write .*kernels\/idms: not a directory\.\n$/);
  });
});
