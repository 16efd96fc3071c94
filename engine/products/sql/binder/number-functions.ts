/** Functions of numbers, and CAST. Those that can be exact are exact; the others work in floating point. */
import { Decimal, MAX_DIGITS, type Rounding } from '../../../base/decimal.js';
import { divisionByZero, fitUnits, finite, formatNumber } from '../numbers.js';
import { sqlError } from '../sqlstate.js';
import { decodeText, encodeText, trimEnd } from '../text.js';
import {
  char,
  commonType,
  decimalOf,
  describeType,
  exact,
  type ExactType,
  FLOAT,
  held,
  INTEGER,
  isNumeric,
  type SqlType,
  type TextType,
  varchar,
} from '../types.js';
import { call, constant, type Scalar } from './bound.js';
import { type CallSite, literalInteger, type SqlFunction, takes, wholeArgument } from './function.js';
import { convert, expectNumber, padded, type Text } from './operators.js';

type Units = number | bigint;

/** A sign, the digits, a zero before the point, and the point. */
const LONGEST_NUMBER = MAX_DIGITS + 3;
/** No double has a digit this far from the point. */
const FARTHEST_PLACE = 400;

export function cast(value: Scalar, type: SqlType, site: CallSite): Scalar {
  const from = value.type;
  if (from.kind === 'null') return constant(null, type, site.span);
  if (from.kind === 'rowid')
    throw sqlError(
      'wrongType',
      `A ROWID cannot be cast to ${describeType(type)}.`,
      value.span,
      'HEX(ROWID) gives it as text.',
    );
  if (type.kind === 'text') return toText(value, type, site);
  const number = isNumeric(from) ? convert(value, type, site.span) : toNumber(value, type, site);
  if (type.kind !== 'exact' || !type.integer) return number;
  const bits = type.digits <= 5 ? 16 : type.digits <= 10 ? 32 : 64;
  return call('INTEGER', type, [number], site.span, (units: Units) => {
    if (units >= -(2 ** (bits - 1)) && units < 2 ** (bits - 1)) return units;
    throw sqlError('overflow', `${units} does not fit an integer of ${bits} bits.`, site.span);
  });
}

/** Text is cut to fit, as the cast asks. A number never is. */
function toText(value: Scalar, type: TextType, { span, codePage }: CallSite): Scalar {
  const fit = (text: string): string => (type.varying ? text : trimEnd(text));
  if (value.type.kind === 'text')
    return call('CAST', type, [padded(value as Text)], span, (text: string) =>
      fit(text.slice(0, type.length)),
    );
  return call('CAST', type, [value], span, (number: Units) => {
    const text = formatNumber(number, value.type);
    if (text.length > type.length)
      throw sqlError('tooLong', `${text} does not fit a length of ${type.length}.`, span);
    return encodeText(text, codePage);
  });
}

function toNumber(value: Scalar, type: SqlType, { span, codePage }: CallSite): Scalar {
  return call('CAST', type, [value], span, (bytes: string) => {
    const text = decodeText(bytes, codePage).trim();
    if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text))
      throw sqlError('badNumber', `'${text}' is not a number.`, span);
    if (type.kind !== 'exact') return finite(Number(text), span);
    const number = Decimal.parse(text) ?? Decimal.fromNumber(finite(Number(text), span));
    return fitUnits(number.unitsAt(type.scale), type, span);
  });
}

/** A call that is worked out on exact decimals, whichever kind of number it is given and gives. */
function decimalCall(
  type: SqlType,
  operands: readonly Scalar[],
  { name, span }: CallSite,
  work: (...values: Decimal[]) => Decimal,
): Scalar {
  return call(name, type, operands, span, (...values: Units[]) => {
    const result = work(...values.map((value, i) => decimalOf(value, operands[i].type)));
    return type.kind === 'exact'
      ? fitUnits(result.unitsAt(type.scale), type, span)
      : finite(result.toNumber(), span);
  });
}

/** The type of a number that is rounded to so many places, and may carry into one more digit. */
function roundedType(type: SqlType, places: number): SqlType {
  if (type.kind !== 'exact') return type;
  const scale = Math.min(Math.max(places, 0), type.scale);
  return exact(Math.min(Math.max(type.digits - type.scale, 0) + scale + 1, MAX_DIGITS), scale, type.integer);
}

function rounder(rounding: Rounding): SqlFunction {
  return takes(1, 2, ([operand, places = constant(0, INTEGER, operand.span)], site) => {
    const value = expectNumber(operand, site.name);
    const type = roundedType(value.type, literalInteger(places) ?? MAX_DIGITS);
    return decimalCall(type, [value, wholeArgument(places, site)], site, (number, { units }) =>
      number.rescale(Math.min(Math.max(Number(units), -FARTHEST_PLACE), FARTHEST_PLACE), rounding),
    );
  });
}

