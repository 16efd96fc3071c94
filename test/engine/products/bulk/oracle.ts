/** What a database holds, read by the DBMS's own verbs and free of db-keys. Records are known by their bytes. */
import { toHex } from '../../../../engine/base/bytes.js';
import { CalcScan } from '../../../../engine/dbms/calc.js';
import type { CentralVersion } from '../../../../engine/dbms/central-version.js';
import { findSystemOwner } from '../../../../engine/dbms/index-reader.js';
import { AreaScan, memberScan } from '../../../../engine/dbms/scans.js';
import { findSchema } from '../../../../engine/dictionary/dictionary.js';
import { NULL_DBKEY } from '../../../../engine/storage/dbkey.js';

export const IDENTITY = { program: 'TEST', holder: 'the test' };

export function databaseOf(cv: CentralVersion, schema: string) {
  return cv.segments.database(findSchema(cv.catalog, schema));
}

export function dbkeysOf(cursor, record) {
  const dbkeys = [];
  for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next();)
    dbkeys.push(cursor.dbkey);
  return dbkeys;
}

/** A line for each record, each set occurrence and each CALC key. Where db-keys decide an order, it is left out. */
export function picture(cv: CentralVersion, schema: string) {
  const database = databaseOf(cv, schema);
  return cv.transact(IDENTITY, (session) => {
    const cursor = session.cursor(database);
    const here = () => `${cursor.type.name}:${toHex(cursor.data().subarray(0, cursor.type.layout.length))}`;
    const all = (scan, byDbkey) => {
      const found = [];
      while (scan.next()) found.push(here());
      return (byDbkey ? found.sort() : found).join(' ');
    };
    const lines = [];
    for (const record of database.records.values()) {
      const keys = new Set();
      for (const dbkey of dbkeysOf(cursor, record)) {
        const key = record.calc?.key.extract(cursor.goto(dbkey).bytes, cursor.at);
        cursor.goto(dbkey);
        lines.push(here());
        if (key === undefined || keys.has(toHex(key))) continue;
        keys.add(toHex(key));
        lines.push(
          `CALC ${all(new CalcScan(cursor, record).start(key), record.calc.duplicates === 'BY DBKEY')}`,
        );
      }
    }
    for (const set of database.sets.values()) {
      const owners = set.systemOwned ? [findSystemOwner(cursor, set)] : dbkeysOf(cursor, set.owner.record);
      for (const owner of owners.filter((dbkey) => dbkey !== NULL_DBKEY)) {
        const members = all(
          memberScan(cursor, set).start(owner),
          set.members.some(({ key }) => key?.options.dbkey),
        );
        cursor.goto(owner);
        if (members !== '') lines.push(`${set.name} ${here()} > ${members}`);
      }
    }
    return lines.sort();
  });
}
