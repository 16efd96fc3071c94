/**
 * A database, or one commit's changes to it, as a list of blocks of bytes. Applying the blocks in order to an
 * empty store gives the database. `docs/file-format.md` has each layout.
 *
 * Only committed work is ever put into blocks. A commit is written as the last images of the records that it
 * locked, never as whole pages, since a page may also hold another transaction's changes.
 */
import { readFullword, readHalfword, writeFullword, writeHalfword } from '../../base/bytes.js';
import { DamageError } from '../../base/errors.js';
import { type AreaGeometry, AreaStore } from '../area-store.js';
import type { CatalogEntry } from '../catalog.js';
import { type DbKey, lineOf, pageOf, toDbKey } from '../dbkey.js';
import { type Page, POINTER } from '../page.js';
import type { Storage } from '../storage.js';

/** `C`: catalog entries. `S`: the areas of a segment. `P`: whole pages. `R`: single records. */
export type BlockType = 'C' | 'S' | 'P' | 'R';

export interface Block {
  readonly type: BlockType;
  readonly bytes: Uint8Array;
}

/** What a transaction has changed. */
export interface Changes {
  readonly entries: readonly CatalogEntry[];
  /** By segment, for those whose stores it replaced, the stores that were there before. */
  readonly segments: ReadonlyMap<string, readonly AreaStore[]>;
  readonly records: ReadonlyMap<AreaStore, ReadonlySet<DbKey>>;
}

interface SegmentBlock {
  readonly segment: string;
  /** An area that is not fresh keeps the pages that it has. */
  readonly areas: readonly { readonly geometry: AreaGeometry; readonly fresh: boolean }[];
}

const BLOCK_BYTES = 1 << 20;
const RECORD_HEADER = 12;

function jsonBlock(type: BlockType, value: unknown): Block {
  return { type, bytes: new TextEncoder().encode(JSON.stringify(value)) };
}

/** Everything that is stored. No transaction may have uncommitted updates. */
export function wholeContents(storage: Storage): Generator<Block> {
  const segments = new Map(storage.areas().map(({ geometry }) => [geometry.segment, []]));
  return changedContents(storage, { entries: storage.catalog.entries(), segments, records: new Map() });
}

export function* changedContents(
  storage: Storage,
  { entries, segments, records }: Changes,
): Generator<Block> {
  if (entries.length > 0) yield jsonBlock('C', entries);
  const whole = new Set<AreaStore>();
  for (const [segment, before] of segments) {
    const stores = storage.areas(segment);
    for (const store of stores) if (!before.includes(store)) whole.add(store);
    const areas = stores.map((store) => ({ geometry: store.geometry, fresh: whole.has(store) }));
    yield jsonBlock('S', { segment, areas } satisfies SegmentBlock);
  }
  for (const store of whole) yield* areaBlocks('P', store, pageParts(store));
  for (const [store, dbkeys] of records) {
    if (!whole.has(store) && storage.areas().includes(store))
      yield* areaBlocks('R', store, recordParts(store, dbkeys));
  }
}

/** About as many bytes as `wholeContents` gives. */
export function contentsLength(storage: Storage): number {
  let length = JSON.stringify(storage.catalog.entries()).length;
  for (const store of storage.areas()) for (const page of store.pages()) length += page.size - page.free;
  return length;
}

/** Packs what concerns each page into blocks that start with the area's name. A page is never split. */
function* areaBlocks(type: BlockType, store: AreaStore, pages: Iterable<Uint8Array[]>): Generator<Block> {
  const name = new TextEncoder().encode(store.key);
  let [parts, length] = [[] as Uint8Array[], 0];
  const block = (): Block => {
    const bytes = new Uint8Array(1 + name.length + length);
    bytes[0] = name.length;
    let at = 1;
    for (const part of [name, ...parts]) bytes.set(part, (at += part.length) - part.length);
    [parts, length] = [[], 0];
    return { type, bytes };
  };
  for (const page of pages) {
    for (const part of page) length += part.length;
    parts.push(...page);
    if (length >= BLOCK_BYTES) yield block();
  }
  if (length > 0) yield block();
}

