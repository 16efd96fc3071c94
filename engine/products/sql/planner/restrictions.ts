/** The conditions that a key can serve: a bare column against values that come from elsewhere. */
import { isDecimalFormat } from '../../../base/picture.js';
import type { KeyShape } from '../../../dbms/keys.js';
import { type Condition, type Scalar, type Source, sourcesOf } from '../binder/bound.js';
import type { SqlTable, TableColumn } from '../catalog/tables.js';
import type { KeyColumn, KeySearch } from './plan.js';

export interface Restriction {
  readonly source: Source;
  readonly column: TableColumn | 'ROWID';
  readonly kind: 'equal' | 'low' | 'high' | 'prefix';
  /** Several only for `equal`. */
  readonly values: readonly Scalar[];
  readonly prefix?: string;
  /** The tables that the values read. */
  readonly needs: readonly Source[];
}

/** Each number in a key has up to two spellings, and every combination is tried. */
const MOST_KEYS = 200_000;

export function restrictionsOf(node: Condition): Restriction[] {
  switch (node.kind) {
    case 'and':
      return node.operands.flatMap(restrictionsOf);
    case 'compare': {
      const [left, right] = node.operands;
      if (node.operator === '<>') return [];
      if (node.operator === '=')
        return [...restrict(left, 'equal', [right]), ...restrict(right, 'equal', [left])];
      const [lesser, greater] = node.operator.startsWith('<') ? [left, right] : [right, left];
      return [...restrict(lesser, 'high', [greater]), ...restrict(greater, 'low', [lesser])];
    }
    case 'in':
      return restrict(node.operands[0], 'equal', node.operands.slice(1));
    case 'like':
      return node.prefix === '' ? [] : restrict(node.operands[0], 'prefix', [], node.prefix);
    case 'or': {
      const parts = node.operands.map((each) => restrictionsOf(each).find(({ kind }) => kind === 'equal'));
      const [first] = parts;
      if (
        first === undefined ||
        parts.some((part) => part?.source !== first.source || part.column !== first.column)
      )
        return [];
      const values = parts.flatMap((part) => part?.values ?? []);
      return [{ ...first, values, needs: needsOf(values) }];
    }
    default:
      return [];
  }
}

function needsOf(values: readonly Scalar[]): Source[] {
  return [...values.reduce((found, value) => sourcesOf(value, found), new Set<Source>())];
}

function restrict(
  subject: Scalar,
  kind: Restriction['kind'],
  values: readonly Scalar[],
  prefix?: string,
): Restriction[] {
  if (subject.kind !== 'column' && subject.kind !== 'rowid') return [];
  // Many exact numbers may equal one float.
  if (values.some(({ type }) => type.kind === 'float')) return [];
  const column = subject.kind === 'rowid' ? 'ROWID' : subject.column;
  return [{ source: subject.source, column, kind, values, prefix, needs: needsOf(values) }];
}

/** The columns that make up a key, from its start and as far as its bytes are plain columns. A group is its parts. */
function keyColumns(table: SqlTable, { parts, options }: KeyShape): KeyColumn[] {
  const found: KeyColumn[] = [];
  for (const { field, descending } of parts) {
    const byValue = field.signed && options.sequence !== undefined;
    for (let at = field.offset, end = at + field.length; at < end;) {
      const column = table.columns.find(({ offset }) => offset === at);
      if (column === undefined || (byValue && column.field !== field)) return found;
      at += column.field.length;
      if (at > end || !(column.field.kind === 'text' || isDecimalFormat(column.field))) return found;
      found.push({ column, descending, byValue });
    }
  }
  return found;
}

/** What these restrictions, all on one table, say about a key. Undefined if they say nothing. */
export function searchOf(
  table: SqlTable,
  key: KeyShape,
  known: readonly Restriction[],
): KeySearch | undefined {
  const columns = keyColumns(table, key);
  const equal: (readonly Scalar[])[] = [];
  let keys = 1;
  for (const { column, byValue } of columns) {
    const find = (kind: Restriction['kind']): Restriction | undefined =>
      known
        .filter((each) => each.column === column && each.kind === kind)
        .sort((a, b) => a.values.length - b.values.length)[0];
    const values = find('equal')?.values;
    keys *= (values?.length ?? 1) * (column.field.kind === 'text' ? 1 : 2);
    if (keys > MOST_KEYS) break;
    if (values !== undefined) {
      equal.push(values);
      continue;
    }
    const inOrder = !column.field.signed || (byValue && key.options.sequence === 'natural');
    const range = { low: find('low')?.values[0], high: find('high')?.values[0] };
    const prefix = find('prefix')?.prefix;
    if (prefix !== undefined) return { columns, equal, prefix };
    if (inOrder && (range.low ?? range.high) !== undefined) return { columns, equal, ...range };
    break;
  }
  return equal.length > 0 ? { columns, equal } : undefined;
}

/** Whether every byte of the key is known. */
export function isWhole({ columns, equal }: KeySearch, key: KeyShape): boolean {
  return (
    columns.slice(0, equal.length).reduce((sum, { column }) => sum + column.field.length, 0) ===
    key.fieldsLength
  );
}
