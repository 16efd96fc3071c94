/**
 * The part of OPTALLOC that notes every pointer which may have to change. Those of the records that move are
 * read in the sweep of their area. Those in other areas are found by a sweep, by walking each chain on from
 * where it leaves the copy areas, or with no reading at all: if A's next is B, then B's prior is A.
 */
import { participantAt } from '../../../dbms/chain.js';
import { Cursor } from '../../../dbms/cursor.js';
import {
  type BoundArea,
  type BoundMember,
  type BoundSet,
  membershipIn,
  NO_SLOT,
} from '../../../dbms/database.js';
import { areaOfKey } from '../../../dbms/page-groups.js';
import { findSystemOwner } from '../../../dbms/index-reader.js';
import { AreaScan, memberScan, ownerKeyOf } from '../../../dbms/scans.js';
import { type DbKey, NULL_DBKEY } from '../../../storage/dbkey.js';
import type { PageReader } from '../../../storage/page-reader.js';
import type { Inventory } from '../inventory.js';
import type { IndexPlan, Plan } from '../plan.js';
import { Words } from '../tables.js';

export const ROLES = ['nextSlot', 'priorSlot', 'ownerSlot'] as const;
const [NEXT, PRIOR] = [0, 1];

/** The occurrences of one index. The members of each start where those of the one before end. */
export interface IndexEntries {
  readonly index: IndexPlan;
  readonly owners: Uint32Array;
  readonly ends: Uint32Array;
  readonly members: Uint32Array;
}

/** Calls `visit` with the cursor on each record of an area: system records and logically deleted ones too. */
export function sweep(cursor: Cursor, area: BoundArea, visit: () => void): void {
  for (const page of area.store.pages()) {
    for (let line = 1; line <= page.lastLine; line++) {
      if (!page.has(line)) continue;
      cursor.reader.hold(page);
      cursor.place(area, page, line);
      visit();
    }
  }
}

export class Extracts {
  /** The links of each record that moves, row after row. */
  readonly pointers = new Words();
  /** Pointers in other areas: who holds each, in which set and role (three to a set), and where it leads. */
  readonly holders = new Words();
  readonly roles = new Words();
  readonly targets = new Words();
  readonly indexes: IndexEntries[] = [];
  /** Records obtained. */
  swept = 0;
  walked = 0;
  readonly #plan: Plan;
  readonly #inventory: Inventory;
  readonly #cursor: Cursor;
  readonly #unswept: boolean;

  constructor(plan: Plan, inventory: Inventory, reader: PageReader) {
    this.#plan = plan;
    this.#inventory = inventory;
    this.#cursor = new Cursor(plan.old, reader);
    this.#unswept = [...plan.processing.values()].some((how) => how.startsWith('NOSWEEP'));
  }

  /** Follows the chains of a record in a copy area, living or not, into the areas that are not swept. */
  followOut(from: Cursor): void {
    if (!this.#unswept) return;
    for (const [number, set] of this.#plan.sets.entries()) {
      const here = from.record === set.owner.record ? set.owner : membershipIn(set, from.record);
      if (here === undefined || set.index !== undefined) continue;
      const mirror = (holder: DbKey, role: number): void => {
        if (this.#processingAt(holder) === 'NOSWEEP - NEXT AND PRIOR')
          this.#note(holder, number, role, from.dbkey);
      };
      let next = from.pointer(here.nextSlot);
      mirror(next, PRIOR);
      if (set.linkedToPrior) mirror(from.pointer(here.priorSlot), NEXT);
      if (!set.areas.some(({ name }) => this.#plan.processing.get(name) === 'NOSWEEP - SET WALKING'))
        continue;
      while (next !== NULL_DBKEY && !this.#inventory.inCopyArea(next)) {
        const cursor = this.#cursor.goto(next);
        this.walked++;
        if (this.#processingAt(next) === 'NOSWEEP - SET WALKING') this.#notePointers(set, number);
        next = cursor.pointer(participantAt(set, cursor).nextSlot);
      }
    }
  }

  sweepLinkedAreas(): void {
    const { old, processing, sets } = this.#plan;
    const cursor = this.#cursor;
    for (const area of old.areas.values()) {
      if (processing.get(area.name) !== 'SWEEP') continue;
      sweep(cursor, area, () => {
        this.swept++;
        sets.forEach((set, number) => {
          if (
            set.index === undefined &&
            (cursor.record === set.owner.record || membershipIn(set, cursor.record))
          )
            this.#notePointers(set, number);
        });
      });
    }
  }

  readIndexes(): void {
    const cursor = this.#cursor;
    for (const index of this.#plan.indexes) {
      const owners = Uint32Array.from(this.#owners(index.old));
      const scan = memberScan(cursor, index.old);
      const members = new Words();
      const ends = owners.map((owner) => {
        for (scan.start(owner as DbKey); scan.next();) members.push(cursor.dbkey);
        return members.length;
      });
      this.walked += members.length;
      this.indexes.push({ index, owners, ends, members: members.all });
    }
  }

  /** In db-key order. Those in a NOSWEEP area are found from their members. */
  #owners(set: BoundSet): Uint32Array {
    const cursor = this.#cursor;
    if (set.systemOwned)
      return Uint32Array.of(findSystemOwner(cursor, set)).filter((owner) => owner !== NULL_DBKEY);
    const [member] = set.members;
    const direct = this.#plan.processing.get(set.owner.record.area.name) !== 'NOSWEEP - SET WALKING';
    const { record } = direct ? set.owner : member;
    const found = new Words();
    for (const scan = new AreaScan(cursor, record.area, record).start(); scan.next(); this.swept++)
      found.push(direct ? cursor.dbkey : ownerKeyOf(cursor, member));
    return found.all.sort().filter((owner, i, all) => owner !== NULL_DBKEY && owner !== all[i - 1]);
  }

  #notePointers(set: BoundSet, number: number): void {
    const cursor = this.#cursor;
    const slots: Partial<BoundMember> = participantAt(set, cursor);
    ROLES.forEach((name, role) => {
      const slot = slots[name] ?? NO_SLOT;
      if (slot !== NO_SLOT) this.#note(cursor.dbkey, number, role, cursor.pointer(slot));
    });
  }

  #note(holder: DbKey, set: number, role: number, target: DbKey): void {
    this.holders.push(holder);
    this.roles.push(set * ROLES.length + role);
    this.targets.push(target);
  }

  #processingAt(dbkey: DbKey): string | undefined {
    const { old, processing } = this.#plan;
    return processing.get(areaOfKey(old, dbkey)?.name ?? '');
  }
}
