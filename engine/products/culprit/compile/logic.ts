/**
 * Type 7 and type 8 logic as one function. The statements are the cases of a switch, and fall through; a
 * branch sets `at` and goes round again. The lines that are selected are the bits of `picked`.
 *
 *     017010 IF QTY GT 10 100        case 0: if (qty > 10) { at = 2; continue; }
 *     017    DROP                    case 1: return;
 *     017100 TAKE 2                  case 2: emit(picked | 4); return;
 */
import type { Span } from '../../../base/errors.js';
import { listOf } from '../../../base/names.js';
import type { Use } from '../check/scope.js';
import type { Condition, Name, ProcessCard, Reference, Statement } from '../deck/syntax.js';
import { Consequence, fault } from '../faults.js';
import { describe, type Emitter, type Names } from './emitter.js';

/** Where logic runs: on each input buffer, or at each control break. */
export interface Phase extends Names {
  /** The lines that there are to select. Undefined if a faulty card may be hiding one. */
  readonly lines: readonly number[] | undefined;
  readonly lineType: 5 | 6;
  /** The name of the function that puts out the lines whose bits are given. */
  readonly emit: string;
  /** The source for the actions of type 7 logic alone. */
  readonly actions?: Readonly<Record<'HEAD' | 'STOP-RUN' | 'STOP-RPT', string>>;
  /** The source of the page number, in type 8 logic. */
  readonly page?: string;
}

const ALL_LINES = 0b1_1111_1110;

function flatten({ statement }: ProcessCard): Statement[] {
  return statement === undefined ? [] : statement.kind === 'if' ? [statement, statement.then] : [statement];
}

export function hasStatement(
  cards: readonly ProcessCard[],
  test: (statement: Statement) => boolean,
): boolean {
  return cards.flatMap(flatten).some(test);
}

export function testsEof(condition: Condition): boolean {
  return condition.kind === 'eof' || ('parts' in condition && condition.parts.some(testsEof));
}

/** Cards run in the order of their numbers. One with no number stays behind the card that it follows. */
export function inSequence(cards: readonly ProcessCard[]): ProcessCard[] {
  let number = -1;
  return cards
    .map((card) => ({ card, number: (number = card.label ?? number) }))
    .sort((a, b) => a.number - b.number)
    .map(({ card }) => card);
}

/** Writes `function logic()`. */
export function writeLogic(emitter: Emitter, cards: readonly ProcessCard[], phase: Phase): void {
  const { code, context } = emitter;
  const ordered = inSequence(cards);
  const writer = new StatementWriter(emitter, ordered, phase);
  const chooses = hasStatement(
    cards,
    (each) => 'lines' in each && /^(PICK|TAKE|RELS)/.test(each.kind) && each.lines.length > 0,
  );
  code.block('function logic()', () => {
    code.line(`let picked = ${chooses ? 0 : ALL_LINES}, at = 0, back = -1;`);
    code.block(`for (;; ${emitter.call(context.poll)}) switch (at)`, () => {
      for (const [index, { statement, span }] of ordered.entries()) {
        const source = statement && context.faults.attempt(() => writer.write(statement, index), span);
        code.line(`case ${index}: ${source ?? ''}`);
      }
      code.line(`default: ${phase.emit}(picked); return;`);
    });
  });
}

class StatementWriter {
  readonly #emitter: Emitter;
  readonly #phase: Phase;
  readonly #labels = new Map<number, number>();

