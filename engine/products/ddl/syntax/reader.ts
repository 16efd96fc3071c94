/**
 * The words of schema and subschema DDL. The format is free; commas, semicolons and colons count as blanks; and
 * a period ends a statement. A comment starts with `*+` or `--` anywhere, or with `*` first on its line. The text
 * may be card images, with sequence numbers in columns 73 to 80.
 */
import type { IdmsError, Span } from '../../../base/errors.js';
import { listOf } from '../../../base/names.js';
import { type Lexicon, Scanner, spanOf, type Token } from '../../../base/scanner.js';
import type { Path, Places } from '../faults.js';
import { aName, type NameKind, nameOf, WORD } from '../names.js';

/** An edited picture may start with hyphens. */
const COMMENT = String.raw`\*\+.*|--(?<!\bPIC\w* +(?:IS +)?--).*|\*(?<=^[^\S\n]*\*).*`;
const CARRIAGE_CONTROL = String.raw`(?=SKIP[123]|EJECT)(?<=^[^\S\n]*)(?:SKIP[123]|EJECT)[^\S\n]*$`;

function lexicon(blanks: string): Lexicon {
  return {
    skip: new RegExp(`[\\s${blanks}]+|${COMMENT}|${CARRIAGE_CONTROL}`, 'imy'),
    word: WORD,
    number: /[+-]?(?:\d+(?:\.\d+)?|\.\d+)/y,
  };
}

const LEXICONS = { usual: lexicon(',:;'), semicolonEnds: lexicon(',:') };
const VERBS = ['ADD', 'MODIFY', 'DELETE', 'VALIDATE', 'GENERATE', 'SIGNOFF', 'CREATE'];

/** By the keywords that start it, with blanks between them, what reads the rest of each clause. */
export type Clauses = Readonly<Record<string, (start: Token) => unknown>>;

export type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** What reading a deck gathers besides its statements. */
export interface Findings {
  /** Of the schema or subschema that is being read. */
  places: Places;
  /** Syntax that was accepted and has no effect here. */
  readonly unused: Set<string>;
}

export function withoutSequenceNumbers(source: string): string {
  return source.replace(/\r\n?/g, '\n').replace(/^(.{72})[A-Z\d]{4}\d{4} *$/gim, '$1');
}

export class Reader extends Scanner {
  readonly findings: Findings;
  readonly semicolonEnds: boolean;
  /** In the old form of the language, each clause may end with a period of its own. */
  periodAfterClauses = false;

  constructor(source: string, findings: Findings, semicolonEnds = false) {
    super(source, semicolonEnds ? LEXICONS.semicolonEnds : LEXICONS.usual);
    this.findings = findings;
    this.semicolonEnds = semicolonEnds;
  }

  /** The text after the token that was consumed last. */
  get rest(): string {
    return this.source.slice(this.previous.offset + this.previous.text.length);
  }

  /** A reader of other text in the place of all that has not been consumed. Lines and columns stay true. */
  continuedBy(change: (rest: string) => string, semicolonEnds = this.semicolonEnds): Reader {
    const { text, span } = this.previous;
    const read = '\n'.repeat(span.line - 1) + ' '.repeat(span.column - 1 + text.length);
    return new Reader(read + change(this.rest), this.findings, semicolonEnds);
  }

  get atPeriod(): boolean {
    const { kind, value } = this.peek();
    return kind === 'symbol' && (value === '.' || value === ';');
  }

  /** Whether what comes next can only be the start of another statement. */
  get atStatement(): boolean {
    const { kind, value, span } = this.peek();
    if (kind === 'number') return span.line > this.previous.span.line;
    return kind === 'end' || (kind === 'word' && VERBS.includes(value));
  }

  /** `keywords` are what else could have come here. */
  period(keywords: readonly string[] = []): void {
    if (this.accept('.') || this.accept(';')) return;
    if (this.atStatement) {
      const hint = this.rest.startsWith(';') ? 'In schema DDL a semicolon counts as a blank.' : undefined;
      throw this.error('This statement needs a period at its end.', this.previous, hint);
    }
    const starts = [...new Set(keywords.map((keyword) => keyword.toUpperCase()))];
    throw this.unexpected(
      starts.length > 7 ? 'a clause or a period' : listOf([...starts, 'a period'], 'or'),
      keywords,
    );
  }

  /** With a path, it also files the name's place. */
  name(kind: NameKind, path?: (name: string) => Path): string {
    if (!['word', 'number', 'string', 'quoted'].includes(this.peek().kind))
      throw this.unexpected(aName(kind));
    const name = nameOf(this.next(), kind);
    if (path !== undefined) this.place(path(name));
    return name;
  }

  /** Files the place of the token that was read last. */
  place(path: Path): void {
    this.findings.places.set(path, this.previous.span);
  }

  spanFrom(start: Token): Span {
    return spanOf(start, this.previous);
  }

  get atText(): boolean {
    return this.peek().kind === 'string' || this.peek().kind === 'quoted';
  }

  /** Quoted text. After it, `- 'more'` starts a new line and `+ 'more'` extends the last. */
  text(): string {
    for (let text = ''; ;) {
      if (!this.atText) throw this.unexpected('text in quotation marks');
      text += this.next().value;
      if (this.accept('-')) text += '\n';
      else if (!this.accept('+')) return text;
    }
  }

  /** One item, or any number in parentheses. */
  list<T>(item: () => T): T[] {
    if (!this.accept('(')) return [item()];
    const items = [item()];
    while (!this.accept(')')) {
      if (this.atPeriod || this.atEnd) throw this.unexpected("')'");
      items.push(item());
    }
    return items;
  }

  /** Reads clauses, in any order, up to and including the period. */
  clauses(clauses: Clauses): void {
    this.someClauses(clauses);
    this.period(this.atPeriod ? [] : Object.keys(clauses).map((key) => keywordsOf(key)[0]));
  }

  /** Reads clauses for as long as one of these comes next. One that ends in `...` may be repeated. */
  someClauses(clauses: Clauses): void {
    const keys = Object.keys(clauses);
    const seen: string[] = [];
    while (!this.atPeriod || this.#goesOn(keys)) {
      const start = this.peek();
      const key = keys.find((each) => each[0] === start.value[0] && this.accept(...keywordsOf(each)));
      if (key === undefined) return;
      if (seen.includes(key)) throw this.twice(key.toUpperCase(), start);
      if (!key.endsWith('...')) seen.push(key);
      clauses[key](start);
    }
  }

  /** Consumes a period that only parts two clauses. */
  #goesOn(keys: readonly string[]): boolean {
    return (
      this.periodAfterClauses && keys.some((key) => this.at('.', ...keywordsOf(key))) && this.accept('.')
    );
  }

  twice(what: string, token: Token): IdmsError {
    return this.error(`${what} is given twice.`, token);
  }

  /** The tokens from `mark` on, as one line. */
  textFrom(mark: number): string {
    const end = this.mark();
    const words: string[] = [];
    this.reset(mark);
    while (this.mark() < end) {
      const { kind, value, text } = this.next();
      words.push(kind === 'word' ? value : text);
    }
    return words.join(' ');
  }

  unused(what: string): void {
    this.findings.unused.add(what);
  }
}

export function keywordsOf(key: string): string[] {
  return key.replace('...', '').split(' ');
}
