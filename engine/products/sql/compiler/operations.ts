/** Source for what depends on a value's type: converting, comparing and arithmetic. No operand here is null. */
import type { CodeBuilder } from '../../../base/codegen.js';
import { Decimal, EXACT_DOUBLE_DIGITS, powerOfTen } from '../../../base/decimal.js';
import type { Span } from '../../../base/errors.js';
import type { Scalar } from '../binder/bound.js';
import { fullType } from '../binder/operators.js';
import { divisionByZero, finite, fitUnits } from '../numbers.js';
import type { Comparison } from '../syntax/tree.js';
import { compareText, pad, trimEnd } from '../text.js';
import { decimalOf, exact, type ExactType, FLOAT, held, isBig, type SqlType, type Value } from '../types.js';

type Of<K> = Extract<Scalar, { kind: K }>;

export const OPERATORS = { '=': '===', '<>': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;

/** Whether one value stands before another, or as `operator` says. */
export function orderedSource(
  code: CodeBuilder,
  left: string,
  operator: Comparison,
  right: string,
  type: SqlType,
): string {
  if (type.kind !== 'text' || operator === '=' || operator === '<>')
    return `(${left} ${OPERATORS[operator]} ${right})`;
  return `(${code.constant(compareText)}(${left}, ${right}) ${operator} 0)`;
}

/** A value as it is compared with others of a common type: two are equal just if these are identical. */
export function comparableSource(
  code: CodeBuilder,
  value: string,
  { type, span }: Scalar,
  common: SqlType,
): string {
  if (type.kind !== 'text') return convertSource(code, value, type, common, span);
  return type.varying ? `${code.constant(trimEnd)}(${value})` : value;
}

export function convertSource(
  code: CodeBuilder,
  value: string,
  from: SqlType,
  to: SqlType,
  span: Span,
): string {
  if (from.kind === 'text' && to.kind === 'text')
    return !from.varying && to.varying ? `${code.constant(pad)}(${value}, ${from.length})` : value;
  if (from.kind === 'exact' && to.kind === 'float') {
    if (isBig(from) || from.scale > EXACT_DOUBLE_DIGITS)
      return `${code.constant(decimalOf)}(${value}, ${code.constant(from)}).toNumber()`;
    return from.scale === 0 ? value : `(${value} / ${powerOfTen(from.scale)})`;
  }
  if (to.kind !== 'exact') return value;
  if (from.kind === 'float')
    return checked(code, `${code.constant(Decimal)}.fromNumber(${value}).unitsAt(${to.scale})`, to, span);
  if (from.kind !== 'exact') return value;
  const shift = to.scale - from.scale;
  if (shift >= 0 && from.digits + shift <= to.digits) return scaled(value, from, shift, isBig(to));
  const units =
    shift >= 0
      ? scaled(value, from, shift, true)
      : `${scaled(value, from, 0, true)} / ${powerOfTen(-shift)}n`;
  return checked(code, units, to, span);
}

function checked(code: CodeBuilder, units: string, type: ExactType, span: Span): string {
  return `${code.constant(fitUnits)}(${units}, ${code.constant(type)}, ${code.constant(span)})`;
}

export function arithmeticSource(
  code: CodeBuilder,
  { operator, operands, type, span }: Of<'arithmetic'>,
  left: string,
  right: string,
): string {
  const [{ type: a }, { type: b }] = operands;
  const nonzero = (divisor: string): string =>
    operator === '/' ? `(${divisor} || ${code.constant(divisionByZero)}(${code.constant(span)}))` : divisor;
  if (a.kind !== 'exact' || b.kind !== 'exact' || type.kind !== 'exact') {
    const [x, y] = [convertSource(code, left, a, FLOAT, span), convertSource(code, right, b, FLOAT, span)];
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
  return full.digits > type.digits || !isBig(type) ? checked(code, result, type, span) : result;
}

/** Units with `shift` more decimal places, as a BigInt if `big`. */
function scaled(value: string, type: ExactType, shift: number, big: boolean): string {
  const units = big && !isBig(type) ? `BigInt(${value})` : value;
  return shift === 0 ? units : `(${units} * ${powerOfTen(shift)}${big ? 'n' : ''})`;
}

export function comparableConstant({ value, type }: Of<'constant'>, common: SqlType): Value {
  if (value === null || type.kind === 'rowid') return value;
  if (typeof value === 'string') return trimEnd(value);
  const number = decimalOf(value, type);
  return common.kind === 'exact' ? held(number.unitsAt(common.scale), common) : number.toNumber();
}
