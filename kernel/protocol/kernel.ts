/**
 * A Jupyter kernel for any backend: takes requests from the shell and control channels and dispatches them.
 *
 * Shell requests are answered one at a time, in order. Control requests are answered at once, even during a
 * cell. Each is bracketed on IOPub by `busy` and `idle`, and `idle` follows its last output.
 *
 * The protocol is at https://jupyter-client.readthedocs.io/en/latest/messaging.html.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Backend } from './backend.js';
import { PROTOCOL_VERSION, type Message } from './codec.js';
import type { Connection } from './connection.js';
import { complete, inspect, isComplete } from './editing.js';
import { Executor } from './executor.js';
import { Fields, type JsonObject } from './fields.js';
import { logFault, messageOf } from './log.js';
import { Sockets } from './sockets.js';
import { Stdin } from './stdin.js';

/** A pause this long on the shell channel means that a "Run All" has arrived whole. */
const QUIET_MS = 50;
const MOST_QUIET_WAITS = 20;

/** Gives the content of the reply, if the message is one that has a reply. */
type Handler = (fields: Fields, request: Message) => JsonObject | Promise<JsonObject> | undefined;

export class Kernel {
  readonly #sockets: Sockets;
  readonly #executor: Executor;
  readonly #handlers: Record<'shell' | 'control', ReadonlyMap<string, Handler>>;
  #closing: Promise<void> | undefined;

  /** The shell requests that wait their turn, and those of them that were there when a cell failed. */
  readonly #queued = new Set<Message>();
  #behindFailure = new Set<Message>();

  /** Resolves when the kernel has shut down and its sockets are closed. */
  readonly closed: Promise<unknown>;

  private constructor(sockets: Sockets, backend: Backend) {
    const stdin = new Stdin(sockets);
    this.#sockets = sockets;
    this.#executor = new Executor(backend, stdin);

    const either: Record<string, Handler> = {
      kernel_info_request: () => ({
        status: 'ok',
        protocol_version: PROTOCOL_VERSION,
        ...backend.info,
        debugger: false,
        supported_features: [],
      }),
      shutdown_request: (fields) => ({ status: 'ok', restart: fields.flag('restart', false) }),
    };
    const control: Record<string, Handler> = {
      ...either,
      interrupt_request: () => {
        backend.interrupt();
        return { status: 'ok' };
      },
    };
    const shell: Record<string, Handler> = {
      ...either,
      execute_request: (_, request) => this.#execute(request),
      complete_request: (fields) => complete(backend, fields),
      inspect_request: (fields) => inspect(backend, fields),
      is_complete_request: (fields) => isComplete(backend, fields),
      history_request: (fields) => ({ status: 'ok', history: this.#executor.history.query(fields) }),
      comm_info_request: () => ({ status: 'ok', comms: {} }),
      // There are no comm targets, and the way to say so is to close the comm.
      comm_open: (fields, { header }) => {
        sockets.publish('comm_close', { comm_id: fields.text('comm_id'), data: {} }, header);
        return undefined;
      },
    };
    this.#handlers = { shell: new Map(Object.entries(shell)), control: new Map(Object.entries(control)) };

    sockets.publish('status', { execution_state: 'starting' });
    this.closed = Promise.all([this.#listenToShell(), this.#listenToControl(), stdin.listen()]);
  }

  static async start(connection: Connection, backend: Backend): Promise<Kernel> {
    return new Kernel(await Sockets.bind(connection), backend);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#sockets.close());
  }

  /** Requests are read as they come, not as they are served, so that a failure knows what is behind it. */
  async #listenToShell(): Promise<void> {
    let served = Promise.resolve();
    for await (const request of this.#sockets.receive('shell')) {
      this.#queued.add(request);
      served = served.then(() => {
        this.#queued.delete(request);
        return this.#serve('shell', request);
      });
    }
  }

  async #listenToControl(): Promise<void> {
    for await (const request of this.#sockets.receive('control')) await this.#serve('control', request);
  }

  async #serve(channel: 'shell' | 'control', request: Message): Promise<void> {
    if (this.#closing) return;
    const { header } = request;
    try {
      this.#sockets.publish('status', { execution_state: 'busy' }, header);
      const reply = await this.#answer(channel, request);
      if (reply) this.#sockets.reply(channel, request, reply);
      this.#sockets.publish('status', { execution_state: 'idle' }, header);
      if (header.msg_type === 'shutdown_request' && reply?.status === 'ok') await this.close();
    } catch (error) {
      logFault(`Could not reply to a ${header.msg_type}`, error);
    }
  }

  /** A message of an unknown type is ignored. A request that cannot be met gets an error reply. */
  async #answer(channel: 'shell' | 'control', request: Message): Promise<JsonObject | undefined> {
    const type = request.header.msg_type;
    try {
      return await this.#handlers[channel].get(type)?.(new Fields(request.content), request);
    } catch (error) {
      logFault(`Could not serve a ${type}`, error);
      if (!type.endsWith('_request')) return undefined;
      if (type === 'is_complete_request') return { status: 'unknown' };
      const evalue = messageOf(error);
      return {
        status: 'error',
        ename: error instanceof Error ? error.name : 'Error',
        evalue,
        traceback: [evalue],
        execution_count: type === 'execute_request' ? this.#executor.count : undefined,
      };
    }
  }

  async #execute(request: Message): Promise<JsonObject> {
    if (this.#behindFailure.delete(request)) {
      return { status: 'aborted', execution_count: this.#executor.count };
    }
    const reply = await this.#executor.execute(request, (type, content) =>
      this.#sockets.publish(type, content, request.header),
    );
    const { stop_on_error, silent } = request.content;
    if (reply.status === 'error' && stop_on_error !== false && silent !== true) await this.#discardQueue();
    return reply;
  }

  /**
   * A cell can fail before the rest of a "Run All" has arrived, so the stragglers are waited for. The failure's
   * reply is held back meanwhile: a cell that is sent in answer to it must be run.
   */
  async #discardQueue(): Promise<void> {
    for (let waits = 0; waits < MOST_QUIET_WAITS; waits++) {
      const before = this.#queued.size;
      await sleep(QUIET_MS);
      if (this.#queued.size === before) break;
    }
    this.#behindFailure = new Set(this.#queued);
  }
}
