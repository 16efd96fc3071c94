/**
 * Lines of text to cards. On a punched card column 1 is blank, columns 2 to 72 are read, and 73 to 80 hold an
 * id. People type less strictly, so a card here starts at its first character, wherever that is.
 *
 *     $ a comment
 *      01510010 NAME SZ=20       a card
 *     *         HH 'NAME'        its continuation
 *     //SYS010 DD *              in-stream data, as in JCL, up to a line of a slash and a star
 */
import type { Span } from '../../../base/errors.js';
import { splitLines } from '../../../base/text.js';
import type { Faults } from '../faults.js';

export const LAST_COLUMN = 72;
const CARD_WIDTH = 80;

/** The part of one line that is to be read. */
export interface Piece {
  readonly text: string;
  readonly line: number;
  /** Of the text's first character. */
  readonly column: number;
}

export interface Card {
  /** The first line, and then its continuations without their `*`. */
  readonly pieces: readonly Piece[];
  /** The words that start with `$` and yet begin no comment. */
  readonly dollarNames: ReadonlySet<string>;
  readonly span: Span;
}

export interface InStream {
  readonly lines: string[];
  readonly span: Span;
}

export interface Deck {
  readonly cards: readonly Card[];
  /** Every line that is a card or a comment, as typed. */
  readonly typed: readonly Piece[];
  /** By DD name. */
  readonly data: ReadonlyMap<string, InStream>;
}

export function readDeck(source: string, faults: Faults, dollarNames: Card['dollarNames']): Deck {
  const cards: (Card & { pieces: Piece[] })[] = [];
  const typed: Piece[] = [];
  const data = new Map<string, InStream>();
  let stream: InStream | undefined;
  for (const [index, raw] of splitLines(source).entries()) {
    const line = index + 1;
    const dd = /^\s*\/\/(\w+)\s+DD\s+\*\s*$/i.exec(raw)?.[1].toUpperCase();
    const whole = { line, column: 1, length: raw.length };
    if (dd !== undefined) {
      if (data.has(dd)) faults.error({ message: `The data of ${dd} is given twice.`, span: whole });
      data.set(dd, (stream = { lines: [], span: whole }));
    } else if (/^\s*\/\*\s*$/.test(raw)) stream = undefined;
    else if (stream !== undefined) stream.lines.push(raw);
    else if (raw.trim() !== '') {
      typed.push({ text: raw, line, column: 1 });
      const kept = withoutId(raw.replace(/[^\S\t]/g, ' ').trimEnd(), line, faults);
      const text = kept.trimStart();
      const column = kept.length - text.length + 1;
      const span = { line, column, length: text.length };
      if (/^(\d\d)?\$|^$/.test(text)) continue;
      if (!text.startsWith('*')) cards.push({ pieces: [{ text, line, column }], dollarNames, span });
      else if (cards.at(-1)?.pieces.push({ text: text.slice(1), line, column: column + 1 }) === undefined) {
        const hint = 'A comment starts with $.';
        faults.error({ message: 'A * continues a card, and there is none before it.', span, hint });
      }
    }
  }
  return { cards, typed, data };
}

/** Drops columns 73 to 80 if they hold an id. Anything else there is left, for the tokenizer to refuse. */
function withoutId(text: string, line: number, faults: Faults): string {
  const [card, id] = [text.slice(0, LAST_COLUMN), text.slice(LAST_COLUMN)];
  if (id === '' || text.length > CARD_WIDTH) return text;
  if (/^[A-Z\d]{4}\d{4}$/i.test(id)) return card.trimEnd();
  if (!card.endsWith('  ') || !/^ *[A-Z\d-]+$/i.test(id)) return text;
  if (!/\d$/.test(id)) {
    const span = { line, column: LAST_COLUMN + 1, length: id.length };
    faults.warn(`${id.trim()} is in columns 73 to 80, so it is taken as the card's id.`, span, 'urgent');
  }
  return card.trimEnd();
}
