/** What CALC keys and sort keys have in common: fields that every occurrence has, once, in a fixed place. */
import { dimensionsOf, type Field, type Layout } from '../../base/layout.js';
import { suggestion } from '../../base/names.js';
import type { Faults, Path } from './faults.js';

const LONGEST_KEY = 256;

/** Undefined if the key has a fault. */
export function keyFields(
  record: string,
  layout: Layout,
  names: readonly string[],
  path: Path,
  faults: Faults,
): Field[] | undefined {
  const fields: Field[] = [];
  for (const name of names) {
    const field = layout.field(name);
    const refuse = (why: string): void => faults.add([...path, name], `${name} cannot be in a key: ${why}.`);
    if (field === undefined)
      faults.add([...path, name], `Record ${record} has no element ${name}.`, suggestion(name, layout.names));
    else if (fields.includes(field)) faults.add([...path, name], `${name} is in the key twice.`);
    else if (dimensionsOf(field).length > 0) refuse('it repeats, through OCCURS');
    else if (field.offset + field.length > layout.fixedLength) refuse('its length varies');
    else if (sharesBytes(field)) refuse('its bits are not whole bytes');
    else fields.push(field);
  }
  if (fields.length < names.length) return undefined;
  const length = fields.reduce((sum, field) => sum + field.length, 0);
  if (length <= LONGEST_KEY) return fields;
  faults.add(
    [...path, names[0]],
    `This key of record ${record} has ${length} bytes; the most is ${LONGEST_KEY}.`,
  );
  return undefined;
}

/** Keys are compared, and views are moved, as bytes. */
export function sharesBytes({ kind, bitOffset, digits }: Field): boolean {
  return kind === 'bit' && (bitOffset !== 0 || digits % 8 !== 0);
}
