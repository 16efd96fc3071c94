/** Excel workbooks. Text is written as text, so no cell can become a formula. */
import readXlsxFile from 'read-excel-file/universal';
import writeXlsxFile, { type Cell as SheetCell } from 'write-excel-file/universal';
import { grouped } from '../../engine/base/names.js';
import {
  fail,
  type NamedTable,
  type OutputColumn,
  type OutputTable,
} from '../../engine/products/bulk/index.js';
import { cellOf, isDouble, numeralOf } from './values.js';

const MOST_ROWS = 1_048_575;
const MOST_COLUMNS = 16_384;

/** The sheets that have anything on them, each under its name. */
export async function readWorkbook(name: string, bytes: Uint8Array): Promise<NamedTable[]> {
  const sheets = await readXlsxFile(bytes.slice().buffer, { trim: false, parseNumber: numeralOf }).catch(
    (error: unknown) =>
      fail(
        `${name} cannot be read as a workbook: ${error instanceof Error ? error.message : String(error)}`,
        'Save it as .xlsx, with no password, or as CSV.',
      ),
  );
  return sheets
    .filter(({ data }) => data.some((row) => row.some((value) => value !== null)))
    .map(({ sheet, data }) => ({
      record: sheet,
      table: {
        name: `${name}, sheet ${sheet}`,
        unit: 'row',
        each: (visit) => void data.every((row, i) => visit(row.map(cellOf), i + 1)),
      },
    }));
}

function sheetCell(column: OutputColumn, cell: string): SheetCell {
  if (cell === '') return null;
  if (isDouble(column, cell))
    return column.scale > 0 ? { value: Number(cell), format: `0.${'0'.repeat(column.scale)}` } : Number(cell);
  // In a workbook _x0041_ stands for A. The format keeps the cell text when somebody edits it.
  return { value: cell.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'), type: String, format: '@' };
}

export async function writeWorkbook(tables: readonly OutputTable[]): Promise<Uint8Array> {
  const sheets = tables.map((table) => {
    const { record, columns, count } = table;
    if (count > MOST_ROWS || columns.length > MOST_COLUMNS)
      fail(
        `${record} has ${grouped(count)} rows and ${grouped(columns.length)} columns, which is more than a sheet holds.`,
        'Export it as CSV or Parquet, and a whole schema as .zip.',
      );
    const data: SheetCell[][] = [columns.map(({ name }) => ({ value: name, fontWeight: 'bold' }))];
    table.each((cells) => data.push(cells.map((cell, i) => sheetCell(columns[i], cell))));
    return {
      sheet: record,
      data,
      stickyRowsCount: 1,
      columns: columns.map(({ name }) => ({ width: Math.max(name.length + 3, 12) })),
    };
  });
  return new Uint8Array(await (await writeXlsxFile(sheets).toBlob()).arrayBuffer());
}
