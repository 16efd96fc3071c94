/** The real sockets, dispatch, threads and platform, with a scripted interpreter in the place of the engine. */
import { buildSync } from 'esbuild';
import { parseConnection } from '../../../kernel/protocol/connection.js';
import { Kernel } from '../../../kernel/protocol/kernel.js';
import { Session } from '../../../kernel/session/session.js';
import { Client, newConnection } from './client.js';

const scripts = new Map();

/** A worker cannot load TypeScript, so its entry is bundled into a `data:` address. */
function workerScript(interpreter) {
  if (!scripts.has(interpreter)) {
    const contents = `
      import { serve } from '../../../kernel/session/serve.js';
      import { ${interpreter} } from './scripted-interpreter.js';
      serve((platform, emit) => new ${interpreter}(platform, emit));`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    const [{ text }] = buildSync({
      stdin,
      bundle: true,
      format: 'esm',
      platform: 'node',
      write: false,
    }).outputFiles;
    scripts.set(interpreter, new URL(`data:text/javascript,${encodeURIComponent(text)}`));
  }
  return scripts.get(interpreter);
}

/**
 * Call inside `describe`. Gives a function that starts a kernel and returns a client of it; both last until the
 * test ends. What the kernel logs meanwhile is kept in `log`.
 */
export function scriptedKernels() {
  const write = process.stderr.write;
  const cleanUps = [];
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
    process.stderr.write = write;
  });

  return async ({
    interpreter = 'ScriptedInterpreter',
    script = undefined,
    directory = undefined,
    ...file
  } = {}) => {
    const log = [];
    process.stderr.write = (line) => log.push(line) > 0;
    const connection = await newConnection(file);
    const session = new Session({ script: script ?? workerScript(interpreter), directory });
    cleanUps.push(() => session.close());
    const kernel = await Kernel.start(parseConnection(connection), session);
    cleanUps.push(() => kernel.close());
    const connect = async () => {
      const client = new Client(connection);
      cleanUps.push(() => client.close());
      await client.waitFor(({ type }) => type === 'iopub_welcome');
      return client;
    };
    return { client: await connect(), connect, kernel, log };
  };
}
