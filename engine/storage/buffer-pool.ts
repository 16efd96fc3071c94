/**
 * Every page is in memory, so the buffer pool holds no bytes. It keeps account of which pages a real pool of
 * its size would hold, by the CLOCK rule, so that pages read and written are counted and not guessed.
 */
import type { Page } from './page.js';
import type { Statistics } from './statistics.js';

export class BufferPool {
  readonly size: number;
  /** The id of the page in each frame. */
  readonly #held: Float64Array;
  readonly #referenced: Uint8Array;
  readonly #changed = new Set<number>();
  #hand = 0;

  constructor(size: number) {
    this.size = size;
    this.#held = new Float64Array(size);
    this.#referenced = new Uint8Array(size);
  }

  request(page: Page, statistics: Statistics): void {
    statistics.pagesRequested++;
    if (this.#held[page.frame] === page.id) this.#referenced[page.frame] = 1;
    else this.#read(page, statistics);
  }

  noteChange(page: Page, statistics: Statistics): void {
    if (this.#held[page.frame] !== page.id) this.request(page, statistics);
    this.#changed.add(page.frame);
  }

  /** Writes every changed page, as a checkpoint does. */
  flush(statistics: Statistics): void {
    statistics.pagesWritten += this.#changed.size;
    this.#changed.clear();
  }

  /** Forgets every page, so that the next requests find the pool cold. */
  empty(): void {
    this.#held.fill(0);
    this.#referenced.fill(0);
    this.#changed.clear();
    this.#hand = 0;
  }

  #read(page: Page, statistics: Statistics): void {
    let frame = this.#hand;
    for (; this.#referenced[frame] === 1; frame = (frame + 1) % this.size) this.#referenced[frame] = 0;
    if (this.#changed.size > 0 && this.#changed.delete(frame)) statistics.pagesWritten++;
    statistics.pagesRead++;
    this.#held[frame] = page.id;
    this.#referenced[frame] = 1;
    this.#hand = (frame + 1) % this.size;
    page.frame = frame;
  }
}
