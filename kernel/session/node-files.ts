/** The user's files, on Node. A failure names the path as it was typed, the cause, and what is there instead. */
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { IdmsError } from '../../engine/base/errors.js';
import type { Host, HostFile } from '../../engine/base/host.js';
import { checkUnlocked, lockFile, markerOf } from './file-lock.js';
import { causeOf, codeOf } from './system-errors.js';

/** A name that needs more edits than this is another name, not a slip. */
const MOST_EDITS = 2;

export class NodeFiles implements Pick<Host, 'readFile' | 'hasFile' | 'openFile' | 'createFile'> {
  readonly #directory: string;
  readonly #noteLeftover: (path: string) => void;

  /** Relative paths start from `directory`. `noteLeftover` is told of files that must not outlive this thread. */
  constructor(directory: string, noteLeftover: (path: string) => void = () => undefined) {
    this.#noteLeftover = noteLeftover;
    this.#directory = directory;
  }

  readFile(path: string): Uint8Array {
    const absolute = this.#locate(path);
    const bytes = attempt('read', path, absolute, () => fs.readFileSync(regular(absolute)));
    // A plain view, since `slice` on a Buffer shares memory where a Uint8Array's would copy.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  hasFile(path: string): boolean {
    return fs.existsSync(this.#locate(path));
  }

  openFile(path: string, mode: 'read' | 'update'): HostFile {
    const absolute = this.#locate(path);
    return attempt(mode === 'read' ? 'read' : 'open', path, absolute, () => {
      checkUnlocked(regular(absolute), path);
      if (mode === 'update') needOneName(absolute, path);
      const unlock = mode === 'update' ? lockFile(absolute, path) : () => undefined;
      if (mode === 'update') this.#noteLeftover(markerOf(absolute));
      try {
        return new NodeFile(path, fs.openSync(absolute, mode === 'read' ? 'r' : 'r+'), unlock);
      } catch (error) {
        unlock();
        throw error;
      }
    });
  }

  createFile(path: string, fill: (file: HostFile) => void): void {
    const absolute = this.#locate(path);
    const draft = join(dirname(absolute), `.${basename(absolute)}.${process.pid}.part`);
    const descriptor = attempt('write', path, undefined, () => {
      const exists = fs.existsSync(absolute);
      if (exists) fs.accessSync(regular(absolute), fs.constants.W_OK);
      checkUnlocked(absolute, path);
      return fs.openSync(draft, 'w+', exists ? fs.statSync(absolute).mode : undefined);
    });
    this.#noteLeftover(draft);
    const file = new NodeFile(path, descriptor, () => undefined);
    try {
      fill(file);
      file.sync();
      file.close();
      attempt('write', path, undefined, () => fs.renameSync(draft, absolute));
      syncFolder(dirname(absolute));
    } finally {
      file.close();
      fs.rmSync(draft, { force: true });
    }
  }

  /** Links are followed, so that a file has one name for its lock, and replacing it keeps the link. */
  #locate(path: string): string {
    const absolute = resolve(this.#directory, path.replace(/^~(?=[\\/])/, homedir));
    return fs.existsSync(absolute) ? fs.realpathSync(absolute) : absolute;
  }
}

class NodeFile implements HostFile {
  readonly #path: string;
  readonly #unlock: () => void;
  #descriptor: number;

  constructor(path: string, descriptor: number, unlock: () => void) {
    this.#path = path;
    this.#descriptor = descriptor;
    this.#unlock = unlock;
  }

  size(): number {
    return this.#try('read', () => fs.fstatSync(this.#descriptor).size);
  }

  read(at: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    let [done, step] = [0, 1];
    for (; done < length && step > 0; done += step) {
      step = this.#try('read', () => fs.readSync(this.#descriptor, bytes, done, length - done, at + done));
    }
    return bytes.subarray(0, done);
  }

  write(at: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      done += this.#try('write', () =>
        fs.writeSync(this.#descriptor, bytes, done, bytes.length - done, at + done),
      );
    }
  }

  sync(): void {
    this.#try('write', () => {
      fs.fdatasyncSync(this.#descriptor);
      if (fs.fstatSync(this.#descriptor).nlink === 0)
        throw new Error('it was deleted or replaced while it was open');
    });
  }

  truncate(size: number): void {
    this.#try('write', () => fs.ftruncateSync(this.#descriptor, size));
  }

  close(): void {
    if (this.#descriptor < 0) return;
    fs.closeSync(this.#descriptor);
    this.#descriptor = -1;
    this.#unlock();
  }

  #try<T>(verb: string, work: () => T): T {
    return attempt(verb, this.#path, undefined, work);
  }
}

/** `sought` is a file that should exist, so that the error can offer the nearest that does. */
function attempt<T>(verb: string, path: string, sought: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof IdmsError) throw error;
    const hint = sought !== undefined && codeOf(error) === 'ENOENT' ? wayForward(sought) : undefined;
    throw new IdmsError({ message: `Cannot ${verb} ${path}: ${causeOf(error)}.`, hint });
  }
}

/** A pipe or a device could block the thread where no interrupt reaches it. */
function regular(absolute: string): string {
  const stats = fs.statSync(absolute);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  return absolute;
}

/** A lock goes by a file's name, so another kernel would not see it through a hard link. */
function needOneName(absolute: string, path: string): void {
  if (fs.statSync(absolute).nlink > 1)
    throw new IdmsError({
      message: `${path} has another name too (a hard link), under which a kernel may have it open.`,
      hint: 'Open a copy of it, or delete the other name.',
    });
}

/** Makes a new name last. Windows and some file systems cannot, and do not need to. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    fs.fsyncSync((descriptor = fs.openSync(folder, 'r')));
  } catch {
    return;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function wayForward(missing: string): string {
  const [folder, name] = [dirname(missing), basename(missing).toLowerCase()];
  const names = new Map(namesIn(folder).map((other) => [other.toLowerCase(), other]));
  if (names.size > 0) {
    const nearest = closest(name, [...names.keys()]);
    if (distance(name, nearest) <= MOST_EDITS) return `Did you mean ${names.get(nearest) ?? nearest}?`;
  }
  return "A relative path starts from the notebook's folder.";
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}
