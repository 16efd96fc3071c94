/**
 * A cell that is under way in the worker: relays its outputs and questions, and stops it when asked.
 *
 * An interrupt is a flag that the engine polls, which keeps every guarantee. Code that has not looked at the
 * flag after a grace period is stopped by force, if the interpreter can undo what that leaves. The last
 * resort ends the thread and loses the database, so the user is told first and has to ask again.
 */
import type { FrontEnd } from '../protocol/backend.js';
import { logFault } from '../protocol/log.js';
import type { EngineThread, Report } from './engine-thread.js';
import type { Failure } from './output.js';
import { ProgressLine } from './progress-line.js';

const GRACE_MS = 2000;

const LAST_RESORT =
  'The cell has not stopped yet. Wait, or interrupt again to end the Central Version and lose what it holds in memory.\n';

export class RunningCell {
  readonly #thread: EngineThread;
  readonly #frontEnd: FrontEnd;
  readonly #progress: ProgressLine;
  #stopping: 'no' | 'asked' | 'forced' | 'warned' = 'no';
  #grace: NodeJS.Timeout | undefined;
  /** Set while the worker sleeps in a prompt. */
  #wake: ((answer: string | undefined) => void) | undefined;

  constructor(thread: EngineThread, frontEnd: FrontEnd) {
    this.#thread = thread;
    this.#frontEnd = frontEnd;
    this.#progress = new ProgressLine(frontEnd);
  }

  async run(code: string): Promise<Failure | undefined> {
    try {
      return await this.#thread.call({ kind: 'execute', code }, (report) => this.#relay(report));
    } finally {
      clearInterval(this.#grace);
      this.#progress.erase();
    }
  }

  interrupt(): void {
    if (this.#stopping === 'warned') void this.#thread.end('it was ended by a second interrupt');
    if (this.#stopping !== 'no') return;
    this.#stopping = 'asked';
    this.#thread.interrupt();
    this.#wake?.(undefined);
    this.#grace = setInterval(() => this.#insist(), GRACE_MS);
  }

  #insist(): void {
    if (this.#stopping === 'warned' || !this.#thread.has('running')) return;
    if (this.#stopping === 'asked' && this.#thread.has('recoverable')) {
      this.#stopping = 'forced';
      this.#thread.stopByForce().catch((error: unknown) => logFault('Could not stop the cell', error));
    } else {
      this.#stopping = 'warned';
      this.#frontEnd.emit({ kind: 'stream', name: 'stderr', text: LAST_RESORT });
    }
  }

  #relay(report: Report): void {
    if (report.kind === 'progress') {
      this.#progress.show(report.progress);
      return;
    }
    this.#progress.erase();
    if (report.kind === 'output') this.#frontEnd.emit(report.output);
    else void this.#ask(report.question);
  }

  /** Each prompt is answered exactly once: by the user, or by an interrupt. */
  async #ask(question: string): Promise<void> {
    const answer = await new Promise<string | undefined>((resolve) => {
      this.#wake = resolve;
      if (this.#stopping === 'no') this.#frontEnd.input(question).then(resolve, () => resolve(undefined));
      else resolve(undefined);
    });
    this.#thread.answer(answer);
  }
}
