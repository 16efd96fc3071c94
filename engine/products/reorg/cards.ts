/**
 * The parameter cards. A statement is a verb and then phrases, with commas between them; a comma at the end of
 * a card continues it. Checking goes on to the last card, so that one run shows the faults of every statement.
 *
 *     PROCESS, OLDSUB=EMPSS01, NEWSUB=EMPSS01
 *     COPY, AREA=EMP-DEMO-REGION,
 *           PRIORITY=((EMPLOYEE,EMPOSITION),CALC)
 */
import { type Diagnostic, IdmsError, type Span } from '../../base/errors.js';
import { listOf, suggestion } from '../../base/names.js';
import { type Lexicon, Scanner, type Token } from '../../base/scanner.js';
import { splitLines } from '../../base/text.js';

const PHRASES = {
  PROCESS: (
    'OLDSUBschema NEWSUBschema OLDDMCL NEWDMCL OLDDBName NEWDBName RPT RESTART STOPAFTER DSPLYINT ' +
    'INFOROUTE REPLYROUTE TSOUSERS BLOCKNUM SORTFLAG SORTSIZE FSBUFFERS'
  ).split(' '),
  COPY: ['AREA', 'PRIORITY', 'TARGETROOT', 'PAGERESERVE'],
  NOSWEEP: ['AREA'],
};
export type Verb = keyof typeof PHRASES;

