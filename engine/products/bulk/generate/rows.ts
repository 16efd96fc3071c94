/** The invented records of one type, before they have pages. A record is known by its row number. */
import { varyingCount } from '../../../base/values.js';
import type { BoundMember, BoundRecord } from '../../../dbms/database.js';
import type { TypePlan } from './plan.js';

/** In place of an owner's row: the record is not in the set. */
export const NOBODY = -1;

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
    this.#bytes = new Uint8Array(plan.count * plan.record.layout.length);
    this.#owners = plan.links.map(() => new Int32Array(plan.count).fill(NOBODY));
  }

  /** With room for every occurrence. */
  data(row: number): Uint8Array {
    const { length } = this.plan.record.layout;
    return this.#bytes.subarray(row * length, (row + 1) * length);
  }

  /** Without the occurrences that its DEPENDING ON count leaves out. */
  usedData(row: number): Uint8Array {
    const { layout } = this.plan.record;
    const data = this.data(row);
    if (layout.varying === undefined) return data;
    return data.subarray(
      0,
      layout.fixedLength + (varyingCount(layout, data, 0) ?? 0) * layout.varying.group.length,
    );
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
