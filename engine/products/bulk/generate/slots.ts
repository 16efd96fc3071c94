/** A record description as a list of slots: each occurrence of each field that gets a value, and how it gets one. */
import type { CodePage } from '../../../base/ebcdic.js';
import { extent, type Field, occurrencesOf } from '../../../base/layout.js';
import { writeUnits } from '../../../base/values.js';
import type { BoundRecord } from '../../../dbms/database.js';
import { type Choices, conditionsOf, constantOf } from './conditions.js';
import { penFor } from './formats.js';
import type { Subject } from './subject.js';
import { themeOf } from './themes.js';

export interface Slot {
  readonly field: Field;
  readonly offset: number;
  /** How many different values it can be given. */
  readonly capacity: number;
  draw(data: Uint8Array, subject: Subject): void;
  /** The nth of those values, for a key whose plausible values are taken. */
  nth(data: Uint8Array, subject: Subject, n: number): void;
}

/** Whether bytes of a slot or field lie in any of these fields. */
export function overlaps(offset: number, length: number, fields: readonly Field[]): boolean {
  return fields.some((field) => offset < field.offset + extent(field) && field.offset < offset + length);
}

/** `keys` are the fields of each key that should tell records apart. Later slots may write over earlier ones. */
export function slotsOf(
  record: BoundRecord,
  keys: readonly (readonly Field[])[],
  codePage: CodePage,
): Slot[] {
  const { top, varying } = record.layout;
  const keyed = keys.flat();
  const fields = filledFields(top, keyed).filter(
    (field) =>
      !overlaps(field.offset, field.length, varying === undefined ? [] : [varying.counter]) &&
      (field.name !== 'FILLER' || overlaps(field.offset, field.length, keyed)),
  );
  const identifying = keys.map((key) =>
    fields.findLast((field) => overlaps(field.offset, field.length, key.slice(-1))),
  );
  const topics = new Map<string, number>();
  const count = (topic: string): number => {
    const earlier = topics.get(topic) ?? 0;
    topics.set(topic, earlier + 1);
    return earlier;
  };
  const slots = fields.flatMap((field) => {
    const constant = constantOf(field, codePage);
    const conditions = conditionsOf(field, codePage);
    const identifies = identifying.includes(field);
    // One value alone marks a special case, and does not say what the field holds otherwise.
    const complete = conditions.length > 1 || conditions[0]?.count > 1 || field.kind === 'group';
    const pen = field.kind === 'group' ? undefined : penFor(field, codePage);
    return occurrencesOf(field).map(({ offset }): Slot => {
      if (constant !== undefined) return chosen(field, offset, [constant]);
      if (complete || pen === undefined) return chosen(field, offset, conditions);
      const group = offset - field.offset + (field.parent?.offset ?? 0);
      const { numeric, width } = pen;
      const theme =
        field.kind === 'bit' || field.kind === 'graphic'
          ? { draw: ({ random }: Subject) => random.between(0, pen.capacity - 1) }
          : themeOf({ field, record: record.name, numeric, width, identifies, group, count });
      const draw: Slot['draw'] = (data, subject) => {
        if (conditions.length > 0 && !identifies && subject.random.chance(0.3))
          conditions[0].write(data, offset, 0);
        else pen.put(data, offset, theme.draw(subject));
      };
      if (theme.variety !== undefined) return { field, offset, capacity: theme.variety, draw, nth: draw };
      const nth: Slot['nth'] = (data, subject, n) => pen.nth(data, offset, n, theme.draw(subject));
      return { field, offset, capacity: pen.capacity, draw, nth };
    });
  });
  return varying === undefined ? slots : [...slots, counterSlot(varying.counter, varying.group)];

  /**
   * Of fields that share bytes, the first gets the value. Where that is plain text, a redefinition that reads
   * as text too is written over it, so that both views are valid; so is one that holds a key.
   */
  function filledFields(siblings: readonly Field[], keyFields: readonly Field[]): Field[] {
    return siblings.flatMap((base, i) => {
      if (base.element.redefines !== undefined) return [];
      const next = siblings.findIndex((field, j) => j > i && field.element.redefines === undefined);
      const isPlain = leavesOf(base).every((leaf) => leaf.kind === 'text' && leaf.conditions.length === 0);
      const views = isPlain ? siblings.slice(i + 1, next < 0 ? undefined : next) : [];
      const view =
        views.find((each) => [each, ...leavesOf(each)].some((field) => keyFields.includes(field))) ??
        views.find((each) => leavesOf(each).every(isReadable));
      return (view === undefined ? [base] : [base, view]).flatMap((field) => {
        if (field.kind !== 'group') return [field];
        const named =
          leavesOf(field).every(({ kind }) => kind === 'text') && conditionsOf(field, codePage).length > 1;
        return named ? [field] : filledFields(field.children, keyFields);
      });
    });
  }
}

function leavesOf(field: Field): Field[] {
  return field.kind === 'group' ? field.children.flatMap(leavesOf) : [field];
}

function isReadable({ kind, signed }: Field): boolean {
  return kind === 'text' || (kind === 'zoned' && !signed);
}

/** The first values are the commonest, as the usual case tends to be listed first. */
function chosen(field: Field, offset: number, choices: readonly Choices[]): Slot {
  return {
    field,
    offset,
    capacity: choices.reduce((sum, { count }) => sum + count, 0),
    draw(data, { random }) {
      const choice = choices[Math.floor(choices.length * random.fraction() ** 1.6)];
      choice.write(data, offset, random.between(0, choice.count - 1));
    },
    nth(data, _, n) {
      let i = 0;
      while (n >= choices[i].count) n -= choices[i++].count;
      choices[i].write(data, offset, n);
    },
  };
}

function counterSlot(field: Field, group: Field): Slot {
  const capacity = Math.min(group.element.occurs ?? 1, 10 ** field.digits - 1);
  const nth: Slot['nth'] = (data, _, n) => writeUnits(field, data, field.offset, BigInt(n + 1));
  return {
    field,
    offset: field.offset,
    capacity,
    draw: (data, subject) =>
      nth(data, subject, Math.floor(Math.min(capacity, 50) * subject.random.fraction() ** 2)),
    nth,
  };
}
