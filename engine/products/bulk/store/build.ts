/**
 * Turns contents that have new rows into a new database, which nobody else sees until it is installed.
 *
 *     size    a supplied area that is outgrown starts empty and larger, and all its rows are placed again
 *     order   each set occurrence that changes is sorted, which finds forbidden duplicates
 *     place   the types with least choice of page first, and owners before the members that are stored VIA them
 *     link    chains and indexes
 *
 * Other areas that change are copied, and their records keep their db-keys. The rest are shared with the old database.
 */
import { IdmsError } from '../../../base/errors.js';
import { bindSchema, geometryOf } from '../../../dbms/bind.js';
import type { BoundRecord, BoundSet, Database } from '../../../dbms/database.js';
import { RecordAccess } from '../../../dbms/record-access.js';
import { Refusal } from '../../../dbms/status.js';
import { AreaStore } from '../../../storage/area-store.js';
import { BufferPool } from '../../../storage/buffer-pool.js';
import { PageReader } from '../../../storage/page-reader.js';
import { PageWriter, UNLOGGED } from '../../../storage/page-writer.js';
import { placeIn } from '../table.js';
import type { Contents } from './contents.js';
import { buildIndexes, clearOld, linkChains, systemOwner } from './linking.js';
import { Occurrences } from './occurrences.js';
import { hasFollowers, Placer } from './placing.js';
import { NONE } from './rows.js';
import { enlargedPages } from './sizing.js';

const FULL_HINT =
  'An area that you defined does not grow. Give it more pages with ALTER AREA, and %%reorg if it has data.';

export class AreaFull extends IdmsError {
  readonly area: string | undefined;

  /** `place` is that of the row which found no room, if it came from a file. */
  constructor(refusal: Refusal, place?: string) {
    const message = `The area is full (status 1211). ${refusal.message}`;
    super({ message: place === undefined ? message : `${place}: ${message}`, hint: FULL_HINT });
    this.area = refusal.names.area;
  }
}

/** The supplied areas that are outgrown, with the pages that each is to have. */
export function outgrownAreas(contents: Contents): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const area of contents.database.areas.values()) {
    const pages = enlargedPages(contents, area);
    if (pages !== undefined) sizes.set(area.name, pages);
  }
  return sizes;
}

export function build(contents: Contents, sizes: ReadonlyMap<string, number>): Database {
  const { database: old, added, host } = contents;
  const moving = new Set(sizes.keys());
  const records = [...old.records.values()].filter(
    (record) => moving.has(record.area.name) || added.includes(record),
  );
  const sets = new Map<BoundSet, Occurrences>();
  for (const set of old.sets.values()) {
    const moves = set.areas.some(({ name }) => moving.has(name));
    if (moves || contents.hasNewMembers(set)) sets.set(set, new Occurrences(contents, set, moves));
  }
  for (const occurrences of sets.values()) occurrences.sort(false);
  for (const record of records) if (record.calc !== undefined) contents.calcPositions(record);

  const changing = [...records.map(({ area }) => area), ...[...sets.keys()].flatMap(({ areas }) => areas)];
  const next = stage(old, sizes, new Set(changing.map(({ name }) => name)));
  const access = new RecordAccess(next, new PageWriter(new PageReader(new BufferPool(1), host), UNLOGGED));
  for (const [set, occurrences] of sets)
    clearOld(access, twin(next.sets, set), contents, occurrences, moving);
  for (const record of records) if (moving.has(record.area.name)) contents.rows(record).unplace();

  try {
    for (const [set, { members }] of sets)
      if (set.systemOwned && members.length > 0) systemOwner(access, twin(next.sets, set));
    for (const record of placingOrder(records))
      place(
        access,
        contents,
        record,
        moving.has(record.area.name),
        record.via && sets.get(record.via.member.set),
      );
    for (const [set, occurrences] of sets) {
      if (occurrences.followsDbkeys) occurrences.sort(true);
      if (set.index === undefined) linkChains(twin(next.sets, set), contents, occurrences);
      else buildIndexes(access, twin(next.sets, set), contents, occurrences);
    }
  } catch (error) {
    throw error instanceof Refusal ? new AreaFull(error) : error;
  }
  return next;
}

function place(
  access: RecordAccess,
  contents: Contents,
  record: BoundRecord,
  moves: boolean,
  via: Occurrences | undefined,
): void {
  const rows = contents.rows(record);
  const bound = twin(access.database.records, record);
  const placer = new Placer(access, bound, rows, moves ? 0 : rows.kept, contents.host);
  try {
    if (record.calc !== undefined) placer.calc(contents.calcPositions(record));
    else if (via === undefined) placer.direct();
    else placer.via(via, via.set.systemOwned ? undefined : contents.rows(via.set.owner.record));
  } catch (error) {
    const line = placer.row === NONE ? NONE : rows.lines.get(placer.row);
    throw error instanceof Refusal && line !== NONE ? new AreaFull(error, placeIn(rows.source, line)) : error;
  }
}

function stage(old: Database, sizes: ReadonlyMap<string, number>, changing: ReadonlySet<string>): Database {
  const areas = old.segment.areas.map((area) => {
    const pages = sizes.get(area.name);
    return pages === undefined ? area : { ...area, pages, primaryPages: pages };
  });
  const segment = { ...old.segment, areas };
  return bindSchema(old.schema, segment, (area) => {
    if (sizes.has(area.name)) return new AreaStore(geometryOf(segment, area));
    const { store } = twin(old.areas, area);
    return changing.has(area.name) ? store.clone() : store;
  });
}

function twin<T>(things: ReadonlyMap<string, T>, { name }: { readonly name: string }): T {
  const thing = things.get(name);
  if (thing === undefined) throw new Error(`${name} is in only one binding of its schema.`);
  return thing;
}

/**
 * A type that is confined to a few pages gets them before others can fill them, and one that can go anywhere and
 * has no followers goes last. Where VIA records own one another in a ring, one of them must go before its owners.
 */
function placingOrder(records: readonly BoundRecord[]): BoundRecord[] {
  const rank = (record: BoundRecord): number => {
    const { extent, area, calc, via } = record;
    if (via !== undefined) return 3;
    if ((extent.high - extent.low) * 4 < area.definition.pages) return 0;
    return calc !== undefined ? 1 : hasFollowers(record) ? 2 : 4;
  };
  const order: BoundRecord[] = [];
  const seen = new Set<BoundRecord>();
  const visit = (record: BoundRecord): void => {
    if (seen.has(record) || !records.includes(record)) return;
    seen.add(record);
    if (record.via !== undefined) visit(record.via.member.set.owner.record);
    order.push(record);
  };
  records.toSorted((a, b) => rank(a) - rank(b)).forEach(visit);
  return order;
}
