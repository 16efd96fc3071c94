import assert from 'node:assert/strict';
import { Interrupted } from '../../../../engine/base/errors.js';
import { Random } from '../../../../engine/base/random.js';
import { SCHEMAS } from '../../../../engine/dictionary/dictionary.js';
import { schemaTitle } from '../../../../engine/dictionary/schema.js';
import { verify } from '../../../../engine/products/utilities/index.js';
import { IDENTITY, SCHEMA, Workshop } from './workshop.js';

describe('verify, on a sound database', () => {
  it('counts what a sweep of the line indexes counts', () => {
    const shop = new Workshop();
    const { segments, faults, faultCount } = verify(shop.cv);
    assert.deepEqual([faults, faultCount], [[], 0]);
    const count = (...types: (string | number)[]) => types.flatMap((type) => shop.all(type)).length;
    const parts = shop.all('PART');
    const linked = (slot: number) => parts.filter((part) => part.pointer(slot) !== 0xffff_ffff);
    const pages = [...shop.database.areas.values()].flatMap(({ store }) => [...store.pages()]);
    const entries = ({ data }: (typeof parts)[0]) =>
      Array.from({ length: data.getUint16(10) }, (_, entry) => data.getUint32(20 + entry * 8));
    const orphans = [5, 7].flatMap((slot) =>
      linked(slot).filter((part) => !entries(shop.at(part.pointer(slot))).includes(part.dbkey)),
    );
    const counts = {
      pages: pages.length,
      records: count('SHOP', 'PART', 'NOTE', 'MEMO'),
      logicallyDeleted: count(0x8000 + 103, 0x8000 + 104),
      fragments: count(4),
      calcChains: pages.filter((page) => page.pointer(0, 0) !== page.number * 16).length,
      chains: 2 * count('SHOP'),
      indexes: count('SHOP') + 2,
      sr8s: count(8),
      memberships: count('PART', 'PART', 'NOTE', 'MEMO') + linked(5).length + linked(7).length,
      orphans: orphans.length,
    };
    assert.ok(Object.values(counts).every((each) => each > 0));
    assert.deepEqual(
      segments.map((each) => ({ ...each, counts: { ...each.counts } })),
      [{ segment: 'WORKSEG', counts }],
    );
  });

  it('finds nothing after any random update, commit or rollback', () => {
    for (let seed = 1; seed <= 4; seed++) {
      const shop = new Workshop(seed, 0);
      const session = shop.cv.open(IDENTITY);
      // Only a session that may update unlinks the logically deleted records that it passes.
      if (seed % 2) session.ready(shop.database.areas.values(), 'SHARED UPDATE');
      for (let step = 0; step < 400; step++) {
        shop.update(session);
        if (shop.random.chance(0.1)) session.commit();
        if (shop.random.chance(0.03)) session.rollback();
        if (step % 4 === 0) assert.deepEqual(verify(shop.cv).faults, [], `seed ${seed}, step ${step}`);
      }
    }
  });

  it('changes no byte, and writes no journal record', () => {
    const { cv } = new Workshop();
    const state = () => [
      cv.storage.transactionsBegun,
      cv.catalog.version,
      cv.storage
        .areas()
        .map((store) => [...store.pages()].map((page) => page.bytes.slice(page.base, page.base + page.size))),
    ];
    const before = state();
    verify(cv);
    assert.deepEqual(state(), before);
  });

  it('accepts a member that a later version of the schema let go', () => {
    const shop = new Workshop();
    const sets = SCHEMA.sets.map((set) => ({
      ...set,
      members: set.members.map((member) => ({ ...member, mandatory: false })),
    }));
    const later = { ...SCHEMA, version: 2, sets };
    shop.cv.transact(IDENTITY, ({ transaction }) =>
      shop.cv.catalog.put(transaction, SCHEMAS, schemaTitle(later), later),
    );
    const database = shop.cv.segments.database(later);
    shop.cv.transact(IDENTITY, (session) =>
      session
        .updater(database)
        .disconnect(shop.all('PART')[0].dbkey, database.sets.get('SHOP-PART')!.members[0]),
    );
    assert.deepEqual(verify(shop.cv).faults, []);
  });

  it('can be interrupted', () => {
    const shop = new Workshop();
    shop.interrupted = true;
    assert.throws(() => verify(shop.cv), Interrupted);
  });
});

describe('verify, on random damage', () => {
  it('notices any changed bit outside the data of records', () => {
    const shop = new Workshop(2, 120);
    const random = new Random(7);
    const pages = [...shop.database.areas.values()].flatMap(({ store }) => [...store.pages()]);
    for (let trial = 0; trial < 1200; trial++) {
      const page = random.pick(pages);
      const line = random.between(0, page.lastLine);
      const [prefix, index] = [page.offset(line), page.base + page.size - 16 - line * 8];
      const spans = [
        [page.base, page.base + 15],
        [index, index + (line === 0 ? 15 : 7)],
      ];
      if (page.has(line)) spans.push([prefix, prefix + page.prefixLength(line) - 1]);
      if (page.recordId(line) === 8) {
        const data = prefix + 12;
        spans.push([data, data + 15], [data + 20, data + 19 + 8 * page.view.getUint16(data + 10)]);
      }
      const [from, to] = random.pick(spans);
      const [at, bit] = [random.between(from, to), 1 << random.between(0, 7)];
      page.bytes[at] ^= bit;
      assert.ok(verify(shop.cv).faultCount > 0, `page ${page.number}, byte ${at - page.base}, bit ${bit}`);
      page.bytes[at] ^= bit;
    }
  });

  it('neither throws nor hangs, however much is overwritten', () => {
    const shop = new Workshop(3, 120);
    const random = new Random(11);
    const pages = [...shop.database.areas.values()].flatMap(({ store }) => [...store.pages()]);
    const records = [101, 102, 103, 104, 4, 7, 8].flatMap((id) => shop.all(id));
    const slabs = [...new Set(pages.map((page) => page.bytes))].map((bytes) => [bytes, bytes.slice()]);
    for (let trial = 0; trial < 400; trial++) {
      for (let n = random.between(3, 30); n > 0; n--) {
        const { page, line, point } = random.pick(records);
        point(random.between(0, page.prefixLength(line) / 4 - 1), random.pick(records).dbkey);
      }
      for (let n = random.between(0, 30); n > 0; n--) {
        const page = random.pick(pages);
        const from = random.between(0, page.size - 1);
        for (let at = from; at < Math.min(from + (trial % 60), page.size); at++)
          page.bytes[page.base + at] = random.pick([0, 0, 4, 8, 255, random.between(0, 255)]);
      }
      assert.ok(verify(shop.cv).faultCount > 0);
      for (const [bytes, sound] of slabs) bytes.set(sound);
    }
  });
});
