import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { Random } from '../../../../engine/base/random.js';
import { verify } from '../../../../engine/products/utilities/index.js';
import { testHost } from '../../../support/engine.js';
import { committedCount, openDiary, PATH } from './workload.js';

describe('a process that is killed', function () {
  this.timeout(600_000);
  const scratch = mkdtempSync(join(tmpdir(), 'idms-kill-'));
  after(() => rmSync(scratch, { recursive: true }));

  it('loses no reported commit and leaves no uncommitted change, at 200 points', () => {
    const victim = join(scratch, 'victim.cjs');
    buildSync({
      entryPoints: [join(import.meta.dirname, 'victim.ts')],
      outfile: victim,
      bundle: true,
      platform: 'node',
    });
    const random = new Random(9);
    let [directory, count, total, backedOut] = ['', 0, 0, 0];
    for (let point = 0; point < 200; point++) {
      if (point % 25 === 0)
        [directory, count] = [(mkdirSync(join(scratch, `${point}`)), join(scratch, `${point}`)), 0];
      // The first few calls are those that make the file, or that recover it from the last kill.
      const nth = random.chance(0.4) ? random.between(1, 8) : random.between(9, 160);
      const { stdout, stderr, signal } = spawnSync(
        process.execPath,
        [victim, directory, String(nth), String(random.fraction())],
        { encoding: 'utf8' },
      );
      assert.equal(signal, 'SIGKILL', stderr);
      const reported = Math.max(count, ...stdout.split('\n').map(Number));
      if (!existsSync(join(directory, PATH))) {
        assert.equal(reported, 0);
        continue;
      }
      // A copy is checked, so that the next victim finds the file as this one left it.
      const cv = openDiary(testHost(new Map([[PATH, readFileSync(join(directory, PATH))]])));
      total -= count;
      total += count = committedCount(cv);
      assert.ok(
        count === reported || count === reported + 1,
        `point ${point}: ${reported} reported, ${count} found`,
      );
      assert.deepEqual(verify(cv).faults, []);
      if (cv.storage.file?.backedOut) backedOut++;
    }
    assert.ok(total > 500 && backedOut > 20, `${total} commits, ${backedOut} backouts`);
  });
});
