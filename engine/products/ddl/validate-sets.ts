/** The rules of a set: who may take part in it, which pointers its mode has, and what it is sorted on. */
import type { Layout } from '../../base/layout.js';
import { listOf } from '../../base/names.js';
import { type MemberDraft, named, namesOf, type SchemaDraft, type SetDraft } from './drafts.js';
import type { Faults } from './faults.js';
import { keyFields } from './keys.js';

const SR7_NAME = 16;

/** `layouts` has those of the records whose descriptions are sound. */
export function checkSets(schema: SchemaDraft, layouts: ReadonlyMap<string, Layout>, faults: Faults): void {
  for (const set of schema.sets) {
    checkParticipants(schema, set, faults);
    if (set.members.length === 0) {
      const { name } = set;
      faults.omission(
        ['SET', name],
        `Set ${name} has no member left.`,
        `DELETE SET ${name}, or MODIFY it to INCLUDE MEMBER.`,
      );
    } else if (set.mode.kind === 'CHAIN') checkChain(set, set.mode.linkedToPrior, faults);
    else checkIndex(set, faults);
    checkKeys(set, layouts, faults);
    checkForeignKeys(schema, set, layouts, faults);
  }
}

function checkParticipants(
  { areas, records }: SchemaDraft,
  { name, owner, members }: SetDraft,
  faults: Faults,
): void {
  const path = ['SET', name];
  // DML names a set, an area or a record in the same place, so their names must differ.
  if (named(areas, name) ?? named(records, name))
    faults.add(path, `${name} names both ${named(areas, name) ? 'an area' : 'a record'} and a set.`);
  if (owner.kind === 'SYSTEM' && name.length > SR7_NAME)
    faults.add(
      path,
      `The name of index ${name} is the key of its SR7, so it can have only ${SR7_NAME} characters.`,
    );
  if (name === 'CALC') faults.add(path, 'CALC is a name that the DBMS keeps for itself.');
  if (owner.kind === 'RECORD' && named(records, owner.record) === undefined)
    faults.undefinedName(
      [...path, 'OWNER'],
      `The owner of set ${name} is`,
      'record',
      owner.record,
      namesOf(records),
    );
  if (owner.kind === 'SYSTEM' && owner.within !== undefined && named(areas, owner.within.area) === undefined)
    faults.undefinedName(
      [...path, 'OWNER', 'WITHIN'],
      `Index ${name} is stored within`,
      'area',
      owner.within.area,
      namesOf(areas),
    );
  members.forEach(({ record }, i) => {
    const at = [...path, 'MEMBER', record];
    if (named(records, record) === undefined)
      faults.undefinedName(at, `A member of set ${name} is`, 'record', record, namesOf(records));
    else if (members.findIndex((member) => member.record === record) < i)
      faults.add(at, `${record} is a member of set ${name} twice.`);
    else if (owner.kind === 'RECORD' && owner.record === record)
      faults.add(
        at,
        `${record} cannot be both the owner and a member of set ${name}.`,
        `To relate ${record} to itself, let it own two sets whose member is a junction record.`,
      );
  });
}

function checkChain({ name, order, owner, members }: SetDraft, linkedToPrior: boolean, faults: Faults): void {
  const path = ['SET', name];
  const link = 'Write MODE IS CHAIN LINKED TO PRIOR.';
  const noPrior = `Set ${name} is not LINKED TO PRIOR, so it has no prior pointers.`;
  if (owner.kind === 'SYSTEM')
    faults.add(
      [...path, 'OWNER'],
      `SYSTEM can own only an index, and set ${name} is a chain.`,
      'Write MODE IS INDEX.',
    );
  else if (!linkedToPrior && owner.prior !== undefined)
    faults.add([...path, 'OWNER', 'PRIOR'], noPrior, link);
  if (!linkedToPrior && (order === 'LAST' || order === 'PRIOR'))
    faults.add([...path, 'ORDER'], `Set ${name} has ORDER IS ${order}, which needs prior pointers.`, link);
  for (const { record, prior, index, key } of members) {
    const at = [...path, 'MEMBER', record];
    if (!linkedToPrior && prior !== undefined) faults.add([...at, 'PRIOR'], noPrior, link);
    if (index !== undefined)
      faults.add([...at, 'INDEX'], `Set ${name} is a chain, so it has no index pointers.`);
    if (key?.compressed)
      faults.add([...at, 'KEY'], `Set ${name} is a chain, so it stores no keys that could be COMPRESSED.`);
    if (key?.duplicates === 'BY DBKEY' || key?.fields[0].name === 'DBKEY')
      faults.add([...at, 'KEY'], `Only an index can be ordered by db-key, and set ${name} is a chain.`);
  }
}

