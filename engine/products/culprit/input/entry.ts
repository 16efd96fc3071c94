/** How entry records are found: by the values on KEY cards, in the order of an index, or by a sweep of the area. */
import { toHex } from '../../../base/bytes.js';
import { BLANK } from '../../../base/ebcdic.js';
import type { Field as Element } from '../../../base/layout.js';
import { counted } from '../../../base/names.js';
import { writeValue } from '../../../base/values.js';
import { CalcScan } from '../../../dbms/calc.js';
import type { Cursor } from '../../../dbms/cursor.js';
import { type BoundRecord, type BoundSet, membershipIn } from '../../../dbms/database.js';
import { AreaScan, IndexScan, type KeyBound } from '../../../dbms/scans.js';
import { isNumericFormat } from '../../../base/picture.js';
import { located } from '../../../base/errors.js';
import { literalBytes } from '../check/work-storage.js';
import { type Context, describe } from '../compile/emitter.js';
import type { KeyCard, Literal } from '../deck/syntax.js';
import { fault } from '../faults.js';
import { moveText } from '../run/exact.js';

export interface Scan {
  next(): boolean;
}

/** One search for entry records. */
export interface Search {
  readonly start: () => Scan;
  /** What is left in the buffer if nothing is found. */
  readonly key?: { readonly name: string; readonly bytes: Uint8Array };
}

function keyBytes(value: Literal, element: Element, { codePage, faults }: Context): Uint8Array {
  const key = new Uint8Array(element.length);
  if (value.kind === 'number' || (value.kind === 'text' && isNumericFormat(element))) {
    located({ span: value.span }, () => writeValue(element, key, 0, value.text, codePage));
  } else {
    const bytes = literalBytes(value, codePage);
    moveText(bytes, 0, bytes.length, key, 0, key.length);
    if (bytes.subarray(key.length).some((byte) => byte !== BLANK)) {
      const used = value.kind === 'hex' ? `X'${toHex(key)}'` : `'${codePage.decode(key)}'`;
      const message = `${describe(value)} is longer than the ${counted(key.length, 'byte')} of ${element.name}, so the key that is looked for is ${used}.`;
      faults.warn(message, value.span, 'urgent');
    }
  }
  return key;
}

export function entrySearches(
  record: BoundRecord,
  index: BoundSet | undefined,
  keys: readonly KeyCard[],
  cursor: Cursor,
  context: Context,
): Search[] {
  if (keys.length === 0)
    return [
      {
        start: () =>
          (index ? new IndexScan(cursor, index) : new AreaScan(cursor, record.area, record)).start(),
      },
    ];
  const parts = (index === undefined ? record.calc?.key : membershipIn(index, record)?.key)?.parts ?? [];
  const searchesOf = ({ field, ranges }: KeyCard): Search[] => {
    const [part] = parts;
    if (part?.field.name !== field.name) {
      const key = index === undefined ? `the CALC key of ${record.name}` : `the first key of ${index.name}`;
      const hint = `${part ? `That is ${part.field.name}.` : 'There is none.'} An index is named on the path: ${record.name} (INDEX-NAME)`;
      fault(`${field.name} is not ${key}.`, field.span, hint);
    }
    if (index === undefined && parts.length > 1)
      fault(`The CALC key of ${record.name} has several fields, and KEY gives one.`, field.span);
    const bound = (value: Literal | undefined): KeyBound | undefined =>
      value && { key: keyBytes(value, part.field, context), inclusive: true };
    return ranges.map(({ from, to }) => {
      const [low, high] = [bound(from), bound(to)];
      const key = low && { name: field.name, bytes: low.key };
      if (index !== undefined)
        return { key, start: () => new IndexScan(cursor, index).start(undefined, low, high) };
      if (low === undefined || from !== to)
        fault('A range of keys needs an index, named after the first record of the path.');
      return { key, start: () => new CalcScan(cursor, record).start(low.key) };
    });
  };
  return context.faults.each(keys, searchesOf).flat();
}
