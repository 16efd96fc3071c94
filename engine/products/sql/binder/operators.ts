/**
 * The typing rules of SQL's operators. An exact result has as many digits as its operands could need, so
 * nothing overflows before 31 digits, and the compiler knows when a double is enough.
 */
import { readFullword } from '../../../base/bytes.js';
import { keyInto } from '../../../dbms/page-groups.js';
import { MAX_DIGITS } from '../../../base/decimal.js';
import type { CodePage } from '../../../base/ebcdic.js';
import type { Span } from '../../../base/errors.js';
import { sqlError } from '../sqlstate.js';
import type { Arithmetic, Comparison } from '../syntax/tree.js';
import { ANY_ONE, ANY_RUN, bytesOf, encodeText, matchesPattern, pad } from '../text.js';
import {
  commonType,
  describeType,
  exact,
  type ExactType,
  FLOAT,
  INTEGER,
  isNumeric,
  type SqlType,
  type TextType,
  varchar,
} from '../types.js';
import { type Condition, condition, constant, type Scalar, scalar } from './bound.js';

/** The fewest decimal places of a quotient that is not of two integers. */
export const QUOTIENT_SCALE = 6;

export type Text = Scalar & { readonly type: TextType };

export function convert(value: Scalar, type: SqlType, span = value.span): Scalar {
  if (value.type.kind === 'null') return constant(null, type, span);
  return JSON.stringify(value.type) === JSON.stringify(type)
    ? value
    : scalar({ kind: 'convert', operands: [value] }, type, span);
}

export function expectNumber(value: Scalar, user: string): Scalar {
  if (value.type.kind === 'null') return convert(value, INTEGER);
  if (isNumeric(value.type)) return value;
  const hint =
    value.type.kind === 'text' ? 'CAST(… AS INTEGER) reads text as a number, and || joins text.' : undefined;
  throw sqlError(
    'wrongType',
    `${user} needs a number, and this is ${describeType(value.type)}.`,
    value.span,
    hint,
  );
}

export function expectText(value: Scalar, user: string): Text {
  if (value.type.kind === 'null') return convert(value, varchar(0)) as Text;
  if (value.type.kind === 'text') return value as Text;
  const hint = isNumeric(value.type) ? 'CHAR(…) makes text of a number.' : undefined;
  throw sqlError(
    'wrongType',
    `${user} needs text, and this is ${describeType(value.type)}.`,
    value.span,
    hint,
  );
}

/** Text with the trailing blanks that a fixed length gives it. */
export function padded(value: Text): Text {
  return convert(value, { ...value.type, varying: true }) as Text;
}

export function capped(type: ExactType): ExactType {
  return { ...type, digits: Math.min(type.digits, MAX_DIGITS) };
}

/** The type of an exact result if there were no limit to its digits. `scale` is that of a quotient. */
export function fullType(operator: Arithmetic, a: ExactType, b: ExactType, scale: number): ExactType {
  const integer = a.integer && b.integer && scale === 0;
  if (operator === '*') return exact(a.digits + b.digits, a.scale + b.scale, integer);
  if (operator === '/') return exact(a.digits + scale - a.scale + b.scale, scale, integer);
  const common = commonType(a, b) as ExactType;
  return { ...common, digits: common.digits + 1 };
}

export function arithmetic(
  operator: Arithmetic,
  left: Scalar,
  right: Scalar,
  span: Span,
  places?: number,
): Scalar {
  const operands = [expectNumber(left, operator), expectNumber(right, operator)] as const;
  const [{ type: a }, { type: b }] = operands;
  let type = FLOAT;
  if (a.kind === 'exact' && b.kind === 'exact') {
    const scale = places ?? (a.integer && b.integer ? 0 : Math.max(a.scale, QUOTIENT_SCALE));
    type = capped(fullType(operator, a, b, scale));
    if (type.scale > MAX_DIGITS)
      throw sqlError(
        'overflow',
        `This product would have more than ${MAX_DIGITS} decimal places.`,
        span,
        'ROUND a factor first.',
      );
  }
  return scalar({ kind: 'arithmetic', operator, operands }, type, span, operator);
}

