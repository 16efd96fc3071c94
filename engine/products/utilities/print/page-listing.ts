/** One page as PRINT PAGE shows it: line by line with each pointer named, or as the bytes that it is. */
import { toHex } from '../../../base/bytes.js';
import type { CodePage } from '../../../base/ebcdic.js';
import { grouped } from '../../../base/names.js';
import type { Database } from '../../../dbms/database.js';
import type { AreaStore } from '../../../storage/area-store.js';
import { formatDbKey } from '../../../storage/dbkey.js';
import {
  LOGICALLY_DELETED,
  type Page,
  PAGE_OVERHEAD,
  POINTER,
  SR1,
  SR4,
  SR8,
} from '../../../storage/page.js';
import { recordName } from '../census.js';
import { characters, type Printer, right } from '../printer.js';

/** `DECIMAL` shows data as characters, `ALL` in hex too, and `HEX` is a dump of the whole page. */
export type Display = 'ALL' | 'DECIMAL' | 'HEX';

const INDENT = ' '.repeat(7);
const SYSTEM_POINTERS: Readonly<Record<number, readonly string[]>> = {
  [SR1]: ['CALC NEXT', 'CALC PRIOR'],
  [SR4]: ['FRAGMENT NEXT'],
  [SR8]: ['SR8 NEXT', 'SR8 PRIOR', 'SR8 OWNER'],
};

export class PageListing {
  readonly #printer: Printer;
  readonly #display: Display;
  readonly #codePage: CodePage;

  constructor(printer: Printer, display: Display, codePage: CodePage) {
    this.#printer = printer;
    this.#display = display;
    this.#codePage = codePage;
  }

  print(store: AreaStore, page: Page, database: Database | undefined): void {
    const printer = this.#printer;
    const isSpacePage = store.isSpacePage(page.number);
    const space = isSpacePage ? 'SPACE MANAGEMENT PAGE' : `AVAILABLE SPACE ${grouped(page.free)}`;
    printer.print(
      `PAGE ${page.number}   PAGE GROUP ${store.geometry.pageGroup}   AREA ${store.key}   ${space}`,
      '',
    );
    if (this.#display === 'HEX') {
      this.#dump(page.bytes.subarray(page.base, page.base + page.size), 0);
      return;
    }
    if (isSpacePage) {
      this.#spaceEntries(store, page);
      return;
    }
    printer.print(`LINE   ${'RECORD'.padEnd(16)}    ID  DB-KEY${' '.repeat(10)}DISPLACEMENT  PREFIX   DATA`);
    for (let line = 0; line <= page.lastLine; line++) this.#line(store, page, line, database);
  }

  #line(store: AreaStore, page: Page, line: number, database: Database | undefined): void {
    const { radix, name: areaName } = store.geometry;
    const number = `-${String(line).padStart(3, '0')}-`.padEnd(INDENT.length);
    if (!page.has(line)) {
      this.#printer.print(`${number}null line`);
      return;
    }
    const id = page.recordId(line) & ~LOGICALLY_DELETED;
    const [prefix, displacement] = [page.prefixLength(line), page.offset(line) - page.base];
    this.#printer.print(
      `${number}${recordName(database, store, id).padEnd(16)}${right(String(id), 6)}  ` +
        formatDbKey(store.dbkey(page.number, line), radix).padEnd(16) +
        `${right(displacement, 12)}${right(prefix, 8)}${right(page.length(line) - prefix, 7)}` +
        (id === page.recordId(line) ? '' : '  LOGICALLY DELETED'),
    );
    const slots = database?.areas.get(areaName)?.recordsById.get(id)?.pointers;
    const names =
      SYSTEM_POINTERS[id] ??
      slots?.map(({ set, side, role }) => (side === 'UNUSED' ? side : `${set ?? side} ${role}`));
    const pointers = Array.from(
      { length: prefix / POINTER },
      (_, slot) =>
        `${(names?.at(slot) ?? '').padEnd(23)}${formatDbKey(page.pointer(line, slot), radix).padEnd(12)}`,
    );
    for (let at = 0; at < pointers.length; at += 3)
      this.#printer.print(INDENT + pointers.slice(at, at + 3).join(' '));
    if (line > 0) this.#dump(page.image(line).subarray(prefix), displacement + prefix);
  }

  /** Each line starts with its displacement on the page, in hex. */
  #dump(bytes: Uint8Array, displacement: number): void {
    const width = this.#display === 'DECIMAL' ? 96 : 32;
    let [last, repeating] = ['', false];
    for (let at = 0; at < bytes.length; at += width) {
      const part = bytes.subarray(at, at + width);
      const hex = this.#display === 'DECIMAL' ? '' : toHex(part).replace(/.{8}/g, '$& ').padEnd(73);
      const text = `${hex}*${characters(part, this.#codePage)}*`;
      const same = text === last && at + width < bytes.length;
      const offset = (displacement + at).toString(16).toUpperCase().padStart(4, '0');
      if (!same || !repeating) this.#printer.print(`${INDENT}${offset}  ${same ? 'SAME AS ABOVE' : text}`);
      [last, repeating] = [text, same];
    }
  }

  #spaceEntries(store: AreaStore, { number, size }: Page): void {
    const last = Math.min(number + store.geometry.interval - 1, store.highest);
    const empty = size - PAGE_OVERHEAD;
    for (let first = number + 1, end = first; first <= last; first = ++end) {
      const entry = store.spaceEntry(first);
      while (end < last && store.spaceEntry(end + 1) === entry) end++;
      const pages = end > first ? `${first} THRU ${end}` : String(first);
      const meaning = entry === empty ? '  at most 70% full' : '';
      this.#printer.print(`${INDENT}${pages.padEnd(28)}${right(entry, 7)}${meaning}`);
    }
  }
}
