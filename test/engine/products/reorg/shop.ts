/** A small shop with every kind of set, layouts for it, a history of updates, and a view of it without db-keys. */
import assert from 'node:assert/strict';
import { toHex } from '../../../../engine/base/bytes.js';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import type { Random } from '../../../../engine/base/random.js';
import { CalcScan } from '../../../../engine/dbms/calc.js';
import type { CentralVersion } from '../../../../engine/dbms/central-version.js';
import type { Cursor } from '../../../../engine/dbms/cursor.js';
import type { BoundRecord, Database } from '../../../../engine/dbms/database.js';
import { AreaScan, IndexScan, memberScan } from '../../../../engine/dbms/scans.js';
import { Refusal } from '../../../../engine/dbms/status.js';
import { reorganize, type ReorgResult } from '../../../../engine/products/reorg/index.js';
import type { DbKey } from '../../../../engine/storage/dbkey.js';

const TESTER = { program: 'TEST', holder: 'the test' };
export const AREAS = ['EAST', 'WEST', 'NORTH'];

export const USUAL = {
  CLIENT: 'CALC USING CLIENT-ID DUPLICATES ARE NOT ALLOWED WITHIN AREA EAST',
  SALE: 'VIA CLIENT-SALE SET WITHIN AREA EAST',
  MEMO: 'VIA CLIENT-SALE SET WITHIN AREA EAST',
  PART: 'CALC USING PART-KIND DUPLICATES ARE FIRST WITHIN AREA WEST',
  ITEM: 'VIA SALE-ITEM SET WITHIN AREA WEST',
  indexes: 'NORTH',
  block: 4,
  prior: false,
};
export type Design = typeof USUAL;

export function schemaDdl(version: number, design: Design = USUAL) {
  const record = (name: 'CLIENT' | 'SALE' | 'MEMO' | 'PART' | 'ITEM', id: number, rest = '') => `
    ADD RECORD NAME IS ${name} RECORD ID IS ${id} LOCATION MODE IS ${design[name]}.
      02 ${name}-KIND PIC X(2).
      02 ${name}-ID PIC X(6).
      ${rest}`;
  const text = (name: string) =>
    `02 ${name}-N PIC 9(4). 02 ${name}-TEXT PIC X(8) OCCURS 0 TO 90 TIMES DEPENDING ON ${name}-N.`;
  const chain = `MODE IS CHAIN ${design.prior ? 'LINKED TO PRIOR' : ''}`;
  const index = `MODE IS INDEX BLOCK CONTAINS ${design.block} KEYS`;
  const system = `OWNER IS SYSTEM WITHIN AREA ${design.indexes}`;
  return `%%schema
    ADD SCHEMA NAME IS SHOP VERSION IS ${version}.
    ${AREAS.map((area) => `ADD AREA NAME IS ${area}.`).join('\n')}
    ${record('CLIENT', 101, text('CLIENT'))} ${record('SALE', 102)} ${record('MEMO', 103, text('MEMO'))}
    ${record('PART', 104, '02 PART-NAME PIC X(40).')} ${record('ITEM', 105)}
    ADD SET NAME IS CLIENT-SALE ORDER IS NEXT ${chain} OWNER IS CLIENT
      MEMBER IS SALE MANDATORY AUTOMATIC MEMBER IS MEMO MANDATORY AUTOMATIC.
    ADD SET NAME IS SALE-ITEM ORDER IS SORTED ${chain} OWNER IS SALE
      MEMBER IS ITEM MANDATORY AUTOMATIC KEY IS ( ITEM-KIND ASCENDING ) DUPLICATES ARE FIRST.
    ADD SET NAME IS PART-ITEM ORDER IS LAST MODE IS CHAIN LINKED TO PRIOR OWNER IS PART
      MEMBER IS ITEM ${design.prior ? '' : 'LINKED TO OWNER'} OPTIONAL AUTOMATIC.
    ADD SET NAME IS ITEM-SALE ORDER IS FIRST ${chain} OWNER IS ITEM MEMBER IS SALE OPTIONAL MANUAL.
    ADD SET NAME IS CLIENT-NDX ORDER IS SORTED ${index} ${system}
      MEMBER IS CLIENT MANDATORY AUTOMATIC KEY IS ( CLIENT-ID DESCENDING ) DUPLICATES ARE NOT ALLOWED COMPRESSED.
    ${
      design.prior
        ? ''
        : `ADD SET NAME IS SALE-NDX ORDER IS SORTED ${index} ${system}
             MEMBER IS SALE MANDATORY AUTOMATIC KEY IS ( SALE-KIND ASCENDING ) DUPLICATES ARE BY DBKEY.
           ADD SET NAME IS PART-MEMO ORDER IS NEXT ${index} OWNER IS PART MEMBER IS MEMO OPTIONAL MANUAL.`
    }
    VALIDATE.`;
}

