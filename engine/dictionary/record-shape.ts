/**
 * What a record type looks like on a page, worked out from its schema.
 *
 *     prefix   CALC next and prior (CALC records only), set pointers by position, fragment pointer (variable only)
 *     data     padded to a fullword
 *
 * A record is stored as variable if it has OCCURS DEPENDING ON or is compressed.
 */
import { toFullwords } from '../base/bytes.js';
import { type Field, Layout } from '../base/layout.js';
import type { RecordType, Schema } from './schema.js';

/** What one slot of the prefix points at. CALC and fragment pointers have no set. */
export interface PointerSlot {
  readonly set?: string;
  readonly side: 'CALC' | 'OWNER' | 'MEMBER' | 'FRAGMENT' | 'UNUSED';
  readonly role: 'NEXT' | 'PRIOR' | 'OWNER' | 'INDEX';
}

export interface RecordShape {
  readonly layout: Layout;
  readonly pointers: readonly PointerSlot[];
  /** The greatest length of its data, padded. */
  readonly dataLength: number;
  /** Through the end of the last key field. This part is never compressed, and never leaves the root. */
  readonly controlLength: number;
  readonly variable: boolean;
  /** F, V, FC or VC: fixed or variable to the program, and whether compressed. */
  readonly storageMode: 'F' | 'V' | 'FC' | 'VC';
  readonly minimumRoot: number;
  readonly minimumFragment: number;
}

const shapes = new WeakMap<Schema, Map<RecordType, RecordShape>>();

export function shapeOf(schema: Schema, record: RecordType): RecordShape {
  const known = shapes.get(schema) ?? new Map<RecordType, RecordShape>();
  const shape = known.get(record) ?? workOutShape(schema, record);
  shapes.set(schema, known.set(record, shape));
  return shape;
}

/** The slot of the prefix, counted from 0, that a position of the DDL means. */
export function slotOf(record: RecordType, position: number): number {
  return position - 1 + (record.location.mode === 'CALC' ? 2 : 0);
}

/** The fields of a key, which a valid schema is sure to have. */
export function keyField(layout: Layout, name: string): Field {
  const field = layout.field(name);
  if (field === undefined) throw new Error(`Key field ${name} is not in its record.`);
  return field;
}

function workOutShape(schema: Schema, record: RecordType): RecordShape {
  const layout = new Layout(record.elements);
  const dataLength = toFullwords(layout.length);
  const compressed = record.compression !== undefined || record.decompression !== undefined;
  const variable = compressed || layout.varying !== undefined;
  const keyEnds = keyNames(schema, record)
    .map((name) => keyField(layout, name))
    .map((key) => key.offset + key.length);
  const controlLength = toFullwords(Math.max(0, ...keyEnds));
  const usualFragment = layout.varying === undefined ? Math.min(dataLength - controlLength, 40) : 4;
  const { minimumRoot = 'CONTROL LENGTH', minimumFragment = usualFragment } = record;
  const bytes = (length: number | string): number =>
    typeof length === 'number'
      ? toFullwords(length)
      : length === 'RECORD LENGTH'
        ? dataLength
        : controlLength;
  return {
    layout,
    pointers: pointerSlots(schema, record, variable),
    dataLength,
    controlLength,
    variable,
    storageMode: `${layout.varying === undefined ? 'F' : 'V'}${compressed ? 'C' : ''}`,
    minimumRoot: Math.max(bytes(minimumRoot), controlLength),
    minimumFragment: Math.max(bytes(minimumFragment), 4),
  };
}

function keyNames(schema: Schema, record: RecordType): string[] {
  const sortKeys = schema.sets
    .flatMap((set) => set.members.filter((member) => member.record === record.name))
    .flatMap((member) => member.key?.fields.map((field) => field.name) ?? []);
  const calcKey = record.location.mode === 'CALC' ? record.location.key : [];
  return [...calcKey, ...sortKeys.filter((name) => name !== 'DBKEY')];
}

function pointerSlots(schema: Schema, record: RecordType, variable: boolean): PointerSlot[] {
  const slots: (PointerSlot | undefined)[] = [];
  if (record.location.mode === 'CALC')
    slots.push({ side: 'CALC', role: 'NEXT' }, { side: 'CALC', role: 'PRIOR' });
  for (const { name: set, owner, members } of schema.sets) {
    const put = (side: 'OWNER' | 'MEMBER', role: PointerSlot['role'], position: number | undefined): void => {
      if (position !== undefined) slots[slotOf(record, position)] = { set, side, role };
    };
    if (owner.kind === 'RECORD' && owner.record === record.name) {
      put('OWNER', 'NEXT', owner.next);
      put('OWNER', 'PRIOR', owner.prior);
    }
    for (const member of members.filter((each) => each.record === record.name)) {
      put('MEMBER', 'NEXT', member.next);
      put('MEMBER', 'PRIOR', member.prior);
      put('MEMBER', 'INDEX', member.index);
      put('MEMBER', 'OWNER', member.owner);
    }
  }
  if (variable) slots.push({ side: 'FRAGMENT', role: 'NEXT' });
  return Array.from(slots, (slot) => slot ?? { side: 'UNUSED', role: 'NEXT' });
}
