/** An index as PRINT INDEX shows it. Db-keys are in hex, as they are stored. */
import { toHex } from '../../../base/bytes.js';
import type { CodePage } from '../../../base/ebcdic.js';
import type { Cursor } from '../../../dbms/cursor.js';
import type { BoundRecord, BoundSet } from '../../../dbms/database.js';
import { Sr8Cursor } from '../../../dbms/sr8.js';
import type { DbKey } from '../../../storage/dbkey.js';
import { LINE_INDEX } from '../../../storage/page.js';
import { countIndex } from '../census.js';
import { characters, hexWord, type Printer, right, row } from '../printer.js';

/** Keys as characters, keys in hex, or no entries at all. */
export type Detail = 'DECIMAL' | 'HEX' | 'TERSE';

/** An entry's db-key, and the offset and length of its key. */
const ENTRY_OVERHEAD = 8;

export class IndexListing {
  readonly #printer: Printer;
  readonly #cursor: Cursor;
  readonly #set: BoundSet;
  readonly #sr8: Sr8Cursor;
  readonly #codePage: CodePage;

  constructor(printer: Printer, cursor: Cursor, set: BoundSet, codePage: CodePage) {
    this.#printer = printer;
    this.#cursor = cursor;
    this.#set = set;
    this.#sr8 = new Sr8Cursor(cursor, set);
    this.#codePage = codePage;
  }

  heading(): void {
    const { name, owner, members, systemOwned } = this.#set;
    const place = (title: string, { area }: BoundRecord): string =>
      `     ${title.padEnd(24)}PAGE GROUP=${String(area.store.geometry.pageGroup).padEnd(6)}RECORDS PER PAGE=${area.store.geometry.maxLines}`;
    this.#printer.print(
      `SET=${name}`,
      place(`OWNER=${systemOwned ? 'SR7' : owner.record.name}`, owner.record),
      place(`MEMBER=${members[0].record.name}`, members[0].record),
    );
  }

  owner(dbkey: DbKey): void {
    const { owner, members } = this.#set;
    const { keyLength, compressed } = this.#sr8.format;
    const { key } = members[0];
    const cursor = this.#cursor.goto(dbkey);
    const descending = key?.parts.at(0)?.descending ?? key?.options.dbkey === 'descending';
    const order = key === undefined ? 'UNS' : descending ? 'DSC' : 'ASC';
    const sorting = key?.parts.length
      ? ` SYM TKL=${keyLength} ${compressed ? 'COMP' : 'UNCM'}`
      : key
        ? ' DBK'
        : '';
    this.#printer.print(
      '',
      `     ODBK=${hexWord(dbkey)} SR8 N${hexWord(cursor.pointer(owner.nextSlot))} SR8 P${hexWord(cursor.pointer(owner.priorSlot))} ` +
        `${order} CUSH=${ENTRY_OVERHEAD + keyLength}${sorting}`,
    );
  }

  sr8(dbkey: DbKey, detail: Detail): void {
    const sr8 = this.#sr8.goto(dbkey);
    const { up, orphans, level, entries } = sr8.read();
    const { page, line } = sr8.cursor;
    this.#printer.print(
      `${`L${level}`.padEnd(5)}${hexWord(dbkey)}  ${`NUME=${entries.length}`.padEnd(10)}` +
        (orphans > 0 ? `ORPH=${orphans}` : '').padEnd(10) +
        `U=${hexWord(up)} N=${hexWord(sr8.next)} P=${hexWord(sr8.prior)}  ` +
        `${`RECL=${page.length(line) + LINE_INDEX}`.padEnd(11)}SPA=${page.free}`,
    );
    if (detail === 'TERSE') return;
    const keys = entries.map((_, entry) => sr8.key(entry));
    entries.forEach(({ dbkey: target, orphan }, entry) => {
      const key = detail === 'HEX' ? toHex(keys[entry]) : characters(keys[entry], this.#codePage);
      const parent = orphan && this.#cursor.goto(target).pointer(this.#set.members[0].indexSlot);
      const mark = parent === false ? '' : `  *ORPHAN*OF* ${hexWord(parent)}`;
      this.#printer.print(`${' '.repeat(15)}${hexWord(target)} ${key}${mark}`);
    });
  }

  /** With `detailed`, a line for each occurrence too. */
  summary(owners: readonly DbKey[], detailed: boolean): void {
    const printer = this.#printer;
    const { capacity } = this.#sr8.format;
    const { levels, members, orphans, pages } = countIndex(this.#cursor, this.#set, owners);
    const facts = {
      'Index block contains': capacity,
      Occurrences: owners.length,
      Members: members,
      Orphans: orphans,
      'Pages with SR8s': pages,
    };
    printer.print('', ...Object.entries(facts).map(([name, value]) => row(name, 12, value)));
    if (levels.length > 0)
      printer.print('', row('', 12, 'SR8s', 'Entries', 'Bytes', 'Entries used'.padStart(14)));
    for (const [level, { sr8s, entries, bytes }] of [...levels.entries()].reverse()) {
      const used = ((100 * entries) / (sr8s * capacity)).toFixed(1);
      printer.print(row(`Level ${level}`, 12, sr8s, entries, bytes) + right(`${used}%`, 14));
    }
    if (!detailed) return;
    printer.print('', row('Owner', 12, 'Levels', 'SR8s', 'Members', 'Orphans'));
    for (const owner of owners) {
      const count = countIndex(this.#cursor, this.#set, [owner]);
      printer.print(row(hexWord(owner), 12, count.levels.length, count.sr8s, count.members, count.orphans));
    }
  }
}
