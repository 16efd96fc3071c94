/** A small database with every stored structure in it, on small pages, and the means to wear and to damage it. */
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { Random } from '../../../../engine/base/random.js';
import { blankRecord, writeValue } from '../../../../engine/base/values.js';
import { CentralVersion } from '../../../../engine/dbms/central-version.js';
import { areaOfKey } from '../../../../engine/dbms/page-groups.js';
import type { Session } from '../../../../engine/dbms/session.js';
import { Refusal } from '../../../../engine/dbms/status.js';
import { DMCLS, SCHEMAS } from '../../../../engine/dictionary/dictionary.js';
import { LIVE_DMCL, type Segment } from '../../../../engine/dictionary/physical.js';
import { type Duplicates, type Schema, schemaTitle } from '../../../../engine/dictionary/schema.js';
import type { DbKey } from '../../../../engine/storage/dbkey.js';

const field = (name: string, picture: string, level = 2) => ({ level, name, picture });
const key = (name: string, duplicates: Duplicates, compressed = false, descending = false) => ({
  fields: [{ name, descending }],
  duplicates,
  natural: true,
  compressed,
});
const pages = (offset: number, size: number) =>
  ({ offset: { count: offset, unit: 'PAGES' }, size: { count: size, unit: 'PAGES' } }) as const;
const index = { kind: 'INDEX', block: { keys: 4, displacement: 0 } } as const;
const MA = { mandatory: true, automatic: true };
const OA = { mandatory: false, automatic: true };

export const SCHEMA: Schema = {
  name: 'WORKSHOP',
  version: 1,
  areas: [{ name: 'MAIN' }, { name: 'SIDE' }],
  records: [
    {
      name: 'SHOP',
      id: 101,
      location: { mode: 'CALC', key: ['SHOP-ID'], duplicates: 'NOT ALLOWED' },
      within: { area: 'MAIN', part: pages(1, 4) },
      elements: [field('SHOP-ID', '9(4)')],
    },
    {
      name: 'PART',
      id: 102,
      location: { mode: 'CALC', key: ['PART-ID'], duplicates: 'BY DBKEY' },
      within: { area: 'MAIN', part: pages(20, 40) },
      elements: [field('PART-ID', '9(4)'), field('PART-NAME', 'X(12)'), field('WEIGHT', 'S9(4)')],
    },
    {
      name: 'NOTE',
      id: 103,
      location: { mode: 'VIA', set: 'SHOP-PAPER' },
      within: { area: 'SIDE' },
      elements: [
        field('NOTE-DAY', '9(4)'),
        field('LINES', '9(4)'),
        { ...field('LINE', 'X(40)'), occurs: 30, dependingOn: 'LINES' },
      ],
    },
    {
      name: 'MEMO',
      id: 104,
      location: { mode: 'VIA', set: 'SHOP-PAPER' },
      within: { area: 'SIDE' },
      elements: [field('MEMO-DAY', '9(4)'), field('TEXT', 'X(200)')],
      compression: 'IDMSCOMP',
      decompression: 'IDMSDCOM',
    },
  ],
  sets: [
    {
      name: 'SHOP-PART',
      order: 'SORTED',
      mode: { kind: 'CHAIN', linkedToPrior: true },
      owner: { kind: 'RECORD', record: 'SHOP', next: 1, prior: 2 },
      members: [{ record: 'PART', ...MA, next: 1, prior: 2, owner: 3, key: key('WEIGHT', 'NOT ALLOWED') }],
    },
    {
      name: 'SHOP-PAPER',
      order: 'SORTED',
      mode: { kind: 'CHAIN', linkedToPrior: false },
      owner: { kind: 'RECORD', record: 'SHOP', next: 3 },
      members: [
        { record: 'NOTE', ...MA, next: 1, key: key('NOTE-DAY', 'FIRST', false, true) },
        { record: 'MEMO', ...MA, next: 1, key: key('MEMO-DAY', 'FIRST', false, true) },
      ],
    },
    {
      name: 'SHOP-STOCK',
      order: 'FIRST',
      mode: index,
      owner: { kind: 'RECORD', record: 'SHOP', next: 4, prior: 5 },
      members: [{ record: 'PART', ...OA, index: 4, owner: 5 }],
    },
    {
      name: 'NAME-NDX',
      order: 'SORTED',
      mode: index,
      owner: { kind: 'SYSTEM', within: { area: 'MAIN', part: pages(60, 30) } },
      members: [{ record: 'PART', ...OA, index: 6, key: key('PART-NAME', 'LAST', true) }],
    },
    {
      name: 'ID-NDX',
      order: 'SORTED',
      mode: index,
      owner: { kind: 'SYSTEM', within: { area: 'MAIN', part: pages(90, 30) } },
      members: [{ record: 'PART', ...MA, key: key('PART-ID', 'BY DBKEY') }],
    },
  ],
};

