/** A network database as plain arrays, and random schemas for it. It shares no code with the DBMS. */
import type { Random } from '../../../engine/base/random.js';

type Duplicates = 'FIRST' | 'LAST' | 'NOT ALLOWED' | 'BY DBKEY';

export interface ModelType {
  name: string;
  area: string;
  calc?: Duplicates;
  varying: boolean;
  compressed: boolean;
}

export interface ModelSet {
  name: string;
  /** Undefined for a system index. */
  owner?: string;
  members: string[];
  order: 'FIRST' | 'LAST' | 'NEXT' | 'PRIOR' | 'SORTED';
  mode: string;
  pointers: string;
  mandatory: boolean;
  automatic: boolean;
  descending: boolean;
  duplicates: Duplicates;
  compressed: boolean;
}

export interface ModelSchema {
  types: ModelType[];
  sets: ModelSet[];
}

export interface Data {
  code: number;
  rank: number;
  text: string;
  count: number;
}

export interface Row extends Data {
  type: string;
  dbkey: number;
}

export function randomSchema(random: Random): ModelSchema {
  const duplicates = () => random.pick(['FIRST', 'LAST', 'LAST', 'NOT ALLOWED', 'BY DBKEY'] as const);
  const types = Array.from({ length: random.between(2, 4) }, (_, i) => ({
    name: `R${i}`,
    area: random.pick(['NEAR', 'FAR']),
    calc: random.chance(0.5) ? duplicates() : undefined,
    varying: random.chance(0.35),
    compressed: random.chance(0.3),
  }));
  const sets = Array.from({ length: random.between(2, 5) }, (_, i): ModelSet => {
    const indexed = random.chance(0.5);
    const system = indexed && random.chance(0.4);
    const [owner, ...others] = random.shuffled(types).map(({ name }) => name);
    const members = others.slice(0, indexed ? 1 : random.between(1, 2));
    const order = random.pick(['FIRST', 'LAST', 'NEXT', 'PRIOR', 'SORTED', 'SORTED', 'SORTED'] as const);
    const prior = order === 'LAST' || order === 'PRIOR' || random.chance(0.4);
    const unlinked = system && order === 'SORTED' && random.chance(0.3);
    return {
      name: `S${i}`,
      owner: system ? undefined : owner,
      members,
      order,
      mode: indexed
        ? `INDEX BLOCK CONTAINS ${random.between(3, 5)} KEYS`
        : `CHAIN ${prior ? 'LINKED TO PRIOR' : ''}`,
      pointers: unlinked
        ? 'INDEX DBKEY POSITION IS OMITTED'
        : !system && random.chance(0.5)
          ? 'LINKED TO OWNER'
          : '',
      mandatory: unlinked || random.chance(0.4),
      // Automatic sets run one way only, or no record could be stored first.
      automatic: unlinked || (random.chance(0.7) && (system || members.every((member) => member > owner))),
      descending: random.chance(0.3),
      duplicates: indexed ? duplicates() : random.pick(['FIRST', 'LAST', 'NOT ALLOWED'] as const),
      compressed: indexed && random.chance(0.5),
    };
  });
  return { types, sets };
}

/** Only an index can cross page groups, so each chain that links two areas becomes one. */
export function withoutCrossingChains({ types, sets }: ModelSchema): ModelSchema {
  const areaOf = (name?: string) => types.find((type) => type.name === name)?.area;
  const crosses = ({ mode, owner, members }: ModelSet) =>
    mode.startsWith('CHAIN') && members.some((member) => areaOf(member) !== areaOf(owner));
  const asIndex = (set: ModelSet) => ({
    ...set,
    mode: 'INDEX BLOCK CONTAINS 4 KEYS',
    members: set.members.slice(0, 1),
  });
  return { types, sets: sets.map((set) => (crosses(set) ? asIndex(set) : set)) };
}

