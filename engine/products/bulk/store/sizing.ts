/** How many pages an area needs for its contents, and whether a supplied one is outgrown. */
import type { BoundArea, BoundRecord, BoundSet, Extent } from '../../../dbms/database.js';
import { pageCapacity } from '../../../dbms/placement.js';
import { toStoredForm } from '../../../dbms/record-store.js';
import { fullSr8Length } from '../../../dbms/sr8.js';
import { LINE_INDEX } from '../../../storage/page.js';
import type { Contents } from './contents.js';

/** A range that would be fuller than this is outgrown, and gets enough pages to be only so full. */
const [OUTGROWN, ROOMY] = [0.9, 0.7];
const SAMPLES = 200;

interface Demand {
  readonly extent: Extent;
  readonly pages: number;
  /** Whether its range grows with the area, as one that is given in pages does not. */
  readonly scales: boolean;
}

/** The new size of a supplied area, or undefined if it will do as it is. */
export function enlargedPages(contents: Contents, area: BoundArea): number | undefined {
  const { growsTo, pages } = area.definition;
  const grows =
    contents.added.some((record) => record.area === area) ||
    indexesIn(contents, area).some((set) => contents.hasNewMembers(set));
  if (growsTo === undefined || !grows || fullness(contents, area) <= OUTGROWN) return undefined;
  const wanted = Math.min(pagesNeeded(contents, area), growsTo);
  return wanted > pages ? wanted : undefined;
}

/** Enough for CALC chains to stay short and members near their owners, to two significant digits. */
export function pagesNeeded(contents: Contents, area: BoundArea): number {
  const pages = (area.definition.primaryPages * fullness(contents, area)) / ROOMY + 1;
  const unit = 10 ** Math.max(Math.floor(Math.log10(pages)) - 1, 0);
  return Math.ceil(pages / unit) * unit;
}

function indexesIn({ database }: Contents, area: BoundArea): BoundSet[] {
  return [...database.sets.values()].filter((set) => set.index && set.owner.record.area === area);
}

/** Types may keep to parts of an area. This is the fill of its most crowded part that can grow. */
function fullness(contents: Contents, area: BoundArea): number {
  const demands = [
    ...area.records.map((record) => demand(record, recordPages(contents, record))),
    ...indexesIn(contents, area).map((set) => demand(set.owner.record, indexPages(contents, set))),
  ];
  return Math.max(0, ...demands.filter(({ scales }) => scales).map(({ extent }) => fillOf(extent, demands)));
}

function demand({ extent, definition }: BoundRecord, pages: number): Demand {
  const { part } = definition.within;
  return { extent, pages, scales: part === undefined || 'symbol' in part || part.size.unit === 'PERCENT' };
}

/** The fill of a range, if each demand is spread evenly over its own. */
function fillOf({ low, primaryHigh }: Extent, demands: readonly Demand[]): number {
  let pages = 0;
  for (const { extent, pages: wanted, scales } of demands) {
    const size = extent.primaryHigh - extent.low + 1;
    const shared = Math.min(primaryHigh, extent.primaryHigh) - Math.max(low, extent.low) + 1;
    pages += ((scales ? wanted : Math.min(wanted, size)) * Math.max(shared, 0)) / size;
  }
  return pages / (primaryHigh - low + 1);
}

function pagesFor(area: BoundArea, count: number, length: number, whole: boolean): number {
  const fit = (pageCapacity(area) + LINE_INDEX) / (length + LINE_INDEX);
  return count / Math.min(whole ? Math.max(Math.floor(fit), 1) : fit, area.store.geometry.maxLines);
}

function recordPages(contents: Contents, record: BoundRecord): number {
  const rows = contents.rows(record);
  let length = record.dataLength;
  if (record.variable && rows.count > 0) {
    const samples = Math.min(rows.count, SAMPLES);
    length = 0;
    for (let i = 0; i < samples; i++)
      length += toStoredForm(record, rows.data(Math.floor((i * rows.count) / samples))).length / samples;
  }
  return pagesFor(record.area, rows.count, record.prefixLength + length, !record.variable);
}

function indexPages(contents: Contents, { index, members: [member], owner, systemOwned }: BoundSet): number {
  const entries = contents.rows(member.record).count;
  if (index === undefined || entries === 0) return 0;
  const occurrences = systemOwned ? 1 : Math.min(contents.rows(owner.record).count, entries);
  const nodes = Math.max(occurrences, entries / Math.max(index.keys - 1, 1));
  const keys = Math.min(Math.ceil(entries / nodes), index.keys);
  return pagesFor(
    owner.record.area,
    nodes,
    fullSr8Length(member.key?.length ?? 0, { keys, compressed: false }),
    true,
  );
}
