/** The cells that this process has run, for consoles that recall them. Earlier processes' are not kept. */
import { FieldError, type Fields } from './fields.js';

const SESSION = 1;

interface Entry {
  readonly line: number;
  readonly input: string;
  /** The plain text of the cell's last result. */
  readonly output: string | null;
}

type Row = [session: number, line: number, text: string | [input: string, output: string | null]];

export class History {
  readonly #entries: Entry[] = [];

  add(entry: Entry): void {
    this.#entries.push(entry);
  }

  /** Answers a `history_request`, oldest first. */
  query(request: Fields): Row[] {
    const withOutput = request.flag('output', false);
    return this.#select(request).map(({ line, input, output }) => [
      SESSION,
      line,
      withOutput ? [input, output] : input,
    ]);
  }

  #select(request: Fields): readonly Entry[] {
    const all = this.#entries;
    switch (request.text('hist_access_type')) {
      case 'tail':
        return last(all, request);
      case 'range': {
        // Session 0 means the present one, and negative numbers count back from it. `stop` is excluded.
        if (![0, SESSION].includes(request.integer('session', 0))) return [];
        const start = request.integer('start', 0);
        const stop = request.integer('stop', 0) || Infinity;
        return all.filter(({ line }) => line >= start && line < stop);
      }
      case 'search': {
        const pattern = Array.from(request.text('pattern', '*'));
        const found = all.filter(({ input }) => matchesGlob(pattern, Array.from(input)));
        return last(request.flag('unique', false) ? latestOfEach(found) : found, request);
      }
      default:
        throw new FieldError('"hist_access_type" must be tail, range or search');
    }
  }
}

function last(entries: readonly Entry[], request: Fields): readonly Entry[] {
  return entries.slice(Math.max(0, entries.length - request.integer('n', entries.length)));
}

function latestOfEach(entries: readonly Entry[]): Entry[] {
  const latest = new Map(entries.map((entry) => [entry.input, entry]));
  return entries.filter((entry) => latest.get(entry.input) === entry);
}

/** `*` is any text and `?` any one character. Only the last `*` is ever retried, so no pattern is slow. */
function matchesGlob(pattern: readonly string[], text: readonly string[]): boolean {
  let [p, t, afterStar, resume] = [0, 0, -1, 0];
  while (t < text.length) {
    if (pattern[p] === '*') [afterStar, resume] = [++p, t];
    else if (pattern[p] === '?' || pattern[p] === text[t]) [p, t] = [p + 1, t + 1];
    else if (afterStar >= 0) [p, t] = [afterStar, ++resume];
    else return false;
  }
  return pattern.slice(p).every((character) => character === '*');
}
