/** What a verification has to tell: how much it checked, and what was wrong. */

/** The structure whose rule is broken. */
export type FaultKind = 'page' | 'space' | 'record' | 'fragment' | 'CALC' | 'chain' | 'index';

export interface Fault {
  readonly kind: FaultKind;
  readonly segment: string;
  readonly area: string;
  /** A page, `75008`, or a db-key, `75008:1`. */
  readonly place: string;
  readonly message: string;
}

export class Counts {
  /** Those that have been written, space management pages included. */
  pages = 0;
  /** Of the schema's types, without the logically deleted. */
  records = 0;
  logicallyDeleted = 0;
  fragments = 0;
  /** Those that have a record on them. */
  calcChains = 0;
  /** Occurrences of chained sets, empty ones too. */
  chains = 0;
  /** Occurrences of indexed sets, empty ones too. */
  indexes = 0;
  sr8s = 0;
  /** Members that were found in chains and indexes: a record counts once for each set that it is in. */
  memberships = 0;
  orphans = 0;
}

const MOST_FAULTS = 1000;

/** Counts every fault, and keeps the first ones. */
export class FaultList {
  readonly kept: Fault[] = [];
  count = 0;

  add(fault: Fault): void {
    if (++this.count <= MOST_FAULTS) this.kept.push(fault);
  }
}