const area = (name: string, firstPage: number, count: number, pageSize: number) => ({
  ...{ name, firstPage, primaryPages: count, pages: count, pageSize, pageReserve: 0 },
  ...{ subareas: {}, displacements: {}, indexes: {} },
});
const SEGMENT: Segment = {
  name: 'WORKSEG',
  pageGroup: 0,
  maxRecords: 15,
  areas: [area('MAIN', 1001, 120, 1000), area('SIDE', 2001, 300, 400)],
};

export const IDENTITY = { program: 'TEST', holder: 'a test' };

export class Workshop {
  interrupted = false;
  readonly cv = new CentralVersion({
    readFile: () => new Uint8Array(0),
    now: () => 0,
    interrupted: () => this.interrupted,
    note: () => undefined,
    warn: () => undefined,
    progress: () => undefined,
    prompt: () => undefined,
  });
  readonly database;
  readonly random;

  /** Five shops, and then so many random updates. */
  constructor(seed = 1, updates = 300) {
    this.random = new Random(seed);
    this.cv.transact(IDENTITY, ({ transaction }) => {
      this.cv.catalog.put(transaction, SCHEMAS, schemaTitle(SCHEMA), SCHEMA);
      this.cv.catalog.put(transaction, DMCLS, LIVE_DMCL, { name: LIVE_DMCL, segments: [SEGMENT] });
    });
    this.database = this.cv.segments.database(SCHEMA);
    this.cv.transact(IDENTITY, (session) => {
      for (let shop = 0; shop < 5; shop++)
        session.updater(this.database).store(this.type('SHOP'), this.#data('SHOP'), () => undefined);
      for (let update = 0; update < updates; update++) this.update(session);
    });
  }

  type(name: string) {
    return this.database.records.get(name)!;
  }

  /** One random verb. One that the DBMS refuses is undone, as it would be for a user. */
  update(session: Session) {
    const { random } = this;
    const updater = session.updater(this.database);
    const name = random.pick(['PART', 'PART', 'PART', 'NOTE', 'MEMO']);
    const [type, some] = [this.type(name), random.pick(this.all(name))?.dbkey];
    const shop = { dbkey: random.pick(this.all('SHOP')).dbkey, gap: false };
    const optional = random.pick(type.memberships.filter(({ mandatory }) => !mandatory));
    const verb = some === undefined ? 0 : random.between(0, 9);
    try {
      session.statement(() => {
        if (verb < 5) updater.store(type, this.#data(name), (set) => (set.systemOwned ? undefined : shop));
        else if (verb < 7) updater.modify(some, this.#data(name));
        else if (verb < 9 || optional === undefined) updater.erase(some);
        else if (updater.structure(optional.set).isMember(some)) updater.disconnect(some, optional);
        else updater.connect(some, optional, optional.set.systemOwned ? undefined : shop);
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  /** The records of a type, or of a record id as the line index has it. */
  all(type: string | number) {
    const id = typeof type === 'number' ? type : this.type(type).id;
    const found = [];
    for (const { store } of this.database.areas.values()) {
      for (const page of store.pages()) {
        for (let line = 1; line <= page.lastLine; line++)
          if (page.recordId(line) === id) found.push(this.at(store.dbkey(page.number, line)));
      }
    }
    return found;
  }

  /** A record's bytes, open to damage. */
  at(dbkey: DbKey) {
    const [number, line] = [dbkey >>> 4, dbkey & 15];
    const { store } = areaOfKey(this.database, dbkey)!;
    const page = store.page(number)!;
    const start = page.offset(line) + page.prefixLength(line);
    return {
      ...{ dbkey, store, page, line, place: `${number}:${line}` },
      data: new DataView(page.bytes.buffer, start, page.length(line) - page.prefixLength(line)),
      lineIndex: new DataView(page.bytes.buffer, page.base + page.size - 16 - line * 8, 8),
      pointer: (slot: number) => page.pointer(line, slot),
      point: (slot: number, to: number) => page.setPointer(line, slot, to as DbKey),
    };
  }

  #data(name: string) {
    const { random } = this;
    const { layout } = this.type(name);
    const data = blankRecord(layout);
    const word = (length: number) => Array.from({ length }, () => random.pick([...'AAAB C'])).join('');
    for (const each of layout.fields) {
      const number = each.name === 'LINES' ? random.between(0, 14) : random.between(0, 60);
      const wide = random.between(each.signed ? -999 : 0, 999);
      const value = /WEIGHT|SHOP-ID/.test(each.name) ? wide : number;
      const text = word(random.between(1, each.length));
      writeValue(each, data, each.offset, each.kind === 'zoned' ? value : text, EBCDIC);
    }
    return data;
  }
}

export type Stored = ReturnType<Workshop['at']>;
