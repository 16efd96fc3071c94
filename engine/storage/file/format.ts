/**
 * The frame of a database file: a header, two copies of a root that says which bytes are committed, and blocks.
 * `docs/file-format.md` describes it. Any change to what is written here, or in `contents.ts`, needs a new version.
 */
import CRC32 from 'crc-32';
import { readFullword, sameBytes, viewOf, writeFullword } from '../../base/bytes.js';
import { DamageError, IdmsError } from '../../base/errors.js';
import type { HostFile } from '../../base/host.js';
import type { Block, BlockType } from './contents.js';

export const FORMAT_VERSION = 1;

/** Each has a disk sector to itself, so that a torn write of one cannot harm another. */
export const ROOTS_AT = [4096, 8192] as const;
const NOTICE_AT = 12_288;
export const BLOCKS_AT = 16_384;

const MAGIC = new TextEncoder().encode('IDMSKRNL');
const ROOT_BYTES = 28;
const NOTICE_BYTES = 248;
const BLOCK_HEADER = 9;

export interface Root {
  /** Rises with every root that is written. */
  readonly sequence: number;
  /** The committed blocks lie from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
  /** That of the last block. */
  readonly checksum: number;
}

export function crc(bytes: Uint8Array, seed = 0): number {
  return CRC32.buf(bytes, seed | 0) >>> 0;
}

/** The bytes, followed by their checksum. */
function sealed(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length + 4);
  result.set(bytes);
  writeFullword(result, bytes.length, crc(bytes));
  return result;
}

function readSealed(file: HostFile, at: number, length: number): Uint8Array | undefined {
  const bytes = file.read(at, length + 4);
  const body = bytes.subarray(0, length);
  return bytes.length === length + 4 && readFullword(bytes, length) === crc(body) ? body : undefined;
}

export function writeHeader(file: HostFile): void {
  const header = new Uint8Array(MAGIC.length + 4);
  header.set(MAGIC);
  writeFullword(header, MAGIC.length, FORMAT_VERSION);
  const whole = new Uint8Array(BLOCKS_AT);
  whole.set(sealed(header));
  file.write(0, whole);
}

export function isDatabase(file: HostFile): boolean {
  return sameBytes(file.read(0, MAGIC.length), MAGIC);
}

/** Throws for a file of another kind or of a later version. */
export function checkHeader(file: HostFile, name: string): void {
  if (!isDatabase(file)) {
    const message = `${name} is not an idms-kernel database${file.size() === 0 ? ': it is empty' : ''}. It was left as it is.`;
    throw new IdmsError({
      message,
      hint: 'A name that no file has yet makes a new database. %load reads data files.',
    });
  }
  const header = readSealed(file, 0, MAGIC.length + 4);
  if (header === undefined) throw new DamageError('Its header has a wrong checksum.');
  const version = readFullword(header, MAGIC.length);
  if (version <= FORMAT_VERSION) return;
  throw new IdmsError({
    message: `${name} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. It was left as it is.`,
    hint: 'Open it with a later release of idms-kernel.',
  });
}

export function writeRoot(file: HostFile, at: number, { sequence, start, end, checksum }: Root): void {
  const bytes = new Uint8Array(ROOT_BYTES);
  [sequence, start, end].forEach((value, i) => viewOf(bytes).setBigUint64(i * 8, BigInt(value)));
  writeFullword(bytes, 24, checksum);
  file.write(at, sealed(bytes));
}

/** Undefined if it is torn or damaged. */
export function readRoot(file: HostFile, at: number): Root | undefined {
  const bytes = readSealed(file, at, ROOT_BYTES);
  if (bytes === undefined) return undefined;
  const [sequence, start, end] = [0, 8, 16].map((offset) => Number(viewOf(bytes).getBigUint64(offset)));
  return { sequence, start, end, checksum: readFullword(bytes, 24) };
}

/** Says who has uncommitted updates, for the next open to report. It counts only with the root of that sequence. */
export function writeNotice(file: HostFile, sequence: number, text: string): void {
  const bytes = new Uint8Array(8 + NOTICE_BYTES).fill(0x20);
  viewOf(bytes).setBigUint64(0, BigInt(sequence));
  new TextEncoder().encodeInto(text, bytes.subarray(8));
  file.write(NOTICE_AT, sealed(bytes));
}

export function readNotice(file: HostFile, sequence: number): string {
  const bytes = readSealed(file, NOTICE_AT, 8 + NOTICE_BYTES);
  const current = bytes !== undefined && Number(viewOf(bytes).getBigUint64(0)) === sequence;
  return current ? new TextDecoder().decode(bytes.subarray(8)).trim() : '';
}

/** Writes blocks after those of a root, and returns the root that would commit them. */
export function writeBlocks(file: HostFile, after: Root, blocks: Iterable<Block>): Root {
  let { end, checksum } = after;
  for (const { type, bytes } of blocks) {
    const framed = new Uint8Array(BLOCK_HEADER + bytes.length);
    writeFullword(framed, 4, bytes.length);
    framed[8] = type.charCodeAt(0);
    framed.set(bytes, BLOCK_HEADER);
    // Each checksum goes on from the one before, so a block that is missing or out of place is noticed too.
    writeFullword(framed, 0, (checksum = crc(framed.subarray(4), checksum)));
    file.write(end, framed);
    end += framed.length;
  }
  return { ...after, end, checksum };
}

export function* readBlocks(file: HostFile, root: Root): Generator<Block> {
  const missing = root.end - file.size();
  if (missing > 0) throw new DamageError(`Its last ${missing} bytes are missing.`);
  let checksum = 0;
  for (let at = root.start; at < root.end;) {
    const header = file.read(at, BLOCK_HEADER);
    const length = readFullword(header, 4);
    const bytes = at + BLOCK_HEADER + length <= root.end ? file.read(at + BLOCK_HEADER, length) : undefined;
    checksum = bytes === undefined ? -1 : crc(bytes, crc(header.subarray(4), checksum));
    if (bytes === undefined || checksum !== readFullword(header, 0))
      throw new DamageError(`The block at byte ${at} has a wrong checksum.`);
    yield { type: String.fromCharCode(header[8]) as BlockType, bytes };
    at += BLOCK_HEADER + length;
  }
  if (checksum !== root.checksum) throw new DamageError('Its blocks are not those that its root names.');
}
