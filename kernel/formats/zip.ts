/** A zip file with a file for each record type. */
import { unzipSync, Zip, ZipDeflate } from 'fflate';
import { fail } from '../../engine/products/bulk/index.js';

/** Zip's first day. With a fixed time, the same data gives the same bytes. */
const EPOCH = new Date(1980, 0, 1, 12);

/** Its files by path, without folders and what an operating system leaves in them. */
export function unzip(name: string, bytes: Uint8Array): [string, Uint8Array][] {
  try {
    return Object.entries(
      unzipSync(bytes, {
        filter: (file) => !/(^|\/)(__MACOSX\/|\.|Thumbs\.db$|desktop\.ini$|$)/.test(file.name),
      }),
    );
  } catch (error) {
    return fail(
      `${name} cannot be read as a zip file: ${error instanceof Error ? error.message : String(error)}.`,
    );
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
