/**
 * A plan is a nest of loops, one for each table, outermost first. Each step says how its records are reached
 * once those of the earlier steps are in hand. A key only narrows the search: the condition that it came from
 * is still tested, so a range may be wider than it need be but never narrower.
 */
import type { BoundMember } from '../../../dbms/database.js';
import type { Criteria, Filter, Query, Scalar, SetLink, Source } from '../binder/bound.js';
import type { TableColumn } from '../catalog/tables.js';
import type { SqlType } from '../types.js';

export interface KeyColumn {
  readonly column: TableColumn;
  readonly descending: boolean;
  /** Whether the key compares it as a number, whatever the spelling of its sign, or as bytes. */
  readonly byValue: boolean;
}

/** What is known of a key: its first columns equal one of some values, and the next one may lie in a range. */
export interface KeySearch {
  readonly columns: readonly KeyColumn[];
  readonly equal: readonly (readonly Scalar[])[];
  readonly low?: Scalar;
  readonly high?: Scalar;
  readonly prefix?: string;
}

/** `inner` is of the step's own table, and `outer` of those before it. */
export interface HashKey {
  readonly inner: Scalar;
  readonly outer: Scalar;
  readonly common: SqlType;
}

export type Access =
  | { readonly kind: 'sweep' }
  | { readonly kind: 'dbkey'; readonly values: readonly Scalar[] }
  | { readonly kind: 'calc'; readonly search: KeySearch }
  /** With no link, a system-owned index. */
  | {
      readonly kind: 'index';
      readonly membership: BoundMember;
      readonly search: KeySearch;
      readonly link?: SetLink;
    }
  | { readonly kind: 'members'; readonly link: SetLink }
  | { readonly kind: 'owner'; readonly link: SetLink }
  /** The table is read once, by `build`, and the db-keys of the records that pass are kept by key. */
  | {
      readonly kind: 'hash';
      readonly build: Access;
      readonly filters: readonly Filter[];
      readonly keys: readonly HashKey[];
    };

export interface Step {
  readonly source: Source;
  readonly access: Access;
  /** What a record must pass, beside the set that led to it. */
  readonly tests: Criteria;
  /** Of an optional table: what WHERE asks of each row, the one with nulls for no match too. */
  readonly after?: Criteria;
  /** An estimate of the rows that come out of this step. */
  readonly rows: number;
}

export interface Plan {
  readonly query: Query;
  /** The conditions that read no table. */
  readonly filters: readonly Filter[];
  readonly steps: readonly Step[];
}
