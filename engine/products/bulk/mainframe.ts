/**
 * Files of mainframe records: the bytes of each record as its schema lays them out.
 *
 *     F    records of one length, end to end
 *     V    each record after a descriptor word: its length with the word (2 bytes), then two zeros
 *     VB   V records in blocks, each block after a descriptor word of its own
 *
 * The CALC keys of owners may come before each record's data. A key of all X'FF' means that there is no owner.
 */
import { readHalfword, toHex, writeHalfword } from '../../base/bytes.js';
import { BLANK, type CodePage } from '../../base/ebcdic.js';
import { IdmsError } from '../../base/errors.js';
import { type Field, occurrencesOf } from '../../base/layout.js';
import { counted, unknownName } from '../../base/names.js';
import { readUnits, storedFields, varyingCount } from '../../base/values.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { BoundMember, BoundRecord, Database } from '../../dbms/database.js';
import { spelling, storedSlots } from './cells/slots.js';
import { RECORD_BYTES } from './columns.js';
import { NONE } from './store/rows.js';
import { type Cell, fail, faultAt, type InputTable, pacer, type Source } from './table.js';
import { readContents } from './unload.js';

export type RecordFormat = 'F' | 'V' | 'VB';

export interface MainframeOptions {
  readonly recfm?: RecordFormat;
  /** The length of fixed records, if they are padded. */
  readonly lrecl?: number;
  /** That of the file. Text is translated if the Central Version uses another. */
  readonly codePage?: CodePage;
  /** The sets whose owners' keys come before each record. */
  readonly owners?: readonly string[];
}

const WORD = 4;
const LONGEST_BLOCK = 32_760;

interface OwnerKey {
  readonly member: BoundMember;
  readonly field: Field;
  readonly at: number;
}

function ownerKeys(
  record: BoundRecord,
  { owners = [] }: MainframeOptions,
): { keys: OwnerKey[]; length: number } {
  let length = 0;
  const keys = owners.flatMap((name) => {
    const member = record.memberships.find(({ set }) => spelling(set.name) === spelling(name));
    if (member === undefined)
      throw unknownName(
        `set with member ${record.name} named`,
        name.toUpperCase(),
        record.memberships.map(({ set }) => set.name),
      );
    const { calc } = member.set.owner.record;
    if (calc === undefined || member.set.systemOwned)
      fail(`The owner of ${member.set.name} has no CALC key to put before a record.`);
    return calc.key.parts.map(({ field }) => ({
      member,
      field,
      at: (length += field.length) - field.length,
    }));
  });
  return { keys, length };
}

/** Translates in place the text of a record, and of the keys before it. */
function translator(
  record: BoundRecord,
  keys: readonly OwnerKey[],
  start: number,
  from: CodePage,
  to: CodePage,
): ((bytes: Uint8Array) => void) | undefined {
  if (from === to) return undefined;
  const places = [
    ...keys,
    ...storedFields(record.layout).flatMap((field) =>
      occurrencesOf(field).map(({ offset }) => ({ field, at: start + offset })),
    ),
  ].filter(({ field }) => field.kind === 'text' || field.kind === 'group');
  const table = Array.from({ length: 256 }, (_, byte) => to.byteOf(from.decode(Uint8Array.of(byte))));
  return (bytes) => {
    for (const { field, at } of places) {
      for (let i = at; i < Math.min(at + field.length, bytes.length); i++)
        bytes[i] =
          table[bytes[i]] ??
          fail(
            `The character ${from.decode(bytes, i, 1)} in ${field.name} is not in EBCDIC code page ${to.name}.`,
            `%config codepage=${from.name} keeps it.`,
          );
    }
  };
}

/** Visits what follows each descriptor word from `at` to `end`. Gives where a bad word is, or `NONE`. */
function eachDescribed(
  bytes: Uint8Array,
  at: number,
  end: number,
  visit?: (from: number, to: number) => void,
): number {
  while (at < end) {
    const length = readHalfword(bytes, at);
    if (length <= WORD || at + length > end || readHalfword(bytes, at + 2) !== 0) return at;
    visit?.(at + WORD, at + length);
    at += length;
  }
  return NONE;
}

