/** The invented records of one type, before they have pages. A record is known by its row number. */
import type { BoundMember, BoundRecord } from '../../../dbms/database.js';
import type { Contents } from '../store/contents.js';
import { NONE } from '../store/rows.js';
import type { TypePlan } from './plan.js';

/** In place of an owner's row: the record is not in the set. */
export const NOBODY = NONE;

export class Rows {
  readonly plan: TypePlan;
  count = 0;
  /** The day on which each record's story starts. */
  readonly starts: Int32Array;
  readonly #bytes: Uint8Array;
  readonly #owners: Int32Array[];

  constructor(plan: TypePlan) {
    this.plan = plan;
    this.starts = new Int32Array(plan.count);
    this.#bytes = new Uint8Array(plan.count * plan.record.dataLength);
    this.#owners = plan.links.map(() => new Int32Array(plan.count).fill(NOBODY));
  }

  /** With room for every occurrence. */
  data(row: number): Uint8Array {
    const { layout, dataLength } = this.plan.record;
    return this.#bytes.subarray(row * dataLength, row * dataLength + layout.length);
  }

  /** Hands the records over to be stored. Those of their owners' types need not be there yet. */
  addTo(contents: Contents): void {
    const record = contents.database.records.get(this.plan.record.name);
    if (record === undefined) throw new Error(`${this.plan.record.name} is not in this database.`);
    contents.rows(record).adopt(this.#bytes, this.count);
    for (const member of record.memberships) {
      const [from, { owners }] = [this.ownersIn(member), contents.links(member)];
      owners.reserve(this.count);
      for (let row = 0; row < this.count; row++) owners.set(row, from[row]);
    }
  }

  /** The row of each record's owner in a set. The one owner of a system index is row 0. */
  ownersIn(member: BoundMember): Int32Array {
    return this.#owners[this.plan.record.memberships.findIndex(({ set }) => set.name === member.set.name)];
  }
}

/** By record name, with owners before their members. */
export type Population = ReadonlyMap<string, Rows>;

export function rowsOf(population: Population, record: BoundRecord): Rows {
  const rows = population.get(record.name);
  if (rows === undefined) throw new Error(`${record.name} has not been invented yet.`);
  return rows;
}
