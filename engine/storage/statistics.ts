/** What a transaction has done. These are the counters of DB-STATISTICS and of the journal's checkpoints. */
export class Statistics {
  /** Requests that missed the buffer pool. */
  pagesRead = 0;
  pagesWritten = 0;
  pagesRequested = 0;
  /** CALC records stored on their target page, and off it. */
  calcOnTarget = 0;
  calcOverflow = 0;
  /** The same for VIA and DIRECT records. */
  viaOnTarget = 0;
  viaOverflow = 0;
  /** Records examined, those that were only passed on the way too. */
  recordsRequested = 0;
  recordsCurrent = 0;
  /** One for each pair of journal images. */
  recordsUpdated = 0;
  calls = 0;
  fragmentsStored = 0;
  /** Fragmented records that came whole onto their home page again. */
  recordsRelocated = 0;
  locksRequested = 0;
  /** Held now; these two are not running totals. */
  selectLocks = 0;
  updateLocks = 0;
  sr8Splits = 0;
  sr8Spawns = 0;
  sr8Stores = 0;
  sr8Erases = 0;
  sr7Stores = 0;
  indexSearches = 0;
  indexLevelsSearched = 0;
  orphansAdopted = 0;
  /** What had been counted when it was last reset. */
  #earlier: Statistics | undefined;

  copy(): Statistics {
    return Object.assign(new Statistics(), this);
  }

  /** What has been counted since an earlier copy. */
  since(earlier: Statistics): Statistics {
    const difference = this.copy();
    for (const counter of COUNTERS) difference[counter] -= earlier[counter];
    return difference;
  }

  add(more: Statistics): this {
    for (const counter of COUNTERS) this[counter] += more[counter];
    return this;
  }

  /** All that it has ever counted, before its resets too. */
  lifetime(): Statistics {
    return this.#earlier === undefined ? this.copy() : this.copy().add(this.#earlier);
  }

  reset(): void {
    this.#earlier = this.lifetime();
    Object.assign(this, new Statistics());
  }
}

export type Counter = Exclude<keyof Statistics, 'copy' | 'since' | 'add' | 'lifetime' | 'reset'>;

const COUNTERS = Object.keys(new Statistics()) as Counter[];
