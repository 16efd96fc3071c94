/** A zip file with a file for each record type. */
import { unzipSync, Zip, ZipDeflate } from 'fflate';
import type { Host } from '../../engine/base/host.js';
import { checkIn } from '../../engine/products/bulk/index.js';
import { refuseAs } from './refusal.js';

/** Zip's first day. With a fixed time, the same data gives the same bytes. */
const EPOCH = new Date(1980, 0, 1, 12);
const PIECE = 1 << 18;

/** Its files by path, without folders and what an operating system leaves in them. */
export function unzip(name: string, bytes: Uint8Array): [string, Uint8Array][] {
  try {
    return Object.entries(
      unzipSync(bytes, {
        filter: (file) => !/(^|\/)(__MACOSX\/|\.|Thumbs\.db$|desktop\.ini$|$)/.test(file.name),
      }),
    );
  } catch (error) {
    return refuseAs(name, 'a zip file', error);
  }
}

export type Filler = (write: (bytes: Uint8Array) => void) => void;

export function zip(files: readonly (readonly [string, Filler])[]): Filler {
  return (write) => {
    const archive = new Zip((error, bytes) => {
      if (error) throw error;
      write(bytes);
    });
    for (const [name, fill] of files) {
      const file = new ZipDeflate(name, { level: 3 });
      file.mtime = EPOCH;
      archive.add(file);
      fill((bytes) => file.push(bytes));
      file.push(new Uint8Array(0), true);
    }
    archive.end();
  };
}

/** The same archive without the time at which it was made. */
export function undated(archive: Uint8Array, host: Host): Filler {
  const filler =
    (bytes: Uint8Array): Filler =>
    (write) => {
      for (let at = 0; at < bytes.length; at += PIECE) {
        checkIn(host, 'Packing', at, bytes.length);
        write(bytes.subarray(at, at + PIECE));
      }
    };
  return zip(Object.entries(unzipSync(archive)).map(([name, bytes]) => [name, filler(bytes)]));
}
