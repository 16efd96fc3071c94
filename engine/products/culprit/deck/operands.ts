/** The grammar that several cards share: names, literals, field references and conditions. */
import { Decimal, MAX_DIGITS } from '../../../base/decimal.js';
import { notBuilt, type Span } from '../../../base/errors.js';
import { fault } from '../faults.js';
import type { Comparison, Condition, Literal, Operand, Reference } from './syntax.js';
import type { Tokens } from './tokens.js';

export const DEEPEST = 32;
const MOST_TESTS = 32;

/** The words that a card could not tell from a field of the same name. */
const RESERVED = (
  'AND OR IF EOF LEVL PAGE DATE TO WHEN BUFFER NUMERIC GROUP ELMNT NOSORT COMPUTE MOVE CONVERT PERFORM ' +
  'RETURN CALL PICK UNPICK TAKE RELS DROP HEAD STOP STOP-RUN STOP-RPT DB-EXIT EQ NE GT LT GE LE'
).split(' ');

const COMPARISONS: Readonly<Record<Comparison, readonly string[]>> = {
  EQ: ['EQ', 'E', '='],
  NE: ['NE', 'N', '#', '<>'],
  GT: ['GT', 'H', '>'],
  LT: ['LT', 'L', '<'],
  GE: ['GE', '>=', '=>'],
  LE: ['LE', '<=', '=<'],
};

function checkName(name: string, span: Span): string {
  if (name === 'M*ID' || /^(?=.*[A-Z#$@])(?!-)[\w#$@-]{1,32}(?<!-)$/.test(name)) return name;
  const hint = /[+*/]/.test(name) ? 'An operator needs a blank on each side.' : undefined;
  return fault(`${name} is not a name: up to 32 letters, digits, #, $, @ and inner hyphens.`, span, hint);
}

/** Whether it is one of Culprit's own words. With a record or a level after it, it is an element of that name. */
export function isWord(operand: Operand, word: string): boolean {
  return (
    operand.kind === 'reference' && operand.name === word && (operand.record ?? operand.level) === undefined
  );
}

/** The name that a card defines. */
export function newName(tokens: Tokens): Reference {
  const name = reference(tokens);
  if (RESERVED.includes(name.name))
    fault(`${name.name} is a reserved word, so it cannot name a field.`, name.span);
  return name;
}

export function subscriptOf(text: string, span: Span): number | Reference {
  return /^\d+$/.test(text) ? Number(text) : { kind: 'reference', name: checkName(text, span), span };
}

export function reference(tokens: Tokens): Reference {
  const { text, span } = tokens.take('word', 'a field name');
  const [name, ...subscripts] = text.split('.');
  let record: string | undefined;
  let level: number | undefined;
  if (subscripts.length === 0 && tokens.accept('(')) {
    if (tokens.is('KEYFILE')) throw notBuilt('KEYFILE', tokens.peek().span);
    if (tokens.is('OF', 1)) throw notBuilt('Reading a logical record', tokens.peek(1).span);
    if (tokens.peek().kind === 'word') record = tokens.next().text;
    if (!tokens.is(')')) level = tokens.integer('a record name or a level', 1, 255);
    tokens.expect(')');
    if (tokens.peek().kind !== 'text' && tokens.peek().text.startsWith('.'))
      subscripts.push(...tokens.next().text.split('.').slice(1));
  }
  if (subscripts.length > 1) fault('A field takes one subscript.', span);
  if (subscripts[0] === '') fault('A subscript must follow the point.', span);
  const subscript = subscripts.length === 0 ? undefined : subscriptOf(subscripts[0], span);
  return { kind: 'reference', name: checkName(name, span), record, level, subscript, span };
}

export function atLiteral(tokens: Tokens): boolean {
  return ['text', 'hex', 'number'].includes(tokens.peek().kind);
}

export function literal(tokens: Tokens): Literal {
  if (!atLiteral(tokens)) tokens.fail('a number or a literal in quotes');
  const { kind, text, span } = tokens.next();
  if (kind === 'text' || kind === 'hex') return { kind, text, span };
  const value = Decimal.parse(text);
  if (value === undefined || Math.max(value.digits, value.scale) > MAX_DIGITS)
    fault('A number has at most 31 digits.', span);
  return { kind: 'number', value, text, span };
}

export function operand(tokens: Tokens): Operand {
  if (atLiteral(tokens)) return literal(tokens);
  return tokens.peek().kind === 'word' ? reference(tokens) : tokens.fail('a field name or a literal');
}

/** The texts of auto-headers. */
export function headings(tokens: Tokens): string[] {
  const { span } = tokens.peek();
  const texts = [tokens.take('text', 'a heading in quotes').text];
  while (tokens.peek().kind === 'text') texts.push(tokens.next().text);
  if (texts.length > 8 || texts.join('').length > 90)
    fault('A heading has at most 8 literals, and 90 characters in all.', span);
  return texts;
}

export function comparisonAt(tokens: Tokens, ahead = 0): Comparison | undefined {
  return (Object.keys(COMPARISONS) as Comparison[]).find((op) => tokens.is(COMPARISONS[op], ahead));
}

/** `first` is its first operand, if the caller has had to read that. AND binds before OR. */
export function condition(tokens: Tokens, first?: Operand): Condition {
  let tests = 0;
  const joined = (kind: 'and' | 'or', part: () => Condition): Condition => {
    const parts = [part()];
    while (tokens.accept(kind.toUpperCase())) parts.push(part());
    return parts.length === 1 ? parts[0] : { kind, parts };
  };
  const either = (depth: number): Condition => joined('or', () => joined('and', () => primary(depth)));
  const primary = (depth: number): Condition => {
    const { span } = tokens.peek();
    if (depth > DEEPEST) fault(`Parentheses nest at most ${DEEPEST} deep.`, span);
    const given = tests === 0 ? first : undefined;
    if (given === undefined && tokens.accept('(')) {
      const inner = either(depth + 1);
      tokens.expect(')');
      return inner;
    }
    if (++tests > MOST_TESTS) fault(`A condition has at most ${MOST_TESTS} tests.`, span);
    return test(tokens, given ?? operand(tokens));
  };
  return either(0);
}

function test(tokens: Tokens, left: Operand): Condition {
  const op = comparisonAt(tokens) ?? tokens.fail('a comparison: EQ, NE, GT, LT, GE or LE');
  const { span } = tokens.next();
  const wanted = op === 'EQ';
  const eof = isWord(left, 'EOF');
  if (!eof && !tokens.is(['(', 'NUMERIC'])) return { kind: 'compare', left, op, right: operand(tokens) };
  if (op !== 'EQ' && op !== 'NE') fault('A list, a range, NUMERIC and EOF are tested with EQ or NE.', span);
  if (eof) return { kind: 'eof', wanted, span: left.span };
  if (tokens.accept('NUMERIC')) {
    if (left.kind !== 'reference') fault('NUMERIC tests a field, not a literal.', left.span);
    return { kind: 'numeric', field: left, wanted };
  }
  const parts: Condition[] = [];
  tokens.expect('(');
  do {
    const right = operand(tokens);
    if (tokens.accept('TO')) {
      const low: Condition = { kind: 'compare', left, op: wanted ? 'GE' : 'LT', right };
      const high: Condition = { kind: 'compare', left, op: wanted ? 'LE' : 'GT', right: operand(tokens) };
      parts.push({ kind: wanted ? 'and' : 'or', parts: [low, high] });
    } else parts.push({ kind: 'compare', left, op, right });
    if (tokens.done) tokens.expect(')');
  } while (!tokens.accept(')'));
  return { kind: wanted ? 'or' : 'and', parts };
}
