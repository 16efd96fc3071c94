/** The routines that stand between a record as a program sees it and as it is stored. */
import { notBuilt } from '../base/errors.js';
import { packRuns, unpackRuns } from '../base/run-length.js';

/** Both work on what follows the control portion. */
export type Compressor = (data: Uint8Array) => Uint8Array;
/** Expands `stored[at..end)` into `into` from `out` on, and returns where it stopped writing. */
export type Expander = (stored: Uint8Array, at: number, end: number, into: Uint8Array, out: number) => number;

export function compressorNamed(name: string): Compressor {
  if (name === 'IDMSCOMP') return packRuns;
  throw notBuilt(`Compression by ${name}`);
}

export function expanderNamed(name: string): Expander {
  if (name === 'IDMSDCOM') return unpackRuns;
  throw notBuilt(`Decompression by ${name}`);
}
