/** Fields. Every one, input or work, is a stretch of real bytes, so that any field may redefine any other. */
import type { Span } from '../../../base/errors.js';
import { fault, type Faults } from '../faults.js';
import type { GroupCard, InputCard, RecCard, Reference } from '../deck/syntax.js';

/** In the order of their type codes on a REC card; text has none. */
export const DATA_TYPES = ['text', 'binary', 'zoned', 'packed', 'unsigned', 'bits'] as const;
export type DataType = (typeof DATA_TYPES)[number];

export interface Shape {
  readonly type: DataType;
  readonly length: number;
  readonly scale: number;
  /** Of a binary field. */
  readonly signed?: boolean;
  /** Of a bit field; bit 0 is the high bit of its first byte. */
  readonly bits?: { readonly first: number; readonly count: number };
  /** How many it prints, where its type does not say. */
  readonly digits?: number;
  /** The Ps that end its picture: zeros that follow its digits, and are not stored. */
  readonly zeros?: number;
}

export interface Field extends Shape {
  readonly name: string;
  readonly origin: 'input' | 'work';
  readonly bytes: Uint8Array;
  /** Of the first occurrence. */
  readonly offset: number;
  readonly repeats?: {
    readonly stride: number;
    readonly count: number;
    readonly group?: string;
    /** Is told of each use of an occurrence, counted from 0, and gives that number back. */
    readonly watch?: (index: number) => number;
  };
  readonly headers?: readonly string[];
  /** The database record that it lies in. */
  readonly record?: { readonly name: string; readonly level: number };
  /** Of the card that defines it. A generated or reserved field has none. */
  readonly span?: Span;
}

/** The stretch of the input buffer from which a REC card counts its positions. */
export interface Region {
  readonly offset: number;
  readonly length: number;
  /** `the 80-byte record`. */
  readonly description: string;
  readonly record?: Field['record'];
}

/** The fields of the input buffer. */
export interface InputFields {
  readonly names: readonly string[];
  readonly groups: readonly string[];
  /** Every field that has been defined or generated. */
  readonly defined: readonly Field[];
  /** Undefined for a name that it does not have. */
  find(reference: Reference): Field | undefined;
}

/** How many digits or characters a field prints when there is no SZ=. */
export function printedSize({ type, length, digits, zeros = 0 }: Shape): number {
  return (
    digits ??
    zeros +
      {
        text: length,
        binary: 3 * length,
        zoned: length,
        packed: 2 * length - 1,
        unsigned: 2 * length,
        bits: 3,
      }[type]
  );
}

const LONGEST = { text: 32_760, binary: 8, zoned: 31, packed: 16, unsigned: 15 };

function shapeOf({ type: code = 0, size, decimals, span }: RecCard): Shape {
  const type = DATA_TYPES[code];
  const scale = decimals ?? 0;
  if (type === 'text' && decimals !== undefined)
    fault(
      'DP= is for a number, and a field with no data type is text.',
      span,
      'Type 2, after the size, is a number in digits.',
    );
  if (type === 'bits') {
    const half = size.text.length / 2;
    const [first, count] = [Number(size.text.slice(0, half)) - 1, Number(size.text.slice(half))];
    if (![1, 2].includes(half) || first < 0 || count < 1 || count > 32)
      fault('The size of a bit field is its first bit and its length, up to 32: 54, or 0124.', size.span);
    return { type, scale, length: Math.ceil((first + count) / 8), bits: { first, count } };
  }
  const length = Number(size.text);
  if (length > LONGEST[type]) fault(`A field of this type has at most ${LONGEST[type]} bytes.`, size.span);
  return { type, scale, length, signed: length % 2 === 0 };
}

/** The fields of one INPUT card's RECs. The names of faulty ones go into `spoiled`. */
export function recFields(
  input: InputCard,
  bytes: Uint8Array,
  regionOf: (name: Reference) => Region,
  faults: Faults,
  spoiled: Set<string>,
): Field[] {
  const groups = new Map<string, GroupCard>();
  faults.each(input.groups, (group) => {
    if (groups.has(group.id)) fault(`There is already a group ${group.id}.`, group.span);
    groups.set(group.id, group);
  });
  const toField = (rec: RecCard): Field => {
    const { name, element, headers, span } = rec;
    const shape = shapeOf(rec);
    const group = element && groups.get(element.text);
    if (element !== undefined && group === undefined)
      fault(`No REC card defines group ${element.text}.`, element.span);
    const region = regionOf(group?.name ?? name);
    if (group !== undefined && rec.start - 1 + shape.length > group.size)
      fault(`${name.name} ends beyond the ${group.size} bytes of one occurrence of its group.`, span);
    const start = rec.start - 1 + (group?.start ?? 1) - 1;
    const stride = group?.size ?? 1;
    // A group whose count is a field may fill the rest of the record.
    const room = Math.floor((region.length - start - shape.length) / stride) + 1;
    const count = typeof group?.count === 'number' ? group.count : Math.max(room, 1);
    const end = start + shape.length + (group?.count === undefined ? 0 : (count - 1) * stride);
    if (end > region.length) fault(`${name.name} ends at byte ${end}, beyond ${region.description}.`, span);
    const repeats = group?.count === undefined ? undefined : { stride, count, group: group.id };
    const offset = region.offset + start;
    return {
      ...shape,
      name: name.name,
      origin: 'input',
      bytes,
      offset,
      repeats,
      headers,
      record: region.record,
      span: name.span,
    };
  };
  return input.recs.flatMap((rec) => {
    const field = faults.attempt(() => toField(rec));
    if (field === undefined) spoiled.add(rec.name.name);
    return field ?? [];
  });
}

/** Reports each field that has the name, and the record, of an earlier one. */
export function checkUnique(fields: readonly Field[], faults: Faults): void {
  const seen = new Map<string, Field>();
  for (const field of fields) {
    const key = `${field.name} ${field.record?.name ?? ''} ${field.record?.level ?? 0}`;
    const earlier = seen.get(key);
    if (earlier === undefined) seen.set(key, field);
    else faults.error({ message: `${field.name} is defined twice.`, span: field.span ?? earlier.span });
  }
}
