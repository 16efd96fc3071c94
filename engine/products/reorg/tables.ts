/** The stuff of the work files: lists of fullwords, so that a million records are not a million objects. */

export const NONE = 0xffff_ffff;

export class Words {
  length = 0;
  #words = new Uint32Array(256);

  push(word: number): void {
    if (this.length === this.#words.length) {
      const more = new Uint32Array(this.length * 2);
      more.set(this.#words);
      this.#words = more;
    }
    this.#words[this.length++] = word;
  }

  at(index: number): number {
    return this.#words[index];
  }

  /** In place: good until the next `push`. */
  get all(): Uint32Array {
    return this.#words.subarray(0, this.length);
  }
}

/** The rows in order of `keys[row]`, and otherwise as they were: a radix sort. */
export function sortedBy(rows: Uint32Array, keys: Uint32Array): Uint32Array {
  for (let shift = 0; shift < 32; shift += 11) {
    const starts = new Uint32Array(2049);
    const sorted = new Uint32Array(rows.length);
    for (const row of rows) starts[((keys[row] >>> shift) & 2047) + 1]++;
    for (let digit = 1; digit < 2048; digit++) starts[digit] += starts[digit - 1];
    for (const row of rows) sorted[starts[(keys[row] >>> shift) & 2047]++] = row;
    rows = sorted;
  }
  return rows;
}

/** Sorts, in place, each run of neighbours that belong together. */
export function sortRuns(
  rows: Uint32Array,
  together: (a: number, b: number) => boolean,
  compare: (a: number, b: number) => number,
): Uint32Array {
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && together(rows[start], rows[end])) end++;
    if (end - start > 1) rows.subarray(start, end).sort(compare);
  }
  return rows;
}
