/** The INCLUDE and EXCLUDE clauses of a DMCL: a segment, or one of its files or areas, and what is said of it. */
import type { Scanner } from '../../../base/scanner.js';
import type { KeptClauses } from '../../../dictionary/physical.js';
import { DATA_SET, keptReaders, type Patterns, readPattern } from './kept.js';
import { type QualifiedName, readName, readQualifiedName } from './words.js';

export interface Inclusion {
  readonly what: 'segment' | 'file' | 'area';
  readonly at: QualifiedName;
  /** Undefined if it is excluded. */
  readonly kept: KeptClauses | undefined;
}

const PATTERNS: Readonly<Record<Inclusion['what'], Patterns>> = {
  segment: { 'DEFAULT BUFFER': '$', 'DATA SHARING': 'NO|YES', 'DEFAULT SHARED CACHE': '$' },
  file: {
    BUFFER: '$',
    ...DATA_SET,
    'MEMORY CACHE': 'NO|YES',
    DATASPACE: 'NO|YES',
    'SHARED CACHE': '$',
  },
  area: { 'PAGE RESERVE': 'size # characters', 'DATA SHARING': 'NO|YES|DEFAULT' },
};

/** What follows the word INCLUDE or EXCLUDE. */
export function readInclusion(scanner: Scanner, include: boolean): Inclusion {
  const word = scanner.accept('PHYSICAL', 'AREA') ? 'AREA' : scanner.expectOneOf('SEGMENT', 'FILE', 'AREA');
  const what = ({ SEGMENT: 'segment', FILE: 'file', AREA: 'area' } as const)[word];
  const at = what === 'segment' ? readName(scanner, what) : readQualifiedName(scanner, what);
  if (!include) return { what, at, kept: undefined };
  const kept: Record<string, string> = {};
  const status = (moment: string) => (): void => {
    const maintained = moment === 'ON WARMSTART' && scanner.at('MAINTAIN');
    kept[moment] = readPattern(
      scanner,
      maintained ? 'MAINTAIN current status' : 'SET STATUS TO UPDATE|RETRIEVAL|TRANSIENT|OFFLINE',
    );
    if (kept[moment].endsWith('TRANSIENT')) kept[moment] += ` ${readPattern(scanner, 'retrieval')}`;
  };
  const readers = Object.entries({
    ...keptReaders(scanner, PATTERNS[what], kept),
    ...(what !== 'file' && { 'ON STARTUP': status('ON STARTUP'), 'ON WARMSTART': status('ON WARMSTART') }),
  });
  for (;;) {
    const read = readers.find(([start]) => scanner.accept(...start.split(' ')))?.[1];
    if (read === undefined) return { what, at, kept };
    read();
  }
}
