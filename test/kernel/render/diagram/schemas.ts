/** Schemas of every shape, made directly: a diagram needs names and options, but no sound pointer positions. */
import { Random } from '../../../../engine/base/random.js';
import type { Member, RecordType, Schema, SetType } from '../../../../engine/dictionary/schema.js';

export function record(name: string, area = 'MAIN-AREA', keys = [`${name}-ID`]): RecordType {
  return {
    name,
    id: 100,
    location: keys.length > 0 ? { mode: 'CALC', key: keys, duplicates: 'NOT ALLOWED' } : { mode: 'DIRECT' },
    within: { area },
    elements: [...keys, 'FILLER'].map((key) => ({ level: 2, name: key, picture: 'X(8)' })),
  };
}

/** An index if there is no owner. A sorted set takes each member's CALC key as its sort key. */
export function set(
  name: string,
  owner: RecordType | undefined,
  members: RecordType[],
  sorted = false,
): SetType {
  const member = ({ name: record, location }: RecordType): Member => {
    const keys = location.mode === 'CALC' ? location.key : ['DBKEY'];
    const fields = keys.map((key, i) => ({ name: key, descending: i > 1 }));
    return {
      ...{ record, mandatory: true, automatic: true },
      ...(owner ? { next: 1, prior: 2, owner: 3 } : { index: 1 }),
      key: sorted ? { fields, duplicates: 'LAST', natural: true, compressed: false } : undefined,
    };
  };
  return {
    name,
    order: sorted ? 'SORTED' : 'NEXT',
    mode: owner
      ? { kind: 'CHAIN', linkedToPrior: true }
      : { kind: 'INDEX', block: { keys: 9, displacement: 0 } },
    owner: owner
      ? { kind: 'RECORD', record: owner.name, next: 1 }
      : { kind: 'SYSTEM', within: members[0].within },
    members: members.map(member),
  };
}

export function schema(name: string, records: RecordType[], sets: SetType[] = []): Schema {
  const areas = [...new Set(records.map(({ within }) => within.area))].map((area) => ({ name: area }));
  return { name, version: 1, areas, records, sets };
}

/** `reach` is how far apart in the list a set's records may be; `backward` the share of sets that may make cycles. */
export function randomSchema(seed: number, size: number, reach = size, backward = 0.15): Schema {
  const random = new Random(seed);
  const records = Array.from({ length: size }, (_, i) => {
    const name = `${random.pick(['ORDER', 'PART', 'CUSTOMER', 'SHIPMENT-ITEM'])}-${i}`;
    const keys = Array.from({ length: random.pick([0, 1, 1, 1, 1, 2]) }, (_, k) => `${name}-KEY-${k}`);
    return record(name, `AREA-${Math.floor(i / 8)}`, keys);
  });
  const sets = Array.from({ length: Math.round(size * 1.2) }, (_, i) => {
    const at = random.between(0, size - 1);
    const near = records.slice(random.chance(backward) ? Math.max(0, at - reach) : at, at + reach + 1);
    const members = random
      .shuffled(near.filter((each) => each !== records[at]))
      .slice(0, random.pick([1, 1, 1, 1, 2, 3]));
    return members.length === 0 || random.chance(0.1)
      ? set(`INDEX-${i}`, undefined, [records[at]], true)
      : set(`SET-${i}`, records[at], members, random.chance(0.25));
  });
  return schema('RANDOM', records, sets);
}

const [a, b, c, d] = ['DIVISION', 'MANAGER', 'PROJECT', 'TASK'].map((name) => record(name));
const long = (letter: string) =>
  record(
    letter.repeat(16),
    `${letter.repeat(11)}-AREA`,
    [1, 2, 3].map((n) => `${letter.repeat(30)}-${n}`),
  );
const [w, m] = [long('W'), long('M')];
const many = (count: number) =>
  Array.from({ length: count }, (_, i) => record(`RECORD-${i}`, `AREA-${i % 12}`));
const spokes = many(24);

export const SHAPES = {
  'no record': { ...schema('BARE', []), areas: [{ name: 'MAIN-AREA' }] },
  'one record': schema('SINGLE', [a]),
  'no sets': schema('FLAT', many(14)),
  'long names': schema(
    'LONGNAME',
    [w, m, a],
    [set('W'.repeat(16), w, [m, a], true), set('M'.repeat(16), undefined, [m], true), set('SECOND', w, [m])],
  ),
  cycles: schema(
    'CYCLES',
    [a, b, c, d],
    [
      set('DIV-MANAGER', a, [b]),
      set('HEADS', b, [a]),
      set('RUNS', b, [c]),
      set('PROJECT-ITEMS', c, [a, b, d]),
      set('REVIEWS', b, [c]),
    ],
  ),
  'one owner of everything': schema(
    'STAR',
    [a, ...spokes],
    spokes.map((each, i) => set(`SET-${i}`, a, [each])),
  ),
  '60 records': randomSchema(3, 60, 7, 0.03),
};
