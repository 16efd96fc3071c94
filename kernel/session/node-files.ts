/** The user's files, on Node. A failure names the path as it was typed, the cause, and what is there instead. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { IdmsError } from '../../engine/base/errors.js';
import { causeOf, codeOf } from './system-errors.js';

/** A name that needs more edits than this is another name, not a slip. */
const MOST_EDITS = 2;

export function readUserFile(directory: string, path: string): Uint8Array {
  const absolute = resolve(directory, path.replace(/^~(?=[\\/])/, homedir));
  try {
    const stats = statSync(absolute);
    // A pipe or a device could block the thread where no interrupt reaches it.
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    const bytes = readFileSync(absolute);
    // A plain view, since `slice` on a Buffer shares memory where a Uint8Array's would copy.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  } catch (error) {
    throw new IdmsError({
      message: `Cannot read ${path}: ${causeOf(error)}.`,
      hint: codeOf(error) === 'ENOENT' ? wayForward(absolute) : undefined,
    });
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
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
