/** Everything that a Central Version stores, and what its transactions share. */
import type { Clock } from '../base/clock.js';
import type { Host } from '../base/host.js';
import type { AreaStore } from './area-store.js';
import { BufferPool } from './buffer-pool.js';
import { Catalog } from './catalog.js';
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

  /** Makes these the stores of a segment, in one step that rolls back with the transaction. */
  replaceAreas(transaction: Transaction, segment: string, stores: readonly AreaStore[]): void {
    const before = this.areas(segment);
    transaction.onRollback(() => this.#setAreas(segment, before));
    this.#setAreas(segment, stores);
    for (const { geometry } of stores.filter((store) => !before.includes(store))) {
      this.journal.writeCheckpoint({
        kind: 'SWAP',
        transaction: transaction.id,
        time: this.clock.now(),
        area: geometry,
      });
    }
  }

  #setAreas(segment: string, stores: readonly AreaStore[]): void {
    for (const area of this.areas(segment)) this.#areas.delete(area.key);
    for (const area of stores) this.#areas.set(area.key, area);
    this.catalog.version++;
  }
}
