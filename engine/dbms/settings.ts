import { Clock } from '../base/clock.js';
import { type CodePage, EBCDIC } from '../base/ebcdic.js';
import type { Host } from '../base/host.js';

/** What a user has chosen, and keeps from one Central Version to the next. */
export class Settings {
  user = 'NOTEBOOK';
  codePage: CodePage = EBCDIC;
  readonly clock: Clock;

  constructor(host: Pick<Host, 'now'>) {
    this.clock = new Clock(() => host.now());
  }
}
