/**
 * Stops the JavaScript that a worker is running and leaves the worker alive, with its heap as it was. Only
 * V8's inspector can do that. The session is inside this process: no debugging port is opened.
 */
import { Session } from 'node:inspector/promises';

/** Resolves once the worker's stack has unwound. Its `finally` blocks have not run. */
export async function terminateExecution(threadId: number): Promise<void> {
  const inspector = new Session();
  inspector.connect();
  try {
    await new Promise((resolve, reject) => {
      inspector.on('NodeWorker.receivedMessageFromWorker', resolve);
      inspector.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
        // Only the title holds the thread's id: `[worker 3]`, or `Worker 3` on some versions of Node.
        if (/\d+/.exec(workerInfo.title)?.[0] !== String(threadId)) return;
        const message = JSON.stringify({ id: 1, method: 'Runtime.terminateExecution' });
        inspector.post('NodeWorker.sendMessageToWorker', { sessionId, message }).catch(reject);
      });
      inspector.post('NodeWorker.enable', { waitForDebuggerOnStart: false }).catch(reject);
    });
  } finally {
    inspector.disconnect();
  }
}
