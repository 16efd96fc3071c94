/**
 * Arranges figures in rows, and gives each its distance from the left.
 *
 * A set's label is a node of the graph like a record's box, so rows of boxes and rows of labels take turns, and
 * nothing can lie on anything else. A line that passes a row has a narrow cell of its own there. Dagre chooses the
 * rows, the order within them and a first position. Cells then slide towards their neighbours above and below,
 * which closes the gaps that dagre leaves and straightens lines.
 */
import { layer, type Position } from './dagre.js';
import type { Figure } from './figures.js';
import { spread } from './spread.js';

export interface Node {
  readonly figure: Figure;
  /** For a label, where its line runs. Lines meet a box anywhere along its top and bottom. */
  readonly lineAt?: number;
}

/** One stretch of a set's line, from a node to one in a lower row. */
export interface Edge {
  readonly from: Node;
  readonly to: Node;
  /** The end that is a member. */
  readonly arrow?: 'from' | 'to';
}

export interface Cell {
  /** Undefined where a line only passes. */
  readonly node?: Node;
  readonly width: number;
  x: number;
  readonly above: Link[];
  readonly below: Link[];
}

/** The part of an edge between one row and the next. */
export interface Link {
  readonly edge: Edge;
  readonly upper: Cell;
  readonly lower: Cell;
}

const GAP = { boxes: 22, other: 10 } as const;
/** Lines keep this far from a box's corners. */
const CORNER = 12;
/** And this far from each other, where they meet it. */
export const PORT_GAP = 14;
const SWEEPS = 40;
/** How far a cell will move to save one bend. */
const BEND_COST = 64;
/** How far the last cell of a row may stick out, to straighten a line. */
const NUDGE = 24;
/** What a notebook shows without shrinking. */
export const WIDTH = 920;

export function isBox({ node }: Cell): boolean {
  return node !== undefined && node.lineAt === undefined;
}

/** Where its line runs, or the middle of a box. */
export function axisOf(cell: Cell): number {
  return cell.x + (cell.node?.lineAt ?? cell.width / 2);
}

/** The nodes must be connected, and the edges must make no cycle. */
export function arrange(nodes: readonly Node[], edges: readonly Edge[]): Cell[][] {
  const numbered = edges.map(({ from, to, arrow }) => ({
    from: nodes.indexOf(from),
    to: nodes.indexOf(to),
    // A label keeps close to its members, where the eye looks for it.
    weight: arrow === undefined ? 1 : 2,
  }));
  const { centres, passes } = layer(
    nodes.map(({ figure }) => figure.width),
    numbered,
    GAP.other,
  );

  const rows = new Map<number, Cell[]>(centres.map(({ y }) => [y, []]));
  const add = ({ x, y }: Position, node?: Node): Cell => {
    const width = node?.figure.width ?? 2;
    const cell = { node, width, x: x - width / 2, above: [], below: [] };
    rows.get(y)?.push(cell);
    return cell;
  };
  const cells = nodes.map((node, i) => add(centres[i], node));
  numbered.forEach(({ from, to }, i) => {
    let upper = cells[from];
    for (const lower of [...passes[i].map((position) => add(position)), cells[to]]) {
      const link = { edge: edges[i], upper, lower };
      upper.below.push(link);
      lower.above.push(link);
      upper = lower;
    }
  });
  const arranged = [...rows].sort(([a], [b]) => a - b).map(([, row]) => row.sort((a, b) => a.x - b.x));
  settle(arranged);
  return arranged;
}

function roomIn(row: readonly Cell[]): number[] {
  return row.slice(1).map((next, i) => row[i].width + (isBox(row[i]) && isBox(next) ? GAP.boxes : GAP.other));
}

/** Keeps every row within the widest, or within `WIDTH`, so that a tall diagram does not drift sideways. */
function settle(rows: readonly Cell[][]): void {
  const needs = (row: readonly Cell[]): number =>
    roomIn(row).reduce((a, b) => a + b, row[row.length - 1].width);
  const limit = Math.max(WIDTH, ...rows.map(needs));
  const cells = rows.flat();
  const middle = cells.reduce((sum, cell) => sum + axisOf(cell), 0) / cells.length;
  for (const cell of cells) cell.x += limit / 2 - middle;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const row of sweep % 2 ? rows.toReversed() : rows) {
      const xs = spread(
        row.map((cell) => ({ x: wantedX(cell), weight: 1 })),
        roomIn(row),
        0,
        limit - row[row.length - 1].width,
      );
      row.forEach((cell, i) => (cell.x = xs[i]));
    }
  }
  for (const cell of cells) cell.x = Math.round(cell.x);
  for (const row of [...rows, ...rows.toReversed(), ...rows]) straighten(row);
}

function neighboursOf({ above, below }: Cell): Cell[] {
  return [...above.map(({ upper }) => upper), ...below.map(({ lower }) => lower)];
}

/** With its axis amid those of its neighbours. */
function wantedX(cell: Cell): number {
  const pulls = neighboursOf(cell).map((other) => axisOf(other) - axisOf(cell));
  return cell.x + pulls.reduce((sum, pull) => sum + pull, 0) / Math.max(pulls.length, 1);
}

/** Moves each cell to where its lines have the fewest bends, as far as the others in its row leave room. */
function straighten(row: readonly Cell[]): void {
  const room = roomIn(row);
  for (const [i, cell] of [...row.entries(), ...[...row.entries()].reverse()]) {
    const least = i === 0 ? -Math.max(cell.x, 0) : row[i - 1].x + room[i - 1] - cell.x;
    const most = i === row.length - 1 ? NUDGE : row[i + 1].x - room[i] - cell.x;
    // For each of its lines, the moves that would make that straight.
    const moves = [...cell.above, ...cell.below].map((link) => {
      const [from, to] = reach(cell, link);
      const [left, right] = reach(cell === link.upper ? link.lower : link.upper, link);
      return [left - to, right - from];
    });
    const cost = (move: number): number =>
      Math.abs(move) + BEND_COST * moves.filter(([low, high]) => move < low || move > high).length;
    const possible = moves.flat().filter((move) => move >= least && move <= most);
    cell.x += possible.reduce((best, move) => (cost(move) < cost(best) ? move : best), 0);
  }
}

/** The least width of a box that so many lines meet. */
export function widthForLines(count: number): number {
  return 2 * CORNER + (count - 1) * PORT_GAP;
}

/** The stretch within which lines meet a cell. */
export function portRange(cell: Cell): [from: number, to: number] {
  return isBox(cell) ? [cell.x + CORNER, cell.x + cell.width - CORNER] : [axisOf(cell), axisOf(cell)];
}

/** The part of that stretch which the lines on either side leave to one. */
function reach(cell: Cell, link: Link): [from: number, to: number] {
  const [from, to] = portRange(cell);
  if (!isBox(cell)) return [from, to];
  const [side, far] = cell === link.upper ? (['below', 'lower'] as const) : (['above', 'upper'] as const);
  const before = cell[side].filter((other) => other[far].x < link[far].x).length;
  return [from + before * PORT_GAP, to - (cell[side].length - 1 - before) * PORT_GAP];
}

/** How many pairs of lines change places from one row to the next. */
export function crossingsIn(rows: readonly Cell[][]): number {
  let crossings = 0;
  for (const links of rows.map((row) => row.flatMap(({ below }) => below))) {
    for (const a of links)
      crossings += links.filter((b) => a.upper.x < b.upper.x && a.lower.x > b.lower.x).length;
  }
  return crossings;
}
