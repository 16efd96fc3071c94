/**
 * Arranges figures in rows, and gives each its distance from the left.
 *
 * A set's label is a node of the graph like a record's box, so rows of boxes and rows of labels take turns, and
 * nothing can lie on anything else. A line that passes a row has a narrow cell of its own there. Dagre chooses the
 * rows, the order within them and a first position. Cells then slide towards their neighbours above and below,
 * which closes the gaps that dagre leaves and straightens lines.
 */
import { Graph, type EdgeLabel, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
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
export const CORNER = 12;
const SWEEPS = 40;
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
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  const ids = new Map(nodes.map((node, i) => [node, `n${i}`]));
  const id = (node: Node): string => ids.get(node) ?? '';
  graph.setGraph({ nodesep: GAP.other, edgesep: GAP.other, ranksep: 2 });
  for (const node of nodes) graph.setNode(id(node), { width: node.figure.width, height: 2 });
  // A label is drawn to its members, where the eye looks for it.
  for (const { from, to, arrow } of edges) graph.setEdge(id(from), id(to), { weight: arrow ? 2 : 1 });
  layout(graph);

  const rows = new Map<number, Cell[]>(nodes.map((node) => [graph.node(id(node)).y ?? 0, []]));
  const add = ({ x = 0, y = 0 }: { x?: number; y?: number }, node?: Node): Cell => {
    const width = node?.figure.width ?? 2;
    const cell = { node, width, x: x - width / 2, above: [], below: [] };
    rows.get(y)?.push(cell);
    return cell;
  };
  const cells = new Map(nodes.map((node) => [node, add(graph.node(id(node)), node)]));
  for (const edge of edges) {
    const { points = [] } = graph.edge(id(edge.from), id(edge.to)) as EdgeLabel;
    const passes = points.slice(1, -1).filter(({ y }) => rows.has(y));
    const path = [cells.get(edge.from), ...passes.map((point) => add(point)), cells.get(edge.to)];
    path
      .filter((cell) => cell !== undefined)
      .reduce((upper, lower) => {
        const link = { edge, upper, lower };
        upper.below.push(link);
        lower.above.push(link);
        return lower;
      });
  }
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
    const [from, to] = reach(cell);
    // For each line, the moves that would make it straight.
    const moves = neighboursOf(cell)
      .map(reach)
      .map(([left, right]) => [left - to, right - from]);
    const bends = (move: number): number => moves.filter(([low, high]) => move < low || move > high).length;
    cell.x += [0, ...moves.flat().filter((move) => move >= least && move <= most)].sort(
      (a, b) => bends(a) - bends(b) || Math.abs(a) - Math.abs(b),
    )[0];
  }
}

/** The stretch within which a line can meet a cell with no bend. */
export function reach(cell: Cell): [from: number, to: number] {
  return isBox(cell) ? [cell.x + CORNER, cell.x + cell.width - CORNER] : [axisOf(cell), axisOf(cell)];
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
