/** The displays of the buffer, locks and transactions. Every figure in them is counted. */
import type { CentralVersion } from '../../dbms/central-version.js';
import type { Session } from '../../dbms/session.js';
import { formatDbKey } from '../../storage/dbkey.js';
import { type Display, display } from './results.js';

/** All areas share one pool. */
export const BUFFER_NAME = 'DEFAULT_BUFFER';

export function displayBuffer({ storage: { pool } }: CentralVersion): Display {
  const { requests, reads, writes, forcedWrites } = pool.counts;
  return display(
    'Buffers',
    ['Buffer', 'Pages', 'In use', 'Requests', 'Found in buffer', 'Reads', 'Writes', 'Forced writes'],
    [[BUFFER_NAME, pool.size, pool.inUse, requests, requests - reads, reads, writes, forcedWrites]],
  );
}

/** Each lock of a session: what is locked, where, and in which mode. */
function* locksOf({ modes, transaction: { locks } }: Session): Generator<string[]> {
  for (const [{ key }, mode] of modes) yield ['area', key, mode];
  for (const mode of ['shared', 'exclusive'] as const) {
    for (const [area, dbkeys] of locks[mode].areas) {
      for (const dbkey of [...dbkeys].sort((a, b) => a - b))
        yield ['record', `${area.key} ${formatDbKey(dbkey, area.geometry.radix)}`, mode.toUpperCase()];
    }
  }
  for (const title of locks.entries.keys()) yield ['definition', title, 'EXCLUSIVE'];
}

export function displayLocks(cv: CentralVersion, areasOnly: boolean, mostRows: number): Display {
  const rows = [];
  let count = 0;
  for (const session of cv.sessions) {
    for (const lock of locksOf(session)) {
      if (areasOnly && lock[0] !== 'area') break;
      if (count++ < mostRows) rows.push([session.transaction.id, session.identity.holder, ...lock]);
    }
  }
  return display('Locks', ['Transaction', 'Holder', 'Kind', 'Resource', 'Mode'], rows, count);
}

export function displayLockStatistics({ activity, sessions }: CentralVersion): Display {
  const { locksRequested, selectLocks, updateLocks } = activity.totals;
  return display(
    'Lock statistics',
    ['Statistic', 'Count'],
    [
      ['Record lock requests', locksRequested],
      ['Record locks held', selectLocks + updateLocks],
      ['Of those, shared', selectLocks],
      ['Of those, exclusive', updateLocks],
      ['High-water mark', activity.mostLocks],
      ['Area locks held', [...sessions].reduce((count, { modes }) => count + modes.size, 0)],
    ],
  );
}

/** The columns are those of OPER WATCH DB, with its DBNAME and IO forms. */
export function displayTransactions(title: string, sessions: readonly Session[]): Display {
  const rows = sessions.map(({ transaction, identity, segmentNames, lastVerb, hasUpdates, statistics }) => {
    const { pagesRequested, pagesRead, pagesWritten, calls, locksRequested } = statistics.lifetime();
    return [
      transaction.id,
      identity.holder,
      identity.program,
      identity.subschema ?? '',
      segmentNames.join(', '),
      hasUpdates ? 'uncommitted' : 'idle',
      lastVerb === undefined ? '' : String(lastVerb().number).padStart(2, '0'),
      ...[pagesRequested, pagesRead, pagesWritten, calls, locksRequested],
    ];
  });
  const who = ['Id', 'Orig', 'IDMSProg', 'Subschem', 'DBName', 'State', 'V#'];
  return display(title, [...who, 'PagReq', 'PageRead', 'PageWrit', 'CallIDMS', 'LOCK-Rq'], rows);
}
