/** Each case breaks one rule in the stored bytes, and returns the place at which the fault must be reported. */
import assert from 'node:assert/strict';
import { type FaultKind, verify } from '../../../../engine/products/utilities/index.js';
import type { Page } from '../../../../engine/storage/page.js';
import { type Stored, Workshop } from './workshop.js';

const NULL = 0xffff_ffff;
/** Slots of the prefix. */
const SHOP = { nextPart: 2, priorPart: 3, nextPaper: 4, nextStock: 5, priorStock: 6 };
const PART = { next: 2, prior: 3, owner: 4, stockIndex: 5, stockOwner: 6, nameIndex: 7 };
const FRAGMENT = 1;

let shop: Workshop;
let sound: (readonly [Uint8Array, Uint8Array])[];

/** The cases share one database, whose bytes are put back before each. */
function mend() {
  if (shop === undefined) {
    shop = new Workshop();
    const stores = shop.cv.storage.areas();
    for (const store of stores) {
      const { low, high, interval } = store.geometry;
      for (let smp = low; smp <= high; smp += interval) store.allocate(smp);
      store.allocate(high);
    }
    const slabs = new Set(stores.flatMap((store) => [...store.pages()].map((page) => page.bytes)));
    sound = [...slabs].map((bytes) => [bytes, bytes.slice()]);
  }
  for (const [bytes, copy] of sound) bytes.set(copy);
  assert.equal(verify(shop.cv).faultCount, 0);
}

const first = (type: string | number, suits = (_: Stored) => _ !== undefined) => shop.all(type).find(suits)!;
const follow = (from: Stored, slot: number) => shop.at(from.pointer(slot));
const firstPart = () => follow(first('SHOP'), SHOP.nextPart);
const fullPage = () => first('PART', ({ line }) => line === 3).page;
const add = (view: DataView, at: number, amount: number) => view.setUint16(at, view.getUint16(at) + amount);
const fragmented = () => first('NOTE', (note) => note.pointer(FRAGMENT) !== note.dbkey);
const stub = () => first(0x8000 + 103);
const nameSr7 = () => first(7, ({ page }) => page.number <= 1090);
const top = () => follow(nameSr7(), 2);
const bottoms = (sr7 = nameSr7()) =>
  shop.all(8).filter((sr8) => sr8.pointer(2) === sr7.dbkey && sr8.data.getUint16(8) === 0);
const bottom = () => bottoms().find(({ data }) => data.getUint16(10) > 1)!;
const target = (sr8: Stored, entry = 0) => shop.at(sr8.data.getUint32(20 + entry * 8) as Stored['dbkey']);

function copy(from: Stored, to: Stored, at: number, length: number) {
  for (let i = at; i < at + length; i++) to.data.setUint8(i, from.data.getUint8(i));
}

/** A second copy of a record, to which nothing points. */
function duplicate({ page, line, store }: Stored, onto = store.allocate(store.geometry.high)) {
  const at = onto.unusedLine;
  onto.insert(at, page.recordId(line), page.prefixLength(line), page.image(line).slice());
  store.noteSpace(onto, false);
  return `${onto.number}:${at}`;
}

/** Two records of a type that follow each other on a CALC chain, with equal keys or with different ones. */
function calcPair(equal: boolean) {
  const pairs = shop.all('PART').flatMap((a) => (a.pointer(0) & 15 ? [[a, follow(a, 0)]] : []));
  return pairs.find(([a, b]) => (a.data.getUint32(0) === b.data.getUint32(0)) === equal)!;
}

function breaks(name: string, kind: FaultKind, message: RegExp, damage: () => string | number) {
  it(name, () => {
    mend();
    const place = String(damage());
    const { faults } = verify(shop.cv);
    const found = faults.some(
      (each) => each.kind === kind && each.place === place && message.test(each.message),
    );
    assert.ok(found, `No such fault at ${place} among ${JSON.stringify(faults.slice(0, 8), null, 1)}`);
  });
}

function onPage(damage: (view: DataView, page: Page) => void, choose = fullPage) {
  return () => {
    const page = choose();
    damage(new DataView(page.bytes.buffer, page.base, page.size), page);
    return page.number;
  };
}

function on(choose: () => Stored, damage: (record: Stored) => void) {
  return () => {
    const record = choose();
    damage(record);
    return record.place;
  };
}

