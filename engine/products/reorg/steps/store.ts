/**
 * STORE fills the new areas, page after page. A record's data is copied as it is stored, still compressed,
 * behind a prefix of matched pointers. Then the CALC chains are linked and the indexes built, with full SR8s.
 */
import { writeFullword } from '../../../base/bytes.js';
import { linkCalc } from '../../../dbms/calc.js';
import { Cursor } from '../../../dbms/cursor.js';
import { IndexWriter } from '../../../dbms/index-writer.js';
import { RecordAccess } from '../../../dbms/record-access.js';
import { Refusal } from '../../../dbms/status.js';
import type { AreaStore } from '../../../storage/area-store.js';
import { type DbKey, lineOf, NULL_DBKEY, pageOf } from '../../../storage/dbkey.js';
import { POINTER, SR4 } from '../../../storage/page.js';
import { PageWriter, UNLOGGED } from '../../../storage/page-writer.js';
import type { Job } from '../audit.js';
import { fault } from '../cards.js';
import { sortedBy, sortRuns } from '../tables.js';
import { type Allocation, MORE_ROOM } from './allocation.js';
import type { IndexEntries } from './extracts.js';
import type { Matched } from './match.js';

const LONGEST_IMAGE = 1 << 15;

export function store(job: Job, allocation: Allocation, matched: Matched): void {
  const { plan, inventory } = allocation.survey;
  const access = new RecordAccess(plan.next, new PageWriter(job.reader, UNLOGGED));
  const { statistics } = access;
  storeRecords(job, access, allocation, matched.pointers);
  linkCalcChains(job, access, allocation);
  for (const entries of matched.indexes) if (entries.index.rebuilt) buildIndex(access, entries);
  job.count('STOR002I', 'DBREC READ', inventory.rows.length);
  job.count('STOR003I', 'DBREC STORED', statistics.calls);
  job.count('', 'FRAGMENTS STORED', statistics.fragmentsStored);
  job.count('', 'SR8 RECORDS STORED', statistics.sr8Stores);
}

function storeRecords(
  job: Job,
  { writer, statistics }: RecordAccess,
  allocation: Allocation,
  pointers: Uint32Array,
): void {
  const { survey, newKey, inRoot, firstFragment, fragmentKeys, fragmentLengths } = allocation;
  const { plan, inventory } = survey;
  const { radix } = plan.next;
  const firstPointer = new Uint32Array(inventory.size);
  let count = 0;
  for (const row of inventory.rows.all) {
    firstPointer[row] = count;
    count += inventory.moveOf(row).links.length;
  }
  const source = new Cursor(plan.old, job.reader);
  const image = new Uint8Array(LONGEST_IMAGE);
  /** Writes the prefix that is in `image`, and then `length` bytes of data, padded if need be. */
  const put = (
    area: AreaStore,
    dbkey: DbKey,
    id: number,
    prefix: number,
    data: Uint8Array,
    length: number,
  ): void => {
    image.set(data.length > length ? data.subarray(0, length) : data, prefix);
    if (data.length < length) image.fill(0, prefix + data.length, prefix + length);
    const page = area.allocate(pageOf(dbkey, radix));
    writer.add(area, page, id, prefix, image.subarray(0, prefix + length), lineOf(dbkey, radix));
  };
  for (const row of sortedBy(inventory.rows.all, newKey)) {
    job.advance(statistics.calls++, inventory.rows.length);
    const { next, links } = inventory.moveOf(row);
    const { prefixLength, area } = next;
    const dbkey = newKey[row] as DbKey;
    const data = source.goto(inventory.oldKey[row] as DbKey).storedForm();
    image.fill(0xff, 0, prefixLength);
    for (let i = 0; i < links.length; i++)
      writeFullword(image, links[i].to * POINTER, pointers[firstPointer[row] + i]);
    for (const { index, owner } of next.owns)
      if (index !== undefined)
        for (const slot of [owner.nextSlot, owner.priorSlot]) writeFullword(image, slot * POINTER, dbkey);
    let [done, fragment] = [inRoot[row], firstFragment[row]];
    if (next.variable)
      writeFullword(image, prefixLength - POINTER, done < data.length ? fragmentKeys.at(fragment) : dbkey);
    put(area.store, dbkey, next.id, prefixLength, data, done);
    for (; done < data.length; done += fragmentLengths.at(fragment++)) {
      const length = fragmentLengths.at(fragment);
      writeFullword(image, 0, done + length < data.length ? fragmentKeys.at(fragment + 1) : dbkey);
      put(area.store, fragmentKeys.at(fragment) as DbKey, SR4, POINTER, data.subarray(done), length);
      statistics.fragmentsStored++;
    }
  }
}

function linkCalcChains(job: Job, access: RecordAccess, { survey, calcOrder, newKey }: Allocation): void {
  const { inventory, target } = survey;
  const byDbkey = (a: number, b: number): boolean =>
    inventory.moveOf(a).next.calc?.duplicates === 'BY DBKEY' && survey.compareCalc(a, b) === 0;
  const rows = sortRuns(calcOrder.slice(), byDbkey, (a, b) => newKey[a] - newKey[b]);
  let prior = NULL_DBKEY;
  rows.forEach((row, i) => {
    job.advance(i, rows.length);
    const area = inventory.moveOf(row).next.area.store;
    if (i === 0 || target[row] !== target[rows[i - 1]])
      prior = area.dbkey(area.allocate(target[row]).number, 0);
    linkCalc(access, prior, newKey[row] as DbKey);
    prior = newKey[row] as DbKey;
  });
}

function buildIndex(access: RecordAccess, { index, owners, ends, members }: IndexEntries): void {
  const writer = new IndexWriter(access, index.next);
  const { key } = index.next.members[0];
  const cursor = access.cursor();
  function* entries(words: Uint32Array): Generator<{ dbkey: DbKey; key: Uint8Array | undefined }> {
    for (const word of words) {
      const { bytes, at, dbkey } = cursor.goto(word as DbKey);
      yield { dbkey, key: key?.extract(bytes, at, dbkey) };
    }
  }
  try {
    owners.forEach((owner, i) =>
      writer.build(owner as DbKey, entries(members.subarray(ends[i - 1] ?? 0, ends[i]))),
    );
  } catch (error) {
    throw error instanceof Refusal ? fault('SECA016E', error.message, undefined, MORE_ROOM) : error;
  }
}