const SHORT_FORMS = new Map([
  ['OLD', 'OLDSUB'],
  ['NEW', 'NEWSUB'],
]);
const LISTS = ['PRIORITY', 'TSOUSERS'];
const MOST_IN_SUBLIST = 10;
const LEXICON: Lexicon = { skip: /[^\S\n]+/y, word: /[\w#$@-]+/y, number: /\d+/y };
/** Columns 73 to 80 of a numbered deck. */
const SEQUENCE_NUMBER = /^(.{71}[ ,])\w{0,4}\d{4,8}$/;

export interface Phrase {
  readonly keyword: Token;
  /** A list has an item for each name or sublist. A single value is one item of one token. */
  readonly items: readonly (readonly Token[])[];
}

export interface Statement {
  readonly verb: Verb;
  readonly span: Span;
  /** By keyword, as the syntax spells it. */
  readonly phrases: ReadonlyMap<string, Phrase>;
}

export interface Card {
  readonly text: string;
  readonly kind: 'statement' | 'continuation' | 'comment' | 'blank';
}

export interface Deck {
  readonly cards: readonly Card[];
  readonly statements: readonly Statement[];
  readonly faults: readonly Diagnostic[];
}

export function fault(code: string | undefined, message: string, span?: Span, hint?: string): IdmsError {
  return new IdmsError({ code, message, span, hint });
}

export function readDeck(source: string, note: (text: string) => void): Deck {
  const lines = splitLines(source).map((line) => line.replace(/\s/g, ' ').trimEnd());
  const texts = lines.map((line) =>
    line.length === 80 ? line.replace(SEQUENCE_NUMBER, '$1').trimEnd() : line,
  );
  const cards: Card[] = [];
  /** Each statement's text, after enough line feeds to keep its line numbers. */
  const sources: string[] = [];
  const faults: Diagnostic[] = [];
  let open: Span | undefined;
  let lastLine = 0;
  const unfinished = (span: Span): void => {
    const message = 'This card ends with a comma, but no card continues it.';
    faults.push({ code: 'NKWP007E', message, span, hint: 'Take the comma away.' });
    sources.pop();
  };
  for (const [i, text] of texts.entries()) {
    if (/^ *(\*|$)/.test(text)) {
      cards.push({ text, kind: text === '' ? 'blank' : 'comment' });
      continue;
    }
    if (open !== undefined && /^ *(PROCESS|COPY|NOSWEEP) *, *\w+ *=/i.test(text)) {
      unfinished(open);
      open = undefined;
    }
    cards.push({ text, kind: open === undefined ? 'statement' : 'continuation' });
    if (open === undefined) sources.push('\n'.repeat(i) + text);
    else sources[sources.length - 1] += '\n'.repeat(i - lastLine) + text;
    open = text.endsWith(',') ? { line: i + 1, column: text.length, length: 1 } : undefined;
    lastLine = i;
  }
  if (open !== undefined) unfinished(open);
  if (texts.some((text, i) => text !== lines[i]))
    note('Columns 73 to 80 hold sequence numbers, which were skipped.');
  if (cards.some(({ text, kind }) => kind !== 'comment' && text.length > 72))
    note('A card goes past column 72, where the mainframe stops reading. Here all of it was read.');

  const statements: Statement[] = [];
  for (const text of sources) {
    try {
      statements.push(readStatement(new Scanner(text, LEXICON)));
    } catch (error) {
      if (!(error instanceof IdmsError)) throw error;
      faults.push(...error.withDefaults({ code: 'NKWP096E' }).diagnostics);
    }
  }
  return { cards, statements, faults };
}

/** The keyword that a word is, or is the start of. Small letters are the optional end of a long spelling. */
export function keywordOf(token: Token, keywords: readonly string[], code: string, what: string): string {
  const usual = (keyword: string): string => keyword.replace(/[a-z]+$/, '');
  const word = token.kind === 'word' ? token.value : '?';
  const found = keywords.filter((keyword) => keyword.toUpperCase().startsWith(word)).map(usual);
  const meant = found.length === 1 ? found[0] : found.find((each) => each === SHORT_FORMS.get(word));
  if (meant !== undefined) return meant;
  if (found.length > 1) throw fault(code, `${word} could be ${listOf(found, 'or')}.`, token.span);
  throw fault(
    code,
    `${token.text} is not ${what}.`,
    token.span,
    suggestion(token.value, keywords.map(usual)),
  );
}

function skipLineEnds(scanner: Scanner): void {
  while (scanner.peek().kind === 'newline') scanner.next();
}

function acceptComma(scanner: Scanner): boolean {
  const found = scanner.accept(',');
  skipLineEnds(scanner);
  return found;
}

function readStatement(scanner: Scanner): Statement {
  skipLineEnds(scanner);
  const first = scanner.next();
  if (['DISPLAY', 'SET', 'STOP', 'CANCEL'].includes(first.value)) {
    const hint = 'A long run shows its progress by itself, and interrupting the kernel cancels it.';
    throw fault(
      'NKWP001E',
      `${first.value} is a console command, which is not built in this release.`,
      first.span,
      hint,
    );
  }
  const verb = keywordOf(first, Object.keys(PHRASES), 'NKWP001E', 'a statement of Reorg') as Verb;
  const phrases = new Map<string, Phrase>();
  while (!scanner.atEnd) {
    if (!acceptComma(scanner)) {
      const { text, span } = scanner.peek();
      const hint =
        text === '.'
          ? 'A card takes no period. An area is named alone, and OLDDBN= names its segment.'
          : undefined;
      throw fault(
        'NKWP010E',
        `Expected a comma or the end of the statement, but found ${text === '.' ? 'a period' : text}.`,
        span,
        hint,
      );
    }
    const keyword = scanner.next();
    if (keyword.kind === 'symbol')
      throw fault('NKWP012E', `A keyword is missing before '${keyword.text}'.`, keyword.span);
    const name = keywordOf(keyword, PHRASES[verb], 'NKWP011E', `a parameter of ${verb}`);
    if (phrases.has(name)) throw fault('NKWP002E', `${name} is given twice.`, keyword.span);
    phrases.set(name, { keyword, items: readItems(scanner, name, keyword) });
  }
  return { verb, span: first.span, phrases };
}

function readItems(scanner: Scanner, name: string, keyword: Token): Token[][] {
  if (name === 'TARGETROOT') {
    if (scanner.at('=')) throw fault('NKWP009E', 'TARGETROOT takes no value.', scanner.peek().span);
    return [];
  }
  if (!scanner.accept('=')) throw fault('NKWP003E', `${name} needs an equal sign and a value.`, keyword.span);
  if (!LISTS.includes(name) || !scanner.at('(')) return [[readValue(scanner, name)]];
  return readList(scanner, () => {
    const { span } = scanner.peek();
    if (name !== 'PRIORITY' || !scanner.at('(')) return [readValue(scanner, name)];
    if (scanner.at('(', ')')) throw fault('NKWP024E', 'A sublist needs at least one record name.', span);
    const sublist = readList(scanner, () => readValue(scanner, name));
    if (sublist.length <= MOST_IN_SUBLIST) return sublist;
    throw fault('NKWP027E', `A sublist takes at most ${MOST_IN_SUBLIST} record names.`, span);
  });
}

function readList<T>(scanner: Scanner, readItem: () => T): T[] {
  const { span } = scanner.expect('(');
  const items = [readItem()];
  while (acceptComma(scanner)) items.push(readItem());
  if (scanner.accept(')')) return items;
  if (scanner.atEnd) throw fault('NKWP005E', 'This parenthesis is not closed.', span);
  throw fault('NKWP005E', `Expected a comma or ')', but found ${scanner.peek().text}.`, scanner.peek().span);
}

function readValue(scanner: Scanner, name: string): Token {
  const token = scanner.next();
  if (token.kind === 'word' || token.kind === 'number') return token;
  if (token.kind === 'end' || token.value === ',' || token.value === ')')
    throw fault('NKWP018E', `A value of ${name} is missing.`, token.span);
  throw fault('NKWP009E', `${name} takes a plain name or number, not ${token.text}.`, token.span);
}
