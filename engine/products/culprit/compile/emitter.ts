/**
 * Writes the JavaScript for values: fields read in place, literals, comparisons and arithmetic. Types are
 * checked on the way. Only numbers and the compiler's own words go into the source; all else is a constant.
 */
import { compareBytes } from '../../../base/bytes.js';
import { CodeBuilder } from '../../../base/codegen.js';
import { Decimal, type Rounding } from '../../../base/decimal.js';
import type { CodePage } from '../../../base/ebcdic.js';
import type { Span } from '../../../base/errors.js';
import { printedSize } from '../check/fields.js';
import type { Use } from '../check/scope.js';
import { literalBytes } from '../check/work-storage.js';
import type { Condition, Expression, Operand, Profile, Reference, Stage } from '../deck/syntax.js';
import { fault, type Faults } from '../faults.js';
import type { DataErrors, Site } from '../run/data-errors.js';
import * as exact from '../run/exact.js';

/** What the compilers of one run share. */
export interface Context {
  readonly profile: Profile;
  readonly codePage: CodePage;
  readonly faults: Faults;
  readonly errors: DataErrors;
  /** What the user is told after the run, each under the card or field that it is about. */
  readonly notes: Map<object, string>;
  /** Throws if the user has asked to stop. */
  readonly poll: () => void;
}

/** `bytes` and `at` are source. */
export interface TextValue {
  readonly type: 'text';
  readonly bytes: string;
  readonly at: string;
  readonly length: number;
}

/** `units` is the source of an `Exact`. */
export interface NumberValue {
  readonly type: 'number';
  readonly units: string;
  readonly scale: number;
  /** How many it prints by default. */
  readonly digits: number;
}

export type Value = TextValue | NumberValue;

/** What references mean where the code runs: in the extract phase, or at a control break. */
export interface Names {
  value(reference: Reference): Value;
  /** The field's own storage. */
  storage(reference: Reference): Use;
  /** The source of the end-of-file flag, where there is one. */
  readonly eof?: string;
}

const RELATIONS = { EQ: '===', NE: '!==', GT: '>', LT: '<', GE: '>=', LE: '<=' } as const;

export function describe(operand: Operand): string {
  if (operand.kind === 'reference') return operand.name;
  return operand.kind === 'number' ? operand.text : `${operand.kind === 'hex' ? 'X' : ''}'${operand.text}'`;
}

export class Emitter {
  readonly code = new CodeBuilder();
  readonly context: Context;
  readonly #where: Pick<Site, 'stage' | 'within'>;

  constructor(context: Context, stage: Stage, within: string) {
    this.context = context;
    this.#where = { stage, within };
  }

  call(helper: (...values: never[]) => unknown, ...values: readonly (string | number | boolean)[]): string {
    return `${this.code.constant(helper)}(${values.join(', ')})`;
  }

