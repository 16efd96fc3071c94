/** The file half of a `Host`, on a map. Nothing is written to disk; names that are not in the map are read from there. */
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { IdmsError } from '../../engine/base/errors.js';
import type { Host, HostFile } from '../../engine/base/host.js';

export function memoryFile(initial: Uint8Array, changed: (bytes: Uint8Array) => void): HostFile {
  let [bytes, size] = [initial.slice(), initial.length];
  return {
    size: () => size,
    read: (at, length) => bytes.slice(at, Math.min(at + length, size)),
    write(at, data) {
      size = Math.max(size, at + data.length);
      if (size > bytes.length) {
        const larger = new Uint8Array(size * 2);
        larger.set(bytes);
        bytes = larger;
      }
      bytes.set(data, at);
      changed(bytes.subarray(0, size));
    },
    truncate: (to) => changed(bytes.fill(0, to).subarray(0, (size = to))),
    sync: () => undefined,
    close: () => undefined,
  };
}

export function memoryFiles(files: Map<string, string | Uint8Array>, directory?: string) {
  const onDisk = (path: string) => directory !== undefined && existsSync(resolve(directory, path));
  const readFile = (path: string) => {
    const given = files.get(path) ?? (onDisk(path) ? readFileSync(resolve(directory!, path)) : undefined);
    if (given === undefined) throw new IdmsError({ message: `There is no file ${path}.` });
    return typeof given === 'string' ? new TextEncoder().encode(given) : new Uint8Array(given);
  };
  return {
    readFile,
    hasFile: (path) => files.has(path) || onDisk(path),
    openFile: (path) => memoryFile(readFile(path), (bytes) => files.set(path, bytes)),
    createFile(path, fill) {
      let made: Uint8Array = new Uint8Array(0);
      fill(memoryFile(made, (bytes) => (made = bytes)));
      files.set(path, made);
    },
  } satisfies Partial<Host>;
}
