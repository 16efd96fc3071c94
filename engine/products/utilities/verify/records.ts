/**
 * Each record by itself: its type belongs on its page, and its lengths are those of its type. Then the data of
 * each variable-length record is put together from its fragments, expanded and measured.
 */
import { readHalfword, toFullwords } from '../../../base/bytes.js';
import { DamageError } from '../../../base/errors.js';
import { varyingCount } from '../../../base/values.js';
import { INDICATOR } from '../../../dbms/cursor.js';
import type { BoundRecord } from '../../../dbms/database.js';
import { inExtent } from '../../../dbms/placement.js';
import { SR8_PREFIX } from '../../../dbms/sr8.js';
import { NULL_DBKEY } from '../../../storage/dbkey.js';
import { POINTER, SR4, SR7, SR8 } from '../../../storage/page.js';
import { describeTarget, IN_PAGE, Probe, SOUND, type Survey, type SurveyedArea } from './survey.js';

export function checkRecords(survey: Survey, area: SurveyedArea): void {
  survey.sweep(area, IN_PAGE, undefined, (record) => {
    if (isSound(record)) survey.flags[record.number] |= SOUND;
  });
}

function isSound(record: Probe): boolean {
  const { id, type, prefixLength, length, deleted } = record;
  const prefix = id === SR4 ? POINTER : id === SR8 ? SR8_PREFIX : type?.prefixLength;
  if (prefix === undefined) {
    const problem =
      id === SR7 ? 'names no system index of its area' : 'is of no type that belongs in its area';
    return record.fault('record', problem);
  }
  if (prefixLength !== prefix)
    return record.fault('record', `has a prefix of ${prefixLength} bytes; it should have ${prefix}`);
  if (deleted && (type === undefined || id === SR7))
    return record.fault('record', 'is marked as logically deleted, which a system record cannot be');
  if (type === undefined) return true;

  if (!inExtent(type.extent, record.page))
    record.fault('record', `lies outside its page range, ${type.extent.low} to ${type.extent.high}`);
  if (deleted) return isSoundStub(record, type);
  if (id !== SR7) record.survey.counts.records++;
  const least = INDICATOR + type.controlLength;
  if (type.variable)
    return (
      length >= least || record.fault('record', `has a root of ${length} bytes; it needs at least ${least}`)
    );
  return (
    length === type.dataLength ||
    record.fault('record', `has ${length} bytes of data; it should have ${type.dataLength}`)
  );
}

/** A logically deleted record is only a prefix, kept for the chains with no prior pointers that lead through it. */
function isSoundStub(record: Probe, { pointers }: BoundRecord): boolean {
  const { counts, database } = record.survey;
  counts.logicallyDeleted++;
  if (record.length > 0)
    return record.fault('record', `is logically deleted, but has ${record.length} bytes of data`);
  const kept = pointers.filter((_, slot) => record.pointer(slot) !== NULL_DBKEY);
  if (kept.length === 0) record.fault('record', 'is logically deleted and on no chain, so it should be gone');
  for (const { side, set } of kept) {
    if (side !== 'MEMBER' || database.sets.get(set ?? '')?.linkedToPrior)
      record.fault('record', `is logically deleted, but still has a ${set ?? side} pointer`);
  }
  return true;
}

export function checkVariableRecords(survey: Survey, type: BoundRecord): void {
  const fragment = new Probe(survey);
  const stored = new Uint8Array(0x1_0000);
  const data = new Uint8Array(type.dataLength);
  survey.each(type, (root) => {
    if (root.deleted || !gather(root, type, fragment, stored)) return;
    const length = expand(type, stored, data);
    if (length === undefined)
      root.fault('record', 'has data that does not expand, or is too long for its type');
    else checkLength(root, type, data, length);
  });
}

/** Joins a root and its fragments in `stored`, and says whether they are as long as its indicator says. */
function gather(root: Probe, type: BoundRecord, fragment: Probe, stored: Uint8Array): boolean {
  const { survey } = root;
  let held = 0;
  const take = ({ bytes, at, length }: Probe): void => {
    if (held + length <= stored.length) stored.set(bytes.subarray(at, at + length), held);
    held += length;
  };
  take(root);
  for (let next = root.pointer(type.pointers.length - 1); next !== root.dbkey; next = fragment.pointer(0)) {
    if (!fragment.goto(next) || fragment.id !== SR4)
      return root.fault('fragment', `has a fragment chain that leads to ${describeTarget(survey, next)}`);
    if (!fragment.claim())
      return root.fault('fragment', `has a fragment, ${survey.show(next)}, that is on a chain already`);
    if (!inExtent(type.extent, fragment.page))
      fragment.fault('fragment', `lies outside the page range of its ${type.name}`);
    survey.counts.fragments++;
    take(fragment);
  }
  const length = readHalfword(stored, 0);
  return (
    (toFullwords(length) === held && length >= INDICATOR + type.controlLength) ||
    root.fault('fragment', `says that it is ${length} bytes long, but its root and fragments hold ${held}`)
  );
}

/** Puts the data as a program sees it in `data`, and returns its length. */
function expand(type: BoundRecord, stored: Uint8Array, data: Uint8Array): number | undefined {
  const end = readHalfword(stored, 0);
  const plain = type.expand === undefined ? end - INDICATOR : type.controlLength;
  if (plain > data.length) return undefined;
  data.fill(0).set(stored.subarray(INDICATOR, INDICATOR + plain));
  try {
    return type.expand?.(stored, INDICATOR + plain, end, data, plain) ?? plain;
  } catch (error) {
    if (error instanceof DamageError) return undefined;
    throw error;
  }
}

function checkLength(root: Probe, type: BoundRecord, data: Uint8Array, length: number): void {
  let expected = type.dataLength;
  if (type.layout.varying !== undefined) {
    const { group, counter } = type.layout.varying;
    const count = varyingCount(type.layout, data, 0);
    if (count === undefined) {
      root.fault('record', `has a ${counter.name} that is no count of ${group.name}`);
      return;
    }
    expected = Math.max(group.offset + count * group.length, type.controlLength);
  }
  if (length !== expected)
    root.fault('record', `comes to ${length} bytes of data; it should have ${expected}`);
}