// prettier-ignore
describe('verify, on damaged pages', () => {
  const line2 = 1000 - 16 - 2 * 8;
  breaks('header', 'page', /header has page number 7/, onPage((view) => view.setUint32(0, 7)));
  breaks('footer', 'page', /footer has page number 7/, onPage((view) => view.setUint32(996, 7)));
  breaks('space count', 'page', /space available count/, onPage((view) => add(view, 12, 4)));
  breaks('line space count', 'page', /line space count is 65535/, onPage((view) => view.setUint16(992, 65535)));
  breaks('line index 0', 'page', /Line index 0/, onPage((view) => view.setUint16(984, 2)));
  breaks('line outside the page', 'page', /index 2 is impossible/, onPage((view) => view.setUint16(line2 + 2, 4000)));
  breaks('unused line with a length', 'page', /index 2 has no record id/, onPage((view) => view.setUint16(line2, 0)));
  breaks('gap', 'page', /No record has bytes/, onPage((view) => view.setBigUint64(line2, 0n)));
  breaks('overlap', 'page', /overlap/, onPage((view) => add(view, line2 + 4, 4)));
  breaks('free space', 'page', /not all zeros/, onPage((view, page) => view.setUint8(983 - page.lastLine * 8, 1)));
  breaks('space entry of a page with records', 'space', /entry is 12;/, () => {
    const { page, store } = first('PART');
    store.allocate(1001).view.setUint16(store.page(1001)!.base + 16 + (page.number - 1001) * 2, 12);
    return page.number;
  });
  breaks('space entry of an unwritten page', 'space', /entry is 0; it should be 968/, () => {
    const smp = first('PART').store.allocate(1001);
    smp.view.setUint16(smp.base + 16 + 10 * 2, 0);
    return 1011;
  });
  breaks('record on a space management page', 'page', /line space count/, () => {
    duplicate(first('SHOP'), first('SHOP').store.allocate(1001));
    return 1001;
  });
});

// prettier-ignore
describe('verify, on damaged records', () => {
  breaks('unknown id', 'record', /id 999 is of no type/, on(firstPart, (r) => r.lineIndex.setUint16(0, 999)));
  breaks("another area's type", 'record', /id 103 is of no type/, on(firstPart, (r) => r.lineIndex.setUint16(0, 103)));
  breaks('prefix length', 'record', /prefix of 36 bytes; it should have 32/, on(firstPart, (r) => add(r.lineIndex, 6, 4)));
  breaks('data length', 'record', /16 bytes of data; it should have 20/, on(firstPart, (r) => add(r.lineIndex, 4, -4)));
  breaks('page range', 'record', /outside its page range, 1021 to 1060/, () => duplicate(firstPart()));
  breaks('deleted, with data', 'record', /deleted, but has 20 bytes/, on(firstPart, (r) => add(r.lineIndex, 0, 0x8000)));
  breaks('deleted, on no chain', 'record', /deleted and on no chain/, on(stub, (r) => r.point(0, NULL)));
  breaks('deleted, with fragments', 'record', /still has a FRAGMENT pointer/, on(stub, (r) => r.point(FRAGMENT, r.dbkey)));
  breaks('count out of range', 'record', /LINES that is no count/, on(fragmented, (r) => r.data.setUint8(8, 0xf9)));
  breaks('count against length', 'record', /it should have 8\./, on(
    () => first('NOTE', (r) => r.data.byteLength > 40), (r) => r.data.setUint32(8, 0xf0f0f0f0)));
  breaks('compressed data', 'record', /does not expand/, on(
    () => first('MEMO', (r) => r.data.byteLength > 16), (r) => r.data.setUint32(8, 0xff40ff40)));
  breaks('lost fragment', 'fragment', /root and fragments hold/, on(fragmented, (r) => r.point(FRAGMENT, r.dbkey)));
  breaks('fragment pointer', 'fragment', /leads to .*\(PART\)/, on(fragmented, (r) => r.point(FRAGMENT, firstPart().dbkey)));
  breaks('fragment loop', 'fragment', /on a chain already/, on(fragmented, (r) => follow(r, FRAGMENT).point(0, r.pointer(FRAGMENT))));
  breaks('stray SR4', 'fragment', /not reached from any root/, () => duplicate(first(4)));
});

