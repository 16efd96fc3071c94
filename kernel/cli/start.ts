/** `idms-kernel start`: the kernel process, from its connection file to its exit. */
import type { Backend } from '../protocol/backend.js';
import { parseConnection, type Connection } from '../protocol/connection.js';
import { FieldError } from '../protocol/fields.js';
import { Session } from '../session/session.js';
import { codeOf } from '../session/system-errors.js';
import { readJsonObject } from './files.js';

const PARENT_POLL_MS = 1000;

export async function start(connectionFile: string): Promise<void> {
  // The worker goes first: it reads the demo while this thread loads ZeroMQ and greets the front end.
  const session = new Session();
  try {
    await listen(readConnection(connectionFile), session);
  } finally {
    await session.close();
  }
}

async function listen(connection: Connection, backend: Backend): Promise<void> {
  process.on('SIGINT', () => backend.interrupt());
  // The log is the launcher's pipe, and may close before the kernel does.
  process.stderr.on('error', () => undefined);
  const { Kernel } = await import('../protocol/kernel.js');
  const kernel = await Kernel.start(connection, backend);
  whenOrphaned(() => void kernel.close());
  await kernel.closed;
}

function readConnection(path: string): Connection {
  const kind = 'a connection file';
  try {
    return parseConnection(readJsonObject(path, kind));
  } catch (cause) {
    throw cause instanceof FieldError
      ? new Error(`${path} is not ${kind}: ${cause.message}.`, { cause })
      : cause;
  }
}

/** A launcher that wants its kernel to end with it sets JPY_PARENT_PID. */
function whenOrphaned(act: () => void): void {
  const named = Number(process.env.JPY_PARENT_PID);
  if (!(named > 0)) return;
  // On Windows the variable holds a handle, which Node cannot wait on.
  const launcher = process.platform === 'win32' ? process.ppid : named;
  // A dead parent keeps its id until it is reaped, but its children are given to another at once.
  const isParent = launcher === process.ppid;
  setInterval(() => {
    if ((isParent && process.ppid !== launcher) || !exists(launcher)) act();
  }, PARENT_POLL_MS).unref();
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
