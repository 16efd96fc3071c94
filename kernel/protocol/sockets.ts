/**
 * The kernel's five sockets.
 *
 *     shell    ROUTER  requests, answered one at a time
 *     control  ROUTER  interrupt and shutdown, which must not queue behind a cell
 *     stdin    ROUTER  the kernel's questions to the user
 *     iopub    XPUB    outputs and status, for every client
 *     hb       REP     echoes what it is sent, to show that the process lives
 *
 * This module moves whole messages in and out of them, and drops whatever is not one.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Reply, Router, XPublisher } from 'zeromq';
import { Codec, type Header, type Message } from './codec.js';
import type { Channel, Connection } from './connection.js';
import type { JsonObject } from './fields.js';
import { logFault, messageOf } from './log.js';

export type RouterChannel = 'shell' | 'control' | 'stdin';

/** How long a closed socket may go on delivering what it was given. */
const LINGER_MS = 500;
/** A client's sockets connect one by one. This is how long the later ones are waited for. */
const CONNECT_GRACE_MS = 2000;
const RETRY_MS = 20;
const SUBSCRIBE = 1;

/** ZeroMQ allows one send at a time on a socket, so every send waits for the one before it. */
class Outbox {
  readonly #socket: Router | XPublisher;
  #last: Promise<unknown>;

  constructor(socket: Router | XPublisher, opened: Promise<unknown> = Promise.resolve()) {
    this.#socket = socket;
    this.#last = opened;
  }

  /** Resolves to whether the socket took the message. */
  send(frames: Buffer[]): Promise<boolean> {
    const sent = this.#last
      .then(() => this.#socket.send(frames))
      .then(
        () => true,
        () => false,
      );
    this.#last = sent;
    return sent;
  }

  async drained(): Promise<void> {
    await this.#last;
  }
}

export class Sockets {
  readonly #codec: Codec;
  readonly #sockets;
  readonly #outboxes: Record<RouterChannel | 'iopub', Outbox>;
  /** Lets the published messages go, after `first`. Undefined once they flow. */
  #openIopub: ((first?: Buffer[]) => void) | undefined;

  private constructor(connection: Connection) {
    this.#codec = new Codec(connection);
    // With no high-water mark, a slow client's messages are queued rather than dropped.
    const options = { linger: LINGER_MS, ipv6: connection.endpoints.shell.startsWith('tcp://[') };
    const sending = { ...options, sendHighWaterMark: 0 };
    const sockets = (this.#sockets = {
      shell: new Router({ ...sending, handover: true }),
      control: new Router({ ...sending, handover: true }),
      stdin: new Router({ ...sending, handover: true, mandatory: true, sendTimeout: 0 }),
      iopub: new XPublisher({ ...sending, verbosity: 'allSubs' }),
      hb: new Reply(options),
    });

    // What is published before anyone subscribes is lost, so it is held for the first subscriber.
    const opened = new Promise<Buffer[] | undefined>((resolve) => (this.#openIopub = resolve))
      .then((first) => first && sockets.iopub.send(first))
      .catch((error: unknown) => logFault('Could not welcome a subscriber', error));
    setTimeout(() => this.#releaseIopub(), CONNECT_GRACE_MS).unref();

    this.#outboxes = {
      shell: new Outbox(sockets.shell),
      control: new Outbox(sockets.control),
      stdin: new Outbox(sockets.stdin),
      iopub: new Outbox(sockets.iopub, opened),
    };
  }

  static async bind(connection: Connection): Promise<Sockets> {
    const bound = new Sockets(connection);
    for (const [channel, socket] of Object.entries(bound.#sockets)) {
      const endpoint = connection.endpoints[channel as Channel];
      try {
        await socket.bind(endpoint);
      } catch (cause) {
        await bound.close();
        throw new Error(`cannot listen on ${endpoint} (${channel}): ${messageOf(cause)}`, { cause });
      }
    }
    bound.#echoHeartbeats().catch((error: unknown) => logFault('The heartbeat stopped', error));
    bound.#welcomeSubscribers().catch((error: unknown) => logFault('IOPub stopped listening', error));
    return bound;
  }

  /** The well-formed, well-signed messages that arrive on a channel, until the sockets close. */
  async *receive(channel: RouterChannel): AsyncGenerator<Message> {
    for await (const frames of this.#sockets[channel]) {
      try {
        yield this.#codec.decode(frames);
      } catch (error) {
        logFault(`Dropped a message on ${channel}`, error);
      }
    }
  }

  reply(channel: 'shell' | 'control', request: Message, content: JsonObject): void {
    const header = this.#codec.header(request.header.msg_type.replace(/_request$/, '_reply'));
    const { identities, header: parent } = request;
    void this.#outboxes[channel].send(this.#codec.encode({ identities, header, parent, content }));
  }

  publish(type: string, content: JsonObject, parent: JsonObject = {}): void {
    void this.#outboxes.iopub.send(this.#broadcast(Buffer.from(type), type, content, parent));
  }

  /** Sends an `input_request` to the client that sent `request`. `delivered` is false if it has no stdin. */
  ask(request: Message, content: JsonObject): { header: Header; delivered: Promise<boolean> } {
    const header = this.#codec.header('input_request');
    const { identities, header: parent } = request;
    return { header, delivered: this.#deliver(this.#codec.encode({ identities, header, parent, content })) };
  }

  /** Sends what is waiting, then closes. */
  async close(): Promise<void> {
    this.#releaseIopub();
    await Promise.all(Object.values(this.#outboxes).map((outbox) => outbox.drained()));
    for (const socket of Object.values(this.#sockets)) socket.close();
  }

  async #deliver(frames: Buffer[]): Promise<boolean> {
    for (let waited = 0; waited < CONNECT_GRACE_MS && !this.#sockets.stdin.closed; waited += RETRY_MS) {
      if (await this.#outboxes.stdin.send(frames)) return true;
      await sleep(RETRY_MS);
    }
    return false;
  }

  #broadcast(topic: Buffer, type: string, content: JsonObject, parent: JsonObject): Buffer[] {
    return this.#codec.encode({ identities: [topic], header: this.#codec.header(type), parent, content });
  }

  #releaseIopub(first?: Buffer[]): void {
    this.#openIopub?.(first);
    this.#openIopub = undefined;
  }

  async #echoHeartbeats(): Promise<void> {
    for await (const frames of this.#sockets.hb) await this.#sockets.hb.send(frames);
  }

  /** XPUB reports a subscription as one frame: the byte 1, then the topic. The welcome goes out on that topic. */
  async #welcomeSubscribers(): Promise<void> {
    for await (const [event] of this.#sockets.iopub) {
      if (event[0] !== SUBSCRIBE) continue;
      const topic = event.subarray(1);
      const welcome = this.#broadcast(topic, 'iopub_welcome', { subscription: topic.toString() }, {});
      if (this.#openIopub) this.#releaseIopub(welcome);
      else void this.#outboxes.iopub.send(welcome);
    }
  }
}