function checkIndex({ name, order, owner, members }: SetDraft, faults: Faults): void {
  const at = ({ record }: MemberDraft, ...more: string[]): string[] => [
    'SET',
    name,
    'MEMBER',
    record,
    ...more,
  ];
  const [member, second] = members;
  if (second !== undefined)
    faults.add(at(second), `Set ${name} is an index, so it can have only one member record.`);
  if ((member.next ?? member.prior) !== undefined)
    faults.add(
      at(member, member.next ? 'NEXT' : 'PRIOR'),
      `Set ${name} is an index, so its member has no next or prior pointer.`,
      'It has an INDEX DBKEY POSITION.',
    );
  if (member.index !== 'OMITTED') return;
  // With no pointer, a member's entry can be found only by its key, and nothing says whether it has one.
  if (owner.kind !== 'SYSTEM')
    faults.add(
      at(member, 'INDEX'),
      `The index pointer of set ${name} can be OMITTED only if its OWNER IS SYSTEM.`,
    );
  else if (order !== 'SORTED' || !member.mandatory || !member.automatic)
    faults.add(
      at(member, 'INDEX'),
      `The index pointer of set ${name} can be OMITTED only if it is SORTED and MANDATORY AUTOMATIC.`,
    );
}

function checkKeys(
  { name, order, members }: SetDraft,
  layouts: ReadonlyMap<string, Layout>,
  faults: Faults,
): void {
  let first: { record: string; format: string } | undefined;
  for (const { record, key } of members) {
    const at = ['SET', name, 'MEMBER', record, 'KEY'];
    if (order !== 'SORTED') {
      if (key !== undefined)
        faults.add(
          at,
          `Set ${name} is not sorted, so member ${record} cannot have a KEY.`,
          'Write ORDER IS SORTED, or leave the key out.',
          'DC643162',
        );
      continue;
    }
    if (key === undefined) {
      faults.add(
        at,
        `Set ${name} is sorted, so member ${record} needs a KEY.`,
        'Write KEY IS (element ASCENDING) DUPLICATES ARE LAST.',
      );
      continue;
    }
    const names = namesOf(key.fields);
    if (names.includes('DBKEY')) {
      if (names.length > 1)
        faults.add(
          [...at, 'DBKEY'],
          'DBKEY must be the whole key.',
          'DUPLICATES ARE BY DBKEY orders equal keys by db-key.',
        );
      continue;
    }
    const layout = layouts.get(record);
    const fields = layout && keyFields(record, layout, names, at, faults);
    if (fields === undefined) continue;
    // The members of a set are compared with each other, as bytes.
    const parts = fields.map(({ kind, length, scale, signed }, i) => [
      kind === 'group' ? 'text' : kind,
      length,
      scale,
      signed,
      key.fields[i].descending,
    ]);
    const format = JSON.stringify([parts, key.natural]);
    first ??= { record, format };
    if (format !== first.format)
      faults.add(
        at,
        `The keys of ${first.record} and ${record} in set ${name} do not agree.`,
        'Their fields need the same lengths, usages, signs, directions and sequence.',
      );
  }
}

function checkForeignKeys(
  schema: SchemaDraft,
  { name, owner, members }: SetDraft,
  layouts: ReadonlyMap<string, Layout>,
  faults: Faults,
): void {
  const primaryKey = owner.kind === 'RECORD' ? owner.primaryKey : undefined;
  const primary =
    owner.kind === 'RECORD' && primaryKey ? uniqueKey(schema, owner.record, primaryKey) : undefined;
  if (primaryKey !== undefined && primary === undefined) {
    faults.omission(
      ['SET', name, 'OWNER', 'PRIMARY'],
      `${primaryKey} is not a unique key of the owner of set ${name}.`,
      'A PRIMARY KEY is CALC, or an index that SYSTEM owns, with DUPLICATES ARE NOT ALLOWED.',
    );
  }
  for (const { record, foreignKey } of members) {
    const layout = layouts.get(record);
    if (foreignKey === undefined || layout === undefined) continue;
    const at = ['SET', name, 'MEMBER', record, 'FOREIGN'];
    keyFields(record, layout, namesOf(foreignKey), at, faults);
    if (primaryKey === undefined)
      faults.add(at, `${record} has a FOREIGN KEY, so the owner of set ${name} needs a PRIMARY KEY.`);
    else if (primary !== undefined && primary.length !== foreignKey.length)
      faults.add(at, `The FOREIGN KEY of ${record} needs one element for each of ${listOf(primary, 'and')}.`);
  }
}

/** The elements of a record's CALC key, or of its key in a system index, if no two occurrences may share them. */
function uniqueKey(
  { records, sets }: SchemaDraft,
  record: string,
  through: string,
): readonly string[] | undefined {
  if (through === 'CALC') {
    const location = named(records, record)?.location;
    return location?.mode === 'CALC' && location.duplicates === 'NOT ALLOWED' ? location.key : undefined;
  }
  const index = named(sets, through);
  const key = index?.members.find((member) => member.record === record)?.key;
  return index?.owner.kind === 'SYSTEM' && key?.duplicates === 'NOT ALLOWED'
    ? namesOf(key.fields)
    : undefined;
}
