/**
 * UPDLINK corrects the areas that are not copied: their chain pointers, and the entries of their indexes. It
 * writes to clones, which take the place of the originals only when STORE has succeeded too.
 */
import { participantAt } from '../../../dbms/chain.js';
import { type BoundMember, NO_SLOT } from '../../../dbms/database.js';
import { RecordAccess } from '../../../dbms/record-access.js';
import { Sr8Cursor } from '../../../dbms/sr8.js';
import type { DbKey } from '../../../storage/dbkey.js';
import { PageWriter, UNLOGGED } from '../../../storage/page-writer.js';
import type { Job } from '../audit.js';
import { twin } from '../plan.js';
import { Words } from '../tables.js';
import { type IndexEntries, ROLES } from './extracts.js';
import type { Matched } from './match.js';
import type { Survey } from './optalloc.js';

export function updlink(job: Job, { plan, extracts }: Survey, { targets, indexes }: Matched): void {
  const access = new RecordAccess(plan.next, new PageWriter(job.reader, UNLOGGED));
  const sets = plan.sets.map((set) => twin(plan.next.sets, set));
  const modified = new Words();
  targets.forEach((target, i) => {
    job.advance(i, targets.length);
    if (target === extracts.targets.at(i)) return;
    const [holder, role] = [extracts.holders.at(i) as DbKey, extracts.roles.at(i)];
    const slots: Partial<BoundMember> = participantAt(
      sets[Math.floor(role / ROLES.length)],
      access.at(holder),
    );
    access.setPointer(holder, slots[ROLES[role % ROLES.length]] ?? NO_SLOT, target as DbKey);
    modified.push(holder);
  });
  for (const entries of indexes)
    if (plan.processing.get(entries.index.old.owner.record.area.name) !== 'COPY')
      correctIndex(access, entries, modified);

  const records = modified.all.sort().filter((dbkey, i, all) => dbkey !== all[i - 1]);
  job.reader.statistics.calls += records.length;
  for (const { name, store } of plan.next.areas.values()) {
    if (records.some((dbkey) => store.contains(dbkey >>> plan.next.radix)))
      job.print(`SETL006I RECORD PREFIXES HAVE BEEN ALTERED IN NON-COPY AREA ${name}`);
  }
  job.count('SETL002I', 'ALLOCX READ', targets.length);
  job.count('SETL005I', 'DATABASE RECORDS MODIFIED', records.length);
}

/** Gives the bottom SR8s their members' new db-keys or, if the index is to be rebuilt, takes its SR8s away. */
function correctIndex(access: RecordAccess, { index, owners, members }: IndexEntries, modified: Words): void {
  const sr8 = new Sr8Cursor(access.cursor(), index.next);
  const { nextSlot, priorSlot } = index.next.owner;
  let next = 0;
  for (const word of owners) {
    const owner = word as DbKey;
    for (let dbkey = access.pointer(owner, nextSlot), after; dbkey !== owner; dbkey = after) {
      after = sr8.goto(dbkey).next;
      if (index.rebuilt) access.remove(dbkey);
      else {
        const node = sr8.read();
        if (node.level > 0) continue;
        const entries = node.entries.map((entry) => ({ ...entry, dbkey: members[next++] as DbKey }));
        if (entries.every((entry, i) => entry.dbkey === node.entries[i].dbkey)) continue;
        const data = sr8.cursor.data();
        data.set(sr8.format.encode({ ...node, entries }));
        access.replaceData(dbkey, data);
      }
      modified.push(dbkey);
    }
    if (index.rebuilt) for (const slot of [nextSlot, priorSlot]) access.setPointer(owner, slot, owner);
  }
}