  constructor(emitter: Emitter, cards: readonly ProcessCard[], phase: Phase) {
    this.#emitter = emitter;
    this.#phase = phase;
    for (const [index, { label, span }] of cards.entries()) {
      if (label === undefined) continue;
      if (!this.#labels.has(label)) this.#labels.set(label, index);
      else
        emitter.context.faults.error({
          message: `Sequence number ${label} is used twice in this logic.`,
          span,
        });
    }
  }

  write(statement: Statement, index: number): string {
    const [emitter, phase] = [this.#emitter, this.#phase];
    switch (statement.kind) {
      case 'compute': {
        const result = this.#result(statement.result);
        if (result.field.type === 'text')
          fault(`${result.field.name} is text, so it cannot hold a number.`, result.span);
        const value = emitter.compute(statement.value, result, statement.round, phase);
        return emitter.store(value, result, statement.round ? 'round' : 'truncate');
      }
      case 'MOVE':
      case 'CONVERT':
        return this.#assign(statement);
      case 'if': {
        const { condition, then } = statement;
        if (testsEof(condition) && (then.kind === 'STOP-RUN' || then.kind === 'STOP-RPT'))
          fault(`An EOF test cannot end in ${then.kind}.`, then.span);
        return `if (${emitter.condition(condition, phase)}) { ${this.write(then, index)} }`;
      }
      case 'branch':
        return this.#jump(statement.label, statement.span);
      case 'PERFORM':
        return `back = ${index + 1}; ${this.#jump(statement.label, statement.span)}`;
      case 'RETURN':
        return 'if (back >= 0) { at = back; back = -1; continue; }';
      case 'PICK':
        return `picked |= ${this.#bits(statement.lines)};`;
      case 'UNPICK':
        return `picked &= ~${this.#bits(statement.lines)};`;
      case 'TAKE':
        return `${phase.emit}(picked | ${this.#bits(statement.lines)}); return;`;
      case 'RELS': {
        const bits = this.#bits(statement.lines);
        return `${phase.emit}(picked | ${bits}); picked &= ~${bits};`;
      }
      case 'DROP':
        // Its lines, if it names any, must exist; but nothing is put out in any case.
        this.#bits(statement.lines);
        return 'return;';
      default:
        if (phase.actions === undefined) fault(`${statement.kind} belongs to type 7 logic.`, statement.span);
        if (statement.kind === 'STOP-RUN')
          emitter.context.faults.warn('STOP-RUN ends the input for every report of the run.', statement.span);
        return phase.actions[statement.kind];
    }
  }

  #assign({ kind, value: source, result: target }: Extract<Statement, { kind: 'MOVE' | 'CONVERT' }>): string {
    const [emitter, phase] = [this.#emitter, this.#phase];
    const value = emitter.operand(source, phase);
    if (target.name === 'PAGE') {
      if (phase.page === undefined || value.type === 'text' || kind === 'CONVERT')
        fault('PAGE is set by moving a number to it, in type 8 logic.', target.span);
      return `${phase.page} = Number(${emitter.rescale(value, 0, 'round')});`;
    }
    const result = this.#result(target);
    const { name, type, length, scale } = result.field;
    if (kind === 'CONVERT') {
      if (value.type !== 'text' || type === 'text')
        fault('CONVERT takes text, and gives a number.', source.span);
      return emitter.store(emitter.convert(value, source, scale), result, 'round');
    }
    if (value.type === 'number') {
      if (type === 'text') fault(`${describe(source)} is a number, and ${name} is text.`, target.span);
      return emitter.store(value, result, 'round');
    }
    if (type !== 'text') {
      const hint = `CONVERT turns text into a number. A text work field has a value in quotes: ${name} '    '`;
      fault(`${describe(source)} is text, and ${name} is a number.`, target.span, hint);
    }
    if (value.length !== length) {
      const what = value.length < length ? 'padded' : 'cut';
      emitter.context.faults.warn(
        `${describe(source)} is ${what} to the length of ${name}: ${length}.`,
        source.span,
      );
    }
    return emitter.moveText(value, emitter.address(result));
  }

  #result(reference: Reference): Use {
    const use = this.#phase.storage(reference);
    if (use.field.origin === 'work') return use;
    return fault(`${reference.name} is an input field, and a result goes into a work field.`, reference.span);
  }

  #jump(label: number, span: Span): string {
    const index = this.#labels.get(label);
    if (index !== undefined) return `at = ${index}; continue;`;
    const known = [...this.#labels.keys()].map(String);
    const hint =
      known.length > 0 ? `It has ${listOf(known, 'and')}.` : 'The number follows the 7 or 8 at once: 017100.';
    return fault(`No statement of this logic has sequence number ${label}.`, span, hint);
  }

  #bits(lines: readonly Name[]): number {
    const { lines: known, lineType } = this.#phase;
    let bits = 0;
    for (const { text, span } of lines) {
      if (known === undefined) throw new Consequence();
      if (!known.includes(Number(text))) fault(`No type ${lineType} card has line number ${text}.`, span);
      bits |= 1 << Number(text);
    }
    return bits;
  }
}
