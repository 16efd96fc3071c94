/** One run of a product under SYSIDMS parameters, and what they print on SYSLST when it is over. */
import { counted } from '../../base/names.js';
import type { Report } from '../../base/results.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { TracedCall } from '../../dbms/dml-entry.js';
import type { Sysidms } from '../../dbms/settings.js';
import { OK } from '../../dbms/status.js';
import type { BufferCounts } from '../../storage/buffer-pool.js';
import { formatDbKey } from '../../storage/dbkey.js';
import { BUFFER_NAME } from './displays.js';

export class JobStep {
  readonly #cv: CentralVersion;
  readonly #usual: Sysidms;
  readonly #before: BufferCounts;
  readonly #mostCalls: number;
  readonly #trace: string[] = [];
  #calls = 0;

  /** The parameters hold until `end`. The trace keeps the first `mostCalls` calls, and counts the rest. */
  constructor(cv: CentralVersion, sysidms: Sysidms, mostCalls = Infinity) {
    this.#cv = cv;
    this.#usual = cv.sysidms;
    this.#before = cv.storage.pool.counts;
    this.#mostCalls = mostCalls;
    cv.sysidms = sysidms;
    cv.trace = sysidms.dmlTrace ? (call) => this.#note(call) : undefined;
  }

  /** Each report is left out if it would have nothing to tell. */
  end(): { readonly trace?: Report; readonly buffers?: Report } {
    const cv = this.#cv;
    const { bufferStat } = cv.sysidms;
    cv.sysidms = this.#usual;
    cv.trace = undefined;
    const unseen = this.#calls - this.#mostCalls;
    if (unseen > 0)
      this.#trace.push(`${counted(unseen, 'more call')} left out. %config maxrows=0 shows them all.`);
    return {
      trace: this.#calls > 0 ? report('DMLTRACE', this.#trace) : undefined,
      buffers: bufferStat ? this.#bufferReport() : undefined,
    };
  }

  #note({ number, text, control: { status, error, dbkey }, radix }: TracedCall): void {
    if (++this.#calls > this.#mostCalls) return;
    this.#trace.push(`Verb=${String(number).padStart(2, '0')} ${text}`);
    if (status === OK) return;
    const names = Object.entries({ ERRREC: error.record, ERRSET: error.set, ERRAREA: error.area });
    const culprits = names.flatMap(([label, name]) => (name === undefined ? [] : [`${label}=${name}`]));
    this.#trace.push(
      `        ${[`SSCSTAT=${status}`, ...culprits, `DBKEY=${formatDbKey(dbkey, radix)}`].join(' ')}`,
    );
  }

  #bufferReport(): Report | undefined {
    const { counts, size } = this.#cv.storage.pool;
    const [requests, reads, writes, forced] = (['requests', 'reads', 'writes', 'forcedWrites'] as const).map(
      (name) => counts[name] - this.#before[name],
    );
    if (requests === 0 && writes === 0) return undefined;
    const ratio = (dividend: number, divisor: number): string =>
      divisor === 0 ? '-' : (dividend / divisor).toFixed(2);
    const figures = [
      ['DB Page Requests', requests],
      ['Found in Buffer', requests - reads],
      ['Not Found in Buffer', reads],
      ["Buffer 'hit' Ratio", ratio(100 * (requests - reads), requests)],
      ['Total DB Pages Read', reads],
      ['DB Pg Req:Tot Pages Read', ratio(requests, reads)],
      ['Start I/O - Reads', reads],
      ['Start I/O - Writes', writes],
      ['Read forces Write', forced],
    ] as const;
    return report('BUFFERSTAT', [
      `*** Buffer Name ***  ${BUFFER_NAME}   *** Pages ***  ${size}`,
      ...figures.map(([label, figure]) => `  ${label.padEnd(26)}${String(figure).padStart(12)}`),
    ]);
  }
}

function report(title: string, lines: readonly string[]): Report {
  return { kind: 'report', title, pages: [lines] };
}
