/**
 * CLEANUP: sweeps areas for logically deleted records, and walks each chain that has one. A walk that may update
 * unlinks every such record that it passes, and a record that is out of its last chain leaves its page.
 */
import { counted, unknownName } from '../../../base/names.js';
import type { Scanner } from '../../../base/scanner.js';
import type { BoundArea, BoundRecord, Database } from '../../../dbms/database.js';
import { keyInto } from '../../../dbms/page-groups.js';
import type { Session } from '../../../dbms/session.js';
import type { Updater } from '../../../dbms/updater.js';
import type { DbKey } from '../../../storage/dbkey.js';
import { LINE_INDEX, LOGICALLY_DELETED } from '../../../storage/page.js';
import { readName } from '../../ddl/index.js';
import { dataPages } from '../census.js';
import { IDENTITY, needCommitted, type Utility } from '../job.js';
import { Printer, row } from '../printer.js';
import { databaseNamed, readList, readSegmentName } from '../targets.js';

export function readCleanup(scanner: Scanner): Utility {
  const segment = readSegmentName(scanner);
  const using = scanner.accept('USING') ? readName(scanner, 'subschema') : undefined;
  const named = scanner.accept('AREA') ? readList(scanner, () => readName(scanner, 'area')) : undefined;
  return ({ cv }) => {
    const { database } = databaseNamed(cv, segment, using);
    const all = [...database.areas.values()];
    const unknown = named?.find(({ name }) => !database.areas.has(name));
    if (unknown !== undefined) throw unknownName('area', unknown.name, database.areas.keys(), unknown.span);
    const swept = all.filter((area) => named?.some(({ name }) => name === area.name) ?? true);
    needCommitted(
      cv,
      'CLEANUP',
      all.map(({ store }) => store),
    );
    const printer = new Printer(`Cleanup of segment ${database.segment.name}`);
    cv.transact(IDENTITY, (session) => {
      session.ready(all, 'SHARED UPDATE');
      const found = deletedRecords(session, database);
      const updater = session.updater(database);
      const doomed = [...found].flatMap(([{ area }, dbkeys]) => (swept.includes(area) ? dbkeys : []));
      doomed.forEach((dbkey, done) => {
        cv.host.progress('Erasing logically deleted records', done, doomed.length);
        unchain(updater, dbkey);
      });
      printResult(printer, updater, found, swept);
    });
    return printer.report;
  };
}

/** Only a member of a chain with no prior pointers can be one, so other areas are not read. */
function deletedRecords({ cv, transaction }: Session, { areas }: Database): Map<BoundRecord, DbKey[]> {
  const found = new Map<BoundRecord, DbKey[]>();
  for (const area of areas.values()) {
    const { store, records, recordsById } = area;
    const types = records.filter(({ memberships }) => memberships.some(({ set }) => !set.linkedToPrior));
    if (types.length === 0) continue;
    for (const type of types) found.set(type, []);
    const progress = (done: number, total: number): void =>
      cv.host.progress(`Sweeping ${store.key}`, done, total);
    for (const page of dataPages(store, transaction.reader, progress)) {
      for (let line = 1; line <= page.lastLine; line++) {
        const id = page.recordId(line);
        const type = id & LOGICALLY_DELETED ? recordsById.get(id & ~LOGICALLY_DELETED) : undefined;
        if (type !== undefined) found.get(type)?.push(keyInto(area, store.dbkey(page.number, line)));
      }
    }
  }
  return found;
}

function unchain(updater: Updater, dbkey: DbKey): void {
  for (const { set } of updater.access.tryAt(dbkey)?.type.memberships ?? []) {
    const chain = updater.structure(set);
    if (set.linkedToPrior || !updater.access.tryAt(dbkey) || !chain.isMember(dbkey)) continue;
    const start = chain.next(dbkey);
    for (let at = chain.next(start); at !== start;) at = chain.next(at);
  }
}

/** Chains cross areas, so records outside the swept ones may have gone too. */
function printResult(
  printer: Printer,
  { access }: Updater,
  found: ReadonlyMap<BoundRecord, DbKey[]>,
  swept: readonly BoundArea[],
): void {
  const rows = [...found]
    .map(([type, dbkeys]) => ({
      type,
      count: dbkeys.length,
      erased: dbkeys.filter((dbkey) => !access.tryAt(dbkey)).length,
    }))
    .filter(({ type, count, erased }) => erased > 0 || (count > 0 && swept.includes(type.area)));
  if (rows.length > 0) printer.print(row('Record Type', 14, 'Found', 'Erased', 'Bytes Held') + '  Area');
  for (const { type, count, erased } of rows)
    printer.print(
      `${row(type.name, 14, count, erased, erased * (type.prefixLength + LINE_INDEX))}  ${type.area.name}`,
    );
  const erased = rows.reduce((sum, each) => sum + each.erased, 0);
  const what =
    erased === 0
      ? 'NO logically deleted records found'
      : `${counted(erased, 'logically deleted record')} erased`;
  printer.print(
    ...(rows.length > 0 ? [''] : []),
    `    *** ${counted(swept.length, 'area')} swept: ${what} ***`,
  );
}
