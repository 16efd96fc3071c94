/** A text file of any size, as pieces of text whose lines all end in a line feed. */
import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import type { Host } from '../../engine/base/host.js';
import { checkIn, fail, type ReadableFile } from '../../engine/products/bulk/index.js';

/** Small enough that what is made from a piece dies young. */
const PIECE = 1 << 16;

export interface Text {
  /** Each call starts from the top. */
  pieces(): Generator<string>;
}

const SIGNATURES: readonly (readonly [string, string, string])[] = [
  ['PK\x03\x04', 'a zip file or a workbook', 'Name it .xlsx or .zip, or say format=xlsx.'],
  ['\xd0\xcf\x11\xe0', 'an old .xls workbook, or one with a password', 'Save it as .xlsx or CSV.'],
  ['PAR1\x15', 'a Parquet file', 'Say format=parquet.'],
  ['\x1f\x8b', 'compressed with gzip', 'Unpack it first.'],
];

export function openText(name: string, file: ReadableFile, given: string | undefined, host: Host): Text {
  const encoding = given === undefined ? encodingOf(name, file, host) : knownEncoding(given);
  if (given !== undefined && encoding === 'utf-8') refuseBroken(name, file, firstNotUtf8(name, file, host));
  return {
    *pieces() {
      const decode = decoderFor(encoding);
      let held = '';
      for (let at = 0, size = file.size(); at < size; at += PIECE) {
        const last = at + PIECE >= size;
        let text = held + decode(file.read(at, PIECE));
        if (at === 0) text = text.replace(/^\uFEFF+/, '');
        if (last && text.endsWith('\x1a')) text = text.slice(0, -1);
        const tail = last || !text.endsWith('\r') ? text.length : text.search(/\r{1,2}$/);
        held = text.slice(tail);
        text = text.slice(0, tail);
        yield text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
      }
    },
  };
}

function decoderFor(encoding: string): (bytes: Uint8Array) => string {
  if (encoding === 'utf-8') {
    const decoder = new StringDecoder('utf8');
    return (bytes) => decoder.write(bytes);
  }
  const decoder = new TextDecoder(encoding);
  return (bytes) => decoder.decode(bytes, { stream: true });
}

function knownEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return fail(
      `There is no encoding ${label}.`,
      'Some that there are: utf-8, utf-16le, windows-1252, windows-1250, iso-8859-15, macintosh.',
    );
  }
}

function encodingOf(name: string, file: ReadableFile, host: Host): string {
  const head = file.read(0, 1024);
  const start = String.fromCharCode(...head.subarray(0, 5));
  const signature = SIGNATURES.find(([mark]) => start.startsWith(mark));
  if (signature !== undefined) fail(`${name} is not text: it is ${signature[1]}.`, signature[2]);
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(start)) fail(`${name} is in UTF-32.`, 'Save it as UTF-8.');
  const share = (test: (byte: number, at: number) => boolean): number =>
    head.filter(test).length / head.length;
  const [even, odd] = [0, 1].map((side) => share((byte, at) => byte === 0 && at % 2 === side));
  if (start.startsWith('\xff\xfe') || (odd > 0.4 && even < 0.02)) return 'utf-16le';
  if (start.startsWith('\xfe\xff') || (even > 0.4 && odd < 0.02)) return 'utf-16be';
  const broken = firstNotUtf8(name, file, host);
  if (even + odd > 0.02 || (broken !== undefined && share((byte) => byte >= 0x80 || byte === 0x40) > 0.5))
    fail(`${name} is not text.`, 'For mainframe records, add the word ebcdic.');
  if (broken === undefined) return 'utf-8';
  if (broken.mixed) refuseBroken(name, file, broken);
  host.note(`${name} is not UTF-8, so it was read as Windows-1252. encoding= names another.`);
  return 'windows-1252';
}

interface Broken {
  readonly at: number;
  /** Whether the file has good UTF-8 as well. */
  readonly mixed: boolean;
}

function firstNotUtf8(name: string, file: ReadableFile, host: Host): Broken | undefined {
  for (let at = 0, size = file.size(); at < size;) {
    checkIn(host, `Examining ${name}`, at, size);
    const bytes = file.read(at, PIECE * 16);
    let end = bytes.length;
    // A character is never cut in two.
    if (at + end < size)
      do end--;
      while (end > bytes.length - 4 && (bytes[end] & 0xc0) === 0x80);
    if (!isUtf8(bytes.subarray(0, end))) {
      const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
      const good = new TextEncoder().encode(text.slice(0, text.indexOf('\uFFFD'))).length;
      const before = new TextDecoder('utf-8', { ignoreBOM: true }).decode(
        file.read(0, Math.min(at, PIECE * 16)),
      );
      return { at: at + good, mixed: /[\x80-\uFFFC]/.test(before + text) };
    }
    at += end;
  }
  return undefined;
}

function refuseBroken(name: string, file: ReadableFile, broken: Broken | undefined): void {
  if (broken === undefined) return;
  let line = 1;
  for (let at = 0; at < broken.at; at += PIECE)
    for (const byte of file.read(at, Math.min(PIECE, broken.at - at))) if (byte === 0x0a) line++;
  fail(
    `${name}, line ${line}: This line is not UTF-8${broken.mixed ? ', though other parts of the file are' : ''}.`,
    'Save the file in one encoding, or name one with encoding=.',
  );
}
