/** The worker's side of the thread boundary: takes calls from the main thread and gives them to an interpreter. */
import { parentPort, workerData } from 'node:worker_threads';
import { Interrupted } from '../../engine/base/errors.js';
import { logFault, messageOf } from '../protocol/log.js';
import type { Interpreter, Platform } from './interpreter.js';
import { NodePlatform } from './node-platform.js';
import type { Output } from './output.js';
import { Flag, type FromWorker, type Returns, type ToWorker, type WorkerSetup } from './thread-messages.js';

export interface Served extends Pick<
  Interpreter,
  'warmUp' | 'execute' | 'complete' | 'inspect' | 'completeness'
> {
  /**
   * Undoes the statement that was running when a cell was stopped by force. No `finally` block has run, and a
   * page may be half changed. An interpreter without this method is never stopped that way.
   */
  recover?(): void;
}

export function serve(create: (platform: Platform, emit: (output: Output) => void) => Served): void {
  const port = parentPort;
  if (!port) throw new Error('The interpreter runs in a worker thread.');
  const send = (message: FromWorker): void => port.postMessage(message);
  const setup = workerData as WorkerSetup;
  const platform = new NodePlatform(setup, send);
  const interpreter = create(platform, (output) => send({ kind: 'output', output }));
  Atomics.store(setup.flags, Flag.recoverable, interpreter.recover ? 1 : 0);

  // If this fails, so will the first cell, where the user can be told.
  const warm = interpreter.warmUp().catch((error: unknown) => logFault('Could not prepare the demo', error));

  async function answer(call: ToWorker): Promise<Returns[keyof Returns]> {
    await warm;
    switch (call.kind) {
      case 'execute':
        platform.beginCell();
        return interpreter.execute(call.code);
      case 'recover': {
        platform.endCell();
        interpreter.recover?.();
        const { name, message } = new Interrupted();
        return { ename: name, evalue: message, traceback: [message] };
      }
      case 'complete':
        return interpreter.complete(call.code, call.cursor);
      case 'inspect':
        return interpreter.inspect(call.code, call.cursor);
      case 'completeness':
        return interpreter.completeness(call.code);
    }
  }

  port.on('message', (call: ToWorker) => {
    // A cell that ended just before the stop by force has already answered for itself.
    if (call.kind === 'recover' && Atomics.load(setup.flags, Flag.running) === 0) return;
    answer(call)
      .then((value) => send({ kind: 'return', value }))
      .catch((error: unknown) => send({ kind: 'throw', message: messageOf(error) }))
      .finally(() => platform.endCell());
  });
}