export function schemaDdl({ types, sets }: ModelSchema) {
  const records = types.map(({ name, area, calc, varying, compressed }) => {
    const via = sets.find((set) => set.automatic && set.members.includes(name));
    const location = calc
      ? `CALC USING ${name}-CODE DUPLICATES ARE ${calc}`
      : via
        ? `VIA ${via.name} SET`
        : 'DIRECT';
    return `ADD RECORD ${name} LOCATION MODE IS ${location} WITHIN AREA ${area}
      ${compressed ? 'CALL IDMSCOMP BEFORE STORE CALL IDMSCOMP BEFORE MODIFY CALL IDMSDCOM AFTER GET' : ''}.
      02 ${name}-CODE PIC 9(4). 02 ${name}-RANK PIC S9(11) COMP-3. 02 ${name}-TEXT PIC X(30). 02 ${name}-COUNT PIC S9(4) COMP.
      ${varying ? `02 ${name}-ITEM PIC X(30) OCCURS 0 TO 20 TIMES DEPENDING ON ${name}-COUNT.` : ''}`;
  });
  const clauses = sets.map((set) => {
    const key = (member: string) =>
      `KEY IS ( ${member}-RANK ${set.descending ? 'DESCENDING' : 'ASCENDING'} ) DUPLICATES ARE ${set.duplicates}
       NATURAL SEQUENCE ${set.compressed ? 'COMPRESSED' : ''}`;
    const option = `${set.mandatory ? 'MANDATORY' : 'OPTIONAL'} ${set.automatic ? 'AUTOMATIC' : 'MANUAL'}`;
    const members = set.members.map(
      (member) =>
        `MEMBER IS ${member} ${set.pointers} ${option}\n${set.order === 'SORTED' ? key(member) : ''}`,
    );
    return `ADD SET ${set.name} ORDER IS ${set.order} MODE IS ${set.mode}
      OWNER IS ${set.owner ?? 'SYSTEM WITHIN AREA FAR'}\n${members.join('\n')}.`;
  });
  return ['ADD SCHEMA RANDOM. ADD AREA NEAR. ADD AREA FAR.', ...records, ...clauses, 'VALIDATE.'].join('\n');
}

/** Where a new member goes: the owner of the occurrence (0 for the system), and the current member if there is one. */
export interface Spot {
  owner: number;
  current?: number;
}

export class Model {
  readonly schema: ModelSchema;
  rows = new Map<number, Row>();
  /** By `set owner`, the members' db-keys in order. */
  rings = new Map<string, number[]>();

  constructor(schema: ModelSchema) {
    this.schema = schema;
  }

  copy() {
    return Object.assign(new Model(this.schema), structuredClone({ rows: this.rows, rings: this.rings }));
  }

  ring(set: ModelSet, owner: number) {
    const key = `${set.name} ${owner}`;
    if (!this.rings.has(key)) this.rings.set(key, []);
    return this.rings.get(key)!;
  }

  ownerOf(set: ModelSet, dbkey: number) {
    const found = [...this.rings].find(
      ([key, ring]) => key.startsWith(`${set.name} `) && ring.includes(dbkey),
    );
    return found && Number(found[0].split(' ')[1]);
  }

  setsOf(type: string) {
    return this.schema.sets.filter((set) => set.members.includes(type));
  }

  calcClash(type: string, code: number, self?: number) {
    const unique = this.schema.types.find(({ name }) => name === type)!.calc === 'NOT ALLOWED';
    return (
      unique &&
      [...this.rows.values()].some((row) => row.type === type && row.code === code && row.dbkey !== self)
    );
  }

  rankClash(set: ModelSet, owner: number, rank: number, self?: number) {
    const unique = set.order === 'SORTED' && set.duplicates === 'NOT ALLOWED';
    return (
      unique && this.ring(set, owner).some((dbkey) => dbkey !== self && this.rows.get(dbkey)!.rank === rank)
    );
  }

  join(set: ModelSet, { owner, current }: Spot, dbkey: number) {
    const ring = this.ring(set, owner);
    const { rank } = this.rows.get(dbkey)!;
    const comesAfter = (other: number) => {
      const order = (this.rows.get(other)!.rank - rank) * (set.descending ? -1 : 1);
      return (
        order > 0 ||
        (order === 0 && (set.duplicates === 'FIRST' || (set.duplicates === 'BY DBKEY' && other > dbkey)))
      );
    };
    const at = {
      FIRST: 0,
      LAST: ring.length,
      NEXT: current === undefined ? 0 : ring.indexOf(current) + 1,
      PRIOR: current === undefined ? ring.length : ring.indexOf(current),
      SORTED: ring.filter((other) => !comesAfter(other)).length,
    }[set.order];
    ring.splice(at, 0, dbkey);
  }

  leave(set: ModelSet, dbkey: number) {
    const owner = this.ownerOf(set, dbkey);
    if (owner !== undefined) this.ring(set, owner).splice(this.ring(set, owner).indexOf(dbkey), 1);
    return owner;
  }

  erase(dbkey: number, option: string | undefined) {
    const row = this.rows.get(dbkey);
    if (row === undefined) return;
    this.rows.delete(dbkey);
    for (const set of this.setsOf(row.type)) this.leave(set, dbkey);
    for (const set of this.schema.sets.filter(({ owner }) => owner === row.type)) {
      for (const ring = this.ring(set, dbkey); ring.length > 0;) {
        const member = ring.shift()!;
        const alone = this.schema.sets.every((other) => this.ownerOf(other, member) === undefined);
        if (set.mandatory || option === 'ALL' || (option === 'SELECTIVE' && alone))
          this.erase(member, option);
      }
    }
  }
}
