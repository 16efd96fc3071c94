/** A Jupyter client on real sockets. It shares no code with the kernel, so that it can disagree with it. */
import { createHmac, randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:net';
import { Dealer, Request, Subscriber } from 'zeromq';

const DELIMITER = '<IDS|MSG>';
const PORTS = ['shell_port', 'control_port', 'stdin_port', 'iopub_port', 'hb_port'];

/** The content of a connection file, with five ports that were free a moment ago. */
export async function newConnection(overrides = {}) {
  const servers = PORTS.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = Object.fromEntries(PORTS.map((name, index) => [name, servers[index].address().port]));
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  const signing = { key: randomUUID(), signature_scheme: 'hmac-sha256' };
  return { transport: 'tcp', ip: '127.0.0.1', ...signing, ...ports, ...overrides };
}

export class Client {
  /** Every message so far, in order of arrival: `{ channel, type, header, parent, metadata, content }`. */
  received = [];

  #connection;
  #session = randomUUID();
  #sockets;
  #sending = Promise.resolve();
  #arrivals = new EventEmitter().setMaxListeners(0);

  constructor(connection) {
    this.#connection = connection;
    const options = { linger: 0, reconnectInterval: 2 };
    const dealer = () => new Dealer({ ...options, routingId: this.#session });
    this.#sockets = {
      shell: dealer(),
      control: dealer(),
      stdin: dealer(),
      iopub: new Subscriber(options),
      hb: new Request(options),
    };
    this.#sockets.iopub.subscribe();
    const { transport, ip } = connection;
    for (const [channel, socket] of Object.entries(this.#sockets)) {
      socket.connect(
        `${transport}://${ip}${transport === 'ipc' ? '-' : ':'}${connection[`${channel}_port`]}`,
      );
      if (channel !== 'hb') void this.#listen(channel, socket);
    }
  }

  close() {
    for (const socket of Object.values(this.#sockets)) socket.close();
  }

  header(type) {
    const date = new Date().toISOString();
    return {
      msg_id: randomUUID(),
      session: this.#session,
      username: 'test',
      date,
      msg_type: type,
      version: '5.4',
    };
  }

  /** The frames of a message whose four JSON parts are given as text. */
  signed(parts, key = this.#connection.key) {
    const hash = this.#connection.signature_scheme.replace('hmac-', '');
    const signature = key === '' ? '' : createHmac(hash, key).update(parts.join('')).digest('hex');
    return [DELIMITER, signature, ...parts];
  }

  sendFrames(channel, frames) {
    this.#sending = this.#sending.then(() => this.#sockets[channel].send(frames));
  }

  /** Returns the header that was sent. */
  send(channel, type, content = {}, parent = {}) {
    const header = this.header(type);
    this.sendFrames(channel, this.signed([header, parent, {}, content].map((part) => JSON.stringify(part))));
    return header;
  }

  /** The first message, past or future, that passes the test. */
  async waitFor(test) {
    for (let seen = 0; ; seen++) {
      if (seen === this.received.length) await once(this.#arrivals, 'message');
      if (test(this.received[seen])) return this.received[seen];
    }
  }

  childrenOf(header) {
    return this.received.filter(({ parent }) => parent.msg_id === header.msg_id);
  }

  /** Waits for the first message of a type that a request causes. */
  next(header, type) {
    return this.waitFor((message) => message.parent.msg_id === header.msg_id && message.type === type);
  }

  idle(header) {
    return this.waitFor(
      ({ parent, content }) => parent.msg_id === header.msg_id && content.execution_state === 'idle',
    );
  }

  /** Waits for a request to end. `outputs` is what was published, less the status and the input. */
  async outcome(header) {
    const message = await this.next(header, header.msg_type.replace(/_request$/, '_reply'));
    await this.idle(header);
    const published = this.childrenOf(header).filter(({ channel }) => channel === 'iopub');
    const outputs = published.filter(({ type }) => type !== 'status' && type !== 'execute_input');
    return { message, reply: message.content, published, outputs };
  }

  request(type, content = {}, channel = 'shell') {
    return this.outcome(this.send(channel, type, content));
  }

  /** Sends a cell without waiting for it. */
  submit(code, options = {}) {
    return this.send('shell', 'execute_request', { code, silent: false, allow_stdin: false, ...options });
  }

  execute(code, options = {}) {
    return this.outcome(this.submit(code, options));
  }

  interrupt() {
    return this.request('interrupt_request', {}, 'control');
  }

  async heartbeat(bytes) {
    await this.#sockets.hb.send(bytes);
    return (await this.#sockets.hb.receive())[0];
  }

  async #listen(channel, socket) {
    for await (const frames of socket) {
      const texts = frames.map(String);
      const [, signature, ...parts] = texts.slice(texts.indexOf(DELIMITER));
      if (signature !== this.signed(parts)[1]) throw new Error(`A message on ${channel} is wrongly signed.`);
      const [header, parent, metadata, content] = parts.map((part) => JSON.parse(part));
      this.received.push({ channel, type: header.msg_type, header, parent, metadata, content });
      this.#arrivals.emit('message');
    }
  }
}

/** The plain text of some outputs, one after another. */
export function textOf(outputs) {
  return outputs.map(({ content }) => content.text ?? content.data?.['text/plain'] ?? '').join('');
}
