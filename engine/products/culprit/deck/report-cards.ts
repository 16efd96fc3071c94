/**
 * The cards that start with a report number. Their first columns are fixed:
 *
 *      0151*0200SALARY SZ=9 F$ HH 'PAY'
 *      nn                      the report
 *        t                     the type: 0 1 work, 3 title, 4 header, 5 detail, 6 total, 7 8 logic
 *         l                    the line, 1 to 8
 *          cccc                the column, or * and a relative column
 *              s               the spacing before the line
 */
import { notBuilt, type Span } from '../../../base/errors.js';
import { fault } from '../faults.js';
import { type Card, LAST_COLUMN } from './cards.js';
import { atLiteral, headings, literal, newName, operand, reference, subscriptOf } from './operands.js';
import { statement } from './process-cards.js';
import type {
  EditCard,
  LineType,
  Literal,
  ProcessCard,
  Program,
  ReportCards,
  SortKey,
  WorkCards,
} from './syntax.js';
import { type Token, Tokens } from './tokens.js';

const TYPE_LETTERS: Readonly<Record<string, string>> = {
  W: '0',
  T: '3',
  H: '4',
  D: '5',
  S: '6',
  I: '7',
  B: '8',
};
const LINE_TYPES: Readonly<Record<string, LineType>> = { 4: 'header', 5: 'detail', 6: 'total' };
const FORMAT = /^F[\dN*$CFDSRM-]$/;
const MOST_KEYS = 20;

/** Of characters in the card's fixed part, counted from its first. */
function spanAt({ span }: Card, at: number, length = 1): Span {
  return { line: span.line, column: span.column + at, length };
}

export function reportCard(card: Card, report: ReportCards, program: Program): void {
  const text = card.pieces[0].text.toUpperCase();
  const type = TYPE_LETTERS[text[2]] ?? text.charAt(2);
  if (text.startsWith('SORT', 2)) sortCard(card, report);
  else if (text.startsWith('OUT', 2)) outputCard(card, report, program);
  else if (type === '0' || type === '1') workCard(card, report.work);
  else if (type === '3') titleCard(card, report);
  else if (type === '7') processCard(card, report.inputLogic);
  else if (type === '8') processCard(card, report.breakLogic);
  else if (type in LINE_TYPES) report.edits.push(editCard(card, LINE_TYPES[type]));
  else {
    const hint = 'The type follows the report number with no blank: 0, 1, 3, 4, 5, 6, 7, 8, SORT or OUTPUT.';
    fault('This is not a type of card.', spanAt(card, 2), hint);
  }
}

function titleCard(card: Card, report: ReportCards): void {
  const { text, column } = card.pieces[0];
  const title = text.slice(3).trim().replaceAll('\t', ' ');
  if (card.pieces.length > 1) fault('A title cannot be continued.', card.span);
  if (report.title !== undefined) fault(`Report ${report.number} already has a title.`, card.span);
  if (title === '' || title.length > 50 || column + text.length - 1 > LAST_COLUMN)
    fault('A title has 1 to 50 characters, and ends by column 72.', card.span);
  report.title = title;
}

function outputCard(card: Card, report: ReportCards, program: Program): void {
  const tokens = new Tokens(card, 2);
  tokens.expect('OUTput');
  if (report.output !== undefined) fault(`Report ${report.number} already has an OUTPUT card.`, card.span);
  const output: NonNullable<ReportCards['output']> = (report.output = {});
  const only = (lines: 'detail' | 'total') => (word: Token) => {
    if (output.only !== undefined) fault('A report is for details only or totals only, not both.', word.span);
    output.only = lines;
  };
  if (tokens.peek().kind === 'number') output.size = tokens.integer('the line size', 1, 32_767);
  if (tokens.peek().kind === 'number') program.ignored.add(`block size ${tokens.next().text}`);
  tokens.operands(
    {
      D: only('detail'),
      T: only('total'),
      'LP=': () => (output.pageLines = tokens.integer('the lines on a page', 1, 32_767)),
      'LT=': () => program.ignored.add(`LT=${tokens.expect('S', 'N')}`),
    },
    () => {
      const { text, span } = tokens.peek();
      if (/^(PS|IS|CARD|NS|UM|DD)$/.test(text)) throw notBuilt(`Output to a file (${text})`, span);
      if (/^(SQL)?TABLE$/.test(text)) throw notBuilt(`Output to a table (${text}=)`, span);
      return false;
    },
  );
}

function sortCard(card: Card, report: ReportCards): void {
  if (report.sort !== undefined) fault(`Report ${report.number} already has a SORT card.`, card.span);
  const tokens = new Tokens(card, 6);
  const keys: SortKey[] = [];
  let sorted = true;
  while (!tokens.done) {
    if (tokens.accept('NOSORT')) sorted = false;
    else {
      const field = reference(tokens);
      let order = tokens.accept('A', 'D');
      const breakCode = tokens.accept('1', '0', '-', '+')?.text;
      order ??= tokens.accept('A', 'D');
      if (tokens.peek().kind === 'number') tokens.fail('a break code: 1, 0, - or +');
      const key = { field, breakCode, descending: order?.text === 'D', span: field.span };
      if (keys.push(key) > MOST_KEYS) fault(`A SORT card has at most ${MOST_KEYS} keys.`, field.span);
    }
  }
  if (keys.length === 0) tokens.fail('a field to sort by');
  report.sort = { keys, sorted };
}

