/** What to do when a schema asks for more than its physical areas give. */
import { toFullwords } from '../base/bytes.js';
import { IdmsError } from '../base/errors.js';
import { offsetRange, type PageRange } from '../dictionary/physical.js';
import type { Offset } from '../dictionary/schema.js';
import type { BoundArea } from './database.js';
import { pageCapacity } from './placement.js';

const GREATEST_PAGE_SIZE = 32_764;
const USUAL_VALUES = {
  SUBAREA: 'OFFSET 0 PAGES FOR 100 PERCENT',
  DISPLACEMENT: '0 PAGES',
  INDEX: 'BLOCK CONTAINS 30 KEYS',
};

export type SymbolKind = keyof typeof USUAL_VALUES;

/** A record or an SR8 that does not fit on a page. */
export interface TooLong {
  readonly what: string;
  readonly length: number;
  readonly area: BoundArea;
}

function alterArea({ store }: BoundArea, clauses: string): string {
  return `Run ALTER AREA ${store.key} ${clauses}; and generate the DMCL again.`;
}

export function howToDefine(area: BoundArea, kind: SymbolKind, symbol: string): string {
  return `${alterArea(area, `${kind} ${symbol} ${USUAL_VALUES[kind]}`)} Another value will do too.`;
}

/** For a part that must lie within its area, and have at least so many pages. */
export function howToWiden(area: BoundArea, part: Offset | PageRange | undefined, least: number): string {
  if (part === undefined || 'low' in part || (part.size.unit === 'PAGES' && part.size.count < least))
    return 'Give it more pages: change its OFFSET with MODIFY SCHEMA, or its SUBAREA with ALTER AREA.';
  const fits = (pages: number): boolean => {
    const { low, high } = offsetRange(part, 1, pages);
    return high <= pages && high - low + 1 >= least;
  };
  let pages = area.definition.primaryPages;
  while (!fits(pages)) pages = Math.max(pages + 1, offsetRange(part, 1, pages).high);
  return `${alterArea(area, `PRIMARY SPACE ${pages} PAGES`)} Or change its OFFSET, with MODIFY SCHEMA.`;
}

export function refuseLength({ what, length, area }: TooLong): never {
  const capacity = pageCapacity(area);
  const { pageSize, pageReserve } = area.definition;
  const size = pageSize + toFullwords(length - capacity);
  const clauses =
    size > GREATEST_PAGE_SIZE ? `PAGE SIZE ${GREATEST_PAGE_SIZE} PAGE RESERVE 0` : `PAGE SIZE ${size}`;
  throw new IdmsError({
    message: `${what} takes ${length} bytes, but a page of area ${area.store.key} has room for only ${capacity}.`,
    hint:
      size - pageReserve > GREATEST_PAGE_SIZE
        ? 'No page is that large. With MODIFY SCHEMA, give the record fewer bytes, or the index block fewer keys.'
        : alterArea(area, clauses),
  });
}
