/**
 * How many records of each type there will be, and in what order they are invented.
 *
 * Owners come before their members, so that a member can repeat its owner's key. Where sets form a cycle, one
 * of them has to wait: it is a late link, whose owners are chosen once every record exists. Types that belong
 * to nothing are few, and each level below has more, as far as its keys and its pages allow.
 */
import type { CodePage } from '../../../base/ebcdic.js';
import type { Field } from '../../../base/layout.js';
import type { BoundMember, BoundRecord, BoundSet, Database } from '../../../dbms/database.js';
import type { KeyShape } from '../../../dbms/keys.js';
import { pageCapacity } from '../../../dbms/placement.js';
import { LINE_INDEX } from '../../../storage/page.js';
import { type Copy, copiesFor } from './inheritance.js';
import { overlaps, type Slot, slotsOf } from './slots.js';

/** One record type's membership of one set. */
export interface Link {
  readonly member: BoundMember;
  /** Undefined for a system index. */
  readonly owner: BoundRecord | undefined;
  readonly late: boolean;
  /** Whether a record may stay out of the set. */
  readonly loose: boolean;
  readonly copies: readonly Copy[];
  /** Fields that should repeat the owner's key, but are settled before the owner is known. */
  readonly missed: readonly Copy[];
}

export interface UniqueKey {
  readonly shape: KeyShape;
  /** Undefined for the CALC key. */
  readonly link: Link | undefined;
  /** Whether records of different owners may share a value. */
  readonly perOwner: boolean;
  /** Its slots that do not repeat an owner's key. */
  readonly slots: readonly Slot[];
  /** How many records of this type may have it. The member types of a set share its values. */
  readonly quota: number;
}

export interface TypePlan {
  readonly record: BoundRecord;
  readonly links: readonly Link[];
  readonly slots: readonly Slot[];
  readonly keys: readonly UniqueKey[];
  readonly count: number;
  /** What holds the count below what the scale asks for. */
  readonly limit: string | undefined;
}

const ROOTS = 20;
/** Members for each owner, by depth. It falls, so that a deep schema stays small. */
const FAN_OUT = [4, 3, 2, 1.5];
const DEEP_FAN_OUT = 1.1;

export function planFor(database: Database, scale: number, codePage: CodePage): TypePlan[] {
  const order = ownersFirst([...database.records.values()]);
  const isLate = (set: BoundSet, record: BoundRecord): boolean =>
    order.indexOf(set.owner.record) > order.indexOf(record);
  const plans = new Map<BoundRecord | undefined, TypePlan & { depth: number }>();
  const countOf = (link: Link): number => plans.get(link.owner)?.count ?? 1;
  for (const record of order) {
    const unique = [
      ...(record.calc?.duplicates === 'NOT ALLOWED' ? [{ shape: record.calc.key, member: undefined }] : []),
      ...record.memberships.flatMap((member) =>
        member.key?.parts.length && member.duplicates === 'NOT ALLOWED'
          ? [{ shape: member.key, member }]
          : [],
      ),
    ];
    const identifying = [...unique.map(({ shape }) => shape), ...(record.calc ? [record.calc.key] : [])].map(
      fieldsOf,
    );
    const links = linksOf(record, identifying.flat(), isLate);
    const copied = links.flatMap(({ copies }) => copies.map(({ to }) => to));
    const slots = slotsOf(record, identifying, codePage);
    const keys = unique.map(({ shape, member }): UniqueKey => {
      const key = {
        shape,
        link: links.find((link) => link.member === member),
        perOwner: member !== undefined && !member.set.members.some((each) => isLate(each.set, each.record)),
        slots: keySlots(shape, slots, copied),
      };
      return { ...key, quota: valuesOf(key, links, countOf) };
    });
    const owners = links.filter((link) => !link.late).flatMap((link) => plans.get(link.owner) ?? []);
    const depth = Math.max(0, ...owners.map((owner) => owner.depth + 1));
    let usual = ROOTS * scale;
    for (let level = 0; level < depth; level++) usual *= FAN_OUT[level] ?? DEEP_FAN_OUT;
    const ceilings: [number, string | undefined][] = [
      [Math.max(Math.round(usual), 2), undefined],
      [roomFor(record), 'its page range'],
      ...keys.map((key): [number, string] => [key.link?.loose ? Infinity : key.quota, keyTitle(key)]),
    ];
    const [count, limit] = ceilings.reduce((least, each) => (each[0] < least[0] ? each : least));
    plans.set(record, { record, links, slots, keys, count, limit, depth });
  }
  return [...plans.values()];
}

export function keyTitle({ link }: UniqueKey): string {
  return link === undefined ? 'its CALC key' : `its key in ${link.member.set.name}`;
}

function fieldsOf(key: KeyShape): Field[] {
  return key.parts.map(({ field }) => field);
}

