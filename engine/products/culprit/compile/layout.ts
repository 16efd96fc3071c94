/**
 * Where things go on a line. An absolute column is a print position. A relative column is shared by all the
 * lines of its report and is as wide as its widest entry or heading; the spare positions are shared equally
 * between the columns and the two margins. Text is set to the left of its column, and numbers to the right.
 */
import type { EditCard, LineType } from '../deck/syntax.js';
import { fault, type Faults } from '../faults.js';

/** One edit card, compiled. */
export interface Cell {
  readonly card: EditCard;
  /** The source of a string of this width. */
  readonly source: string;
  readonly width: number;
  readonly numeric: boolean;
  /** Its last position is for a sign. */
  readonly signed: boolean;
  readonly headings: readonly string[];
}

export interface Placed extends Cell {
  /** Counted from 0. */
  readonly start: number;
  /** The middle of its headings. */
  readonly centre: number;
}

export interface Line {
  readonly type: LineType;
  readonly number: number;
  readonly spacing: string;
  /** From left to right. */
  readonly cells: readonly Placed[];
}

const WIDTH_HINT = 'SZ= sets the size of a field; a numeric work field prints 15 or 31 digits without it.';

function inkWidth({ width, signed }: Cell): number {
  return width - Number(signed);
}

function relativeColumns(
  cells: readonly Cell[],
  lineSize: number,
  faults: Faults,
): Map<number, { start: number; width: number }> {
  const widths = new Map<number, number>();
  const relative = cells.filter(({ card }) => card.relative).sort((a, b) => a.card.column - b.card.column);
  for (const { card, width, headings } of relative)
    widths.set(
      card.column,
      Math.max(widths.get(card.column) ?? 0, width, ...headings.map(({ length }) => length)),
    );
  const needed = [...widths.values()].reduce((sum, width) => sum + width, 0);
  if (needed > lineSize) {
    const { span } = relative.reduce((a, b) => (b.width > a.width ? b : a)).card;
    const message = `The relative columns need ${needed} positions, and a line has ${lineSize}. This is the widest field.`;
    faults.error({ message, span, hint: WIDTH_HINT });
  }
  const gap = Math.max(Math.floor((lineSize - needed) / (widths.size + 1)), 0);
  let end = 0;
  return new Map(
    [...widths].map(([column, width]) => [column, { start: (end += gap + width) - width, width }]),
  );
}

/** The lines of a report, each type in the order of its line numbers. Cells in column 0 are not placed. */
export function arrange(all: readonly Cell[], lineSize: number, faults: Faults): Line[] {
  const cells = all.filter(({ card }) => card.column > 0);
  const columns = relativeColumns(cells, lineSize, faults);
  const lines = new Map<string, Placed[]>();
  for (const cell of cells.toSorted((a, b) => a.card.line - b.card.line)) {
    const { type, line, column, relative } = cell.card;
    const { start, width } = (relative ? columns.get(column) : undefined) ?? {
      start: column - 1,
      width: cell.width,
    };
    const centre = start + (width === cell.width ? inkWidth(cell) : width) / 2;
    const placed = { ...cell, start: cell.numeric ? start + width - cell.width : start, centre };
    lines.set(type + String(line), [...(lines.get(type + String(line)) ?? []), placed]);
  }
  return [...lines.values()].map((placed) => {
    const { type, line: number, relative } = placed[0].card;
    placed.sort((a, b) => a.start - b.start);
    for (const [i, cell] of placed.entries())
      faults.attempt(() => checkPlace(cell, placed[i - 1], relative, lineSize), cell.card.span);
    const spacing = placed.findLast(({ card }) => card.spacing !== '')?.card.spacing ?? '';
    return { type, number, spacing, cells: placed };
  });
}

function checkPlace(cell: Placed, left: Placed | undefined, relative: boolean, lineSize: number): void {
  if (cell.card.relative !== relative) fault('One line cannot have both absolute and relative columns.');
  const end = cell.start + inkWidth(cell);
  if (!relative && end > lineSize)
    fault(`This field ends at position ${end}, and a line has ${lineSize}.`, undefined, WIDTH_HINT);
  if (left === undefined || left.card.relative !== relative) return;
  if (relative && left.card.column === cell.card.column)
    fault(`This line already has a field in column *${cell.card.column}.`);
  const taken = left.start + inkWidth(left);
  if (cell.start < taken) {
    const message = `This field starts at position ${cell.start + 1}, but the one before it takes ${left.start + 1} to ${taken}.`;
    fault(message, undefined, WIDTH_HINT);
  }
}

/** The auto-header lines: a stack for each line that has headings. Short headings sit at the bottom. */
export function headingLines(lines: readonly Line[]): string[] {
  return lines.flatMap(({ cells }) => {
    const height = Math.max(...cells.map(({ headings }) => headings.length));
    return Array.from({ length: height }, (_, row) =>
      cells.reduce((line, { headings, centre }) => {
        const text = row - height + headings.length < 0 ? undefined : headings.at(row - height);
        if (text === undefined) return line;
        // A heading that would run into its neighbour moves right, so that both can be read.
        return (
          line.padEnd(Math.max(Math.floor(centre - text.length / 2), line === '' ? 0 : line.length + 1)) +
          text
        );
      }, ''),
    );
  });
}
