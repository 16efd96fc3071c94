/** What a Central Version has done since it started: the sum of its sessions, those that are open too. */
import type { Clock } from '../base/clock.js';
import { Statistics } from '../storage/statistics.js';
import { StatisticsLog } from './statistics-log.js';

export class Activity {
  /** Sessions that ended with a commit, and with a rollback. */
  finished = 0;
  aborted = 0;
  /** Commits and rollbacks after which the session went on. */
  commits = 0;
  rollbacks = 0;
  readonly log: StatisticsLog;
  readonly #open: Iterable<{ readonly statistics: Statistics }>;
  readonly #retired = new Statistics();
  #mostLocks = 0;

  constructor(open: Iterable<{ readonly statistics: Statistics }>, clock: Clock) {
    this.#open = open;
    this.log = new StatisticsLog(clock, () => {
      const { finished, aborted, commits, rollbacks, totals } = this;
      return { finished, aborted, commits, rollbacks, totals };
    });
  }

  get totals(): Statistics {
    const totals = this.#retired.copy();
    for (const { statistics } of this.#open) totals.add(statistics.lifetime());
    return totals;
  }

  /** The most record locks that were ever held at one time. */
  get mostLocks(): number {
    let held = 0;
    for (const { statistics } of this.#open) held += statistics.selectLocks + statistics.updateLocks;
    return Math.max(this.#mostLocks, held);
  }

  /** Locks only pile up until a transaction gives them all back, so a look just before that sees every peak. */
  noteLocks(): void {
    this.#mostLocks = this.mostLocks;
  }

  retire(statistics: Statistics, how: 'finished' | 'aborted'): void {
    this.#retired.add(statistics.lifetime());
    this[how]++;
  }
}
