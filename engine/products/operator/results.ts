import type { Cell, Message, Table } from '../../base/results.js';

/** One screen of an operator's display. */
export interface Display {
  readonly kind: 'display';
  readonly title: string;
  readonly table: Table;
}

export type OperatorResult = Display | Message;

type Figure = string | number;

/** A column whose first value is a number is a column of numbers. */
export function display(
  title: string,
  headings: readonly string[],
  rows: readonly (readonly Figure[])[],
  rowCount = rows.length,
): Display {
  const columns = headings.map((name, i) => ({
    name,
    type: typeof rows.at(0)?.[i] === 'number' ? ('integer' as const) : ('text' as const),
  }));
  const cells = rows.map((row): Cell[] => row.map(String));
  return { kind: 'display', title, table: { kind: 'table', columns, rows: cells, rowCount } };
}

export function message(text: string): Message {
  return { kind: 'message', text };
}
