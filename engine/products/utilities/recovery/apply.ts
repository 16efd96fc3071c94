/** Takes one line of a page from one journal image to another, by the path that every change takes. */
import { compareBytes, readFullword } from '../../../base/bytes.js';
import { sameGeometry } from '../../../dbms/layout-fit.js';
import type { AreaStore } from '../../../storage/area-store.js';
import { lineOf, pageOf, toDbKey } from '../../../storage/dbkey.js';
import type { Image } from '../../../storage/journal.js';
import { LINE_INDEX, type Page, POINTER } from '../../../storage/page.js';
import type { PageWriter } from '../../../storage/page-writer.js';

/** Changes nothing, and says why, unless the line is just as `from` shows it. */
export function applyImage(writer: PageWriter, store: AreaStore, from: Image, to: Image): string | undefined {
  if (!sameGeometry(from.area, store.geometry)) return 'the area had other pages then';
  const { radix } = store.geometry;
  const [page, line] = [store.allocate(pageOf(from.dbkey, radix)), lineOf(from.dbkey, radix)];
  writer.reader.hold(page);
  const difference = differenceFrom(page, line, from);
  if (difference !== undefined) return difference;
  const newIndexes = Math.max(line - page.lastLine, 0) * LINE_INDEX;
  if (to.length - from.length + newIndexes > page.free) return 'its page has no room for it';
  if (to.recordId === 0) writer.remove(store, page, line);
  else if (from.recordId === 0) writer.add(store, page, to.recordId, to.prefixLength, to.image, line);
  else if (to.image.length === to.length) writer.replace(store, page, line, to.image, to.recordId);
  else {
    for (let at = 0; at < to.image.length; at += POINTER)
      writer.setPointer(store, page, line, at / POINTER, toDbKey(readFullword(to.image, at)));
  }
  return undefined;
}

function differenceFrom(page: Page, line: number, { recordId, length, image }: Image): string | undefined {
  if (recordId === 0) return page.has(line) ? 'the line should be unused, and has a record' : undefined;
  if (!page.has(line)) return 'the line should have a record, and is unused';
  const same =
    page.recordId(line) === recordId &&
    page.length(line) === length &&
    compareBytes(page.bytes, page.offset(line), image, 0, image.length) === 0;
  return same ? undefined : 'the record there has other contents';
}
