/**
 * What a chain and an index have in common. To a program, every set occurrence is a ring: owner, first
 * member, ..., last member, owner again.
 */
import type { DbKey } from '../storage/dbkey.js';
import type { BoundMember, BoundSet } from './database.js';
import { Refusal } from './status.js';

/** Where a set's currency stands: on a record of the ring, or in the gap just before it. */
export interface SetPosition {
  readonly dbkey: DbKey;
  readonly gap: boolean;
}

/** A place for a new member. It is good until that set next changes. */
export interface Place {
  readonly owner: DbKey;
  /** The record that will come before it: the owner, if it will be first. */
  readonly prior: DbKey;
  link(dbkey: DbKey): void;
}

export interface SetStructure {
  readonly set: BoundSet;
  /** Whether a record of a member type is connected now. */
  isMember(dbkey: DbKey): boolean;
  /** These three start from any record of the ring, the owner too. */
  next(from: DbKey): DbKey;
  prior(from: DbKey): DbKey;
  owner(from: DbKey): DbKey;
  /**
   * In a sorted set, the first member after `from` whose key is not below `key`, or the owner if there is none.
   * The key may be only the start of one.
   */
  search(from: DbKey, key: Uint8Array): { readonly dbkey: DbKey; readonly found: boolean };
  /** Where the set's order puts a new member. A sorted set needs its key, and refuses a forbidden duplicate. */
  placeFor(member: BoundMember, position: SetPosition, key: Uint8Array | undefined): Place;
  /** Takes a member out of the ring, and nulls its pointers. `prior` spares a chain the search for it. */
  remove(dbkey: DbKey, prior?: DbKey): void;
}

export function duplicateKey({ set, record }: BoundMember): Refusal {
  return new Refusal('DUPLICATE_KEY', `Another member of ${set.name} has this sort key.`, {
    record: record.name,
    set: set.name,
  });
}