export function areaDdl(verb: 'CREATE' | 'ALTER', name: string, from: number, pages: number, size: number) {
  return `${verb} AREA SHOPDB.${name} PRIMARY SPACE ${pages} FROM PAGE ${from} PAGE SIZE ${size};`;
}

export function segmentDdl(pages: number, size: number) {
  return `CREATE SEGMENT SHOPDB FOR NONSQL;
    ${AREAS.map((name, i) => areaDdl('CREATE', name, 1001 + i * 1000, pages, size)).join('\n')}
    ALTER DMCL IDMSDMCL INCLUDE SEGMENT SHOPDB; GENERATE DMCL IDMSDMCL;`;
}

function keysOf(cursor: Cursor, record: BoundRecord) {
  const keys: DbKey[] = [];
  for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next();) keys.push(cursor.dbkey);
  return keys;
}

let serial = 0;

/** Stores, grows, erases and connects records at random. */
export function wear(cv: CentralVersion, database: Database, random: Random, updates: number) {
  const dataFor = (
    { variable }: BoundRecord,
    key = `K${random.between(0, 5)}${String(++serial).padStart(6)}`,
  ) => {
    const count = random.chance(0.1) ? random.between(30, 90) : random.between(0, 4);
    const rest = variable ? String(count).padStart(4, '0') + key.repeat(count) : '';
    return EBCDIC.encodePadded(key + rest, Math.max(48, 8 + rest.length));
  };
  if ([...database.areas.values()].every(({ store }) => !store.written)) serial = 0;
  cv.transact(TESTER, (session) => {
    const updater = session.updater(database);
    const cursor = session.cursor(database);
    const any = (record: BoundRecord) => random.pick(keysOf(cursor, record)) as DbKey | undefined;
    for (let done = 0; done < updates; done++) {
      const record = random.pick([...database.records.values()]);
      const [dbkey, dice] = [any(record), random.fraction()];
      const position = ({ systemOwned, owner }: BoundRecord['owns'][number]) => {
        const at = systemOwned ? undefined : any(owner.record);
        return at === undefined ? undefined : { dbkey: at, gap: false };
      };
      const manual = record.memberships.find(({ automatic }) => !automatic);
      try {
        session.statement(() => {
          if (dbkey === undefined || dice < 0.65) updater.store(record, dataFor(record), position);
          else if (dice < 0.75) updater.erase(dbkey, 'PERMANENT');
          else if (manual !== undefined && dice < 0.92) updater.connect(dbkey, manual, position(manual.set));
          else
            updater.modify(dbkey, dataFor(record, EBCDIC.decode(cursor.goto(dbkey).data().subarray(0, 8))));
        });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
  });
}

/** Every record's data, every set occurrence in order, and the order of duplicate CALC keys. */
export function contents(cv: CentralVersion, database: Database) {
  return cv.transact(TESTER, (session) => {
    const cursor = session.cursor(database);
    const here = () => `${cursor.type.name} ${toHex(cursor.data())}`;
    const all = (scan: { next(): boolean }) => {
      const found = [];
      while (scan.next()) found.push(here());
      return found;
    };
    const records: string[] = [];
    const sets: Record<string, string[]> = {};
    const duplicates: Record<string, string[]> = {};
    for (const record of database.records.values()) {
      for (const dbkey of keysOf(cursor, record)) {
        cursor.goto(dbkey);
        const name = here();
        records.push(name);
        for (const set of record.owns)
          sets[`${set.name} ${name}`] = all(memberScan(cursor, set).start(dbkey));
        const key = record.calc?.key.extract(cursor.goto(dbkey).data(), 0);
        if (key === undefined) continue;
        const found = all(new CalcScan(cursor, record).start(key));
        assert.ok(found.includes(name), `${name} is not found by its CALC key.`);
        if (record.calc?.duplicates === 'FIRST') duplicates[`${record.name} ${toHex(key)}`] = found;
      }
    }
    for (const set of database.sets.values()) {
      if (!set.systemOwned) continue;
      const members = all(new IndexScan(cursor, set).start());
      sets[set.name] = set.members[0].duplicates === 'BY DBKEY' ? members.sort() : members;
    }
    return { records: records.sort(), sets, duplicates };
  });
}

/** Every byte of every page. */
export function pagesOf(cv: CentralVersion) {
  return cv.storage
    .areas()
    .flatMap((store) =>
      [...store.pages()].map(
        (page) => `${store.key} ${Buffer.from(page.bytes.buffer, page.base, page.size).toString('base64')}`,
      ),
    )
    .sort();
}

export function reorg(cv: CentralVersion, cards: string) {
  const results: ReorgResult[] = [];
  reorganize(cv, cards, (result) => results.push(result));
  const [audit, comparison] = results;
  assert.ok(audit.kind === 'audit' && comparison.kind === 'comparison');
  const lines = audit.steps.flatMap((step) => step.lines);
  const counter = (id: string) =>
    Number(/[\d,]+$/.exec(lines.find((line) => line.includes(id))!)![0].replaceAll(',', ''));
  return { ...comparison, text: lines.join('\n'), counter };
}
