/** Runs cells in a kernel of their own on a Jupyter server, through its HTTP and WebSocket interface. */
import { KernelAPI, KernelConnection, KernelSpecAPI, ServerConnection } from '@jupyterlab/services';
import WebSocket from 'ws';
import type { Publish } from '../protocol/cell-outputs.js';
import { isObject, type JsonObject } from '../protocol/fields.js';
import { logFault, messageOf } from '../protocol/log.js';
import { KERNEL_NAME } from './kernelspec.js';
import type { Runner } from './runner.js';

const START_TIMEOUT_MS = 60_000;

export class ServerRunner implements Runner {
  readonly #kernel: KernelConnection;
  /** Rejects when the kernel or the connection is lost: a request would then wait for ever. */
  readonly #lost: Promise<never>;

  private constructor(kernel: KernelConnection) {
    this.#kernel = kernel;
    this.#lost = new Promise((_, reject) => {
      kernel.statusChanged.connect((_, status) => {
        if (status === 'dead' || status.endsWith('restarting'))
          reject(new Error('the kernel on the server died.'));
      });
      kernel.connectionStatusChanged.connect((_, status) => {
        if (status !== 'connected') reject(new Error('the connection to the server was lost.'));
      });
    });
    this.#lost.catch(() => undefined);
  }

  static async start(address: string): Promise<ServerRunner> {
    // The library narrates every connection on the console, which is where the notebook is printed.
    console.debug = console.warn = () => undefined;
    const serverSettings = settingsFor(address);
    const model = await startKernel(serverSettings);
    const runner = new ServerRunner(new KernelConnection({ model, serverSettings, handleComms: false }));
    const late = new Promise((_, reject) => {
      setTimeout(
        () => reject(new Error('the kernel on the server did not answer.')),
        START_TIMEOUT_MS,
      ).unref();
    });
    try {
      await Promise.race([runner.#kernel.info, runner.#lost, late]);
      return runner;
    } catch (error) {
      await runner.close();
      throw error;
    }
  }

  async execute(code: string, publish: Publish): Promise<readonly JsonObject[]> {
    const future = this.#kernel.requestExecute({ code, allow_stdin: false, stop_on_error: false });
    future.onIOPub = ({ header, content }) => publish(header.msg_type, { ...content });
    const { content } = await Promise.race([future.done, this.#lost]);
    return content.status === 'ok' ? (content.payload ?? []).filter(isObject) : [];
  }

  interrupt(): void {
    this.#kernel.interrupt().catch((error: unknown) => logFault('Could not interrupt the kernel', error));
  }

  async close(): Promise<void> {
    const { id, serverSettings } = this.#kernel;
    this.#kernel.dispose();
    await KernelAPI.shutdownKernel(id, serverSettings).catch((error: unknown) =>
      logFault('Could not shut down the kernel on the server', error),
    );
  }
}

/** Takes the address as the server prints it or the browser shows it, such as `http://host:8888/lab?token=…`. */
export function settingsFor(address: string): ServerConnection.ISettings {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Error('--server needs an address such as http://127.0.0.1:8888/?token=TOKEN.');
  }
  const baseUrl = url.origin + url.pathname.replace(/(?<!\/user)\/(lab|tree|notebooks)(\/.*)?$/, '/');
  return ServerConnection.makeSettings({
    baseUrl,
    wsUrl: baseUrl.replace(/^http/, 'ws'),
    token: url.searchParams.get('token') ?? process.env.JUPYTER_TOKEN ?? '',
    appendToken: true,
    WebSocket: WebSocket as unknown as ServerConnection.ISettings['WebSocket'],
  });
}

async function startKernel(settings: ServerConnection.ISettings): Promise<KernelAPI.IModel> {
  const server = `the server at ${settings.baseUrl}`;
  const explain = (cause: unknown): never => {
    if (cause instanceof ServerConnection.NetworkError) throw new Error(`cannot reach ${server}.`, { cause });
    if (cause instanceof ServerConnection.ResponseError && [401, 403].includes(cause.response.status)) {
      throw new Error(`${server} wants its token. Add ?token=TOKEN to the address, or set JUPYTER_TOKEN.`, {
        cause,
      });
    }
    throw new Error(`${server} did not start a kernel: ${messageOf(cause)}`, { cause });
  };
  const { kernelspecs } = await KernelSpecAPI.getSpecs(settings).catch(explain);
  if (!(KERNEL_NAME in kernelspecs)) {
    throw new Error(`${server} has no kernel "${KERNEL_NAME}". Run \`idms-kernel install\` there.`);
  }
  return KernelAPI.startNew({ name: KERNEL_NAME }, settings).catch(explain);
}
