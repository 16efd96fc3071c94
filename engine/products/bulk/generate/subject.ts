/**
 * What the fields of one record have in common, so that they agree: a first name with a sex, a town with its
 * ZIP code, a start date with an end date. A record may tell of several people or places; `nth` says which.
 */
import { Random } from '../../../base/random.js';
import { MEN, SURNAMES, TOWNS, WOMEN } from './vocabulary.js';

export type Phase = 'birth' | 'start' | 'middle' | 'end';

const DAY = 86_400_000;
const YEAR = 365;
/** Dates are days since 1970. They never depend on the clock, so that a seed always gives the same bytes. */
export const FIRST_DAY: number = Date.UTC(2012, 0, 1) / DAY;
const LAST_DAY = Date.UTC(2025, 11, 31) / DAY;

export class Subject {
  readonly random: Random;
  /** Its place among the records of its type, and among those of its main owner, from 0. */
  serial = 0;
  ordinal = 0;
  /** The day on which its story starts. */
  start = FIRST_DAY;
  #salt = 0;

  constructor(random: Random) {
    this.random = random;
  }

  /** Turns to a new record, whose story starts no earlier than its owners' did. */
  renew(serial: number, ordinal: number, earliest: number): void {
    this.serial = serial;
    this.ordinal = ordinal;
    // It leaves some of the time to the records below it.
    const span = Math.max((LAST_DAY - earliest) * 0.6, YEAR / 2);
    this.start = earliest + Math.floor(this.random.fraction() ** 1.3 * span);
    this.#salt = this.random.between(0, 2 ** 31);
  }

  /** A fraction that is the same whenever this record is asked about the same topic. */
  trait(topic: number, nth: number): number {
    return new Random(this.#salt + Math.imul(nth * 16 + topic, 0x9e3779b1)).fraction();
  }

  isWoman(nth: number): boolean {
    return this.trait(0, nth) < 0.5;
  }

  firstName(nth: number): string {
    return this.#of(this.isWoman(nth) ? WOMEN : MEN, 1, nth);
  }

  surname(nth: number): string {
    return this.#of(SURNAMES, 2, nth);
  }

  town(nth: number): readonly string[] {
    return this.#of(TOWNS, 3, nth);
  }

  /** As YYYYMMDD. Every date of a phase is before every date of the next. */
  date(phase: Phase, nth: number): string {
    const share = this.trait(4, nth);
    const days = {
      birth: -(19 + 40 * share) * YEAR,
      start: 0,
      middle: 1 + 20 * share,
      end: 22 + 2 * YEAR * share ** 2,
    }[phase];
    const date = new Date((this.start + Math.floor(days)) * DAY);
    return String(date.getUTCFullYear() * 10_000 + (date.getUTCMonth() + 1) * 100 + date.getUTCDate());
  }

  #of<T>(items: readonly T[], topic: number, nth: number): T {
    return items[Math.floor(this.trait(topic, nth) * items.length)];
  }
}