/** In a cycle, the type that goes first is the one with the weakest ties to the owners that it precedes. */
function ownersFirst(records: readonly BoundRecord[]): BoundRecord[] {
  const waiting = new Set(records);
  const ownersOf = (record: BoundRecord): BoundMember[] =>
    record.memberships.filter(({ set }) => waiting.has(set.owner.record));
  const ties = (record: BoundRecord): number =>
    ownersOf(record).reduce(
      (sum, member) =>
        sum + (member === record.via?.member ? 100 : 1 + 10 * +member.automatic + 3 * +member.mandatory),
      0,
    );
  const isInCycle = (record: BoundRecord): boolean => {
    const above = new Set(ownersOf(record).map(({ set }) => set.owner.record));
    for (const each of above) for (const { set } of ownersOf(each)) above.add(set.owner.record);
    return above.has(record);
  };
  const order: BoundRecord[] = [];
  while (waiting.size > 0) {
    const rest = [...waiting];
    const next =
      rest.find((record) => ties(record) === 0) ??
      rest.filter(isInCycle).sort((a, b) => ties(a) - ties(b))[0];
    waiting.delete(next);
    order.push(next);
  }
  return order;
}

function linksOf(
  record: BoundRecord,
  keyed: readonly Field[],
  isLate: (set: BoundSet, record: BoundRecord) => boolean,
): Link[] {
  const found: { member: BoundMember; late: boolean; wanted: Copy[] }[] = [];
  const targets = (some: typeof found): Field[] => some.flatMap(({ wanted }) => wanted.map(({ to }) => to));
  for (const member of record.memberships) {
    const rivals = targets(found.filter((each) => each.member.set.owner.record === member.set.owner.record));
    found.push({ member, late: isLate(member.set, record), wanted: copiesFor(member, rivals) });
  }
  const counter = record.layout.varying === undefined ? [] : [record.layout.varying.counter];
  const early = targets(found.filter(({ late }) => !late));
  return found.map(({ member, late, wanted }) => {
    const settled = late ? [...counter, ...keyed, ...early] : counter;
    const missed = wanted.filter(({ to }) => overlaps(to.offset, to.length, settled));
    const copies = wanted.filter((copy) => !missed.includes(copy));
    const needed =
      (member.mandatory && member.automatic) ||
      copies.some(({ to }) => overlaps(to.offset, to.length, keyed));
    const owner = member.set.systemOwned ? undefined : member.set.owner.record;
    return { member, owner, late, loose: !needed, copies, missed };
  });
}

/** The slots that decide a key: not those that an owner fills, nor those that a redefinition writes over. */
function keySlots(key: KeyShape, slots: readonly Slot[], copied: readonly Field[]): Slot[] {
  const lies = ({ offset, field }: Slot, fields: readonly Field[]): boolean =>
    overlaps(offset, field.length, fields);
  const inKey = slots.filter((slot) => lies(slot, fieldsOf(key)) && !lies(slot, copied));
  return inKey.filter(
    (slot, i) =>
      !inKey
        .slice(i + 1)
        .some(
          ({ field, offset }) =>
            field.kind !== 'bit' &&
            offset < slot.offset + slot.field.length &&
            slot.offset < offset + field.length,
        ),
  );
}

/** How many records a unique key has values for. One that rests on owners is not pressed to its very limit. */
function valuesOf(
  key: Omit<UniqueKey, 'quota'>,
  links: readonly Link[],
  countOf: (link: Link) => number,
): number {
  const own = key.slots.reduce((product, { capacity }) => product * capacity, 1);
  const owners = links
    .filter(
      (link) =>
        (key.perOwner && link === key.link) ||
        link.copies.some(({ to }) => overlaps(to.offset, to.length, fieldsOf(key.shape))),
    )
    .reduce((product, link) => product * countOf(link), 1);
  const sharers = key.link?.member.set.members.length ?? 1;
  return Math.max(1, Math.floor((own * (owners > 1 ? owners * 0.8 : 1)) / sharers));
}

/** A range that the schema gives in pages is the same in an area of any size. Its types share half of it. */
function roomFor(record: BoundRecord): number {
  const { definition, area, extent, prefixLength, dataLength } = record;
  const { part } = definition.within;
  if (part === undefined || 'symbol' in part || part.size.unit !== 'PAGES') return Infinity;
  const sharers = area.records.filter(
    ({ extent: { low, primaryHigh } }) => low === extent.low && primaryHigh === extent.primaryHigh,
  );
  const perPage = Math.min(
    pageCapacity(area) / (prefixLength + dataLength + LINE_INDEX),
    area.store.geometry.maxLines,
  );
  return Math.max(1, Math.floor((part.size.count * perPage) / 2 / sharers.length));
}
