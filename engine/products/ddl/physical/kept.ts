/**
 * Clauses that describe a mainframe's buffers, journals and data sets. They are checked, kept and punched, and have
 * no effect. A table gives the words that start each clause, and a pattern for the rest of it:
 *
 *     WORD  a keyword     word  one that may be left out     A|B  a choice
 *     #     a number      $     a name, or NULL              '    quoted text, or NULL
 */
import type { Scanner } from '../../../base/scanner.js';
import type { KeptClauses } from '../../../dictionary/physical.js';
import { readName } from './words.js';

export type Patterns = Readonly<Record<string, string>>;

export const DATA_SET: Patterns = { 'ASSIGN TO': '$', DSNAME: "'", DISP: 'SHR|OLD|MOD|NULL' };

/** Readers for `readClauses`, which put what they read into `kept`. */
export function keptReaders(
  scanner: Scanner,
  patterns: Patterns,
  kept: Record<string, string>,
): Record<string, () => unknown> {
  return Object.fromEntries(
    Object.entries(patterns).map(([start, pattern]) => [
      start,
      () => (kept[start] = readPattern(scanner, pattern)),
    ]),
  );
}

/** The words as they will be punched. */
export function readPattern(scanner: Scanner, pattern: string): string {
  const word = (item: string): string => {
    if (item === '#') return String(scanner.expectInteger('a number', 0, 2 ** 31 - 1));
    if (item === '$') return readName(scanner, 'file').name;
    if (item === "'")
      return scanner.accept('NULL') ? 'NULL' : scanner.expectKind('string', 'text in quotation marks').text;
    if (item === item.toUpperCase()) return scanner.expectOneOf(...item.split('|'));
    scanner.skipNoise(item.toUpperCase());
    return item.toUpperCase();
  };
  return pattern.split(' ').filter(Boolean).map(word).join(' ');
}

/** A clause that says NULL takes the old one away. */
export function merged(old: KeptClauses | undefined, given: KeptClauses): KeptClauses {
  return Object.fromEntries(Object.entries({ ...old, ...given }).filter(([, text]) => text !== 'NULL'));
}

export function keptLines(kept: KeptClauses = {}): string[] {
  return Object.entries(kept).map(([start, text]) => `${start} ${text}`.trimEnd());
}