// prettier-ignore
describe('verify, on damaged CALC chains', () => {
  const target = () => shop.at(first('PART', (r) => (r.pointer(1) & 15) === 0).pointer(1)).page;
  const second = () => calcPair(false)[1];
  breaks('next pointer', 'CALC', /leads from .* to null/, onPage((view) => view.setUint32(4, NULL), target));
  breaks("SR1's prior pointer", 'CALC', /SR1 has prior pointer null/, onPage((view) => view.setUint32(8, NULL), target));
  breaks('prior pointer', 'CALC', /prior pointer null in its CALC chain/, on(second, (r) => r.point(1, NULL)));
  breaks('loop', 'CALC', /on a CALC chain already/, onPage((_, page) => shop.at(page.pointer(0, 0)).point(0, page.pointer(0, 0)), target));
  breaks('record left out', 'CALC', /not reached by any/, on(second, (r) => follow(r, 1).point(0, r.pointer(0))));
  breaks('wrong target page', 'CALC', /its key leads to page/, on(second, (r) => r.data.setUint8(0, 0xf7)));
  breaks('order', 'CALC', /out of order/, on(second, (r) => follow(r, 1).data.setUint8(0, 0xf9)));
  breaks('order of db-keys', 'CALC', /out of order/, () => {
    const [a, b] = calcPair(true);
    follow(a, 1).point(0, b.dbkey);
    a.point(0, b.pointer(0));
    b.point(0, a.dbkey);
    return a.place;
  });
  breaks('duplicate', 'CALC', /same CALC key/, on(
    () => first('SHOP', (r) => (r.pointer(1) & 15) !== 0), (r) => copy(follow(r, 1), r, 0, 4)));
});

// prettier-ignore
describe('verify, on damaged chains', () => {
  const owner = () => first('SHOP');
  const second = () => follow(firstPart(), PART.next);
  const skip = (r: Stored) => follow(r, PART.prior).point(PART.next, r.pointer(PART.next));
  breaks('pointer to nowhere', 'chain', /broken ring in SHOP-PART.*no sound record/, on(owner, () => second().point(PART.next, 5)));
  breaks('pointer to another owner', 'chain', /\(SHOP\), which is neither/, on(owner, () => second().point(PART.next, shop.all('SHOP')[1].dbkey)));
  breaks('loop', 'chain', /in a ring already/, on(owner, () => second().point(PART.next, firstPart().dbkey)));
  breaks('member of two rings', 'chain', /SHOP-PAPER.*in a ring already/, on(
    () => shop.all('SHOP')[1], (r) => r.point(SHOP.nextPaper, owner().pointer(SHOP.nextPaper))));
  breaks('prior pointer', 'chain', /prior pointer null in SHOP-PART/, on(second, (r) => r.point(PART.prior, NULL)));
  breaks("owner's prior pointer", 'chain', /prior pointer .* in SHOP-PART/, on(owner, (r) => r.point(SHOP.priorPart, r.dbkey)));
  breaks('owner pointer', 'chain', /owner pointer/, on(second, (r) => r.point(PART.owner, shop.all('SHOP')[1].dbkey)));
  breaks('order', 'chain', /out of order in SHOP-PART/, on(second, (r) => r.data.setUint32(16, 0xf9f9f9d9)));
  breaks('duplicate', 'chain', /same key in SHOP-PART/, on(second, (r) => copy(firstPart(), r, 16, 4)));
  breaks('member on no ring', 'chain', /has pointers for SHOP-PART, but is in no/, on(second, skip));
  breaks('mandatory automatic member', 'chain', /mandatory automatic member of SHOP-PART/, on(second, (r) => {
    skip(r);
    for (const slot of [PART.next, PART.prior, PART.owner]) r.point(slot, NULL);
  }));
  breaks('logically deleted record on no ring', 'chain', /has pointers for SHOP-PAPER/, () => duplicate(stub()));

  it('tells of the members behind a break in one fault', () => {
    mend();
    const members = shop.all('PART').filter((part) => part.pointer(PART.owner) === owner().dbkey);
    owner().point(SHOP.nextPart, NULL);
    const { faults } = verify(shop.cv);
    assert.equal(faults.length, 2);
    assert.equal(faults[1].message, `This PART cannot be reached, with ${members.length - 1} others, from an owner in SHOP-PART.`);
  });
});

