/** DB-STATISTICS, the storage that ACCEPT IDMS-STATISTICS fills. Its totals run from the signon. */
import { writeFullword } from '../../base/bytes.js';
import { Layout } from '../../base/layout.js';
import { textFormat } from '../../base/picture.js';
import { type Counter, Statistics } from '../../storage/statistics.js';
import type { Place } from './places.js';

const FIELDS: readonly (readonly [string, Counter])[] = [
  ['PAGES-READ', 'pagesRead'],
  ['PAGES-WRITTEN', 'pagesWritten'],
  ['PAGES-REQUESTED', 'pagesRequested'],
  ['CALC-TARGET', 'calcOnTarget'],
  ['CALC-OVERFLOW', 'calcOverflow'],
  ['VIA-TARGET', 'viaOnTarget'],
  ['VIA-OVERFLOW', 'viaOverflow'],
  ['LINES-REQUESTED', 'recordsRequested'],
  ['RECS-CURRENT', 'recordsCurrent'],
  ['CALLS-TO-IDMS', 'calls'],
  ['FRAGMENTS-STORED', 'fragmentsStored'],
  ['RECS-RELOCATED', 'recordsRelocated'],
  ['LOCKS-REQUESTED', 'locksRequested'],
  ['SEL-LOCKS-HELD', 'selectLocks'],
  ['UPD-LOCKS-HELD', 'updateLocks'],
];

const NAME = 'DB-STATISTICS';

export class StatisticsBlock {
  readonly layout = new Layout(FIELDS.map(([name]) => ({ level: 3, name, picture: 'S9(8)', usage: 'COMP' })));
  readonly place: Place = {
    name: NAME,
    format: { ...textFormat(this.layout.length), kind: 'group' },
    bytes: new Uint8Array(this.layout.length),
    at: 0,
    record: { name: NAME, layout: this.layout },
  };
  /** Of the session's earlier run units. */
  readonly #carried = new Statistics();
  #zero = new Statistics();

  carry(ended: Statistics): void {
    this.#carried.add(ended.lifetime());
  }

  /** DELTA counts from the last RESET. The locks that are held are never a difference. */
  fill(ofRunUnit: Statistics, { reset, delta }: { readonly reset: boolean; readonly delta: boolean }): void {
    const totals = this.#carried.copy().add(ofRunUnit);
    const shown = delta ? totals.since(this.#zero) : totals;
    shown.selectLocks = totals.selectLocks;
    shown.updateLocks = totals.updateLocks;
    FIELDS.forEach(([, counter], i) =>
      writeFullword(this.place.bytes, this.layout.top[i].offset, shown[counter]),
    );
    if (reset) this.#zero = totals;
  }
}