/** FLOOR and CEILING: the nearest whole number in one direction. */
function wholeToward(direction: 1 | -1): SqlFunction {
  return takes(1, 1, ([operand], site) => {
    const value = expectNumber(operand, site.name);
    return decimalCall(roundedType(value.type, 0), [value], site, (number) => {
      const whole = number.rescale(0);
      return number.compare(whole) === direction ? whole.add(new Decimal(direction)) : whole;
    });
  });
}

function floating(work: (...values: number[]) => number, count = 1): SqlFunction {
  return takes(count, count, (operands, { name, span }) =>
    call(
      name,
      FLOAT,
      operands.map((each) => convert(expectNumber(each, name), FLOAT)),
      span,
      (...values: number[]) => {
        const result = work(...values);
        if (Number.isNaN(result) || (values[0] === 0 && !Number.isFinite(result)))
          throw sqlError('badArgument', `${name}(${values.join(', ')}) has no value.`, span);
        return finite(result, span);
      },
    ),
  );
}

const modulo = takes(2, 2, (written, { name, span }) => {
  const operands = written.map((each) => expectNumber(each, name));
  const type = commonType(operands[0].type, operands[1].type) ?? FLOAT;
  // Both are held alike, and % means the same for doubles as for BigInts.
  return call(
    name,
    type,
    operands.map((each) => convert(each, type)),
    span,
    (a: number, b: number) => (b ? a % b : divisionByZero(span)),
  );
});

const decimal = takes(1, 3, ([operand, ...shape], site) => {
  const [digits, scale] = [
    shape.length > 0 ? literalInteger(shape[0]) : MAX_DIGITS,
    shape.length > 1 ? literalInteger(shape[1]) : 0,
  ];
  if (
    digits === undefined ||
    scale === undefined ||
    digits < 1 ||
    digits > MAX_DIGITS ||
    scale < 0 ||
    scale > digits
  )
    throw sqlError(
      'badArgument',
      `DECIMAL takes a precision from 1 to ${MAX_DIGITS} and a scale no greater, both written out.`,
      site.span,
    );
  return cast(operand, exact(digits, scale), site);
});

/** The digits alone, with leading zeros: a column has as many as its picture. */
const digitsOf = takes(1, 1, ([operand], { name, span, codePage }) => {
  const value = expectNumber(operand, name);
  if (value.type.kind !== 'exact')
    throw sqlError('wrongType', 'DIGITS needs an exact number, and this is a float.', value.span);
  const most = value.type.digits;
  const width = value.kind === 'column' ? value.column.field.digits : most;
  return call(name, width < most ? varchar(most) : char(most), [value], span, (units: Units) =>
    encodeText(String(units).replace('-', '').padStart(width, '0'), codePage),
  );
});

/** A literal keeps its sign as part of itself, so that the planner and IN lists see a constant. */
export function negate(value: Scalar, span: Scalar['span']): Scalar {
  if (value.kind !== 'constant' || value.value === null)
    return call('-', value.type, [value], span, (number: Units) => -number);
  const { type } = value;
  return constant(
    type.kind === 'exact' ? held(-BigInt(value.value), type) : -Number(value.value),
    type,
    span,
  );
}

const SIGN_TYPE: ExactType = exact(1, 0, true);

export const NUMBER_FUNCTIONS: Readonly<Record<string, SqlFunction>> = {
  ABS: takes(1, 1, ([operand], { name, span }) => {
    const value = expectNumber(operand, name);
    return call(name, value.type, [value], span, (number: Units) => (number < 0 ? -number : number));
  }),
  ACOS: floating(Math.acos),
  ASIN: floating(Math.asin),
  ATAN: floating(Math.atan),
  CEIL: wholeToward(1),
  CEILING: wholeToward(1),
  CHAR: takes(1, 1, ([operand], site) =>
    operand.type.kind === 'text' ? operand : cast(operand, varchar(LONGEST_NUMBER), site),
  ),
  COS: floating(Math.cos),
  DECIMAL: decimal,
  DIGITS: digitsOf,
  EXP: floating(Math.exp),
  FLOAT: takes(1, 1, ([operand], site) => cast(operand, FLOAT, site)),
  FLOOR: wholeToward(-1),
  INTEGER: takes(1, 1, ([operand], site) => cast(operand, INTEGER, site)),
  LN: floating(Math.log),
  LOG: floating(Math.log),
  LOG10: floating(Math.log10),
  MOD: modulo,
  POWER: floating(Math.pow, 2),
  ROUND: rounder('round'),
  SIGN: takes(1, 1, ([operand], { name, span }) =>
    call(name, SIGN_TYPE, [expectNumber(operand, name)], span, (number: Units) => Math.sign(Number(number))),
  ),
  SIN: floating(Math.sin),
  SQRT: floating(Math.sqrt),
  TAN: floating(Math.tan),
  TRUNCATE: rounder('truncate'),
};
