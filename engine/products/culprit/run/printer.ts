/** The line printer of one report: pages, their titles and headers, and the spacing before each line. */
import type { Print } from '../compile/output.js';

/** The blank lines that a spacing code, or a break code, asks for. */
const BLANK_LINES: Readonly<Record<string, number>> = { '0': 1, '-': 2 };

export class Printer {
  readonly pages: string[][] = [];
  /** Print records. Blank lines that come from spacing are none. */
  written = 0;
  readonly #pageLines: number;
  readonly #startPage: (print: Print | undefined) => void;
  #page: string[] = [];
  /** Detail and total lines on this page, with their spacing. Infinity until a page is started. */
  #used = Infinity;
  #blanks = 0;

  /** `startPage` counts the page and, if it is given a way to print, puts out the title and headers. */
  constructor(pageLines: number, startPage: (print: Print | undefined) => void) {
    this.#pageLines = pageLines;
    this.#startPage = startPage;
  }

  /** A detail or total line. Spacing code 1 starts a page that has no headers. */
  readonly print: Print = (text, spacing) => {
    let blanks = this.#blanks + (BLANK_LINES[spacing] ?? 0);
    this.#blanks = 0;
    if (spacing === '+' && blanks === 0 && this.#used < Infinity) {
      this.#put(text, spacing, 0);
      return;
    }
    if (spacing === '1' || this.#used + blanks >= this.#pageLines) {
      this.#newPage(spacing !== '1');
      blanks = 0;
    }
    this.#used += blanks + 1;
    this.#put(text, '', blanks);
  };

  /** What follows the totals of a control break. */
  space(breakCode: string): void {
    if (breakCode === '1') this.#used = Infinity;
    else this.#blanks = BLANK_LINES[breakCode] ?? 0;
  }

  #newPage(headed: boolean): void {
    this.pages.push((this.#page = []));
    this.#used = 0;
    this.#startPage(
      headed ? (text, spacing) => this.#put(text, spacing, BLANK_LINES[spacing] ?? 0) : undefined,
    );
  }

  #put(text: string, spacing: string, blanks: number): void {
    const page = this.#page;
    this.written++;
    for (let i = 0; i < blanks; i++) page.push('');
    page.push(spacing === '+' ? overprint(page.pop() ?? '', text) : text.trimEnd());
  }
}

function overprint(under: string, over: string): string {
  return over
    .padEnd(under.length)
    .replace(/ /g, (_, at: number) => under[at] ?? ' ')
    .trimEnd();
}

/** Three parts across a line: at its left, in its middle and at its right. On a short line they follow one another. */
export function titleLine(left: string, middle: string, right: string, lineSize: number): string {
  const start = Math.min(
    Math.floor((lineSize - middle.length) / 2),
    lineSize - right.length - middle.length - 2,
  );
  const line = `${left}  `.padEnd(start) + middle;
  return `${line}  `.padEnd(lineSize - right.length) + right;
}
