/**
 * Repeated-character compression, for IDMSCOMP and for compressed index keys. The format is this project's
 * own. A control byte from 00 to 7F is followed by that many bytes plus one, taken as they are. One from 80
 * to FF is followed by a single byte, repeated three times more than the control's low seven bits say.
 */
import { DamageError } from './errors.js';

const LEAST_RUN = 3;
const MOST_RUN = 127 + LEAST_RUN;
const MOST_LITERAL = 128;

/** The most that `length` bytes can take once packed. */
export function packedLimit(length: number): number {
  return length + Math.ceil(length / MOST_LITERAL);
}

export function packRuns(data: Uint8Array): Uint8Array {
  const packed = new Uint8Array(packedLimit(data.length));
  let out = 0;
  let literal = -1;
  for (let at = 0; at < data.length;) {
    let run = 1;
    while (run < MOST_RUN && data[at + run] === data[at]) run++;
    if (run >= LEAST_RUN) {
      packed[out++] = 0x80 | (run - LEAST_RUN);
      packed[out++] = data[at];
      at += run;
      literal = -1;
    } else {
      if (literal < 0 || packed[literal] === MOST_LITERAL - 1) literal = out++;
      else packed[literal]++;
      packed[out++] = data[at++];
    }
  }
  return packed.subarray(0, out);
}

/** Unpacks `packed[at..end)` into `into` from `out` on, and returns where it stopped writing. */
export function unpackRuns(
  packed: Uint8Array,
  at: number,
  end: number,
  into: Uint8Array,
  out: number,
): number {
  while (at < end) {
    const control = packed[at++];
    const repeats = control >= 0x80;
    const count = repeats ? control - 0x80 + LEAST_RUN : control + 1;
    if (out + count > into.length || at + (repeats ? 1 : count) > end) {
      throw new DamageError('Compressed data does not expand to the length that it should have.');
    }
    if (repeats) into.fill(packed[at++], out, out + count);
    else for (let i = 0; i < count; i++) into[out + i] = packed[at++];
    out += count;
  }
  return out;
}
