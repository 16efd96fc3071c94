/** A connection file is how a front end tells the kernel where to listen and how to sign its messages. */
import { getHashes } from 'node:crypto';
import { FieldError, Fields, type JsonObject } from './fields.js';

export type Channel = 'shell' | 'control' | 'stdin' | 'iopub' | 'hb';

export interface Connection {
  /** ZeroMQ endpoints, such as `tcp://127.0.0.1:5555`. */
  readonly endpoints: Readonly<Record<Channel, string>>;
  /** Empty if messages are not signed. */
  readonly key: string;
  /** The hash under the HMAC, such as `sha256`. */
  readonly hash: string;
}

/** Throws a `FieldError` that names the field at fault. */
export function parseConnection(file: JsonObject): Connection {
  const fields = new Fields(file);
  const transport = fields.text('transport', 'tcp');
  if (transport !== 'tcp' && transport !== 'ipc') throw new FieldError('"transport" must be tcp or ipc');

  const scheme = fields.text('signature_scheme', '') || 'hmac-sha256';
  const hash = getHashes().find((name) => scheme === `hmac-${name}`);
  if (hash === undefined) throw new FieldError('"signature_scheme" must name an HMAC, such as hmac-sha256');

  const ip = fields.text('ip');
  const endpoint = (channel: Channel): string => {
    const port = fields.integer(`${channel}_port`);
    if (transport === 'ipc') return `ipc://${ip}-${port}`;
    if (port < 1 || port > 65535) throw new FieldError(`"${channel}_port" must be from 1 to 65535`);
    return `tcp://${ip.includes(':') ? `[${ip}]` : ip}:${port}`;
  };

  return {
    endpoints: {
      shell: endpoint('shell'),
      control: endpoint('control'),
      stdin: endpoint('stdin'),
      iopub: endpoint('iopub'),
      hb: endpoint('hb'),
    },
    key: fields.text('key'),
    hash,
  };
}
