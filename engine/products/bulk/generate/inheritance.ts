/**
 * Which fields of a member repeat the key of its owner. A FOREIGN KEY clause says so outright. Otherwise the
 * names do: ORD-CUST-NO in an order repeats CUST-NUMBER, the key of its customer.
 */
import { dimensionsOf, type Field } from '../../../base/layout.js';
import { keyField } from '../../../dictionary/record-shape.js';
import type { BoundMember, BoundRecord } from '../../../dbms/database.js';
import { overlaps } from './slots.js';
import { standsFor, wordsOf } from './words.js';

export interface Copy {
  readonly from: Field;
  readonly to: Field;
}

/** Alone, these are the names of a record's own fields, whatever its owner calls its key. */
const GENERAL = /^(ID|CODE|NAME|TYPE|DATE|SEQUENCE|TITLE|VERSION)$/;

/** `rivals` are fields that repeat the key of another owner of the same type, as in a bill of materials. */
export function copiesFor({ set, record }: BoundMember, rivals: readonly Field[]): Copy[] {
  const { owner, members } = set.definition;
  if (owner.kind === 'SYSTEM') return [];
  const key = primaryKeyOf(set.owner.record, owner.primaryKey);
  const declared = members.find((member) => member.record === record.name)?.foreignKey;
  if (declared !== undefined)
    return declared.map(({ name }, i) => ({ from: key[i], to: keyField(record.layout, name) }));

  const counter = record.layout.varying?.counter;
  const taken = counter === undefined ? [...rivals] : [...rivals, counter];
  const setWords = wordsOf(set.name);
  const affinity = (field: Field): number =>
    new Set(wordsOf(field.name).filter((word) => setWords.some((each) => standsFor(word, each)))).size;
  const copiesOf = (from: Field): Copy[] => {
    const [to] = record.layout.fields
      .filter((field) => dimensionsOf(field).length === 0 && !overlaps(field.offset, field.length, taken))
      .filter((field) => isComparable(from, field) && repeats(field, from, set.owner.record.name))
      .sort((a, b) => affinity(b) - affinity(a));
    if (to === undefined) return from.children.flatMap(copiesOf);
    taken.push(to);
    return [{ from, to }];
  };
  return key.flatMap(copiesOf);
}

function primaryKeyOf({ calc, memberships }: BoundRecord, named: string | undefined): Field[] {
  const index = memberships.find(({ set, duplicates }) =>
    named === undefined
      ? calc === undefined && set.systemOwned && duplicates === 'NOT ALLOWED'
      : set.name === named,
  );
  return (index?.key ?? calc?.key)?.parts.map(({ field }) => field) ?? [];
}

/** Whether the bytes of one field mean the same in the other. */
export function isSameFormat(a: Field, b: Field): boolean {
  return (
    a.kind === b.kind &&
    a.kind !== 'bit' &&
    a.length === b.length &&
    a.digits === b.digits &&
    a.scale === b.scale &&
    a.signed === b.signed &&
    a.children.length === b.children.length &&
    a.children.every((child, i) => isSameFormat(child, b.children[i]))
  );
}

function isComparable(from: Field, to: Field): boolean {
  return (
    isSameFormat(from, to) || [from, to].every(({ kind }) => !['group', 'bit', 'graphic'].includes(kind))
  );
}

function repeats(field: Field, key: Field, owner: string): boolean {
  const [words, keyWords] = [wordsOf(field.name), wordsOf(key.name)];
  const endsWith = (tail: readonly string[]): boolean =>
    tail.length > 0 && tail.every((word, i) => word === words[words.length - tail.length + i]);
  const isSpecific = (tail: readonly string[]): boolean => tail.length > 1 || !GENERAL.test(tail[0]);
  const bare = keyWords.length > 1 && standsFor(keyWords[0], owner) ? keyWords.slice(1) : keyWords;
  if ([keyWords, bare].some((tail) => endsWith(tail) && isSpecific(tail))) return true;
  return endsWith(bare) && standsFor(words.at(-bare.length - 1) ?? '', owner);
}
