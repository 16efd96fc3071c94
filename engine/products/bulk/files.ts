/** Named files: text that is kept in the catalog, so that a notebook can carry its own input. */
import { IdmsError } from '../../base/errors.js';
import type { HostFile } from '../../base/host.js';
import { nearestName } from '../../base/names.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { Kind } from '../../storage/catalog.js';

/** Under their names in upper case. */
export const NAMED_FILES: Kind<string> = { name: 'named file' };

export type ReadableFile = Pick<HostFile, 'size' | 'read' | 'close'>;

export function namedFile(cv: CentralVersion, name: string): string | undefined {
  return cv.catalog.get(NAMED_FILES, name.toUpperCase());
}

/** Undefined drops the file. */
export function keepFile(cv: CentralVersion, name: string, text: string | undefined): void {
  cv.transact({ program: 'IDMSFILE', holder: '%%file' }, ({ transaction }) =>
    cv.catalog.put(transaction, NAMED_FILES, name.toUpperCase(), text),
  );
}

/** The bytes of NAME-or-PATH: a named file, in UTF-8, or else a file on disk. */
export function readInput(cv: CentralVersion, name: string): Uint8Array {
  const text = namedFile(cv, name);
  if (text === undefined) return fromDisk(cv, name, () => cv.host.readFile(name));
  if (cv.host.hasFile(name))
    cv.host.note(`${name} is a named file, which comes before the file of that name on disk.`);
  return new TextEncoder().encode(text);
}

/** The same, for a file that is read a piece at a time. */
export function openInput(cv: CentralVersion, name: string): ReadableFile {
  if (namedFile(cv, name) !== undefined) return fileOf(readInput(cv, name));
  return fromDisk(cv, name, () => cv.host.openFile(name, 'read'));
}

export function fileOf(bytes: Uint8Array): ReadableFile {
  return {
    size: () => bytes.length,
    read: (at, length) => bytes.subarray(at, at + length),
    close: () => undefined,
  };
}

function fromDisk<T>(cv: CentralVersion, name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const near = nearestName(name, cv.catalog.names(NAMED_FILES));
    if (!(error instanceof IdmsError) || near === undefined || cv.host.hasFile(name)) throw error;
    throw new IdmsError({ message: error.message, hint: `Did you mean the named file ${near}?` });
  }
}
