/** A process that works on a real file, and kills itself in its nth call that changes the disk, part-way if that is a write. */
import { writeSync } from 'node:fs';
import type { HostFile } from '../../../../engine/base/host.js';
import { NodeFiles } from '../../../../kernel/session/node-files.js';
import { testHost } from '../../../support/engine.js';
import { openDiary, work } from './workload.js';

const [directory, nth, fraction] = process.argv.slice(2);
const files = new NodeFiles(directory);
let left = Number(nth);

function step(part?: () => void) {
  if (--left > 0) return;
  part?.();
  process.kill(process.pid, 'SIGKILL');
}

const doomed = (file: HostFile): HostFile => ({
  size: () => file.size(),
  read: (at, length) => file.read(at, length),
  close: () => file.close(),
  write(at, bytes) {
    step(() => file.write(at, bytes.subarray(0, Math.floor(bytes.length * Number(fraction)))));
    file.write(at, bytes);
  },
  // A killed process loses nothing that it wrote, so the time of a real sync is spared. `power.test.ts` covers syncs.
  sync: () => step(),
  truncate(size) {
    step();
    file.truncate(size);
  },
});

const cv = openDiary({
  ...testHost(),
  hasFile: (path) => files.hasFile(path),
  openFile: (path, mode) => doomed(files.openFile(path, mode)),
  createFile: (path, fill) => files.createFile(path, (file) => fill(doomed(file))),
});
work(cv, 1000, (n) => writeSync(1, `${n}\n`));
