import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  linkSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NodeFiles } from '../../../kernel/session/node-files.js';

describe('NodeFiles', () => {
  let directory: string;
  let files: NodeFiles;
  beforeEach(() => {
    files = new NodeFiles((directory = mkdtempSync(join(tmpdir(), 'idms-files-'))));
    writeFileSync(join(directory, 'a.idms'), 'old');
  });
  afterEach(() => rmSync(directory, { recursive: true }));

  it('keeps a file to one process, by any name, until that process is gone', async () => {
    const source = `import { NodeFiles } from ${JSON.stringify(import.meta.resolve('../../../kernel/session/node-files.ts'))};
      new NodeFiles(process.argv[1]).openFile('a.idms', 'update'); console.log('open'); process.stdin.resume();`;
    const holder = spawn(process.execPath, [
      '--import',
      'tsx',
      '--input-type=module',
      '-e',
      source,
      directory,
    ]);
    try {
      await once(holder.stdout, 'data');
      symlinkSync('a.idms', join(directory, 'link.idms'));
      for (const path of ['a.idms', 'link.idms']) {
        assert.throws(
          () => files.openFile(path, 'update'),
          new RegExp(`open in another kernel \\(process ${holder.pid}\\)`),
        );
        assert.throws(() => files.createFile(path, () => undefined), /open in another kernel/);
      }
    } finally {
      holder.kill('SIGKILL');
      await once(holder, 'exit');
    }
    files.openFile('a.idms', 'update').close();
    assert.deepEqual(readdirSync(directory).sort(), ['a.idms', 'link.idms']);
  });

  it('does not update a file that has a hard link, which a lock would not cover', () => {
    linkSync(join(directory, 'a.idms'), join(directory, 'b.idms'));
    assert.throws(() => files.openFile('b.idms', 'update'), /b\.idms has another name too/);
    files.openFile('b.idms', 'read').close();
    rmSync(join(directory, 'a.idms'));
    files.openFile('b.idms', 'update').close();
  });

  it('replaces a file only when the new one is whole', () => {
    const fill = (file: { write(at: number, bytes: Uint8Array): void }) => file.write(0, Buffer.from('new'));
    assert.throws(
      () => files.createFile('a.idms', (file) => (fill(file), assert.fail('cut short'))),
      /cut short/,
    );
    assert.deepEqual(
      [readdirSync(directory), readFileSync(join(directory, 'a.idms'), 'utf8')],
      [['a.idms'], 'old'],
    );
    files.createFile('a.idms', fill);
    assert.equal(readFileSync(join(directory, 'a.idms'), 'utf8'), 'new');
  });

  it('does not report a sync to a file that has been deleted', () => {
    const file = files.openFile('a.idms', 'update');
    rmSync(join(directory, 'a.idms'));
    assert.throws(() => file.sync(), /deleted or replaced while it was open/);
    file.close();
  });
});
