/** Everything that a Central Version stores, and what its transactions share. */
import type { Clock } from '../base/clock.js';
import type { Host } from '../base/host.js';
import { listOf } from '../base/names.js';
import type { AreaStore } from './area-store.js';
import { BufferPool } from './buffer-pool.js';
import { Catalog } from './catalog.js';
import type { DatabaseFile } from './file/database-file.js';
import { Journal } from './journal.js';
import type { Transaction } from './transaction.js';

const BUFFER_PAGES = 500;
const JOURNAL_BYTES = 32 << 20;

export class Storage {
  readonly catalog = new Catalog();
  readonly pool = new BufferPool(BUFFER_PAGES);
  readonly journal: Journal;
  readonly open = new Set<Transaction>();
  readonly host: Pick<Host, 'interrupted'>;
  readonly clock: Clock;
  /** Where commits are made durable. Without one, the database lasts as long as its memory. */
  file: DatabaseFile | undefined;
  transactionsBegun = 0;
  /** Rises whenever changes are undone, which may take a record from under another's currency. */
  backouts = 0;
  readonly #areas = new Map<string, AreaStore>();

  constructor(host: Pick<Host, 'interrupted'>, clock: Clock, journalBytes = JOURNAL_BYTES) {
    this.host = host;
    this.clock = clock;
    this.journal = new Journal(journalBytes);
  }

  area(segment: string, name: string): AreaStore | undefined {
    return this.#areas.get(`${segment}.${name}`);
  }

  areas(segment?: string): AreaStore[] {
    return [...this.#areas.values()].filter(
      (area) => segment === undefined || area.geometry.segment === segment,
    );
  }

  /** Tells the file who has uncommitted updates. */
  noteOpenWork(): void {
    if (this.file === undefined) return;
    const holders = [...this.open]
      .filter((transaction) => transaction.hasUpdates)
      .map(({ identity }) => identity.holder);
    this.file.noteOpenWork(listOf([...new Set(holders)], 'and'));
  }

  /** Outside any transaction. `Transaction.replaceAreas` is the way that rolls back. */
  setAreas(segment: string, stores: readonly AreaStore[]): void {
    for (const area of this.areas(segment)) this.#areas.delete(area.key);
    for (const area of stores) this.#areas.set(area.key, area);
    this.catalog.version++;
  }
}
