/**
 * The frame of a backup and of an archived journal: a database file's root and blocks, behind a header of their
 * own. Such a file is written once, and takes its name only when it is whole, so one root is enough.
 *
 *     0  magic (8)   8  version (4)   12  checksum (4)   16  root (32)   48  blocks
 */
import { readFullword, sameBytes, writeFullword } from '../../../base/bytes.js';
import { DamageError, IdmsError, Interrupted, located } from '../../../base/errors.js';
import type { Host, HostFile } from '../../../base/host.js';
import type { Scanner } from '../../../base/scanner.js';
import { notReplaced, readingFile } from '../../../dbms/durability.js';
import type { Block } from '../../../storage/file/contents.js';
import {
  crc,
  isDatabase,
  readBlocks,
  readRoot,
  writeBlocks,
  writeRoot,
} from '../../../storage/file/format.js';
import type { Job, NamedFile } from '../job.js';

export interface TapeKind {
  readonly magic: string;
  readonly version: number;
  /** With its article. */
  readonly title: string;
  /** The DD name that it has unless the statement says otherwise. */
  readonly ddname: string;
}

export const BACKUP: TapeKind = { magic: 'IDMSBKUP', version: 1, title: 'a backup', ddname: 'SYS001' };
export const ARCHIVE: TapeKind = {
  magic: 'IDMSJRNL',
  version: 1,
  title: 'an archived journal',
  ddname: 'SYSJRNL',
};

const [ROOT_AT, BLOCKS_AT] = [16, 48];

/** The file that a statement names, once there is a job to look its DD name up in. */
export type FileClause = (job: Job) => NamedFile;

/** What follows TO or FROM: a path in quotes, or a DD name. */
export function readFileClause(scanner: Scanner): FileClause {
  const { kind, value, span } = scanner.peek();
  const isPath = (kind === 'string' || kind === 'quoted') && value.trim() !== '';
  if (!isPath && !(kind === 'word' && /^SYS(\d{3}|JRNL)$/.test(value)))
    throw scanner.unexpected('a path in quotes, or a DD name such as SYS001');
  scanner.next();
  return (job) => {
    const file = isPath ? { path: value, span } : job.file(value);
    if (file !== undefined) return file;
    throw new IdmsError({
      message: `${value} names no file.`,
      span,
      hint: `Start the cell with %%sql ${value}=PATH.`,
    });
  };
}

/** A statement's file, where it cannot do without one. */
export function readRequiredFile(
  scanner: Scanner,
  preposition: 'TO' | 'FROM',
  { ddname, title }: TapeKind,
): FileClause {
  if (scanner.accept(preposition)) return readFileClause(scanner);
  return (job) => {
    const file = job.file(ddname);
    if (file !== undefined) return file;
    throw new IdmsError({
      message: `This needs the name of a file for ${title}.`,
      hint: `End the statement with ${preposition} 'PATH', or start the cell with %%sql ${ddname}=PATH.`,
    });
  };
}

function header({ magic }: TapeKind, version: number): Uint8Array {
  const bytes = new Uint8Array(ROOT_AT);
  new TextEncoder().encodeInto(magic, bytes);
  writeFullword(bytes, 8, version);
  writeFullword(bytes, 12, crc(bytes.subarray(0, 12)));
  return bytes;
}

function isOfKind(file: HostFile, kind: TapeKind): boolean {
  return sameBytes(file.read(0, 8), new TextEncoder().encode(kind.magic));
}

function reading<T>(host: Host, { path, span }: NamedFile, read: (file: HostFile) => T): T {
  return located({ span }, () => readingFile(host, path, read));
}

export function isTape(host: Host, named: NamedFile, kind: TapeKind): boolean {
  return reading(host, named, (file) => isOfKind(file, kind));
}

/** What a file is, if it is a database or a way to recover one: `a backup`. */
export function keptDataIn(host: Host, named: NamedFile): string | undefined {
  if (!located({ span: named.span }, () => host.hasFile(named.path))) return undefined;
  return reading(host, named, (file) => (isDatabase(file) ? 'a database' : tapeKindOf(file)?.title));
}

function tapeKindOf(file: HostFile): TapeKind | undefined {
  return [BACKUP, ARCHIVE].find((kind) => isOfKind(file, kind));
}

function* watched(host: Host, task: string, total: number, blocks: Iterable<Block>): Generator<Block> {
  let done = 0;
  for (const block of blocks) {
    if (host.interrupted()) throw new Interrupted();
    yield block;
    host.progress(task, Math.min((done += block.bytes.length), total), total);
  }
}

/** It replaces an earlier file of its kind, and no other. `length` is an estimate. Returns a sentence on the file. */
export function writeTape(
  host: Host,
  named: NamedFile,
  kind: TapeKind,
  blocks: Iterable<Block>,
  length: number,
): string {
  const { path, span } = named;
  const exists = located({ span }, () => host.hasFile(path));
  if (exists && !reading(host, named, (file) => file.size() === 0 || isOfKind(file, kind)))
    throw notReplaced(path, `exists and is not ${kind.title}`, span);
  located({ span }, () =>
    host.createFile(path, (file) => {
      file.write(0, header(kind, kind.version));
      const empty = { sequence: 1, start: BLOCKS_AT, end: BLOCKS_AT, checksum: 0 };
      writeRoot(file, ROOT_AT, writeBlocks(file, empty, watched(host, `Writing ${path}`, length, blocks)));
    }),
  );
  return exists ? `${path}, in place of what it held` : path;
}

/** Gives each block to `take`. Nothing that it took counts unless this returns. */
export function readTape(host: Host, named: NamedFile, kind: TapeKind, take: (block: Block) => void): void {
  const { path } = named;
  reading(host, named, (file) => {
    if (!isOfKind(file, kind)) throw foreign(file, path, kind);
    try {
      const found = file.read(0, ROOT_AT);
      const version = readFullword(found, 8);
      if (!sameBytes(found, header(kind, version))) throw new DamageError('Its header has a wrong checksum.');
      if (version > kind.version) {
        const message = `${path} has format version ${version}, and this release reads up to ${kind.version}.`;
        throw new IdmsError({ message, hint: 'Read it with a later release of idms-kernel.' });
      }
      const root = readRoot(file, ROOT_AT);
      if (root === undefined) throw new DamageError('Its root cannot be read.');
      for (const block of watched(host, `Reading ${path}`, root.end, readBlocks(file, root))) take(block);
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      throw new IdmsError({ message: `${path} is damaged. ${error.message} Nothing was changed.` });
    }
  });
}

function foreign(file: HostFile, path: string, wanted: TapeKind): IdmsError {
  let what = tapeKindOf(file)?.title;
  if (isDatabase(file)) what = 'a database, for %open';
  else if (file.size() === 0) what = 'empty';
  return new IdmsError({
    message: `${path} is not ${wanted.title}${what ? `: it is ${what}` : ''}. Nothing was changed.`,
  });
}