/** Free space is left out, and so are space management pages, which follow from the others. */
function* pageParts(store: AreaStore): Generator<Uint8Array[]> {
  for (const page of store.pages()) {
    if (store.isSpacePage(page.number)) continue;
    const { bytes, base, size, end, free } = page;
    const lengths = new Uint8Array(4);
    writeHalfword(lengths, 0, end);
    writeHalfword(lengths, 2, size - end - free);
    yield [lengths, bytes.subarray(base, base + end), bytes.subarray(base + end + free, base + size)];
  }
}

function* recordParts(store: AreaStore, dbkeys: ReadonlySet<DbKey>): Generator<Uint8Array[]> {
  const { radix } = store.geometry;
  const sorted = Uint32Array.from(dbkeys).sort();
  let parts: Uint8Array[] = [];
  for (const [i, fullword] of sorted.entries()) {
    const dbkey = toDbKey(fullword);
    const [page, line] = [store.allocate(pageOf(dbkey, radix)), lineOf(dbkey, radix)];
    const header = new Uint8Array(RECORD_HEADER);
    writeFullword(header, 0, dbkey);
    parts.push(header);
    if (page.has(line)) {
      const index = [
        page.recordId(line),
        page.offset(line) - page.base,
        page.length(line),
        page.prefixLength(line),
      ];
      index.forEach((value, n) => writeHalfword(header, 4 + n * 2, value));
      parts.push(page.image(line));
    }
    if (i + 1 < sorted.length && pageOf(toDbKey(sorted[i + 1]), radix) === page.number) continue;
    yield parts;
    parts = [];
  }
}

/** Changes a store that nobody is using yet, with no journal. */
export function applyBlock(storage: Storage, { type, bytes }: Block): void {
  if (type === 'C' || type === 'S') {
    const value: unknown = JSON.parse(new TextDecoder().decode(bytes));
    if (type === 'C') {
      storage.catalog.load(value as CatalogEntry[]);
      return;
    }
    const { segment, areas } = value as SegmentBlock;
    const kept = (name: string): AreaStore => areaOf(storage, `${segment}.${name}`);
    storage.setAreas(
      segment,
      areas.map(({ geometry, fresh }) => (fresh ? new AreaStore(geometry) : kept(geometry.name))),
    );
    return;
  }
  const store = areaOf(storage, new TextDecoder().decode(bytes.subarray(1, 1 + bytes[0])));
  (type === 'P' ? applyPages : applyRecords)(store, bytes.subarray(1 + bytes[0]));
}

function areaOf(storage: Storage, key: string): AreaStore {
  const store = storage.areas().find((each) => each.key === key);
  if (store === undefined) throw new DamageError(`It has data for area ${key}, which it does not define.`);
  return store;
}

function applyPages(store: AreaStore, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    const [head, tail] = [readHalfword(bytes, at), readHalfword(bytes, at + 2)];
    const page = store.allocate(readFullword(bytes, (at += 4)));
    page.bytes.set(bytes.subarray(at, (at += head)), page.base);
    page.bytes.set(bytes.subarray(at, (at += tail)), page.base + page.size - tail);
    store.noteSpace(page, false);
  }
}

/** Every named line is emptied before any is filled, since one record may have grown into the room of another. */
function applyRecords(store: AreaStore, bytes: Uint8Array): void {
  const { radix } = store.geometry;
  const records: {
    page: Page;
    line: number;
    id: number;
    displacement: number;
    prefix: number;
    image: Uint8Array;
  }[] = [];
  for (let at = 0; at < bytes.length;) {
    const dbkey = toDbKey(readFullword(bytes, at));
    const [id, displacement, length, prefix] = [4, 6, 8, 10].map((offset) =>
      readHalfword(bytes, at + offset),
    );
    const [page, line] = [store.allocate(pageOf(dbkey, radix)), lineOf(dbkey, radix)];
    at += RECORD_HEADER;
    records.push({ page, line, id, displacement, prefix, image: bytes.subarray(at, (at += length)) });
    if (line > 0 && page.has(line)) page.remove(line);
  }
  for (const { page, line, id, displacement, prefix, image } of records.sort(
    (a, b) => a.displacement - b.displacement,
  )) {
    if (line === 0) page.bytes.set(image.subarray(0, 2 * POINTER), page.offset(0));
    else if (id !== 0) page.insert(line, id, prefix, image, displacement);
  }
  for (const { page } of records) store.noteSpace(page, true);
}
