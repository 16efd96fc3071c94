/** CSV, TSV and their kin. */
import Papa from 'papaparse';
import { grouped } from '../../engine/base/names.js';
import {
  faultAt,
  FORMULA,
  type InputTable,
  type OutputTable,
  PlainLine,
} from '../../engine/products/bulk/index.js';
import type { Text } from './text.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_LINES = 60;
const ROWS_AT_ONCE = 1000;
/** A quotation that runs on for longer than this was never meant to. */
const LONGEST_ROW = 1 << 22;

function parse(text: string, delimiter: string, more: boolean): Papa.ParseResult<string[]> {
  return new Papa.Parser({ delimiter, newline: '\n', fastMode: false }).parse(
    text,
    0,
    more,
  ) as Papa.ParseResult<string[]>;
}

/** Drops the blanks before each quoted cell, as in `1, "A, B"`: the parser knows a quote only at a cell's start. */
function withQuotesFirst(text: string, delimiter: string): string {
  if (delimiter.length !== 1 || delimiter === ' ' || !text.includes(' "')) return text;
  const end = `[\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`;
  return text.replace(new RegExp(`(?<=^|${end}) *("[^"]*(?:""[^"]*)*(?:$|"(?= *(?:$|${end}))))`, 'g'), '$1');
}

/** Visits the whole lines of text that has no quotes, and so needs no parser. */
function splitPlain(text: string, delimiter: string, visit: (plain: PlainLine) => boolean): boolean {
  const plain = new PlainLine(text);
  const { starts } = plain;
  let mark = text.indexOf(delimiter);
  for (let at = 0, end; (end = text.indexOf('\n', at)) >= 0; at = end + 1) {
    let width = 0;
    starts[width++] = at;
    for (; mark >= 0 && mark < end; mark = text.indexOf(delimiter, mark + 1)) starts[width++] = mark + 1;
    starts[width] = end + 1;
    plain.width = width;
    if (!visit(plain)) return false;
  }
  return true;
}

/** The one under which a row of names is followed by the most rows of the same width. */
function delimiterOf(start: string, usual: string): string {
  const sample = start.split('\n', SAMPLE_LINES).join('\n');
  const score = (delimiter: string): number => {
    const rows = parse(sample, delimiter, false).data;
    const names = (row: string[]): number =>
      row.filter((cell) => /^\s*"?[A-Za-z][^,;\t|]*$/.test(cell)).length;
    return Math.max(
      0,
      ...rows.map((row, i) =>
        names(row) < 2
          ? 0
          : rows.slice(i).filter(({ length }) => length === row.length).length + names(row) / 1000,
      ),
    );
  };
  return DELIMITERS.reduce((best, delimiter) => (score(delimiter) > score(best) ? delimiter : best), usual);
}

function lineFeedsIn(cells: readonly string[]): number {
  let count = 0;
  for (const cell of cells)
    for (let at = cell.indexOf('\n'); at >= 0; at = cell.indexOf('\n', at + 1)) count++;
  return count;
}

export function readDelimited(
  name: string,
  text: Text,
  usual: string,
  given: string | undefined,
): InputTable {
  const [sample = ''] = text.pieces();
  const declared = /^"?sep=(.)"?\n/i.exec(sample);
  const delimiter = given ?? declared?.[1] ?? delimiterOf(sample, usual);
  const source = { name, unit: 'line' } as const;
  return {
    ...source,
    delimiter,
    each(visit, takeLine) {
      let line = 1;
      let rest = '';
      const give = (cells: string[]): boolean => (line === 1 && declared !== null) || visit(cells, line);
      const offer = (plain: PlainLine): boolean => {
        const goesOn = takeLine?.(plain, line) === true || give(plain.cells());
        line++;
        return goesOn;
      };
      const takePlain = (piece: string): boolean => {
        rest = piece.slice(piece.lastIndexOf('\n') + 1);
        if (rest.length > LONGEST_ROW)
          throw faultAt(source, line, undefined, `The line has over ${grouped(LONGEST_ROW)} characters.`);
        return splitPlain(piece, delimiter, offer);
      };
      const takeQuoted = (given: string, more: boolean): boolean => {
        const piece = withQuotesFirst(given, delimiter);
        const { data, errors, meta } = parse(piece, delimiter, more);
        const error = errors.at(0);
        for (let row = 0; row < data.length; row++) {
          const cells = data[row];
          if (row === error?.row)
            throw quoteFault(source, line, cells.length, error.code === 'MissingQuotes');
          if (!give(cells)) return false;
          line += 1 + lineFeedsIn(cells);
        }
        rest = piece.slice(meta.cursor);
        if (rest.length > LONGEST_ROW) throw quoteFault(source, line, undefined, true);
        return true;
      };
      const take = (given: string, more: boolean): boolean => {
        // Files that were joined end to end each bring their byte-order mark.
        const piece = given.includes('\uFEFF') ? given.replace(/^\uFEFF/gm, '') : given;
        return piece.includes('"') ? takeQuoted(piece, more) : takePlain(piece);
      };
      // A join gives one flat string, which is quicker to read than the pair that + gives.
      for (const piece of text.pieces()) if (!take([rest, piece].join(''), true)) return;
      if (rest !== '') take(`${rest}\n`, false);
    },
  };
}

function quoteFault(
  source: Pick<InputTable, 'name' | 'unit'>,
  line: number,
  column: number | undefined,
  open: boolean,
): Error {
  const message = open
    ? 'A quotation starts here and is never closed.'
    : 'A quoted cell has a quote inside it, or its closing quote is missing.';
  return faultAt(
    source,
    line,
    open && column !== undefined ? `column ${column}` : undefined,
    message,
    'Inside double quotes, a double quote is written twice.',
  );
}

/** Text that a spreadsheet would run gets a quote before it, which a load takes off again. */
export function writeDelimited(
  table: OutputTable,
  delimiter: string,
  write: (bytes: Uint8Array) => void,
): void {
  const encoder = new TextEncoder();
  const guard = (cell: string, i: number): string => {
    if (table.columns[i].type === 'text') return FORMULA.test(cell) ? `'${cell}` : cell;
    // Without commas between the cells, 1.234 might be taken for a thousand and more.
    return delimiter !== ',' && /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell) ? `${cell}0` : cell;
  };
  let rows = [table.columns.map(({ name }) => (FORMULA.test(name) ? `'${name}` : name))];
  const flush = (): void => {
    // A spreadsheet may split at another delimiter than the one that was meant, and so start a formula in mid-cell.
    const quotes = (cell: unknown): boolean => /[;,\t|]/.test(String(cell));
    if (rows.length > 0)
      write(encoder.encode(`${Papa.unparse(rows, { delimiter, newline: '\n', quotes })}\n`));
    rows = [];
  };
  table.each((cells) => {
    if (rows.push(cells.map(guard)) === ROWS_AT_ONCE) flush();
  });
  flush();
}