/** Types 0, 1 and 15, of a report or of GW. */
export function workCard(card: Card, work: WorkCards): void {
  const { text } = card.pieces[0];
  if (!/^..[01W]/i.test(text)) fault('GW is followed by 0, 1 or 15, with no blank.', spanAt(card, 2));
  if (/^..15\s/.test(text)) impliedCard(new Tokens(card, 4), work);
  else fieldsCard(new Tokens(card, 3), text[2] === '1', work);
}

function fieldsCard(tokens: Tokens, renewed: boolean, work: WorkCards): void {
  do {
    const { name, subscript: count, record, level, span } = newName(tokens);
    if (typeof count === 'object' || (count ?? 0) > 32_767 || (record ?? level) !== undefined)
      fault('A work field is NAME, or NAME.n for 0 to 32,767 occurrences.', span);
    let decimals: number | undefined;
    const initial: Literal[] = [];
    while (atLiteral(tokens) || (tokens.is('DP') && decimals === undefined)) {
      if (!tokens.accept('DP')) initial.push(literal(tokens));
      else {
        tokens.expect('=');
        decimals = tokens.integer('the decimal places', 0, 31);
      }
    }
    work.fields.push({ name, renewed, count, decimals, initial, span });
  } while (!tokens.done);
}

function impliedCard(tokens: Tokens, work: WorkCards): void {
  if (tokens.accept('GROUP')) {
    const { text: id, span } = tokens.next();
    if (tokens.done) tokens.fail('a group id and a subscript');
    const subscript = tokens.next();
    work.implied.push({ kind: 'group', id, subscript: subscriptOf(subscript.text, subscript.span), span });
  } else {
    const { name, span } = newName(tokens);
    const base = reference(tokens);
    if (base.subscript === undefined)
      fault(`${base.name} needs the subscript that ${name} implies.`, base.span);
    const increment = tokens.done ? 0 : tokens.integer('an increment', 1, 4095);
    work.implied.push({ kind: 'alias', name, base, increment, span });
  }
  tokens.end();
}

function processCard(card: Card, logic: ProcessCard[]): void {
  const number =
    /^(\d{3}| \d\d(?!\d)| {2}\d(?!\d)|\d\d?(?=\s|$))?/.exec(card.pieces[0].text.slice(3))?.[0] ?? '';
  // The label counts even if the statement is faulty, so that branches to it are not faults too.
  const process: ProcessCard = { label: number === '' ? undefined : Number(number), span: card.span };
  logic.push(process);
  const tokens = new Tokens(card, 3 + number.length);
  if (!tokens.done) process.statement = statement(tokens);
}

function editCard(card: Card, type: LineType): EditCard {
  const text = card.pieces[0].text.toUpperCase();
  const example = `${text.slice(0, 3)}10010 is line 1, column 10; ${text.slice(0, 3)}1*010 is a relative column.`;
  if (!/^...[1-8]/.test(text)) fault('A line number, 1 to 8, follows the type.', spanAt(card, 3), example);
  if (/\sCOLUMN\s*=\s*\d{5}/.test(text)) throw notBuilt('Output to a file (COLUMN=)', card.span);
  const place = /^(?=[* \d][ \d]{2}\d)\*? *\d+?(?<=^.{4})|^\*?\d{1,3}(?=\s)/.exec(text.slice(4))?.[0];
  if (place === undefined) fault('A column follows the line number.', spanAt(card, 4, 4), example);
  const after = 4 + place.length;
  const spacing = /^[^\s'‘]/.exec(text.slice(after))?.[0] ?? '';
  if (!/^[\d+ABCVW-]?$/.test(spacing)) {
    const hint = 'Column 10 is blank, 0 or - to skip lines, + to overprint, or 1 for a new page.';
    fault(`${spacing} is not a spacing code.`, spanAt(card, after), hint);
  }
  const tokens = new Tokens(card, after + spacing.length);
  const [line, column, relative] = [Number(text[3]), Number(place.replace('*', '')), place.startsWith('*')];
  const { span } = tokens.peek();
  const edit: EditCard = { type, line, column, relative, spacing, value: operand(tokens), span };
  const heading = (word: Token): void => {
    if (edit.heading !== undefined) fault('A field has one of HR, HF and HH.', word.span);
    edit.heading = word.text === 'HR' || word.text === 'HF' ? word.text : headings(tokens);
  };
  tokens.operands(
    {
      'SZ=': () => (edit.size = tokens.integer('a size', 1, 32_760)),
      'DP=': () => (edit.decimals = tokens.integer('the decimal places', 0, 14)),
      HR: heading,
      HF: heading,
      HH: heading,
    },
    () => format(tokens, edit),
  );
  return edit;
}

function format(tokens: Tokens, edit: EditCard): boolean {
  const { kind, text, span } = tokens.peek();
  if (kind !== 'word' || !/^F.$/.test(text)) return false;
  if (/^F[PZBUW]$/.test(text)) throw notBuilt(`Format ${text}, which is for output to a file,`, span);
  const codes = 'The codes are F0 to F9, FN, F*, F$, FC, F-, FF, FD, FS, FR and FM.';
  if (!FORMAT.test(text)) fault(`${text} is not a format code.`, span, codes);
  if (edit.format !== undefined) fault('A field has one format code.', span);
  edit.format = tokens.next();
  if (text === 'FM') edit.mask = tokens.take('text', 'a mask in quotes');
  return true;
}
