/** The one call to dagre. Its own type declarations do not resolve under NodeNext, so the part that is used is typed here. */
import * as dagre from '@dagrejs/dagre';

export interface Position {
  readonly x: number;
  /** The same for everything in one row, and greater for a lower row. */
  readonly y: number;
}

interface Graph {
  setGraph(options: { nodesep: number; edgesep: number; ranksep: number }): void;
  setNode(id: string, size: { width: number; height: number }): void;
  setEdge(from: string, to: string, options: { weight: number }): void;
  node(id: string): Position;
  edge(from: string, to: string): { readonly points: readonly Position[] };
}

const { Graph, layout } = dagre as unknown as { Graph: new () => Graph; layout: (graph: Graph) => void };

/**
 * Layers a graph whose nodes have these widths. An edge joins two of them by number, and is kept the shorter
 * the more it weighs. Gives the centre of each node and, for each edge, where it passes the rows between its ends.
 */
export function layer(
  widths: readonly number[],
  edges: readonly { readonly from: number; readonly to: number; readonly weight: number }[],
  gap: number,
): { centres: Position[]; passes: Position[][] } {
  const graph = new Graph();
  graph.setGraph({ nodesep: gap, edgesep: gap, ranksep: 2 });
  widths.forEach((width, i) => graph.setNode(`n${i}`, { width, height: 2 }));
  for (const { from, to, weight } of edges) graph.setEdge(`n${from}`, `n${to}`, { weight });
  layout(graph);
  const centres = widths.map((_, i) => graph.node(`n${i}`));
  const rows = new Set(centres.map(({ y }) => y));
  const passes = edges.map(({ from, to }) =>
    graph
      .edge(`n${from}`, `n${to}`)
      .points.slice(1, -1)
      .filter(({ y }) => rows.has(y)),
  );
  return { centres, passes };
}
