/**
 * A ROWID column labels the rows of an owner's file, and members name their owners by those labels. Members may come
 * in a later load, so the catalog keeps each label's db-key, and a checksum that tells when those no longer hold.
 */
import { readFullword } from '../../../base/bytes.js';
import type { BoundRecord, Database } from '../../../dbms/database.js';
import { calcHash } from '../../../dbms/placement.js';
import type { Catalog, Kind, UndoLog } from '../../../storage/catalog.js';
import { bytesIn } from '../cells/hex.js';
import type { Contents } from '../store/contents.js';
import { NONE, type Rows } from '../store/rows.js';
import { fail, quoted } from '../table.js';

interface KeptLabels {
  readonly labels: readonly string[];
  readonly dbkeys: readonly number[];
  readonly checksum: number;
}

/** By `SEGMENT.RECORD`. */
const LABELS: Kind<KeptLabels> = { name: 'loaded ROWIDs of' };

/** A ROWID as SQL shows it: db-key, page group and radix. */
export function rowidCell({ segment, radix }: Database, dbkey: number): string {
  const hex = (value: number, digits: number): string =>
    value.toString(16).toUpperCase().padStart(digits, '0');
  return `X'${hex(dbkey, 8)}${hex(segment.pageGroup, 4)}${hex(radix, 4)}'`;
}

function checksumOf(rows: Rows, numbers: Iterable<number>): number {
  let sum = 0;
  for (const row of numbers) sum = (Math.imul(sum, 31) + calcHash(rows.data(row))) | 0;
  return sum;
}

interface Known {
  readonly rows: Map<string, number>;
  /** Whether labels were kept, but their records have changed or moved since. */
  readonly stale: boolean;
}

export class Labels {
  readonly #contents: Contents;
  /** Undefined in the load of a whole schema, whose labels mean nothing outside it. */
  readonly #catalog: Catalog | undefined;
  readonly #known = new Map<BoundRecord, Known>();

  constructor(contents: Contents, catalog: Catalog | undefined) {
    this.#contents = contents;
    this.#catalog = catalog;
  }

  /** A label from an earlier file now means the new row. */
  give(record: BoundRecord, label: string, row: number): void {
    const { rows } = this.#of(record);
    const { kept, lines, source } = this.#contents.rows(record);
    const earlier = rows.get(label) ?? NONE;
    if (earlier >= kept) fail(`${quoted(label)} is the ROWID of ${source.unit} ${lines.get(earlier)} too.`);
    rows.set(label, row);
  }

  find(record: BoundRecord, label: string): number {
    const { rows, stale } = this.#of(record);
    const found = rows.get(label);
    if (found !== undefined) return found;
    if (stale) {
      fail(
        `The ${record.name} records have changed or moved since they were loaded, so the ROWIDs of their file no longer hold.`,
        'Load the members straight after their owners, or load the whole schema from one file.',
      );
    }
    const bytes = rows.size === 0 ? bytesIn(label) : undefined;
    const { database, host } = this.#contents;
    const dbkey = bytes && readFullword(bytes, 0);
    const stored =
      dbkey === undefined || rowidCell(database, dbkey) !== label.toUpperCase()
        ? NONE
        : this.#contents.rows(record).rowAt(dbkey);
    if (stored === NONE)
      fail(
        `No ${record.name} has the ROWID ${label}.`,
        `Load ${record.name} first, from a file that has a ROWID column.`,
      );
    if (!this.#noted.has(record))
      host.note(
        `No file has given ROWIDs to ${record.name}, so they were taken as those of the stored records.`,
      );
    this.#noted.add(record);
    return stored;
  }

  readonly #noted = new Set<BoundRecord>();

  /** Reads the kept labels of records that are about to move, while their db-keys still hold. */
  recall(records: Iterable<BoundRecord>): void {
    for (const record of records) this.#of(record);
  }

  /** Once every row has its db-key. */
  keep(catalog: Catalog, log: UndoLog, changed: (record: BoundRecord) => boolean): void {
    for (const [record, { rows: known }] of this.#known) {
      if (known.size === 0 || !changed(record)) continue;
      const rows = this.#contents.rows(record);
      const dbkeys = Array.from(known.values(), (row) => rows.dbkey(row));
      catalog.put(log, LABELS, this.#name(record), {
        labels: [...known.keys()],
        dbkeys,
        checksum: checksumOf(rows, known.values()),
      });
    }
  }

  /** After the load of a whole schema, no earlier file's labels apply. */
  forget(catalog: Catalog, log: UndoLog): void {
    for (const record of this.#contents.database.records.values())
      if (catalog.get(LABELS, this.#name(record)) !== undefined)
        catalog.put(log, LABELS, this.#name(record), undefined);
  }

  #name(record: BoundRecord): string {
    return `${this.#contents.database.segment.name}.${record.name}`;
  }

  #of(record: BoundRecord): Known {
    let known = this.#known.get(record);
    if (known !== undefined) return known;
    known = { rows: new Map(), stale: false };
    const kept = this.#catalog?.get(LABELS, this.#name(record));
    const rows = this.#contents.rows(record);
    if (kept !== undefined && rows.kept > 0) {
      const numbers = kept.dbkeys.map((dbkey) => rows.rowAt(dbkey));
      const stale = numbers.includes(NONE) || checksumOf(rows, numbers) !== kept.checksum;
      known = { rows: new Map(stale ? [] : kept.labels.map((label, i) => [label, numbers[i]])), stale };
    }
    this.#known.set(record, known);
    return known;
  }
}