/** The type in which values can all be compared. */
function commonTypeOf(values: readonly Scalar[], what: string): SqlType {
  let common = values[0].type;
  for (const { type, span } of values) {
    const next = commonType(common, type);
    if (next === undefined) {
      const hint = [common.kind, type.kind].includes('rowid')
        ? "A ROWID is written in hex, as 4 or 8 bytes: X'0125080100000008'"
        : "Text is written in quotes, as '01', and a number without them. CAST turns one into the other.";
      throw sqlError('wrongType', `${what} ${describeType(common)} with ${describeType(type)}.`, span, hint);
    }
    common = next;
  }
  return common;
}

/** The alternatives of CASE or COALESCE, brought to one type. */
export function unify(values: readonly Scalar[], user: string): Scalar[] {
  const common = commonTypeOf(values, `${user} cannot mix`);
  const stranger = values.find(
    ({ type }) => type.kind === 'rowid' && JSON.stringify(type) !== JSON.stringify(common),
  );
  if (stranger)
    throw sqlError('wrongType', `${user} cannot mix ROWIDs of different page groups.`, stranger.span);
  return values.map((value) => convert(value, common.kind === 'exact' ? capped(common) : common));
}

/** Beside a ROWID, a hex literal is one too. Only its db-key counts. */
function besideRowid(value: Scalar, { type: other }: Scalar): Scalar {
  const { type } = value;
  if (other.kind !== 'rowid' || value.kind !== 'constant' || typeof value.value !== 'string') return value;
  if (type.kind !== 'text' || !type.binary || (type.length !== 4 && type.length !== 8)) return value;
  return constant(keyInto(other, readFullword(bytesOf(pad(value.value, type.length)), 0)), other, value.span);
}

export function compare(operator: Comparison, left: Scalar, right: Scalar, span: Span): Condition {
  const operands = [besideRowid(left, right), besideRowid(right, left)] as const;
  return condition(
    { kind: 'compare', operator, common: commonTypeOf(operands, 'SQL cannot compare'), operands },
    span,
    operator,
  );
}

export function among(value: Scalar, written: readonly Scalar[], span: Span): Condition {
  const list = written.map((each) => besideRowid(each, value));
  if (list.some((each) => each.kind !== 'constant' || each.nullable))
    return condition({ kind: 'or', operands: list.map((each) => compare('=', value, each, span)) }, span);
  const operands = [value, ...list];
  return condition({ kind: 'in', common: commonTypeOf(operands, 'SQL cannot compare'), operands }, span);
}

/** A fixed-length value matches with its padding or without it, so that `'%SON'` finds the names that end so. */
export function like(written: readonly Scalar[], span: Span, codePage: CodePage): Condition {
  const operands = written.map((each) => expectText(each, 'LIKE'));
  const [subject, pattern, escape] = operands;
  const wildcards = new Map([
    [encodeText('%', codePage), ANY_RUN],
    [encodeText('_', codePage), ANY_ONE],
  ]);
  const parse = (text: string, escapeText?: string): number[] => {
    if (escapeText !== undefined && escapeText.length !== 1)
      throw sqlError('badEscape', 'ESCAPE takes one character.', escape.span);
    const parts = [];
    for (let i = 0; i < text.length; i++) {
      const escaped = text[i] === escapeText;
      if (escaped && !wildcards.has(text[++i]) && text[i] !== escapeText)
        throw sqlError(
          'badEscape',
          'In a pattern, the escape character must be followed by %, _ or itself.',
          pattern.span,
        );
      parts.push((escaped ? undefined : wildcards.get(text[i])) ?? text.charCodeAt(i));
    }
    return parts;
  };
  const [patternText, escapeText] = operands
    .slice(1)
    .map((each) => (each.kind === 'constant' ? each.value : null));
  const fixed =
    typeof patternText === 'string' && (escapeText === undefined || typeof escapeText === 'string')
      ? parse(patternText, escapeText)
      : undefined;
  const width = subject.type.varying ? 0 : subject.type.length;
  const apply = (text: string, patternNow: string, escapeNow?: string): boolean => {
    const parts = fixed ?? parse(patternNow, escapeNow);
    return matchesPattern(text, parts) || (text.length < width && matchesPattern(pad(text, width), parts));
  };
  const literal =
    fixed?.slice(
      0,
      [...fixed, ANY_RUN].findIndex((part) => part < 0),
    ) ?? [];
  return condition({ kind: 'like', apply, prefix: String.fromCharCode(...literal), operands }, span);
}
