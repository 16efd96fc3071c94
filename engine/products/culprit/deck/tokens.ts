/**
 * The free-form part of a card. Blanks and commas separate; `$` at the start of a token begins a comment,
 * unless the token is a name in the dictionary. A word runs to the next separator, so `F$`, `M*ID`, `PART#` and
 * `QTY.IX` are words, and operators need blanks.
 */
import { fromHex } from '../../../base/bytes.js';
import type { Span } from '../../../base/errors.js';
import { grouped, listOf, nearestName } from '../../../base/names.js';
import { fault } from '../faults.js';
import { type Card, LAST_COLUMN } from './cards.js';

export interface Token {
  readonly kind: 'word' | 'number' | 'text' | 'hex' | 'symbol' | 'end';
  /** In upper case, unless it is a text literal; a literal is without its quotes. */
  readonly text: string;
  readonly span: Span;
}

const TOKEN =
  /(X?)(?:'((?:[^']|'')*)'|[‘’]([^‘’]*)[‘’'])|(>=|<=|=>|=<|<>|[()=<>]|#(?![\w#$@-]))|[^\s,()=<>'‘’"“”]+|[^\s,]/giu;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)$/;
const LONGEST_TEXT = 64;

function toToken([whole, hex, plain, curly, symbol]: RegExpMatchArray, span: Span): Token {
  const quoted = plain?.replaceAll("''", "'") ?? curly;
  if (span.column + span.length - 1 > LAST_COLUMN) {
    fault('This runs past column 72, where a card ends.', span, 'Go on in a new line with * in column 1.');
  }
  if (/^['‘’]$/.test(whole)) fault('This literal has no closing quote.', span);
  if (/^["“”]$/.test(whole)) fault("A literal goes between single quotes: 'TEXT'.", span);
  if (quoted === undefined) {
    const kind = symbol !== undefined ? 'symbol' : NUMBER.test(whole) ? 'number' : 'word';
    return { kind, text: whole.toUpperCase(), span };
  }
  if (quoted === '' || quoted.length > LONGEST_TEXT) fault('A literal has 1 to 64 characters.', span);
  if (hex && fromHex(quoted) === undefined) fault('A hexadecimal literal is pairs of 0-9 and A-F.', span);
  return { kind: hex ? 'hex' : 'text', text: quoted, span };
}

/** Whether a word is `pattern`, of which the capitals are the shortest form: `INput`. */
export function spells(word: string, pattern: string): boolean {
  return word.length >= pattern.replace(/[a-z]+$/, '').length && pattern.toUpperCase().startsWith(word);
}

export class Tokens {
  readonly #tokens: Token[] = [];
  readonly #end: Token;
  #at = 0;

  /** `fixed` is how many characters at the start of the card have fixed columns, and are no tokens. */
  constructor(card: Card, fixed = 0) {
    for (const [index, { text, line, column }] of card.pieces.entries()) {
      const skip = index === 0 ? fixed : 0;
      for (const match of text.slice(skip).matchAll(TOKEN)) {
        if (match[0].startsWith('$') && !card.dollarNames.has(match[0].toUpperCase().split('.')[0])) break;
        this.#tokens.push(
          toToken(match, { line, column: column + skip + match.index, length: match[0].length }),
        );
      }
    }
    const { line, column, length } = this.#tokens.at(-1)?.span ?? card.span;
    this.#end = { kind: 'end', text: '', span: { line, column: column + length, length: 1 } };
  }

  get done(): boolean {
    return this.peek().kind === 'end';
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#at + ahead] ?? this.#end;
  }

  next(): Token {
    const token = this.peek();
    this.#at++;
    return token;
  }

  /** Whether a token is one of these words or symbols. A literal never is. */
  is(patterns: string | readonly string[], ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind !== 'text' && kind !== 'hex' && [patterns].flat().some((pattern) => spells(text, pattern));
  }

  accept(...patterns: readonly string[]): Token | undefined {
    return this.is(patterns) ? this.next() : undefined;
  }

  /** Gives the choice in full, in upper case. */
  expect(...patterns: readonly string[]): string {
    const choices = patterns.map((pattern) => pattern.toUpperCase());
    const found = patterns.findIndex((pattern) => this.is(pattern));
    if (found < 0) this.fail(listOf(choices, 'or'));
    this.next();
    return choices[found];
  }

  take(kind: Token['kind'], what: string): Token {
    return this.peek().kind === kind ? this.next() : this.fail(what);
  }

  integer(what: string, least: number, most: number): number {
    const { text, span } = this.take('number', what);
    const value = Number(text);
    if (!/^\d+$/.test(text) || value < least || value > most)
      fault(`Expected ${what}, from ${least} to ${grouped(most)}, but found ${text}.`, span);
    return value;
  }

  /**
   * Reads operands in any order, to the end of the card. A handler is keyed by its word, with `=` if a value
   * follows, and is called with the tokens after that. `bare` may take an operand that has no keyword.
   */
  operands(handlers: Readonly<Record<string, (word: Token) => unknown>>, bare?: () => boolean): void {
    const seen = new Set<string>();
    const keys = Object.keys(handlers);
    while (!this.done) {
      const valued = this.is('=', 1);
      const key = keys.find((each) => each.endsWith('=') === valued && this.is(each.replace(/=$/, '')));
      if (key === undefined) {
        if (bare?.()) continue;
        const { text, span } = this.peek();
        const names = keys.map((each) => each.toUpperCase());
        const nearest = text.length > 1 ? nearestName(text + (valued ? '=' : ''), names) : undefined;
        const hint =
          nearest === undefined ? `This card takes ${listOf(names, 'and')}.` : `Did you mean ${nearest}?`;
        fault(`${text} is not an operand of this card.`, span, hint);
      }
      const word = this.next();
      if (seen.has(key)) fault(`${key.toUpperCase()} is given twice.`, word.span);
      seen.add(key);
      if (valued) this.next();
      handlers[key](word);
    }
  }

  end(): void {
    if (!this.done) this.fail('the end of the card');
  }

  fail(expected: string, hint?: string): never {
    const { kind, text, span } = this.peek();
    const found = kind === 'end' ? 'the card ends' : `found ${kind === 'text' ? `'${text}'` : text}`;
    return fault(`Expected ${expected}, but ${found}.`, span, hint);
  }
}
