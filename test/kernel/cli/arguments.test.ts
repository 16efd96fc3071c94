import assert from 'node:assert/strict';
import { VERSION } from '../../../kernel/session/about.js';
import { User } from './command.js';

describe('the command line', () => {
  it('prints its version and its help', async () => {
    const user = new User();
    assert.deepEqual(await user.type(['--version']), { code: 0, stdout: `${VERSION}\n`, stderr: '' });
    assert.match((await user.type(['--help'])).stdout, /install.*lab.*run.*start/s);
    assert.match((await user.type(['start', '--help'])).stdout, /<connection-file>/);
    const bare = await user.type([]);
    assert.deepEqual([bare.code, bare.stderr.startsWith('Usage: idms-kernel')], [2, true]);
  });

  for (const [args, message] of [
    [['instal'], "unknown command 'instal' (Did you mean install?)"],
    [['run'], "missing required argument 'notebook'"],
    [['run', 'a.ipynb', '--chek'], "unknown option '--chek' (Did you mean --check?)"],
    [['run', 'a.ipynb', 'b.ipynb'], "too many arguments for 'run'. Expected 1 argument but got 2."],
    [['start'], "missing required argument 'connection-file'"],
    [['install', '--user', '--prefix', 'p'], "option '--user' cannot be used with option '--prefix <dir>'"],
    [['install', '--prefix', ''], "option '--prefix <dir>' argument '' is invalid. It is empty."],
    [['lab', 'nowhere'], 'cannot open nowhere: no such file or directory.'],
  ]) {
    it(`refuses "${args.join(' ')}" in one line`, async () => {
      assert.deepEqual(await new User().type(args), {
        code: 2,
        stdout: '',
        stderr: `idms-kernel: ${message}\n`,
      });
    });
  }
});
