/** Parquet. Decimals are read and written as whole units, never through a double. */
import { parquetMetadata, parquetRead, parquetSchema, type SchemaElement } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetWriteBuffer, type SchemaElement as WrittenElement } from 'hyparquet-writer';
import { formatUnits } from '../../engine/base/decimal.js';
import { readBinaryBig } from '../../engine/base/numbers.js';
import {
  type Cell,
  fail,
  type InputTable,
  Numeral,
  type OutputColumn,
  type OutputTable,
} from '../../engine/products/bulk/index.js';
import { cellOf, isDouble } from './values.js';

const INT64_DIGITS = 18;
const WIDE_BYTES = 16;

/** How the values of a column become cells. It takes a decimal's type off, so that the library leaves its units alone. */
function converterFor(element: SchemaElement): (value: unknown) => Cell {
  const { logical_type: logical, type } = element;
  if (type === 'FLOAT') return (value) => cellOf(typeof value === 'number' ? shortestSingle(value) : value);
  if (element.converted_type !== 'DECIMAL' && logical?.type !== 'DECIMAL')
    return (value) =>
      value instanceof Uint8Array && isText(value) ? new TextDecoder().decode(value) : cellOf(value);
  const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
  delete element.converted_type;
  delete element.logical_type;
  return (value) => {
    const units = value instanceof Uint8Array ? readBinaryBig(value, 0, value.length, true) : value;
    return typeof units === 'bigint' || typeof units === 'number'
      ? new Numeral(formatUnits(units, scale))
      : '';
  };
}

/** Older writers leave text unmarked. */
function isText(bytes: Uint8Array): boolean {
  return !/[\p{Cc}\uFFFD]/u.test(new TextDecoder().decode(bytes));
}

function shortestSingle(value: number): number {
  for (let digits = 6; digits < 10; digits++)
    if (Math.fround(Number(value.toPrecision(digits))) === value) return Number(value.toPrecision(digits));
  return value;
}

export async function readParquet(name: string, bytes: Uint8Array): Promise<InputTable> {
  try {
    const file = bytes.slice().buffer;
    const metadata = parquetMetadata(file);
    const elements = parquetSchema(metadata).children.map(({ element }) => element);
    const converters = elements.map(converterFor);
    let rows: unknown[][] = [];
    await parquetRead({ file, metadata, compressors, utf8: false, onComplete: (data) => (rows = data) });
    return {
      name,
      unit: 'row',
      header: elements.map((element) => element.name),
      each: (visit) =>
        void rows.every((row, i) =>
          visit(
            converters.map((convert, column) => convert(row[column])),
            i + 1,
          ),
        ),
    };
  } catch (error) {
    return fail(
      `${name} cannot be read as Parquet: ${error instanceof Error ? error.message : String(error)}`,
    );
  }
}

/** A column of numbers that has hex in it is written as text. So is a float, where a double would round its digits. */
function typed(
  { name, type, digits, scale }: OutputColumn,
  cells: readonly string[],
): { element: WrittenElement; data: unknown[] } {
  const column = (
    element: Omit<WrittenElement, 'name'>,
    value: (cell: string) => unknown,
  ): ReturnType<typeof typed> => ({
    element: { name, repetition_type: 'OPTIONAL', ...element },
    data: cells.map((cell) => (cell === '' ? null : value(cell))),
  });
  if (
    type === 'text' ||
    cells.some(
      (cell) =>
        cell.startsWith('X') ||
        (type === 'float' && !isDouble({ name, type, digits, scale }, cell) && cell !== ''),
    )
  )
    return column({ type: 'BYTE_ARRAY', converted_type: 'UTF8' }, String);
  if (type === 'float') return column({ type: 'DOUBLE' }, Number);
  const units = (cell: string): bigint => BigInt(cell.replace('.', ''));
  if (scale === 0 && digits <= INT64_DIGITS) return column({ type: 'INT64' }, units);
  const decimal = { converted_type: 'DECIMAL', precision: digits, scale } as const;
  return column(
    digits <= INT64_DIGITS
      ? { type: 'INT64', ...decimal }
      : { type: 'FIXED_LEN_BYTE_ARRAY', type_length: WIDE_BYTES, ...decimal },
    units,
  );
}

export function writeParquet(table: OutputTable): Uint8Array {
  const cells = table.columns.map((): string[] => []);
  table.each((row) => row.forEach((cell, i) => cells[i].push(cell)));
  const columns = table.columns.map((column, i) => typed(column, cells[i]));
  const schema = [{ name: 'root', num_children: columns.length }, ...columns.map(({ element }) => element)];
  return new Uint8Array(
    parquetWriteBuffer({
      schema,
      columnData: columns.map(({ element, data }) => ({ name: element.name, data })),
    }),
  );
}
