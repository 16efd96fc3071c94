/** What ANALYSIS decides: how each area is read, and how each record type and index gets to its new layout. */
import { bindSchema } from '../../dbms/bind.js';
import {
  type BoundArea,
  type BoundRecord,
  type BoundSet,
  type Database,
  NO_SLOT,
} from '../../dbms/database.js';
import { sameGeometry } from '../../dbms/layout-fit.js';
import type { Layouts } from './layouts.js';
import type { Copy, Request } from './request.js';

export type Processing =
  'COPY' | 'SWEEP' | 'NOSWEEP - NEXT AND PRIOR' | 'NOSWEEP - SET WALKING' | 'NOT ACCESSED';

/** One chain pointer of a record type: its slot in the old prefix and in the new. */
export interface Link {
  readonly set: BoundSet;
  readonly from: number;
  readonly to: number;
}

/** A record type of a copy area, or the SR7 of one of its indexes. */
export interface Move {
  readonly old: BoundRecord;
  readonly next: BoundRecord;
  readonly copy: Copy;
  /** 0 is the highest. */
  readonly rank: number;
  /** Chain pointers, and those into an index that stays where it is. */
  readonly links: readonly Link[];
}

/** An index whose SR8s or members move. */
export interface IndexPlan {
  readonly old: BoundSet;
  readonly next: BoundSet;
  /** Otherwise it keeps its SR8s, and their entries are translated. */
  readonly rebuilt: boolean;
}

export interface Plan {
  readonly old: Database;
  /** Bound to empty stores for the copy areas, to clones of the linked ones, and to the others as they are. */
  readonly next: Database;
  readonly processing: ReadonlyMap<string, Processing>;
  /** Of the old database, in page order. */
  readonly copyAreas: readonly BoundArea[];
  readonly moves: readonly Move[];
  /** The old sets that have an owner or a member in a copy area. */
  readonly sets: readonly BoundSet[];
  readonly indexes: readonly IndexPlan[];
}

/** The thing of the same name in the other layout, which the rules have made sure of. */
export function twin<T>(things: ReadonlyMap<string, T>, { name }: { readonly name: string }): T {
  const thing = things.get(name);
  if (thing === undefined) throw new Error(`${name} is in only one layout.`);
  return thing;
}

/** Named items come first, then whichever of DIRECT and CALC were not named, then VIA. */
export function rankOf({ priority }: Copy, { name, definition }: BoundRecord): number {
  const { mode } = definition.location;
  const place = (wanted: string): number =>
    priority.findIndex((item) => item.some(({ value }) => value === wanted));
  return (
    [place(name), place(mode)].find((rank) => rank >= 0) ??
    priority.length + ['DIRECT', 'CALC', 'VIA'].indexOf(mode)
  );
}

export function makePlan(request: Request, layouts: Layouts): Plan {
  const old = layouts.old.database;
  const copies = new Map(request.copies.map((copy) => [copy.area.value, copy]));
  const sets = [...old.sets.values()].filter(({ areas }) => areas.some(({ name }) => copies.has(name)));
  const processingOf = (area: BoundArea): Processing => {
    if (copies.has(area.name)) return 'COPY';
    const linking = sets.filter(({ areas }) => areas.includes(area));
    const mirrored = ({ index, linkedToPrior, owner, members }: BoundSet): boolean =>
      index === undefined &&
      linkedToPrior &&
      !(
        copies.has(owner.record.area.name) &&
        members.some(({ record, ownerSlot }) => record.area === area && ownerSlot !== NO_SLOT)
      );
    if (linking.length === 0) return 'NOT ACCESSED';
    if (linking.every(mirrored)) return 'NOSWEEP - NEXT AND PRIOR';
    return request.noSweeps.some(({ value }) => value === area.name) ? 'NOSWEEP - SET WALKING' : 'SWEEP';
  };
  const processing = new Map([...old.areas.values()].map((area) => [area.name, processingOf(area)]));

  // In a copy area, PAGERESERVE takes the place of the DMCL's reserve.
  const { schema, segment, areas: empty } = layouts.next.database;
  const areas = segment.areas.map((area) => (copies.has(area.name) ? { ...area, pageReserve: 0 } : area));
  const next = bindSchema(schema, { ...segment, areas }, (area) => {
    const store = old.areas.get(area.name)?.store;
    const fresh = twin(empty, area).store;
    // An area that holds nothing may get other pages without being copied.
    if (store === undefined || copies.has(area.name) || !sameGeometry(store.geometry, fresh.geometry))
      return fresh;
    return processing.get(area.name) === 'NOT ACCESSED' ? store : store.clone();
  });

  const indexes = sets
    .filter((set) => set.index !== undefined)
    .map((set) => ({
      old: set,
      next: twin(next.sets, set),
      rebuilt: copies.has(set.owner.record.area.name) || set.members[0].key?.options.dbkey !== undefined,
    }));
  const moveOf = (from: BoundRecord, to: BoundRecord): Move[] => {
    if (!copies.has(from.area.name)) return [];
    const copy = twin(copies, to.area);
    const shift = (to.calc ? 2 : 0) - (from.calc ? 2 : 0);
    const links = from.pointers.flatMap((pointer, slot) => {
      const set = old.sets.get(pointer.set ?? '');
      const rebuilt = indexes.some((index) => index.old === set && index.rebuilt);
      return set === undefined || rebuilt ? [] : [{ set, from: slot, to: slot + shift }];
    });
    return [{ old: from, next: to, copy, rank: rankOf(copy, to), links }];
  };
  const moves = [
    ...[...old.records.values()].flatMap((record) => moveOf(record, twin(next.records, record))),
    ...indexes.flatMap((index) =>
      index.old.systemOwned ? moveOf(index.old.owner.record, index.next.owner.record) : [],
    ),
  ];
  const copyAreas = [...old.areas.values()]
    .filter(({ name }) => copies.has(name))
    .sort((a, b) => a.store.geometry.low - b.store.geometry.low);
  return { old, next, processing, copyAreas, moves, sets, indexes };
}
