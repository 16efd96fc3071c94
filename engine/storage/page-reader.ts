/** The way to a page for one transaction or job. It counts requests, and it is where an interrupt is noticed. */
import { Interrupted } from '../base/errors.js';
import type { Host } from '../base/host.js';
import type { AreaStore } from './area-store.js';
import type { BufferPool } from './buffer-pool.js';
import type { Page } from './page.js';
import { Statistics } from './statistics.js';

const POLL_EVERY = 1024;

export class PageReader {
  readonly statistics = new Statistics();
  readonly pool: BufferPool;
  readonly #host: Pick<Host, 'interrupted'>;
  /** Coming back to the page in hand is not a new request. */
  #inHand: Page | undefined;
  #untilPoll = POLL_EVERY;

  constructor(pool: BufferPool, host: Pick<Host, 'interrupted'>) {
    this.pool = pool;
    this.#host = host;
  }

  /** Undefined for a page that was never written, which counts as requested but is not read. */
  fetch(area: AreaStore, number: number): Page | undefined {
    const page = area.page(number);
    if (page === undefined) this.statistics.pagesRequested++;
    else this.hold(page);
    return page;
  }

  hold(page: Page): void {
    if (page !== this.#inHand) {
      this.#inHand = page;
      this.pool.request(page, this.statistics);
    }
    this.poll();
  }

  /** Lets go of the page in hand, as the end of a call does. */
  release(): void {
    this.#inHand = undefined;
  }

  /** For loops that may run long without a page. Cheap: it seldom asks the host. */
  poll(): void {
    if (--this.#untilPoll > 0) return;
    this.#untilPoll = POLL_EVERY;
    if (this.#host.interrupted()) throw new Interrupted();
  }
}
