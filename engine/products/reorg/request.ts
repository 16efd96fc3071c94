/** What the cards ask for, checked as far as it can be without looking at any definition. */
import { type Diagnostic, IdmsError, notBuilt, type Span } from '../../base/errors.js';
import { listOf } from '../../base/names.js';
import type { Token } from '../../base/scanner.js';
import { type Deck, fault, keywordOf, type Statement } from './cards.js';
import { STEPS } from './results.js';

/** The names of one of the two layouts. */
export interface Side {
  readonly subschema: Token;
  readonly dmcl: Token | undefined;
  readonly segment: Token | undefined;
}

export interface Copy {
  readonly area: Token;
  /** Highest first. The names of one item share a rank. */
  readonly priority: readonly (readonly Token[])[];
  readonly targetRoot: boolean;
  readonly reserve: number;
  readonly reserveSpan: Span | undefined;
}

export interface Request {
  readonly old: Side;
  readonly next: Side;
  readonly showProgress: boolean;
  readonly copies: readonly Copy[];
  readonly noSweeps: readonly Token[];
}

const MOST_PRIORITIES = 500;
const MAINFRAME_ONLY = ['INFOROUTE', 'REPLYROUTE', 'TSOUSERS', 'SORTFLAG', 'SORTSIZE', 'BLOCKNUM'];

/** Throws one error for all the faults, in the order of their cards, if there are any. */
export function refuse(faults: readonly Diagnostic[]): void {
  const distinct = [...new Map(faults.map((each) => [JSON.stringify(each), each])).values()];
  const [first, ...more] = distinct.sort((a, b) => (a.span?.line ?? 0) - (b.span?.line ?? 0));
  if (first !== undefined) throw new IdmsError(first, ...more);
}

