/** Collects the lines of a utility's report. */
import { toHex, writeFullword } from '../../base/bytes.js';
import { type CodePage, isPrintable } from '../../base/ebcdic.js';
import { IdmsError } from '../../base/errors.js';
import { grouped } from '../../base/names.js';
import type { Report } from '../../base/results.js';

const MOST_LINES = 200_000;

export class Printer {
  readonly #title: string;
  readonly #pages: string[][] = [[]];
  #lines = 0;

  constructor(title: string) {
    this.#title = title;
  }

  print(...lines: readonly string[]): void {
    if ((this.#lines += lines.length) > MOST_LINES) {
      throw new IdmsError({
        message: `This report would have more than ${grouped(MOST_LINES)} lines.`,
        hint: 'Ask for a part of it.',
      });
    }
    this.#pages[this.#pages.length - 1].push(...lines);
  }

  newPage(): void {
    if (this.#pages[this.#pages.length - 1].length > 0) this.#pages.push([]);
  }

  get report(): Report {
    return { kind: 'report', title: this.#title, pages: this.#pages };
  }
}

/** A count or a heading, to the right of its column. */
export function right(value: number | string, width: number): string {
  return (typeof value === 'number' ? grouped(value) : value).padStart(width);
}

/** A name, and columns of one width after it. */
export function row(name: string, width: number, ...values: readonly (number | string)[]): string {
  return name.padEnd(28) + values.map((value) => right(value, width)).join('');
}

export function hexWord(fullword: number): string {
  const bytes = new Uint8Array(4);
  writeFullword(bytes, 0, fullword);
  return toHex(bytes);
}

/** With a dot for each byte that is no character. */
export function characters(bytes: Uint8Array, codePage: CodePage): string {
  return Array.from(bytes, (byte, at) => (isPrintable(byte) ? codePage.decode(bytes, at, 1) : '.')).join('');
}
