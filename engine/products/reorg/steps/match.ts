/**
 * MATCH turns every extracted pointer from an old db-key into a new one. A logically deleted record gets no new
 * db-key, so a pointer to it goes on to the next record of its chain. IIXSDBK then mends the orders that depend
 * on db-keys themselves.
 */
import { participantAt } from '../../../dbms/chain.js';
import { Cursor } from '../../../dbms/cursor.js';
import type { BoundSet } from '../../../dbms/database.js';
import { type DbKey, formatDbKey } from '../../../storage/dbkey.js';
import type { Job } from '../audit.js';
import { fault } from '../cards.js';
import { NONE, sortRuns } from '../tables.js';
import type { Allocation } from './allocation.js';
import { type IndexEntries, ROLES } from './extracts.js';

/** ALLOCX: the extracts again, in the same places, with new db-keys. */
export interface Matched {
  readonly pointers: Uint32Array;
  readonly targets: Uint32Array;
  readonly indexes: readonly IndexEntries[];
}

export function match(job: Job, { survey, newKey }: Allocation): Matched {
  const { plan, inventory, extracts } = survey;
  const cursor = new Cursor(plan.old, job.reader);
  const translate = (pointer: number, set: BoundSet): number => {
    for (let dbkey = pointer as DbKey; ; dbkey = cursor.pointer(participantAt(set, cursor).nextSlot)) {
      const row = inventory.rowOf(dbkey);
      if (row !== NONE) return newKey[row];
      if (!inventory.inCopyArea(dbkey)) return dbkey;
      job.reader.statistics.calls++;
      if (cursor.tryGoto(dbkey) && cursor.deleted) continue;
      const message = `A pointer of set ${set.name} leads to ${formatDbKey(dbkey, plan.old.radix)}, where none of its records is.`;
      throw fault('MTCH008E', message, undefined, '%verify lists all the damage.');
    }
  };
  const pointers = extracts.pointers.all.slice();
  let at = 0;
  for (const row of inventory.rows.all) {
    job.advance(row, inventory.size);
    for (const { set } of inventory.moveOf(row).links) pointers[at] = translate(pointers[at++], set);
  }
  const targets = extracts.targets.all.map((target, i) =>
    translate(target, plan.sets[Math.floor(extracts.roles.at(i) / ROLES.length)]),
  );
  const indexes = extracts.indexes.map(({ index, owners, ends, members }) => {
    const [newOwners, newMembers] = [owners, members].map((keys) =>
      keys.map((key) => translate(key, index.old)),
    );
    return { index, owners: newOwners, ends, members: newMembers };
  });
  job.count(
    'MTCH002I',
    'ALLOCATION EXTRACT RECORDS READ',
    inventory.rows.length + extracts.pointers.length + extracts.holders.length,
  );
  job.count(
    'MTCH003I',
    'ALLOCATION EXTRACT RECORDS WRITTEN',
    inventory.rows.length + pointers.length + targets.length,
  );
  job.count(
    '',
    'INDEX ENTRIES TRANSLATED',
    indexes.reduce((sum, { members }) => sum + members.length, 0),
  );
  return { pointers, targets, indexes };
}

export function iixsdbk(job: Job, { survey }: Allocation, matched: Matched): Matched {
  const cursor = new Cursor(survey.plan.old, job.reader);
  let sorted: number | undefined;
  const indexes = matched.indexes.map((entries, number) => {
    const { key } = entries.index.old.members[0];
    if (key?.options.dbkey === undefined) return entries;
    const { members, ends } = entries;
    const old = survey.extracts.indexes[number].members;
    const fields = (entry: number): Uint8Array =>
      key.extract(cursor.goto(old[entry] as DbKey).bytes, cursor.at).subarray(0, key.fieldsLength);
    const sign = key.options.dbkey === 'ascending' ? 1 : -1;
    const order = members.map((_, entry) => entry);
    ends.forEach((end, i) =>
      sortRuns(
        order.subarray(ends[i - 1] ?? 0, end),
        (a, b) => key.compare(fields(a), 0, fields(b)) === 0,
        (a, b) => sign * (members[a] - members[b]),
      ),
    );
    sorted = (sorted ?? 0) + members.length;
    return { ...entries, members: order.map((entry) => members[entry]) };
  });
  if (sorted === undefined) job.print('RORG012I STEP IIXSDBK BYPASSED: NO INDEX IS IN DB-KEY ORDER');
  else job.count('DEXT005I', 'IIX SORTED DBKEYS WRITTEN', sorted);
  return { ...matched, indexes };
}