function formatOf(bytes: Uint8Array, record: BoundRecord, longest: number): RecordFormat {
  let [blocked, fitting] = [true, true];
  const bad = eachDescribed(bytes, 0, bytes.length, (from, to) => {
    blocked &&= eachDescribed(bytes, from, to) === NONE;
    fitting &&= to - from >= longest - record.layout.length + record.layout.fixedLength;
  });
  if (bad === NONE && bytes.length > 0 && fitting) return blocked ? 'VB' : 'V';
  // A file that starts as V and is no whole number of F records is a V file that is cut short or damaged.
  return bad > 0 && fitting && bytes.length % longest !== 0 ? (blocked ? 'VB' : 'V') : 'F';
}

function isPadding(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0 || byte === BLANK);
}

/** The true length of a file's records, if each with data is followed by the same run of blank ones. */
function paddedLength(bytes: Uint8Array, length: number): number | undefined {
  if (isPadding(bytes.subarray(0, length))) return undefined;
  let period = length;
  while (period < bytes.length && isPadding(bytes.subarray(period, period + length))) period += length;
  if (period === length || bytes.length % period !== 0) return undefined;
  for (let at = 0; at < bytes.length; at += period)
    if (!isPadding(bytes.subarray(at + length, at + period))) return undefined;
  return period;
}

/** Where each record starts and ends, in pairs. */
function boundsOf(
  source: Source,
  bytes: Uint8Array,
  record: BoundRecord,
  longest: number,
  { recfm, lrecl }: MainframeOptions,
): number[] {
  const bounds: number[] = [];
  const format = recfm ?? (lrecl === undefined ? formatOf(bytes, record, longest) : 'F');
  if (format === 'F') {
    const length = lrecl ?? longest;
    if (length === 0 || bytes.length % length !== 0) {
      fail(
        `${source.name} has ${counted(bytes.length, 'byte')}, which is no whole number of records of ${length}, and it has no length prefixes.`,
        `${record.name} is ${record.layout.length} bytes long. lrecl= gives the length of padded records. A transfer from the mainframe must be binary.`,
      );
    }
    const padded = lrecl === undefined ? paddedLength(bytes, length) : undefined;
    if (padded !== undefined)
      fail(
        `${source.name} looks like records that are padded to ${padded} bytes, and ${record.name} has ${length}.`,
        `lrecl=${padded} reads it so, and lrecl=${length} takes the padding for blank records.`,
      );
    for (let at = 0; at < bytes.length; at += length) bounds.push(at, at + length);
    return bounds;
  }
  const walk = (from: number, to: number, visit: (from: number, to: number) => void): void => {
    const bad = eachDescribed(bytes, from, to, visit);
    if (bad !== NONE)
      throw faultAt(
        source,
        bounds.length / 2 + 1,
        `byte ${bad + 1}`,
        `X'${toHex(bytes.subarray(bad, bad + WORD))}' is no length prefix that fits: the file is cut short, or is not ${format}.`,
      );
  };
  const add = (from: number, to: number): void => void bounds.push(from, to);
  walk(0, bytes.length, format === 'V' ? add : (from, to) => walk(from, to, add));
  return bounds;
}

