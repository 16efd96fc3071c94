/** The statements of type 7 and type 8 logic. There is no assignment sign: the result field comes last. */
import { notBuilt } from '../../../base/errors.js';
import { nearestName } from '../../../base/names.js';
import { fault } from '../faults.js';
import { comparisonAt, condition, DEEPEST, operand, reference } from './operands.js';
import type { Expression, Name, Operand, Operator, Statement } from './syntax.js';
import type { Tokens } from './tokens.js';

const OPERATORS: Readonly<Record<Operator, readonly string[]>> = {
  '+': ['+', 'ADD', 'A'],
  '-': ['-', 'MINUS', 'S'],
  X: ['X', 'TIMES'],
  '/': ['/', 'DIVIDE'],
};
const ALL_OPERATORS = Object.keys(OPERATORS) as Operator[];
const LINE_VERBS = ['PICK', 'UNPICK', 'TAKE', 'RELS', 'DROP'] as const;
const TARGETS = ['DROP', 'TAKE', 'RELS', 'HEAD', 'STOP', 'STOP-RUN', 'STOP-RPT'];
const VERBS = ['COMPUTE', 'IF', 'MOVE', 'CONVERT', 'PERFORM', 'RETURN', 'GOTO', ...LINE_VERBS, ...TARGETS];
const MOST_OPERATIONS = 200;

export function statement(tokens: Tokens): Statement {
  const result = bareStatement(tokens);
  tokens.end();
  return result;
}

function bareStatement(tokens: Tokens): Statement {
  const { text, span } = tokens.peek();
  // B, C and M are short verbs, unless an operator shows them to be fields.
  const operates = comparisonAt(tokens, 1) ?? operatorAt(tokens, ALL_OPERATORS, 1);
  const mayBeVerb = operates === undefined || /^(MOVE|COMPUTE)$/.test(text) || tokens.is('TO', 2);
  const verb = LINE_VERBS.find((each) => tokens.is(each));
  if (verb !== undefined) {
    tokens.next();
    return { kind: verb, lines: tokens.done && !verb.endsWith('PICK') ? [] : lineList(tokens) };
  }
  if (tokens.accept('CALL') || tokens.is(TARGETS) || isModule(text)) return target(tokens);
  if (tokens.accept('RETURN')) return { kind: 'RETURN', span };
  if (tokens.accept('PERFORM')) return { kind: 'PERFORM', span: tokens.peek().span, label: label(tokens) };
  if (tokens.accept('GOTO') ?? (mayBeVerb && tokens.accept('B'))) return target(tokens);
  if (tokens.is('CONVERT') || (mayBeVerb && tokens.is('Move'))) {
    const kind = tokens.next().text === 'CONVERT' ? 'CONVERT' : 'MOVE';
    const value = operand(tokens);
    tokens.accept('TO');
    if (/^ARG[1-9]$/.test(tokens.peek().text)) throw notBuilt('An argument for a module', tokens.peek().span);
    return { kind, value, result: reference(tokens) };
  }
  if (mayBeVerb && tokens.accept('Compute')) {
    const round = tokens.accept('ROUND', 'TRUNCate')?.text.startsWith('T') !== true;
    return computation(tokens, round);
  }
  if (tokens.accept('IF')) return { kind: 'if', condition: condition(tokens), then: target(tokens) };
  const first = operand(tokens);
  if (comparisonAt(tokens)) return { kind: 'if', condition: condition(tokens, first), then: target(tokens) };
  if (operatorAt(tokens, ALL_OPERATORS)) return computation(tokens, true, first);
  const nearest = nearestName(text, VERBS);
  if (nearest !== undefined) fault(`${text} is not a statement.`, span, `Did you mean ${nearest}?`);
  const hint = first.kind === 'number' ? 'A sequence number follows the 7 or 8 at once: 017100.' : undefined;
  return tokens.fail('+, -, X, / or a comparison', hint);
}

function isModule(name: string): boolean {
  return /^(US\d\d|DB-EXIT)$/.test(name);
}

function label(tokens: Tokens): number {
  return tokens.integer('a sequence number', 0, 999);
}

function target(tokens: Tokens): Statement {
  const { kind, text, span } = tokens.peek();
  if (kind === 'number') return { kind: 'branch', label: label(tokens), span };
  if (isModule(text)) throw notBuilt(`Calling ${text}`, span);
  if (!tokens.is(TARGETS)) {
    const hint = 'A test ends with where to go if it is true, and a result field comes last: A + B RESULT.';
    tokens.fail('a sequence number, DROP, TAKE, RELS, HEAD, STOP-RUN or STOP-RPT', hint);
  }
  tokens.next();
  if (text === 'DROP' || text === 'TAKE' || text === 'RELS') return { kind: text, lines: [] };
  return { kind: text === 'HEAD' || text === 'STOP-RPT' ? text : 'STOP-RUN', span };
}

function lineList(tokens: Tokens): Name[] {
  const lines: Name[] = [];
  const enclosed = tokens.accept('(');
  do lines.push({ span: tokens.peek().span, text: String(tokens.integer('a line number', 1, 8)) });
  while (enclosed ? !tokens.accept(')') : !tokens.done);
  return lines;
}

/** The card's last word is the result field, even if it is called X. */
function operatorAt(tokens: Tokens, among: readonly Operator[], ahead = 0): Operator | undefined {
  if (tokens.peek(ahead + 1).kind === 'end') return undefined;
  return among.find((op) => tokens.is(OPERATORS[op], ahead));
}

function computation(tokens: Tokens, round: boolean, first?: Operand): Statement {
  let operands = 0;
  const chain = (among: readonly Operator[], part: () => Expression): Expression => {
    let left = part();
    for (let op = operatorAt(tokens, among); op !== undefined; op = operatorAt(tokens, among)) {
      tokens.next();
      left = { kind: 'operation', op, left, right: part() };
    }
    return left;
  };
  const sum = (depth: number): Expression => chain(['+', '-'], () => chain(['X', '/'], () => factor(depth)));
  const factor = (depth: number): Expression => {
    if (depth > DEEPEST || operands > MOST_OPERATIONS)
      fault('This expression is too long or too deep. Compute it in steps.', tokens.peek().span);
    if (operands++ === 0 && first !== undefined) return first;
    if (!tokens.accept('(')) return operand(tokens);
    const inner = sum(depth + 1);
    tokens.expect(')');
    return inner;
  };
  const value = sum(0);
  if (tokens.is('*')) fault('The sign for multiplication is X.', tokens.peek().span);
  if (tokens.peek().kind !== 'word')
    tokens.fail('the result field', 'The result comes last, with no sign before it: COMPUTE A + B RESULT.');
  return { kind: 'compute', value, round, result: reference(tokens) };
}
