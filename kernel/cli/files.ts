/** Files that the user names on the command line. Every failure is a sentence with the path in it. */
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { isObject, type JsonObject } from '../protocol/fields.js';
import { messageOf } from '../protocol/log.js';
import { causeOf } from '../session/system-errors.js';

/** Runs `work`. If it fails, the error reads `cannot <action>: <cause>.` */
export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Error(`cannot ${action}: ${causeOf(cause)}.`, { cause });
  }
}

export function readJsonObject(path: string, kind: string): JsonObject {
  const bytes = attempt(`read ${path}`, () => fs.readFileSync(path));
  try {
    return parseObject(decode(bytes));
  } catch (cause) {
    throw new Error(`${path} is not ${kind}: ${messageOf(cause)}.`, { cause });
  }
}

/** UTF-8, or the UTF-16 that Windows tools write. The decoder drops a byte order mark. */
function decode(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`it is not ${encoding.toUpperCase()} text`, { cause });
  }
}

function parseObject(text: string): JsonObject {
  if (text.trim() === '') throw new Error('it is empty');
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new Error(`it is not valid JSON${placeOfFault(text, messageOf(cause))}`, { cause });
  }
  if (!isObject(value)) throw new Error('it is not a JSON object');
  return value;
}

/** V8 gives a position for most faults in JSON, and for the rest quotes the text around them. */
function placeOfFault(text: string, message: string): string {
  if (message.includes('end of JSON input')) return ', because it ends too soon';
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position === undefined)
    return ` (${message.replace(/ is not valid JSON$/, '').replace(/\p{Cc}+/gu, ' ')})`;
  const lines = text.slice(0, Number(position)).split('\n');
  return ` at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

/** Fails now, rather than after a long run, if `replaceFile` would. */
export function checkWritable(path: string): void {
  attempt(`write ${path}`, () => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error('it is a folder');
    fs.accessSync(stats ? path : dirname(path), fs.constants.W_OK);
  });
}

/** The old file stays whole until the new one is. Its permissions, and any link to it, are kept. */
export function replaceFile(path: string, text: string): void {
  attempt(`write ${path}`, () => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) {
      fs.writeFileSync(path, text);
      return;
    }
    const target = stats ? fs.realpathSync(path) : path;
    const draft = `${target}.${process.pid}.tmp`;
    try {
      fs.writeFileSync(draft, text, { mode: stats?.mode });
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}
