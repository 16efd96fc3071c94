/**
 * Definitions as they were written. A draft may name what does not exist yet, and may leave ids and pointer
 * positions to the compiler. It is plain data, so it can wait in the catalog for the deck that completes it.
 */
import type { Element } from '../../base/layout.js';
import type { Member, RecordType, Schema, SetType, Within } from '../../dictionary/schema.js';
import type { Subschema } from '../../dictionary/subschema.js';
import type { Kind } from '../../storage/catalog.js';

export type Position = number | 'AUTO';

export interface ElementDraft extends Element {
  /** SYNC. */
  readonly synchronized?: boolean;
}

export interface RecordDraft extends Omit<RecordType, 'id' | 'elements'> {
  readonly id?: number;
  readonly elements: readonly ElementDraft[];
}

export type OwnerDraft =
  | {
      readonly kind: 'RECORD';
      readonly record: string;
      readonly next?: Position;
      readonly prior?: Position;
      readonly primaryKey?: string;
    }
  /** With no area named, an index lies in that of its member. */
  | { readonly kind: 'SYSTEM'; readonly within?: Within };

export interface MemberDraft extends Omit<Member, 'next' | 'prior' | 'index' | 'owner'> {
  readonly next?: Position;
  readonly prior?: Position;
  readonly index?: Position | 'OMITTED';
  /** Present if it is LINKED TO OWNER. */
  readonly owner?: Position;
}

export interface SetDraft extends Omit<SetType, 'owner' | 'members'> {
  readonly owner: OwnerDraft;
  readonly members: readonly MemberDraft[];
}

export interface SchemaDraft extends Omit<Schema, 'records' | 'sets'> {
  /** ASSIGN RECORD IDS FROM. */
  readonly firstId?: number;
  readonly records: readonly RecordDraft[];
  readonly sets: readonly SetDraft[];
}

export interface SubschemaDraft extends Omit<Subschema, 'schema'> {
  readonly schema: Pick<Schema, 'name' | 'version'>;
}

/** The schema or subschema to which ADD AREA, ADD RECORD and ADD SET apply. */
export type Current = (
  | {
      readonly kind: 'schema';
      readonly draft: SchemaDraft;
      /** It was opened by MODIFY, and so may replace a definition that has data. */
      readonly modifies?: boolean;
    }
  | { readonly kind: 'subschema'; readonly draft: SubschemaDraft }
) & {
  /** Whether the dictionary has it as it now stands. */
  readonly installed: boolean;
};

/** It has one entry at most, under `CURRENT`: what the last deck left for the next to go on with. */
export const OPEN_DEFINITION: Kind<Current> = { name: 'open definition' };
export const CURRENT = 'CURRENT';

/** A valid schema as a draft, with its ids and pointer positions as they were assigned. */
export function draftOf(schema: Schema): SchemaDraft {
  const sets = schema.sets.map((set) =>
    set.mode.kind === 'CHAIN'
      ? set
      : {
          ...set,
          members: set.members.map((member): MemberDraft => ({
            ...member,
            index: member.index ?? 'OMITTED',
          })),
        },
  );
  return { ...schema, sets };
}

export function subschemaDraftOf({ schema: { name, version }, ...rest }: Subschema): SubschemaDraft {
  return { ...rest, schema: { name, version } };
}

export function without<T extends { readonly name: string }>(items: readonly T[], name: string): T[] {
  return items.filter((item) => item.name !== name);
}

export function named<T extends { readonly name: string }>(items: readonly T[], name: string): T | undefined {
  return items.find((item) => item.name === name);
}

export function namesOf(items: readonly { readonly name: string }[]): string[] {
  return items.map(({ name }) => name);
}

/** The list with this item in the place of its namesake, or else at the end. */
export function including<T extends { readonly name: string }>(items: readonly T[], item: T): T[] {
  if (named(items, item.name) === undefined) return [...items, item];
  return items.map((each) => (each.name === item.name ? item : each));
}