  /** A call that reports a data error. */
  #error(
    method: keyof DataErrors,
    name: string,
    span: Span,
    ...values: readonly (string | number)[]
  ): string {
    const site = this.code.constant({ ...this.#where, name, span } satisfies Site);
    return `${this.code.constant(this.context.errors)}.${method}(${[site, ...values].join(', ')})`;
  }

  /** Where a field is. Its subscript, if that is a field, is read from storage. */
  address({ field, subscript, increment, span }: Use): TextValue {
    const { name, offset, repeats, length } = field;
    let at = String(offset);
    if (repeats !== undefined && subscript !== undefined) {
      const index =
        typeof subscript === 'number'
          ? subscript - 1
          : this.#error(
              'index',
              name,
              span,
              this.call(exact.add, this.#units(subscript), increment),
              repeats.count,
            );
      at += ` + ${repeats.stride} * ${repeats.watch ? this.call(repeats.watch, index) : index}`;
    }
    return { type: 'text', bytes: this.code.constant(field.bytes), at, length };
  }

  read(use: Use): Value {
    const { field } = use;
    if (field.type === 'text') return this.address(use);
    return { type: 'number', units: this.#units(use), scale: field.scale, digits: printedSize(field) };
  }

  #units(use: Use): string {
    const { zeros } = use.field;
    const stored = this.#storedUnits(use);
    return zeros ? this.call(exact.multiply, stored, this.code.constant(exact.tenTo(zeros))) : stored;
  }

  #storedUnits(use: Use): string {
    const { type, name, signed = false, bits } = use.field;
    const { bytes, at, length } = this.address(use);
    if (bits !== undefined) return this.call(exact.readBits, bytes, at, bits.first, bits.count);
    if (type === 'binary') return this.call(exact.readBinary, bytes, at, length, signed);
    return `(${this.#decimal(use)} ?? ${this.#error('invalid', name, use.span, bytes, at, length)})`;
  }

  /** Undefined, when it runs, for bytes that are no number. Text is tried as zoned. */
  #decimal(use: Use): string {
    const { type } = use.field;
    const { bytes, at, length } = this.address(use);
    const reader =
      type === 'packed' ? exact.readPacked : type === 'unsigned' ? exact.readUnsigned : exact.readZoned;
    return this.call(reader, bytes, at, length);
  }

  operand(operand: Operand, names: Names): Value {
    if (operand.kind === 'reference') return names.value(operand);
    if (operand.kind === 'number') {
      const { units, scale, digits } = operand.value;
      return { type: 'number', units: this.code.constant(exact.exact(units)), scale, digits };
    }
    const bytes = literalBytes(operand, this.context.codePage);
    return { type: 'text', bytes: this.code.constant(bytes), at: '0', length: bytes.length };
  }

  /** The units at another scale. */
  rescale({ units, scale }: NumberValue, to: number, rounding: Rounding = 'truncate'): string {
    if (scale === to) return units;
    const factor = this.code.constant(exact.tenTo(Math.abs(to - scale)));
    return to > scale
      ? this.call(exact.multiply, units, factor)
      : this.call(exact.divide, units, factor, `'${rounding}'`);
  }

  moveText(from: TextValue, to: TextValue): string {
    return `${this.call(exact.moveText, from.bytes, from.at, from.length, to.bytes, to.at, to.length)};`;
  }

  /** The statement that puts a number into a work field. */
  store(value: NumberValue, use: Use, rounding: Rounding): string {
    const { bytes, at, length } = this.address(use);
    const written = this.call(
      exact.writePacked,
      bytes,
      at,
      length,
      this.rescale(value, use.field.scale, rounding),
    );
    return `if (!${written}) ${this.#error('overflow', use.field.name, use.span)};`;
  }

  /** CONVERT: digits with blanks round them, perhaps a sign and a point. */
  convert({ bytes, at, length }: TextValue, source: Operand, scale: number): NumberValue {
    const { codePage } = this.context;
    const parse = (from: Uint8Array, start: number): exact.Exact | undefined => {
      const value = Decimal.parse(codePage.decode(from, start, length).trim().replace(/^- +/, '-'));
      return value && exact.exact(value.unitsAt(scale, 'round'));
    };
    const invalid = this.#error('invalid', describe(source), source.span, bytes, at, length);
    return { type: 'number', units: `(${this.call(parse, bytes, at)} ?? ${invalid})`, scale, digits: length };
  }

  condition(condition: Condition, names: Names): string {
    switch (condition.kind) {
      case 'and':
      case 'or':
        return `(${condition.parts.map((part) => this.condition(part, names)).join(condition.kind === 'and' ? ' && ' : ' || ')})`;
      case 'eof':
        if (names.eof === undefined) fault('EOF can be tested only in type 7 logic.', condition.span);
        return `${names.eof} === ${String(condition.wanted)}`;
      case 'numeric': {
        const use = names.storage(condition.field);
        if (use.field.type === 'binary' || use.field.type === 'bits')
          fault(`${use.field.name} is binary, so it is always numeric.`, use.span);
        return `${this.#decimal(use)} ${condition.wanted ? '!==' : '==='} undefined`;
      }
      case 'compare':
        return this.#compare(condition.left, RELATIONS[condition.op], condition.right, names);
    }
  }

  #compare(left: Operand, relation: string, right: Operand, names: Names): string {
    const [a, b] = [this.operand(left, names), this.operand(right, names)];
    if (a.type === 'number' && b.type === 'number') {
      const scale = Math.max(a.scale, b.scale);
      return `${this.rescale(a, scale)} ${relation} ${this.rescale(b, scale)}`;
    }
    if (a.type === 'number' || b.type === 'number') {
      const [number, text] = (a.type === 'number' ? [left, right] : [right, left]).map(describe);
      fault(`${number} is a number and ${text} is text, so they cannot be compared.`, right.span);
    }
    const length = Math.min(a.length, b.length);
    if (a.length !== b.length) {
      const both = `${describe(left)} and ${describe(right)}`;
      this.context.faults.warn(
        `${both} differ in length, and are compared over the shorter: ${length}.`,
        right.span,
      );
    }
    return `${this.call(compareBytes, a.bytes, a.at, b.bytes, b.at, length)} ${relation} 0`;
  }

  /** Each step keeps the most decimals that any of the fields has, and two more if the result is rounded. */
  compute(expression: Expression, result: Use, round: boolean, names: Names): NumberValue {
    const number = (operand: Operand): NumberValue => {
      const value = this.operand(operand, names);
      if (value.type === 'number') return value;
      const hint =
        'A REC card with type 2 after its size reads digits as a number. CONVERT turns text into one.';
      return fault(`${describe(operand)} is text, so it cannot be used in arithmetic.`, operand.span, hint);
    };
    const decimals = (node: Expression): number =>
      node.kind === 'operation' ? Math.max(decimals(node.left), decimals(node.right)) : number(node).scale;
    const kept = Math.max(decimals(expression), result.field.scale) + (round ? 2 : 0);
    const step = (node: Expression): NumberValue => {
      if (node.kind !== 'operation') return number(node);
      const [a, b] = [step(node.left), step(node.right)];
      if (node.op === '/') {
        const quotient = this.call(exact.divide, this.rescale(a, kept + b.scale), b.units, "'truncate'");
        const zero = this.#error('divisionByZero', result.field.name, result.span);
        return { ...a, units: `(${quotient} ?? ${zero})`, scale: kept };
      }
      if (node.op === 'X') {
        const product = {
          ...a,
          units: this.call(exact.multiply, a.units, b.units),
          scale: a.scale + b.scale,
        };
        const scale = Math.min(product.scale, kept);
        return { ...a, units: this.rescale(product, scale), scale };
      }
      const scale = Math.max(a.scale, b.scale);
      const helper = node.op === '+' ? exact.add : exact.subtract;
      return { ...a, units: this.call(helper, this.rescale(a, scale), this.rescale(b, scale)), scale };
    };
    return step(expression);
  }
}
