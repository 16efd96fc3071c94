/** The engine's world when it runs in a Node worker. Every call is synchronous, even asking the user. */
import { receiveMessageOnPort } from 'node:worker_threads';
import { Interrupted } from '../../engine/base/errors.js';
import type { Platform } from './interpreter.js';
import { NodeFiles } from './node-files.js';
import { Flag, type FromWorker, type WorkerSetup } from './thread-messages.js';

/** A cell that is quicker than this shows no progress. */
const PROGRESS_AFTER_MS = 1000;
const PROGRESS_EVERY_MS = 200;

export class NodePlatform extends NodeFiles implements Platform {
  readonly #setup: WorkerSetup;
  readonly #send: (message: FromWorker) => void;
  /** Outside a cell, as while the demo is made ready, nothing is interrupted, shown or asked. */
  #inCell = false;
  #progressDue = Infinity;

  constructor(setup: WorkerSetup, send: (message: FromWorker) => void) {
    super(setup.directory, (path) => send({ kind: 'leftover', path }));
    this.#setup = setup;
    this.#send = send;
  }

  beginCell(): void {
    this.#inCell = true;
    this.#progressDue = performance.now() + PROGRESS_AFTER_MS;
    Atomics.store(this.#setup.flags, Flag.running, 1);
  }

  endCell(): void {
    this.#inCell = false;
    this.#progressDue = Infinity;
    Atomics.store(this.#setup.flags, Flag.running, 0);
  }

  readonly now = (): number => Date.now();

  readonly interrupted = (): boolean => this.#inCell && Atomics.load(this.#setup.flags, Flag.interrupt) !== 0;

  readonly progress = (task: string, done: number, total: number): void => {
    const now = performance.now();
    if (now < this.#progressDue) return;
    this.#progressDue = now + PROGRESS_EVERY_MS;
    this.#send({ kind: 'progress', progress: { task, done, total } });
  };

  /** Sleeps until the main thread has the answer. An interrupt wakes it too. */
  readonly prompt = (question: string): string | undefined => {
    if (!this.#inCell) return undefined;
    const { flags, answers } = this.#setup;
    Atomics.store(flags, Flag.answered, 0);
    this.#send({ kind: 'prompt', question });
    while (Atomics.load(flags, Flag.answered) === 0) Atomics.wait(flags, Flag.answered, 0);
    const answer = receiveMessageOnPort(answers)?.message as string | undefined;
    if (this.interrupted()) throw new Interrupted();
    return answer;
  };
}
