/** The audit report. Each step runs inside it, with a cold buffer pool and counters of its own. */
import { IdmsError } from '../../base/errors.js';
import { grouped } from '../../base/names.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import { BufferPool } from '../../storage/buffer-pool.js';
import { PageReader } from '../../storage/page-reader.js';
import { type AuditReport, type Step, type StepLog } from './results.js';

const REPORT_EVERY = 4096;

/** What a step works with. */
export interface Job {
  readonly reader: PageReader;
  print(...lines: string[]): void;
  /** A counter. One that the original does not have has no message id. */
  count(id: string, label: string, value: number): void;
  /** Call it for each record of a long loop. It notices an interrupt too. */
  advance(done: number, total: number): void;
}

export function counterLine(id: string, label: string, value: number): string {
  const figure = grouped(value);
  return `${id.padEnd(8)} ${label.padEnd(61 - figure.length, '.')}${figure}`;
}

export class Audit {
  readonly #cv: CentralVersion;
  readonly #steps: StepLog[] = [];
  showProgress = true;

  constructor(cv: CentralVersion) {
    this.#cv = cv;
  }

  get report(): AuditReport {
    const steps = this.#steps;
    return { kind: 'audit', conditionCode: Math.max(...steps.map((each) => each.conditionCode)), steps };
  }

  step<T>(step: Step, work: (job: Job) => T): T {
    const { host, storage, settings } = this.#cv;
    const reader = new PageReader(new BufferPool(storage.pool.size), host);
    const lines = [this.#stamped(`AUDT001I STEP: ${step}, STARTED`)];
    const counters: string[] = [];
    let conditionCode = step === 'PARM' ? 8 : 12;
    try {
      const result = work({
        reader,
        print: (...more) => lines.push(...more),
        count: (id, label, value) => counters.push(counterLine(id, label, value)),
        advance: (done, total) => {
          reader.poll();
          if (done % REPORT_EVERY === 0 && this.showProgress) host.progress(`Reorg ${step}`, done, total);
        },
      });
      conditionCode = 0;
      return result;
    } catch (error) {
      if (error instanceof IdmsError && step !== 'PARM')
        lines.push(...error.diagnostics.map(({ code = '', message }) => `${code.padEnd(8)} ${message}`));
      throw error;
    } finally {
      reader.pool.flush(reader.statistics);
      const { calls, pagesRequested, pagesRead, pagesWritten } = reader.statistics;
      settings.clock.spend(calls, pagesRead + pagesWritten);
      if (calls > 0) {
        lines.push(
          'STAT001I IDMS STATISTICS FOLLOW.',
          counterLine('', 'CALLS TO IDMS', calls),
          counterLine('', 'DBMS PAGE REQUESTS', pagesRequested),
          counterLine('', 'PAGES READ', pagesRead),
          counterLine('', 'PAGES WRITTEN', pagesWritten),
        );
      }
      if (counters.length > 0) lines.push(`STAT002I ${step} STATISTICS FOLLOW.`, ...counters);
      lines.push(
        this.#stamped(`AUDT002I STEP: ${step}, ENDED, CC=${String(conditionCode).padStart(4, '0')}`),
      );
      if (step === 'STORE' && conditionCode === 0) lines.push('RORG013I ALL STEPS HAVE BEEN COMPLETED');
      this.#steps.push({ step, conditionCode, lines });
    }
  }

  #stamped(text: string): string {
    const iso = new Date(this.#cv.settings.clock.now()).toISOString();
    const date = `${iso.slice(5, 7)}/${iso.slice(8, 10)}/${iso.slice(2, 4)}`;
    return `${text.padEnd(56)}DATE: ${date}  TIME: ${iso.slice(11, 19)}`;
  }
}
