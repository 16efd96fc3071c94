import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toHex } from '../../../engine/base/bytes.js';
import { AreaStore, spaceInterval } from '../../../engine/storage/area-store.js';
import { BufferPool } from '../../../engine/storage/buffer-pool.js';
import { dbkeyOf, formatDbKey } from '../../../engine/storage/dbkey.js';
import { Statistics } from '../../../engine/storage/statistics.js';

function area(pageSize: number, pages = 1000) {
  const geometry = {
    segment: 'S',
    name: 'A',
    low: 1,
    high: pages,
    limit: pages,
    pageGroup: 0,
    radix: 8,
    maxLines: 255,
  };
  return new AreaStore({ ...geometry, pageSize, interval: spaceInterval(pageSize) });
}

describe('db-keys', () => {
  it('follow the radix, and stay unsigned', () => {
    assert.equal(dbkeyOf(5081790, 20, 6), 0x1362af94);
    assert.equal(dbkeyOf(75008, 1, 7), 0x00928001);
    assert.equal(formatDbKey(dbkeyOf(16_777_214, 255, 8), 8), '16777214:255');
  });
});

describe('Page', () => {
  it('has the documented bytes', () => {
    const page = area(64).allocate(2);
    page.insert(1, 410, 4, Uint8Array.of(0xff, 0xff, 0xff, 0xff, 0xc1, 0xc2, 0xc3, 0xc4));
    const expected = [
      '00000002',
      '00000200 00000200 0010 0000',
      'FFFFFFFF C1C2C3C4',
      '00'.repeat(16),
      '019A 0010 0008 0004',
      '0001 0004 000C 0008',
      '0018 0000 00000002',
    ];
    assert.equal(toHex(page.bytes, page.base, 64), expected.join('').replaceAll(' ', ''));
  });

  it('keeps every record and its line through any changes, and ends as it began', () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 8 }), fc.nat(12)), {
      maxLength: 60,
      size: 'max',
    });
    const property = fc.property(steps, (changes) => {
      const page = area(512).allocate(2);
      const empty = toHex(page.bytes, page.base, 512);
      const model = new Map<number, Uint8Array>();
      changes.forEach(([line, words], step) => {
        const image = new Uint8Array(words * 4).fill(step + 1);
        if (words === 0) {
          if (model.delete(line)) page.remove(line);
        } else {
          if (model.has(line)) page.replace(line, 100, image);
          else page.insert(line, 100, 0, image);
          model.set(line, image);
        }
        for (const [each, bytes] of model) assert.deepEqual(page.image(each), bytes);
        const used = [...model.values()].reduce((sum, bytes) => sum + bytes.length, 0);
        assert.equal(page.free, 512 - 32 - used - 8 * Math.max(0, ...model.keys()));
      });
      for (const line of model.keys()) page.remove(line);
      assert.equal(toHex(page.bytes, page.base, 512), empty);
    });
    fc.assert(property, { seed: 3 });
  });
});

describe('AreaStore', () => {
  it('has a space management page at the start of each interval', () => {
    const store = area(800);
    assert.deepEqual(
      Array.from({ length: 1000 }, (_, i) => i + 1).filter((page) => store.isSpacePage(page)),
      [1, 385, 769],
    );
  });

  it('tracks the space of a page only once it is over 70% full', () => {
    const store = area(1032);
    const page = store.allocate(2);
    const entries = [692, 4].map((length, i) => {
      page.insert(i + 1, 100, 0, new Uint8Array(length));
      store.noteSpace(page, false);
      return store.spaceEntry(2);
    });
    assert.deepEqual(entries, [1000, 288]);
  });

  it('takes memory only for the pages that are written', () => {
    const store = area(4276, 10_000_000);
    store.allocate(9_999_999);
    assert.equal(store.written, 1);
    assert.equal(store.nearestWritten(1, 10_000_000, 1)?.number, 9_999_999);
    assert.equal(store.nearestWritten(9_999_998, 1, -1), undefined);
  });
});

describe('BufferPool', () => {
  it('counts a read for each miss, and a write for each changed page that leaves', () => {
    const [store, pool, statistics] = [area(64), new BufferPool(2), new Statistics()];
    const [a, b, c] = [2, 3, 4].map((number) => store.allocate(number));
    for (const page of [a, b, a]) pool.request(page, statistics);
    pool.noteChange(a, statistics);
    for (const page of [c, a]) pool.request(page, statistics);
    assert.deepEqual([statistics.pagesRequested, statistics.pagesRead, statistics.pagesWritten], [5, 4, 1]);
  });
});
