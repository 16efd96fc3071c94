/**
 * Gives every set pointer a position in the prefix of its record. Positions that the schema names are taken
 * first. The others get the lowest that are free, in the order in which the sets were added.
 */
import type { Member, Owner, SetType } from '../../dictionary/schema.js';
import { named, type Position, type SchemaDraft, type SetDraft } from './drafts.js';
import type { Faults } from './faults.js';

type Role = 'NEXT' | 'PRIOR' | 'INDEX' | 'OWNER';

/** Decides the position of one pointer. */
type Assign = (
  set: string,
  side: 'OWNER' | 'MEMBER',
  record: string,
  role: Role,
  given: Position | undefined,
) => number;

export function assignPointers(schema: SchemaDraft, faults: Faults): SetType[] {
  /** By record and position, what the pointer there is for. */
  const taken = new Map<string, string>();
  const claim: Assign = (set, side, record, role, given) => {
    if (typeof given !== 'number') return 0;
    const pointer = `the ${role.toLowerCase()} pointer of ${set}`;
    const holder = taken.get(`${record} ${given}`);
    if (holder === undefined) taken.set(`${record} ${given}`, pointer);
    else {
      const path = ['SET', set, side, ...(side === 'MEMBER' ? [record] : []), role];
      faults.add(
        path,
        `Position ${given} of record ${record} is given to both ${holder} and ${pointer}.`,
        'AUTO takes a position that is free.',
      );
    }
    return given;
  };
  const fill: Assign = (set, _side, record, _role, given) => {
    if (typeof given === 'number') return given;
    let position = 1;
    while (taken.has(`${record} ${position}`)) position++;
    taken.set(`${record} ${position}`, set);
    return position;
  };
  for (const set of schema.sets) withPointers(schema, set, claim);
  return schema.sets.map((set) => withPointers(schema, set, fill));
}

function withPointers(schema: SchemaDraft, set: SetDraft, assign: Assign): SetType {
  const { name, mode, owner: given } = set;
  const chained = mode.kind === 'CHAIN';
  const backwards = !chained || mode.linkedToPrior;
  const owner: Owner =
    given.kind === 'SYSTEM'
      ? {
          kind: 'SYSTEM',
          within: given.within ?? {
            area: named(schema.records, set.members.at(0)?.record ?? '')?.within.area ?? '',
          },
        }
      : {
          ...given,
          next: assign(name, 'OWNER', given.record, 'NEXT', given.next),
          prior: backwards ? assign(name, 'OWNER', given.record, 'PRIOR', given.prior) : undefined,
        };
  const members = set.members.map((member): Member => {
    const pointer = (role: Role, position: Position | undefined): number =>
      assign(name, 'MEMBER', member.record, role, position);
    return {
      ...member,
      next: chained ? pointer('NEXT', member.next) : undefined,
      prior: chained && backwards ? pointer('PRIOR', member.prior) : undefined,
      index: chained || member.index === 'OMITTED' ? undefined : pointer('INDEX', member.index),
      owner: member.owner === undefined ? undefined : pointer('OWNER', member.owner),
    };
  });
  return { ...set, owner, members };
}
