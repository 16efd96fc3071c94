/** A disk that fails: it loses power with writes under way, fills up, or has bytes go bad. */
import assert from 'node:assert/strict';
import { IdmsError } from '../../../../engine/base/errors.js';
import type { HostFile } from '../../../../engine/base/host.js';
import { Random } from '../../../../engine/base/random.js';
import { verify } from '../../../../engine/products/utilities/index.js';
import { BLOCKS_AT, crc, ROOTS_AT } from '../../../../engine/storage/file/format.js';
import { pageImages, testHost, updatingRunUnit } from '../../../support/engine.js';
import { memoryFile } from '../../../support/memory-files.js';
import { committedCount, openDiary, PATH, work, write } from './workload.js';

const hostWith = (bytes?: Uint8Array, wrap = (file: HostFile) => file) => {
  const files = new Map<string, Uint8Array>(bytes && [[PATH, bytes]]);
  const host = testHost(files);
  return { ...host, openFile: (path: string) => wrap(host.openFile(path)), bytes: () => files.get(PATH)! };
};

function diary(transactions: number) {
  const host = hostWith();
  const cv = openDiary(host);
  work(cv, transactions, () => undefined);
  return { cv, bytes: host.bytes() };
}

describe('a database file', () => {
  it('gives back every page byte for byte, and stays small', () => {
    const { cv, bytes } = diary(150);
    assert.deepEqual(pageImages(openDiary(hostWith(bytes)).storage.areas()), pageImages(cv.storage.areas()));
    assert.ok(bytes.length < 700_000, `${bytes.length} bytes, after commits of over 2,000,000`);
  });

  it('survives a loss of power after any call, whichever unsynced sectors reach the disk', () => {
    const random = new Random(4);
    let disk = diary(0).bytes.slice();
    let pending: ((file: HostFile) => void)[] = [];
    let [reported, cuts] = [0, 0];
    const settle = (writes: typeof pending) => {
      let bytes = disk;
      const file = memoryFile(disk, (changed) => (bytes = changed));
      for (const apply of writes) apply(file);
      return bytes;
    };
    const cut = () => {
      const cv = openDiary(hostWith(settle(pending.filter(() => random.chance(0.6)))));
      assert.ok([reported, reported + 1].includes(committedCount(cv)));
      if (cuts++ % 10 === 0) assert.deepEqual(verify(cv).faults, []);
    };
    const host = hostWith(disk, (file) => ({
      ...file,
      write(at, bytes) {
        file.write(at, bytes);
        const size = bytes.length < 512 ? 16 : 4096;
        for (let done = 0; done < bytes.length; done += size)
          pending.push((to) => to.write(at + done, bytes.subarray(done, done + size)));
        cut();
      },
      truncate(size) {
        file.truncate(size);
        pending.push((to) => to.truncate(size));
        cut();
      },
      sync: () => void ([disk, pending] = [settle(pending), []]),
    }));
    work(openDiary(host), 40, (n) => (reported = n));
    assert.ok(cuts > 200);
  });

  it('fails a commit at any call that the disk refuses, loses nothing, and commits when tried again', () => {
    for (let nth = 1; nth <= 4; nth++) {
      let left = Infinity;
      const refuse = () => {
        if (--left === 0) throw new IdmsError({ message: 'Cannot write: no space left on device.' });
      };
      const host = hostWith(diary(8).bytes, (file) => ({
        ...file,
        write: (at, bytes) => (file.write(at, bytes), refuse()),
        sync: refuse,
      }));
      const unit = updatingRunUnit(openDiary(host), 'DIARY');
      write(unit, 9);
      left = nth;
      assert.throws(() => unit.finish(), /no space left on device\. Nothing was committed/);
      assert.equal(committedCount(openDiary(hostWith(host.bytes()))), 8);
      assert.equal(unit.finish(), '0000');
      assert.equal(committedCount(openDiary(hostWith(host.bytes()))), 9);
    }
  });

  it('is refused, untouched, if any committed byte is wrong or missing', () => {
    const { bytes } = diary(3);
    const random = new Random(5);
    const flipped = (...offsets: number[]) =>
      bytes.map((byte, at) => (offsets.includes(at) ? byte ^ 0x10 : byte));
    const inBlocks = Array.from({ length: 40 }, () => flipped(random.between(BLOCKS_AT, bytes.length - 1)));
    for (const damaged of [
      ...inBlocks,
      flipped(bytes.length - 1),
      flipped(11),
      flipped(...ROOTS_AT),
      bytes.slice(0, -1),
      bytes.slice(0, 100),
    ]) {
      const host = hostWith(damaged);
      assert.throws(() => openDiary(host), /diary\.idms is damaged, and was left as it is/);
      assert.equal(host.bytes(), damaged);
    }
    for (const root of ROOTS_AT) assert.equal(committedCount(openDiary(hostWith(flipped(root + 20)))), 3);
  });

  it('is refused if it is of another kind, or of a later version', () => {
    assert.throws(() => openDiary(hostWith(Buffer.from('id,name\n'))), /not an idms-kernel database/);
    const later = Buffer.from(diary(0).bytes);
    later.writeUint32BE(2, 8);
    later.writeUint32BE(crc(later.subarray(0, 12)), 12);
    assert.throws(() => openDiary(hostWith(later)), /has format version 2, and this release reads up to 1/);
  });
});
