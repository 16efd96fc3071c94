/** What a name may be, in all three languages. */
import type { Token } from '../../base/scanner.js';
import { fail } from './faults.js';

const LONGEST = {
  schema: 8,
  subschema: 8,
  area: 18,
  // Two more than a mainframe's compiler takes, for the SQL tables and constraints of its own dictionary schema.
  record: 18,
  set: 18,
  element: 32,
  symbol: 18,
  procedure: 8,
  segment: 8,
  file: 18,
  DMCL: 8,
  DBTABLE: 8,
  DBNAME: 8,
  buffer: 18,
  journal: 18,
} as const;

export type NameKind = keyof typeof LONGEST;

/** More than a name may be, so that a wrong one is read whole and the error can say what is wrong with it. */
export const WORD = /[\w#$@À-ӿ]+(?:-[\w#$@À-ӿ]+)*/y;

export function aName(kind: NameKind): string {
  return `${/^[ae]/.test(kind) ? 'an' : 'a'} ${kind} name`;
}

/** The name that a token spells, in capitals. */
export function nameOf(token: Token, kind: NameKind): string {
  const name = token.value.toUpperCase();
  const refuse = (why: string, hint?: string): never =>
    fail(`${token.text} cannot be ${aName(kind)}: ${why}.`, token.span, hint);
  if (!/^[A-Z\d#$@]+(?:-[A-Z\d#$@]+)*$/.test(name)) {
    const hint = /^[A-Z\d]+(?:[_-][A-Z\d]+)+$/.test(name) ? `Write ${name.replaceAll('_', '-')}.` : undefined;
    refuse('a name is made of A to Z, digits, #, $, @ and single hyphens between them', hint);
  }
  if (name.length > LONGEST[kind])
    refuse(`it has ${name.length} characters, and the most is ${LONGEST[kind]}`);
  if (kind === 'element' ? /^[\d-]+$/.test(name) : /^\d/.test(name))
    refuse(kind === 'element' ? 'it has no letter' : 'it starts with a digit');
  return name;
}
