/**
 * A Jupyter message on the wire is a list of frames:
 *
 *     identities...  <IDS|MSG>  signature  header  parent header  metadata  content  buffers...
 *
 * The identities route a reply back to its client; on IOPub they are the topic. The signature is the hex HMAC
 * of the four JSON frames, taken over the bytes as they travel, or empty if the connection has no key.
 */
import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import type { Connection } from './connection.js';
import { isObject, type JsonObject } from './fields.js';

export const PROTOCOL_VERSION = '5.5';

const DELIMITER = Buffer.from('<IDS|MSG>');

export interface Header extends JsonObject {
  readonly msg_id: string;
  readonly msg_type: string;
}

export interface Message {
  readonly identities: readonly Buffer[];
  readonly header: Header;
  readonly parent: JsonObject;
  readonly content: JsonObject;
}

export class Codec {
  readonly #key: string;
  readonly #hash: string;
  /** New for each process, which is how clients notice a restart. */
  readonly #session = randomUUID();
  #count = 0;

  constructor({ key, hash }: Pick<Connection, 'key' | 'hash'>) {
    this.#key = key;
    this.#hash = hash;
  }

  header(type: string): Header {
    return {
      msg_id: `${this.#session}_${++this.#count}`,
      session: this.#session,
      username: 'kernel',
      date: new Date().toISOString(),
      msg_type: type,
      version: PROTOCOL_VERSION,
    };
  }

  encode({ identities, header, parent, content }: Message): Buffer[] {
    const parts = [header, parent, {}, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...identities, DELIMITER, this.#sign(parts), ...parts];
  }

  /** Throws if the frames are not a message, or are not signed with the key. Nothing unsigned is parsed. */
  decode(frames: readonly Buffer[]): Message {
    const delimiter = frames.findIndex((frame) => frame.equals(DELIMITER));
    if (delimiter < 0 || frames.length < delimiter + 6) throw new Error('frames are missing');

    const [signature, ...parts] = frames.slice(delimiter + 1, delimiter + 6);
    const expected = this.#sign(parts);
    const genuine = signature.length === expected.length && timingSafeEqual(signature, expected);
    if (this.#key !== '' && !genuine) throw new Error('the signature is wrong');

    const [header, parent, , content] = parts.map(parseFrame);
    const { msg_id, msg_type } = header;
    if (typeof msg_id !== 'string' || typeof msg_type !== 'string') {
      throw new Error('the header lacks msg_id or msg_type');
    }
    return {
      identities: frames.slice(0, delimiter),
      header: { ...header, msg_id, msg_type },
      parent,
      content,
    };
  }

  #sign(parts: readonly Buffer[]): Buffer {
    if (this.#key === '') return Buffer.alloc(0);
    const hmac = createHmac(this.#hash, this.#key);
    for (const part of parts) hmac.update(part);
    return Buffer.from(hmac.digest('hex'));
  }
}

function parseFrame(frame: Buffer): JsonObject {
  // Some clients send null for an empty parent header or metadata.
  const value: unknown = JSON.parse(frame.toString()) ?? {};
  if (!isObject(value)) throw new Error('a frame is not a JSON object');
  return value;
}
