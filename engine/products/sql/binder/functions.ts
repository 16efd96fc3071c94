/** Every scalar function, by name. */
import type { Span } from '../../../base/errors.js';
import { NULL_TYPE } from '../types.js';
import { type Condition, constant, type Scalar, scalar } from './bound.js';
import { type SqlFunction, takes } from './function.js';
import { NUMBER_FUNCTIONS } from './number-functions.js';
import { compare, unify } from './operators.js';
import { TEXT_FUNCTIONS } from './text-functions.js';

const coalesce = takes(2, 100, (written, { name, span }) => {
  const operands = unify(written, name);
  return scalar(
    { kind: 'coalesce', operands },
    operands[0].type,
    span,
    '',
    operands.every((each) => each.nullable),
  );
});

export const FUNCTIONS = new Map<string, SqlFunction>(
  Object.entries({
    ...TEXT_FUNCTIONS,
    ...NUMBER_FUNCTIONS,
    COALESCE: coalesce,
    IFNULL: coalesce,
    VALUE: coalesce,
    NULLIF: takes(2, 2, ([value, other], { span }) =>
      choice([compare('=', value, other, span)], [constant(null, NULL_TYPE, span), value], span),
    ),
  }),
);

export const UNBUILT_FUNCTIONS = (
  'DATE TIME TIMESTAMP DAY DAYS MONTH YEAR HOUR MINUTE SECOND MICROSECOND DAYOFWEEK DAYOFYEAR DAYNAME ' +
  'MONTHNAME QUARTER WEEK CURDATE CURTIME NOW INSERT ACCESS'
).split(' ');

export function choice(tests: readonly Condition[], results: readonly Scalar[], span: Span): Scalar {
  const operands = unify(results, 'CASE');
  return scalar({ kind: 'case', tests, operands }, operands[0].type, span);
}
