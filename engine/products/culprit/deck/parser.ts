/** Sorts a deck's cards into a program. Cards may come in any order, except that REC and SELECT follow their INPUT. */
import { notBuilt } from '../../../base/errors.js';
import { nearestName } from '../../../base/names.js';
import { fault, type Faults } from '../faults.js';
import type { Card, Deck } from './cards.js';
import { databaseCard, inputCard, keyCard, pathCard, recCard, selectCard } from './input-cards.js';
import { defaultProfile, profileCard } from './profile-card.js';
import { reportCard, workCard } from './report-cards.js';
import type { InputCard, Program, ReportCards } from './syntax.js';
import { Tokens } from './tokens.js';

const CARD_NAMES = ['INPUT', 'REC', 'SELECT', 'BYPASS', 'PATH', 'KEY', 'PROFILE', 'DATABASE'];
/** Cards that are not built, and without which the rest of the deck cannot be judged. */
const UNBUILT = /^(=(COPY|MACRO|MEND|DROP|CHANGE)|USE|DEFAULT|KEYFILE|SQL|RESTART|[A-Z]?REPORT(?==))\b/;

export function parse(deck: Deck, faults: Faults): Program {
  const program: Program = {
    profile: defaultProfile(),
    unlisted: [],
    inputs: [],
    paths: [],
    keys: [],
    globalWork: { fields: [], implied: [] },
    reports: new Map(),
    spoiled: new Set(),
    unreadable: false,
    ignored: new Set(),
  };
  for (const card of deck.cards) {
    const text = card.pieces[0].text.toUpperCase();
    const read = faults.attempt(() => (parseCard(card, text, program), true), card.span);
    if (read) continue;
    // What follows copied code is in the language of its clauses, and may depend on what it would bring in.
    if (/^(=|USE\b)/.test(text)) return { ...program, unreadable: true };
    spoil(card, text, program);
  }
  return program;
}

function parseCard(card: Card, text: string, program: Program): void {
  const { span } = card;
  const unbuilt = UNBUILT.exec(text)?.[0];
  if (unbuilt !== undefined) throw notBuilt(`The ${unbuilt} card`, { ...span, length: unbuilt.length });
  if (text.startsWith('//'))
    fault('The only JCL that a cell takes is //SYS010 DD *, before in-stream data.', span);
  if (/^\d\d/.test(text)) reportCard(card, reportOf(card, program), program);
  else if (text.startsWith('GW')) workCard(card, program.globalWork);
  else if (text.startsWith('PATH')) program.paths.push(pathCard(card));
  else namedCard(card, program);
}

/** The cards that start with a word of their own. */
function namedCard(card: Card, program: Program): void {
  const { span } = card;
  const tokens = new Tokens(card);
  const word = tokens.peek();
  const input = (): InputCard =>
    program.inputs.at(-1) ?? fault(`${word.text} must follow the INPUT card that it describes.`, word.span);
  if (tokens.accept('INput')) program.inputs.push(inputCard(tokens, span, program));
  else if (tokens.accept('REC')) recCard(tokens, span, input());
  else if (tokens.accept('SELect', 'BYPass'))
    input().selects.push(selectCard(tokens, span, word.text.startsWith('B')));
  else if (tokens.accept('KEY')) program.keys.push(keyCard(tokens, span));
  else if (tokens.accept('PROfile')) profileCard(tokens, program);
  else if (tokens.accept('DATABASE')) databaseCard(tokens, program);
  else if (tokens.accept('PARAM')) {
    tokens.expect('=');
    const choice = tokens.expect('LIST', 'NOLIST', 'EJECT');
    const open = program.unlisted.find(({ to }) => to === Infinity);
    if (choice === 'EJECT') program.ignored.add('PARAM=EJECT');
    else if (choice === 'NOLIST' && open === undefined)
      program.unlisted.push({ from: span.line, to: Infinity });
    else if (choice === 'LIST' && open !== undefined) open.to = span.line;
    tokens.end();
  } else {
    const nearest = nearestName(word.text, CARD_NAMES);
    const hint = nearest
      ? `Did you mean ${nearest}?`
      : "A report's cards start with its two-digit number: 01SORT.";
    fault(`${word.text} is not a kind of card.`, word.span, hint);
  }
}

function reportOf({ pieces, span }: Card, { reports }: Program): ReportCards {
  const number = pieces[0].text.slice(0, 2);
  const report = reports.get(number) ?? {
    number,
    work: { fields: [], implied: [] },
    edits: [],
    inputLogic: [],
    breakLogic: [],
    incomplete: false,
    span: { ...span, length: 2 },
  };
  reports.set(number, report);
  return report;
}

/** Notes what a faulty card might have defined, so that one fault is not reported again at every use. */
function spoil({ pieces, span }: Card, text: string, program: Program): void {
  const report = program.reports.get(text.slice(0, 2));
  if (/^\d\d[378TIB]|^\d\dOUT|^(SEL|BYP|PRO|KEY\b|DATABASE|PARAM)/.test(text)) return;
  if (report !== undefined && !/^\d\d[01W]/.test(text)) report.incomplete = true;
  else if (/^(\d\d|GW|REC\b)/.test(text)) {
    const words = pieces.map((piece) => piece.text.toUpperCase()).join(' ');
    for (const word of words.slice(3).match(/[\w-]+/g) ?? []) program.spoiled.add(word);
  } else {
    program.unreadable = true;
    program.inputs.push({ format: 'F', matchKeys: [], recs: [], groups: [], selects: [], span });
  }
}