// prettier-ignore
describe('verify, on damaged indexes', () => {
  const idSr7 = () => first(7, ({ page }) => page.number > 1090);
  const withOrphans = () => bottoms().find(({ data }) => data.getUint32(4) > 0)!;
  const atHome = () => first('PART', (r) => r.pointer(PART.nameIndex) !== NULL && target(follow(r, PART.nameIndex)).dbkey === r.dbkey);
  const stock = () => follow(first('SHOP'), SHOP.nextStock);
  const dropLast = (sr8: Stored) => add(sr8.data, 10, -1);
  breaks("SR7's name", 'record', /SR7 names no system index/, on(nameSr7, (r) => r.data.setUint8(0, 0xc1)));
  breaks('SR7 off its CALC chain', 'CALC', /SR7 is not reached/, on(nameSr7, (r) => r.page.setPointer(0, 0, r.pointer(0))));
  breaks('ring', 'index', /broken ring in NAME-NDX.*neither an SR8/, on(nameSr7, () => bottom().point(0, firstPart().dbkey)));
  breaks('loop', 'index', /in a ring already/, on(nameSr7, () => bottom().point(0, top().dbkey)));
  breaks('prior pointer', 'index', /prior pointer null in NAME-NDX/, on(bottom, (r) => r.point(1, NULL)));
  breaks("owner's prior pointer", 'index', /prior pointer null in SHOP-STOCK/, on(() => first('SHOP'), (r) => r.point(SHOP.priorStock, NULL)));
  breaks('owner pointer', 'index', /owner pointer null in NAME-NDX/, on(bottom, (r) => r.point(2, NULL)));
  breaks('up pointer', 'index', /up pointer null/, on(bottom, (r) => r.data.setUint32(0, NULL)));
  breaks('up pointer at the top', 'index', /up pointer .*should be null/, on(top, (r) => r.data.setUint32(0, r.dbkey)));
  breaks('level', 'index', /under an SR8 at level/, on(() => target(top()), () => add(top().data, 8, 1)));
  breaks('count of entries', 'index', /has 9 entries; it should have 1 to 4/, on(bottom, (r) => r.data.setUint16(10, 9)));
  breaks('key offset', 'index', /wrong key offset in entry 1/, on(bottom, dropLast));
  breaks('upper entry', 'index', /not the next SR8 below/, on(top, (r) => r.data.setUint32(20, bottom().dbkey)));
  breaks('highest key', 'index', /not the highest/, on(top, (r) => r.data.setUint8(r.data.getUint16(24), 0)));
  breaks("key against the member's", 'index', /not that of its member/, on(bottom, (r) => target(r).data.setUint8(15, 0xe9)));
  breaks('compressed key', 'index', /not that of its member/, on(bottom, (r) => r.data.setUint8(r.data.getUint16(24), 0xff)));
  breaks('order', 'index', /out of order in NAME-NDX/, on(() => target(bottom(), 1), (r) => r.data.setUint8(4, 0)));
  breaks('entry for no member', 'index', /\(SHOP\) in entry 1, which is not a member/, on(bottom, (r) => r.data.setUint32(20, first('SHOP').dbkey)));
  breaks('two entries for a member', 'index', /has an entry already/, on(bottom, (r) => r.data.setUint32(28, target(r).dbkey)));
  breaks('member with no entry', 'index', /has pointers for NAME-NDX/, on(() => target(bottom()), () => bottom().data.setUint32(20, NULL)));
  breaks('member missing from an unlinked index', 'index', /mandatory automatic member of ID-NDX/, on(
    () => target(bottoms(idSr7())[0]), () => bottoms(idSr7())[0].data.setUint32(20, NULL)));
  breaks("member's index pointer", 'index', /index pointer null in NAME-NDX/, on(atHome, (r) => r.point(PART.nameIndex, NULL)));
  breaks("member's owner pointer", 'index', /owner pointer null in SHOP-STOCK/, on(() => target(stock()), (r) => r.point(PART.stockOwner, NULL)));
  breaks('orphan flag', 'index', /marked as an orphan/, on(atHome, (r) => add(follow(r, PART.nameIndex).data, 26, 0x8000)));
  breaks('orphan count', 'index', /orphan count of/, on(withOrphans, (r) => add(r.data, 6, 1)));
  breaks('stray SR8', 'index', /not reached from any owner/, () => duplicate(bottom()));
});
