/**
 * Writes values and conditions as JavaScript expressions. Users' text is passed as constants; a number is
 * written out only from its parsed value.
 *
 * Three-valued logic needs no third value here. A condition is compiled to the question "is it true?" or
 * "is it false?", unknown answers no to both, and NOT asks the other question.
 */
import { compareBytes } from '../../../base/bytes.js';
import type { CodeBuilder } from '../../../base/codegen.js';
import { Decimal, EXACT_DOUBLE_DIGITS, powerOfTen } from '../../../base/decimal.js';
import type { Span } from '../../../base/errors.js';
import type { Condition, Scalar } from '../binder/bound.js';
import { fullType } from '../binder/operators.js';
import { divisionByZero, finite, fitUnits } from '../numbers.js';
import type { Comparison } from '../syntax/tree.js';
import { bytesOf, compareText, pad, trimEnd } from '../text.js';
import { decimalOf, exact, type ExactType, FLOAT, held, isBig, type SqlType, type Value } from '../types.js';
import { cursorOf, placeOf, presenceOf, readColumn, readStored } from './columns.js';

type Of<K> = Extract<Scalar | Condition, { kind: K }>;

const OPERATORS = { '=': '===', '<>': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;
const OPPOSITES = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

export class Emitter {
  readonly code: CodeBuilder;
  /** Variables that the function must declare. */
  readonly temporaries: string[] = [];
  /** Source for values that are already worked out, by key: those of a group. */
  readonly known = new Map<string, string>();

  constructor(code: CodeBuilder) {
    this.code = code;
  }

  temporary(): string {
    const name = this.code.variable('value');
    this.temporaries.push(name);
    return name;
  }

  value(node: Scalar): string {
    if (node.kind === 'constant') return this.#literal(node.value);
    const known = this.known.get(node.key);
    if (known !== undefined) return known;
    const value = this.#compute(node);
    return 'source' in node && node.source.optional
      ? `(${presenceOf(node.source)} ? ${value} : null)`
      : value;
  }

  #compute(node: Exclude<Scalar, { kind: 'constant' }>): string {
    const { code } = this;
    switch (node.kind) {
      case 'column':
        return readColumn(code, node.source, node.column, node.span, () => this.temporary());
      case 'stored':
        return readStored(code, node.source, node.column);
      case 'rowid':
        return `${cursorOf(node.source)}.dbkey`;
      case 'arithmetic':
        return this.#strict(node.operands, 'null', ([left, right]) => this.#arithmetic(node, left, right));
      case 'convert':
        return this.#strict(node.operands, 'null', ([value]) =>
          this.#convert(value, node.operands[0].type, node.type, node.span),
        );
      case 'call':
        return this.#strict(
          node.operands,
          'null',
          (values) => `${code.constant(node.apply)}(${values.join(', ')})`,
        );
      case 'case': {
        const results = node.operands.map((each) => this.value(each));
        return this.#choose(
          node.tests.map((test) => this.test(test)),
          results,
        );
      }
      case 'coalesce':
        return `(${node.operands.map((each) => this.value(each)).join(' ?? ')})`;
      case 'aggregate':
        throw new Error('An aggregate was compiled outside its group.');
    }
  }

  /** A value as it is compared with others of a common type: two are equal just if these are identical. */
  comparable(node: Scalar, common: SqlType = node.type): string {
    if (node.kind === 'constant') return this.#literal(comparableConstant(node, common));
    return this.#strict([node], 'null', ([value]) => this.#comparable(value, node, common));
  }

  /** One value that stands for several, as the key of a Map. No text holds the separator. */
  tuple(values: readonly { readonly source: string; readonly node: Scalar }[]): string {
    if (values.length === 1) return values[0].source;
    const parts = values.map(({ source, node }) => (node.nullable ? `(${source} ?? '\\u0101')` : source));
    return `'' + ${parts.join(" + '\\u0100' + ")}`;
  }

  /** Whether the condition is true or, with `sense` false, whether it is false. */
  test(node: Condition, sense = true): string {
    const not = sense ? '' : '!';
    switch (node.kind) {
      case 'and':
      case 'or':
        return `(${node.operands.map((each) => this.test(each, sense)).join((node.kind === 'and') === sense ? ' && ' : ' || ')})`;
      case 'not':
        return this.test(node.operands[0], !sense);
      case 'isNull':
        return `(${this.value(node.operands[0])} ${sense ? '===' : '!=='} null)`;
      case 'compare':
        return this.#compare(node, sense ? node.operator : OPPOSITES[node.operator]);
      case 'in': {
        const [subject, ...list] = node.operands;
        const set = this.code.constant(
          new Set(list.map((each) => comparableConstant(each as Of<'constant'>, node.common))),
        );
        return this.#strict(
          [subject],
          'false',
          ([value]) => `${not}${set}.has(${this.#comparable(value, subject, node.common)})`,
        );
      }
      case 'like':
        return this.#strict(
          node.operands,
          'false',
          (values) => `${not}${this.code.constant(node.apply)}(${values.join(', ')})`,
        );
    }
  }

  /** Whether one value stands before another, or as `operator` says. Neither is null. */
  ordered(left: string, operator: Comparison, right: string, type: SqlType): string {
    if (type.kind !== 'text' || operator === '=' || operator === '<>')
      return `(${left} ${OPERATORS[operator]} ${right})`;
    return `(${this.code.constant(compareText)}(${left}, ${right}) ${operator} 0)`;
  }

  #literal(value: Value): string {
    if (typeof value === 'string') return this.code.constant(value);
    return value === null ? 'null' : `(${value}${typeof value === 'bigint' ? 'n' : ''})`;
  }

  /** A flat chain, so that a CASE of thousands of branches does not nest as deep. */
  #choose(tests: readonly string[], results: readonly string[]): string {
    const result = this.temporary();
    const branches = tests.map((test, i) => `(${test} && (${result} = ${results[i]}, true))`);
    return `(${branches.join(' || ')} ? ${result} : ${results[tests.length]})`;
  }

  /** `use` is given operands that are not null, and must evaluate each just once. */
  #strict(operands: readonly Scalar[], ifNull: string, use: (values: string[]) => string): string {
    const checks: string[] = [];
    const values = operands.map((operand) => {
      if (!operand.nullable) return this.value(operand);
      const name = this.temporary();
      checks.push(`(${name} = ${this.value(operand)}) === null`);
      return name;
    });
    return checks.length === 0 ? use(values) : `(${checks.join(' || ')} ? ${ifNull} : ${use(values)})`;
  }

  #comparable(value: string, node: Scalar, common: SqlType): string {
    const { type } = node;
    if (node.kind === 'constant') return this.#literal(comparableConstant(node, common));
    if (type.kind !== 'text') return this.#convert(value, type, common, node.span);
    return type.varying ? `${this.code.constant(trimEnd)}(${value})` : value;
  }

  #compare({ operands, common }: Of<'compare'>, operator: Comparison): string {
    const [left, right] = operands;
    // Stored text meets a literal byte for byte, with no string made.
    if (
      left.kind === 'column' &&
      left.column.field.kind === 'text' &&
      !left.nullable &&
      !this.known.has(left.key)
    ) {
      const { length } = left.column.field;
      if (right.kind === 'constant' && typeof right.value === 'string' && right.value.length <= length) {
        const bytes = this.code.constant(bytesOf(pad(right.value, length)));
        const order = `${this.code.constant(compareBytes)}(${placeOf(left.source, left.column)}, ${bytes}, 0, ${length})`;
        return `(${order} ${OPERATORS[operator]} 0)`;
      }
    }
    return this.#strict(operands, 'false', (values) => {
      const [a, b] = values.map((value, i) => this.#comparable(value, operands[i], common));
      return this.ordered(a, operator, b, common);
    });
  }

  #convert(value: string, from: SqlType, to: SqlType, span: Span): string {
    const { code } = this;
    if (from.kind === 'text' && to.kind === 'text')
      return !from.varying && to.varying ? `${code.constant(pad)}(${value}, ${from.length})` : value;
    if (from.kind === 'exact' && to.kind === 'float') {
      if (isBig(from) || from.scale > EXACT_DOUBLE_DIGITS)
        return `${code.constant(decimalOf)}(${value}, ${code.constant(from)}).toNumber()`;
      return from.scale === 0 ? value : `(${value} / ${powerOfTen(from.scale)})`;
    }
    if (to.kind !== 'exact') return value;
    if (from.kind === 'float')
      return this.#checked(`${code.constant(Decimal)}.fromNumber(${value}).unitsAt(${to.scale})`, to, span);
    if (from.kind !== 'exact') return value;
    const shift = to.scale - from.scale;
    if (shift >= 0 && from.digits + shift <= to.digits) return scaled(value, from, shift, isBig(to));
    const units =
      shift >= 0
        ? scaled(value, from, shift, true)
        : `${scaled(value, from, 0, true)} / ${powerOfTen(-shift)}n`;
    return this.#checked(units, to, span);
  }

  #checked(units: string, type: ExactType, span: Span): string {
    const { code } = this;
    return `${code.constant(fitUnits)}(${units}, ${code.constant(type)}, ${code.constant(span)})`;
  }

  #arithmetic({ operator, operands, type, span }: Of<'arithmetic'>, left: string, right: string): string {
    const { code } = this;
    const [{ type: a }, { type: b }] = operands;
    const nonzero = (divisor: string): string =>
      operator === '/' ? `(${divisor} || ${code.constant(divisionByZero)}(${code.constant(span)}))` : divisor;
    if (a.kind !== 'exact' || b.kind !== 'exact' || type.kind !== 'exact') {
      const [x, y] = [this.#convert(left, a, FLOAT, span), this.#convert(right, b, FLOAT, span)];
      return `${code.constant(finite)}(${x} ${operator} ${nonzero(y)}, ${code.constant(span)})`;
    }
    const full = fullType(operator, a, b, type.scale);
    const big = isBig(exact(Math.max(full.digits, b.digits), 0));
    const [leftShift, rightShift] =
      operator === '*'
        ? [0, 0]
        : operator === '/'
          ? [full.digits - a.digits, 0]
          : [type.scale - a.scale, type.scale - b.scale];
    const result = `(${scaled(left, a, leftShift, big)} ${operator} ${nonzero(scaled(right, b, rightShift, big))})`;
    if (!big) return operator === '/' ? `Math.trunc${result}` : result;
    return full.digits > type.digits || !isBig(type) ? this.#checked(result, type, span) : result;
  }
}

/** Units with `shift` more decimal places, as a BigInt if `big`. */
function scaled(value: string, type: ExactType, shift: number, big: boolean): string {
  const units = big && !isBig(type) ? `BigInt(${value})` : value;
  return shift === 0 ? units : `(${units} * ${powerOfTen(shift)}${big ? 'n' : ''})`;
}

function comparableConstant({ value, type }: Of<'constant'>, common: SqlType): Value {
  if (value === null || type.kind === 'rowid') return value;
  if (typeof value === 'string') return trimEnd(value);
  const number = decimalOf(value, type);
  return common.kind === 'exact' ? held(number.unitsAt(common.scale), common) : number.toNumber();
}
