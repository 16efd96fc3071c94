/** The checks that arithmetic makes while a query runs, and numbers as they are shown. */
import { formatUnits, powerOfTen } from '../../base/decimal.js';
import type { Span } from '../../base/errors.js';
import { sqlError } from './sqlstate.js';
import { type ExactType, held, type SqlType } from './types.js';

/** Units as their type holds them, unless they have too many digits for it. */
export function fitUnits(units: bigint, type: ExactType, span: Span): number | bigint {
  const limit = powerOfTen(type.digits);
  if (units < limit && units > -limit) return held(units, type);
  const places = type.scale > 0 ? `, ${type.scale} of them after the point` : '';
  throw sqlError(
    'overflow',
    `${formatUnits(units, type.scale)} does not fit ${type.digits} digits${places}.`,
    span,
  );
}

export function finite(value: number, span: Span): number {
  if (Number.isFinite(value)) return value;
  throw sqlError('overflow', 'This number is too great for floating point.', span);
}

export function divisionByZero(span: Span): never {
  throw sqlError(
    'divisionByZero',
    'This divides by zero.',
    span,
    'Dividing by NULLIF(divisor, 0) gives null instead.',
  );
}

export function formatNumber(value: number | bigint, type: SqlType): string {
  return type.kind === 'exact' ? formatUnits(value, type.scale) : String(value).toUpperCase();
}