export function readRequest(deck: Deck, note: (text: string) => void): Request {
  const faults = [...deck.faults];
  const copies: Copy[] = [];
  const noSweeps: Token[] = [];
  const processes: Omit<Request, 'copies' | 'noSweeps'>[] = [];
  const areaOf = (statement: Statement): Token => {
    const area = required(statement, 'AREA');
    if (copies.some((copy) => copy.area.value === area.value))
      throw fault('PARM034E', `An earlier COPY names ${area.value}.`, area.span);
    if (noSweeps.some(({ value }) => value === area.value))
      throw fault('PARM041E', `An earlier NOSWEEP names ${area.value}.`, area.span);
    return area;
  };
  for (const [i, statement] of deck.statements.entries()) {
    const { verb, span } = statement;
    try {
      if (verb === 'PROCESS' && processes.length > 0)
        throw fault('PARM004E', 'A run has only one PROCESS.', span);
      if (verb !== 'PROCESS' && i === 0 && faults.length === 0)
        throw fault(
          'PARM005E',
          'The first statement must be PROCESS.',
          span,
          'PROCESS, OLDSUB=name, NEWSUB=name',
        );
      if (verb === 'PROCESS') processes.push(readProcess(statement, note));
      else if (verb === 'COPY') copies.push(readCopy(statement, areaOf(statement)));
      else noSweeps.push(areaOf(statement));
    } catch (error) {
      if (!(error instanceof IdmsError)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  refuse(faults);
  if (processes.length === 0)
    throw fault('PARM047E', 'There are no statements.', undefined, '%help reorg has an example.');
  if (copies.length === 0)
    throw fault(
      'PARM006E',
      'No area is to be copied.',
      deck.statements[0].span,
      'Add a card: COPY, AREA=name',
    );
  return { ...processes[0], copies, noSweeps };
}

function valueOf({ phrases }: Statement, name: string): Token | undefined {
  return phrases.get(name)?.items[0][0];
}

function required(statement: Statement, name: string): Token {
  const value = valueOf(statement, name);
  if (value === undefined) throw fault('NKWP015E', `${statement.verb} needs ${name}=name.`, statement.span);
  return value;
}

function numberOf(
  statement: Statement,
  name: string,
  least: number,
  most: number,
  code = 'NKWP009E',
): number | undefined {
  const token = valueOf(statement, name);
  if (token === undefined) return undefined;
  const value = token.kind === 'number' ? Number(token.value) : NaN;
  if (value >= least && value <= most) return value;
  throw fault(code, `${name} takes a number from ${least} to ${most}, not ${token.text}.`, token.span);
}

function choiceOf(statement: Statement, name: string, choices: readonly string[]): string | undefined {
  const token = valueOf(statement, name);
  return token && keywordOf(token, choices, 'NKWP009E', `a value of ${name}`);
}

function readProcess(
  statement: Statement,
  note: (text: string) => void,
): Omit<Request, 'copies' | 'noSweeps'> {
  const { phrases } = statement;
  const spanOf = (name: string): Span | undefined => phrases.get(name)?.keyword.span;
  for (const name of ['RPT', 'RESTART']) if (phrases.has(name)) throw notBuilt(name, spanOf(name));
  const stop = choiceOf(statement, 'STOPAFTER', ['CURRENT', ...STEPS.slice(1), 'EOR']) ?? 'EOR';
  if (stop !== 'EOR') throw notBuilt(`STOPAFTER=${stop}`, spanOf('STOPAFTER'));
  const timed = valueOf(statement, 'DSPLYINT')?.kind === 'number';
  const display = timed
    ? numberOf(statement, 'DSPLYINT', 1, 120)
    : choiceOf(statement, 'DSPLYINT', ['NO', 'REQUEST', 'STEP']);
  for (const name of ['INFOROUTE', 'REPLYROUTE']) {
    const route = numberOf(statement, name, 1, 16);
    if (route === 11) throw fault('PARM065E', 'Route code 11 takes no replies.', spanOf(name));
    if (route !== undefined && display === 'NO')
      throw fault('PARM064E', `${name} does not go with DSPLYINT=NO.`, spanOf(name));
  }
  if ((phrases.get('TSOUSERS')?.items.length ?? 0) > 10)
    throw fault('NKWP008E', 'TSOUSERS takes at most 10 users.', spanOf('TSOUSERS'));
  numberOf(statement, 'BLOCKNUM', 1, 32, 'PARM078E');
  numberOf(statement, 'SORTSIZE', 1, 99_999_999);
  choiceOf(statement, 'SORTFLAG', ['ALL', 'CRITICAL', 'NONE']);
  const [old, next] = ['OLD', 'NEW'].map((age) => ({
    subschema: required(statement, `${age}SUB`),
    dmcl: valueOf(statement, `${age}DMCL`),
    segment: valueOf(statement, `${age}DBN`),
  }));

  const idle = MAINFRAME_ONLY.filter((name) => phrases.has(name));
  if (idle.length > 0)
    note(`${listOf(idle, 'and')} ${idle.length > 1 ? 'have' : 'has'} no effect off the mainframe.`);
  if (timed || display === 'REQUEST')
    note(`DSPLYINT=${display} acts as STEP: progress is shown as the run goes.`);
  if (phrases.has('FSBUFFERS')) note('PARM080W FSBUFFERS is obsolete, and was passed over.');
  return { old, next, showProgress: display !== 'NO' };
}

function readCopy(statement: Statement, area: Token): Copy {
  const priority = statement.phrases.get('PRIORITY')?.items ?? [];
  const names = priority.flat();
  if (names.length > MOST_PRIORITIES)
    throw fault('NKWP008E', `PRIORITY takes at most ${MOST_PRIORITIES} names.`, names[MOST_PRIORITIES].span);
  const twice = names.find(({ value }, i) => names.findIndex((other) => other.value === value) < i);
  if (twice !== undefined)
    throw fault('NKWP019E', `${twice.value} is in the PRIORITY list twice.`, twice.span);
  return {
    area,
    priority,
    targetRoot: statement.phrases.has('TARGETROOT'),
    reserve: numberOf(statement, 'PAGERESERVE', 0, 32_764) ?? 0,
    reserveSpan: valueOf(statement, 'PAGERESERVE')?.span,
  };
}