export function mainframeTable(
  cv: CentralVersion,
  name: string,
  bytes: Uint8Array,
  record: BoundRecord,
  options: MainframeOptions,
): InputTable {
  const source = { name, unit: 'record' } as const;
  const { layout } = record;
  const { codePage } = cv.settings;
  const { keys, length: start } = ownerKeys(record, options);
  const head = bytes.subarray(0, 4096);
  if (
    head.includes(0x0a) &&
    head.every((byte) => byte < 0x7f && (byte >= 0x20 || [9, 10, 13].includes(byte)))
  )
    fail(
      `${name} is ASCII text, not EBCDIC records.`,
      'Leave out ebcdic for delimited text. A transfer from the mainframe must be binary.',
    );
  const bounds = boundsOf(source, bytes, record, start + layout.length, options);
  const translate = translator(record, keys, start, options.codePage ?? codePage, codePage);
  const numbers = storedSlots(layout).filter(
    ({ field }) => field.kind === 'zoned' || field.kind === 'packed',
  );
  let [doubted, uncounted] = [false, false];
  const cellsOf = (whole: Uint8Array, number: number): Cell[] => {
    translate?.(whole);
    const data = whole.subarray(start);
    const count = data.length < layout.fixedLength ? 0 : (varyingCount(layout, data, 0) ?? 0);
    const length = layout.fixedLength + count * (layout.varying?.group.length ?? 0);
    if (data.length < length)
      fail(`It has ${counted(data.length, 'byte')} of data, and this ${record.name} takes ${length}.`);
    if (!isPadding(data.subarray(layout.length)))
      fail(`It has data after the ${layout.length} bytes of a ${record.name}.`);
    if (layout.varying !== undefined && !uncounted && !isPadding(data.subarray(length))) {
      uncounted = true;
      cv.host.warn(
        `${name}, record ${number}: ${layout.varying.counter.name} is ${count}, and there is data after that many occurrences of ${layout.varying.group.name}. Such data is left out.`,
      );
    }
    // A layout that does not suit the file shows in its first records.
    const bad =
      doubted || number > 1000
        ? undefined
        : numbers.find(
            ({ field, offset }) => offset < length && readUnits(field, data, offset) === undefined,
          );
    if (bad !== undefined) {
      doubted = true;
      cv.host.warn(
        `${name}, record ${number}: ${bad.name} holds X'${toHex(data, bad.offset, bad.field.length)}', which is no number. Such bytes are stored as they are; check that the layout suits the file.`,
      );
    }
    const owners = keys.map(({ field, at }) => whole.subarray(at, at + field.length));
    return [
      data.subarray(0, length),
      ...owners.map((key) => (key.every((byte) => byte === 0xff) ? '' : key)),
    ];
  };
  return {
    ...source,
    header: [RECORD_BYTES, ...keys.map(({ member, field }) => `${member.set.name}.${field.name}`)],
    each(visit) {
      for (let number = 1; number * 2 <= bounds.length; number++) {
        const whole = bytes.subarray(bounds[number * 2 - 2], bounds[number * 2 - 1]);
        let cells: Cell[];
        try {
          cells = cellsOf(translate === undefined ? whole : whole.slice(), number);
        } catch (error) {
          throw error instanceof IdmsError
            ? faultAt(source, number, undefined, error.message, error.diagnostics[0].hint)
            : error;
        }
        if (!visit(cells, number)) return;
      }
    },
  };
}

/** Gives the bytes of the file, a piece at a time, and returns how many records it has. */
export function unloadMainframe(
  cv: CentralVersion,
  database: Database,
  record: BoundRecord,
  options: MainframeOptions,
  write: (bytes: Uint8Array) => void,
): number {
  const contents = readContents(cv, database, [record]);
  const rows = contents.rows(record);
  const { codePage } = cv.settings;
  const { keys, length: start } = ownerKeys(record, options);
  const translate = translator(record, keys, start, codePage, options.codePage ?? codePage);
  const format =
    options.recfm ?? (record.layout.varying === undefined || options.lrecl !== undefined ? 'F' : 'V');
  const longest = start + record.layout.length;
  const { lrecl = longest } = options;
  if (lrecl < longest) fail(`lrecl=${lrecl} is too short for records of ${longest} bytes.`);
  const [blockWord, word] = [format === 'VB' ? WORD : 0, format === 'F' ? 0 : WORD];
  const block = new Uint8Array(Math.max(LONGEST_BLOCK, blockWord + word + lrecl));
  let used = blockWord;
  const flush = (): void => {
    if (format === 'VB') writeHalfword(block, 0, used);
    if (used > blockWord) write(block.slice(0, used));
    block.fill(0);
    used = blockWord;
  };
  const pace = pacer(cv.host, `Writing ${record.name}`, rows.count);
  for (let row = 0; row < rows.count; row++) {
    pace();
    const data = rows.data(row);
    const length = format === 'F' ? lrecl : start + data.length;
    if (used + word + length > block.length) flush();
    if (word > 0) writeHalfword(block, used, word + length);
    const whole = block.subarray(used + word, (used += word + length));
    whole.fill(0xff, 0, start).set(data, start);
    for (const { member, field, at } of keys) {
      const [owners, owner] = [
        contents.rows(member.set.owner.record),
        contents.links(member).owners.get(row),
      ];
      if (owner !== NONE)
        whole.set(owners.data(owner).subarray(field.offset, field.offset + field.length), at);
    }
    translate?.(whole);
  }
  flush();
  const lost = record.memberships.filter(
    (member) => !member.set.systemOwned && !keys.some((key) => key.member === member),
  );
  if (lost.length > 0)
    cv.host.note(
      `The records do not say who owns them in ${lost.map(({ set }) => set.name).join(', ')}. owners=SET puts the owner's CALC key before each.`,
    );
  return rows.count;
}
