/** How many pages each area needs for a population, so that CALC chains stay short and members near their owners. */
import { toFullwords } from '../../../base/bytes.js';
import type { BoundArea, BoundRecord, Database } from '../../../dbms/database.js';
import { pageCapacity } from '../../../dbms/placement.js';
import { toStoredForm } from '../../../dbms/record-store.js';
import { fullSr8Length } from '../../../dbms/sr8.js';
import { LINE_INDEX } from '../../../storage/page.js';
import { type Population, type Rows, rowsOf } from './rows.js';

const FILL = 0.7;
const SAMPLE = 200;

export function pagesNeeded(database: Database, area: BoundArea, population: Population): number {
  const pagesFor = (count: number, length: number): number =>
    count /
    Math.min(
      Math.max(Math.floor(pageCapacity(area) / (length + LINE_INDEX)), 1),
      database.segment.maxRecords,
    );
  const demands = area.records.map((record): [BoundRecord, number] => {
    const rows = rowsOf(population, record);
    return [record, pagesFor(rows.count, record.prefixLength + averageLength(rows))];
  });
  for (const { index, owner, members, systemOwned } of database.sets.values()) {
    if (index === undefined || owner.record.area !== area) continue;
    const entries = rowsOf(population, members[0].record).count;
    const owners = systemOwned ? 1 : Math.min(rowsOf(population, owner.record).count, entries);
    const nodes = Math.max(entries / (index.keys - 1), owners, 1);
    const keys = Math.min(Math.ceil(entries / nodes) + 1, index.keys);
    demands.push([
      owner.record,
      pagesFor(nodes, fullSr8Length(members[0].key?.length ?? 0, { ...index, keys })),
    ]);
  }
  // Types may keep to parts of the area. It must grow until its most crowded page is not too full.
  const growing = demands.filter(([{ definition }]) => {
    const { part } = definition.within;
    return part === undefined || 'symbol' in part || part.size.unit !== 'PAGES';
  });
  const crowding = (page: number): number =>
    growing
      .filter(([{ extent }]) => extent.low <= page && page <= extent.primaryHigh)
      .reduce((sum, [{ extent }, pages]) => sum + pages / (extent.primaryHigh - extent.low + 1), 0);
  const most = Math.max(0, ...growing.map(([{ extent }]) => crowding(extent.low)));
  return roundedUp((most * area.definition.primaryPages) / FILL + 1);
}

function averageLength(rows: Rows): number {
  const sample = Math.min(rows.count, SAMPLE);
  let sum = 0;
  for (let row = 0; row < sample; row++)
    sum += toFullwords(toStoredForm(rows.plan.record, rows.usedData(row)).length);
  return sum / Math.max(sample, 1);
}

/** To two significant digits. */
function roundedUp(pages: number): number {
  const unit = 10 ** Math.max(Math.floor(Math.log10(pages)) - 1, 0);
  return Math.ceil(pages / unit) * unit;
}
