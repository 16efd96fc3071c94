/**
 * Faults in the data, met while a program runs. PROFILE says for each stage how many are listed, and what
 * happens at the next: the run goes on, stops reading, or ends abnormally. A number that cannot be read or
 * computed is zero. A subscript out of range abandons the logic for that buffer or break.
 */
import { toHex } from '../../../base/bytes.js';
import { type CodePage, isPrintable } from '../../../base/ebcdic.js';
import { IdmsError, type Span } from '../../../base/errors.js';
import { counted, grouped } from '../../../base/names.js';
import type { Profile, Stage } from '../deck/syntax.js';
import type { Exact } from './exact.js';

/** A place in the program where a data error can happen. */
export interface Site {
  readonly stage: Stage;
  /** `REPORT 01`, `SELECTION`. */
  readonly within: string;
  /** The field. */
  readonly name: string;
  readonly span: Span;
}

/** Thrown by compiled code, and caught where it was entered. */
export const ABANDONED = new Error('A subscript is out of range.');

export class DataErrors {
  /** The lines for the run time messages. */
  readonly listing: string[] = [];
  readonly counts: Record<Stage, number> = { SE: 0, ME: 0, EE: 0, OE: 0 };
  first: string | undefined;
  /** The limit has been passed, and the action is STOP. */
  stop = false;
  /** Says what is being read: `record 12 of SYS010`. */
  place: () => string = () => '';
  readonly #rules: Profile['errors'];
  readonly #codePage: CodePage;

  constructor(rules: Profile['errors'], codePage: CodePage) {
    this.#rules = rules;
    this.#codePage = codePage;
  }

  get total(): number {
    return Object.values(this.counts).reduce((sum, count) => sum + count);
  }

  invalid(site: Site, bytes: Uint8Array, at: number, length: number): 0 {
    const shown = bytes.subarray(at, at + length);
    const text = shown.every(isPrintable) ? ` ('${this.#codePage.decode(shown)}')` : '';
    return this.#record(
      site,
      'INVALID NUMERIC DATA',
      `${site.name} holds X'${toHex(shown)}'${text}, which is not a number`,
    );
  }

  divisionByZero(site: Site): 0 {
    return this.#record(site, 'DIVISION BY ZERO', `Computing ${site.name} divides by zero`);
  }

  overflow(site: Site): void {
    this.#record(
      site,
      'ARITHMETIC OVERFLOW',
      `${site.name} is too small for its value, and loses high digits`,
    );
  }

  /** Gives the subscript, less one. */
  index(site: Site, subscript: Exact, count: number): number {
    if (subscript >= 1 && subscript <= count) return Number(subscript) - 1;
    const cause = `${site.name} has ${counted(count, 'occurrence')}, and its subscript is ${String(subscript)}`;
    this.#record(site, 'INVALID SUBSCRIPT', cause);
    throw ABANDONED;
  }

  #record({ stage, within, span }: Site, title: string, cause: string): 0 {
    const { limit, action } = this.#rules[stage];
    const listed = ++this.counts[stage] <= limit;
    const sentence = (): string => `${cause}, in ${this.place()}.`;
    this.first ??= sentence();
    if (listed) this.listing.push(`${title} ENCOUNTERED IN ${within}`, `  Card ${span.line}: ${sentence()}`);
    else if (action === 'STOP') this.stop = true;
    else if (action === 'ABEND') {
      const hint = `${stage}=${grouped(limit)},ABEND is in effect. PROFILE ${stage}=25,IGNORE lists such errors and goes on.`;
      throw new IdmsError({ code: 'ABEND', message: sentence(), span, hint });
    }
    return 0;
  }
}

/** Runs compiled code, and gives undefined if a subscript made it give up. */
export function unlessAbandoned<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error !== ABANDONED) throw error;
    return undefined;
  }
}
