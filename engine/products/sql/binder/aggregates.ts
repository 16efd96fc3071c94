/** The types of the five aggregates, and the rule that a grouped query shows only what its groups have in common. */
import { EXACT_DOUBLE_DIGITS, MAX_DIGITS } from '../../../base/decimal.js';
import type { Span } from '../../../base/errors.js';
import { sqlError } from '../sqlstate.js';
import { spelled } from '../syntax/tokens.js';
import { exact } from '../types.js';
import { type Aggregate, type AggregateName, type Bound, childrenOf, type Scalar, scalar } from './bound.js';
import { arithmetic, expectNumber, QUOTIENT_SCALE } from './operators.js';

export const AGGREGATES = ['AVG', 'COUNT', 'MAX', 'MIN', 'SUM'] as const;

const COUNT_TYPE = exact(EXACT_DOUBLE_DIGITS, 0, true);

/** COUNT(*) has no operand. AVG becomes SUM over COUNT, which is null when SUM is. */
export function bindAggregate(
  name: AggregateName | 'AVG',
  distinct: boolean,
  written: readonly Scalar[],
  span: Span,
): Scalar {
  const operands = name === 'SUM' || name === 'AVG' ? [expectNumber(written[0], name)] : written;
  let type = name === 'COUNT' ? COUNT_TYPE : operands[0].type;
  if (name === 'AVG') {
    const [sum, count] = (['SUM', 'COUNT'] as const).map((part) =>
      bindAggregate(part, distinct, operands, span),
    );
    const places =
      type.kind === 'exact'
        ? Math.max(type.scale, Math.min(QUOTIENT_SCALE, MAX_DIGITS - type.digits + type.scale))
        : 0;
    return arithmetic('/', sum, count, span, places);
  }
  if (name === 'SUM' && type.kind === 'exact') type = { ...type, digits: MAX_DIGITS };
  return scalar(
    { kind: 'aggregate', name, distinct, operands },
    type,
    span,
    `${name} ${String(distinct)}`,
    name !== 'COUNT',
  );
}

/** Each once, however often it is written. */
export function aggregatesIn(nodes: readonly Bound[]): Aggregate[] {
  const found = new Map<string, Aggregate>();
  const visit = (node: Bound): void => {
    if (node.kind === 'aggregate') found.set(node.key, node);
    else childrenOf(node).forEach(visit);
  };
  nodes.forEach(visit);
  return [...found.values()];
}

/** The first column that a node reads other than through one of these expressions. */
export function columnOutside(node: Bound, keys: ReadonlySet<string>): Bound | undefined {
  if (keys.has(node.key)) return undefined;
  if ('source' in node || node.kind === 'aggregate') return node;
  for (const child of childrenOf(node)) {
    const found = columnOutside(child, keys);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function checkGrouped(nodes: readonly Bound[], keys: readonly Scalar[]): void {
  const known = new Set(keys.map(({ key }) => key));
  for (const node of nodes) {
    const loose = columnOutside(node, known);
    if (loose === undefined) continue;
    const column = 'column' in loose ? spelled(loose.column.name) : 'ROWID';
    const name = loose.kind === 'stored' ? `HEX(${column})` : column;
    const hint = `Add it to GROUP BY, or put it in an aggregate such as MAX(${name}).`;
    throw sqlError('notGrouped', `${name} may differ between the rows of a group.`, loose.span, hint);
  }
}
