/** Turns rows of cells into a scene: figures with their places, and the lines and arrowheads between them. */
import { type Net, routeChannel, type Run } from './channel.js';
import { type Figure, type Rect, TRIANGLE } from './figures.js';
import { axisOf, type Cell, isBox, type Link, PORT_GAP, portRange } from './rows.js';
import { spread } from './spread.js';

export type Point = readonly [x: number, y: number];

/** It is level or upright all the way. */
export interface Line {
  readonly points: readonly Point[];
  readonly arrow?: 'start' | 'end';
  /** The index of the point at which it branches from the other lines of a fork. */
  readonly joint?: number;
}

export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly figures: readonly (Rect & Figure)[];
  readonly lines: readonly Line[];
}

const TRACK = 8;
/** From a row to the nearest track: enough for a bend, and at a box for an arrowhead too. */
const MARGIN = { overBox: 18, underBox: 15, overLabel: 5, underLabel: 9 } as const;

export function sceneOf(rows: readonly Cell[][]): Scene {
  const figures: (Rect & Figure)[] = [];
  const lines: Line[] = [];
  let top = 0;
  rows.forEach((row, i) => {
    const bottom = top + Math.max(...row.map(heightOf));
    for (const cell of row) {
      const y = cell.above.length === 0 && !isBox(cell) ? bottom - heightOf(cell) : top;
      if (cell.node !== undefined) figures.push({ ...cell.node.figure, x: cell.x, y });
      if (isBox(cell)) continue;
      const start = cell.above.length === 0 ? y + TRIANGLE.height : top;
      lines.push({
        points: [
          [axisOf(cell), start],
          [axisOf(cell), bottom],
        ],
      });
    }
    top = i === rows.length - 1 ? bottom : crossChannel(row, rows[i + 1], top, bottom, lines);
  });
  const xs = [
    ...figures.flatMap(({ x, width }) => [x, x + width]),
    ...lines.flatMap(({ points }) => points.map(([x]) => x)),
  ];
  const left = xs.reduce((a, b) => Math.min(a, b));
  const width = xs.reduce((a, b) => Math.max(a, b)) - left;
  return shifted({ width, height: top, figures, lines }, -left, 0);
}

export function shifted(scene: Scene, dx: number, dy: number): Scene {
  return {
    ...scene,
    figures: scene.figures.map((figure) => ({ ...figure, x: figure.x + dx, y: figure.y + dy })),
    lines: scene.lines.map((line) => ({ ...line, points: line.points.map(([x, y]) => [x + dx, y + dy]) })),
  };
}

function heightOf({ node }: Cell): number {
  return node?.figure.height ?? 0;
}

/** Where each link meets a row. At a box, that is as near as can be to its other end. */
function portsOf(row: readonly Cell[], side: 'above' | 'below'): Map<Link, number> {
  const far = (link: Link): number => axisOf(side === 'above' ? link.upper : link.lower);
  const ports = new Map<Link, number>();
  for (const cell of row) {
    const links = cell[side].toSorted((a, b) => far(a) - far(b));
    const [from, to] = portRange(cell);
    const gap = isBox(cell) ? PORT_GAP : 0;
    // A line that can be straight has the first claim. One that must bend goes well in, to have no mere kink.
    const inset = (to - from) / (links.length === 1 ? 2 : 4);
    const wishes = links
      .map(far)
      .map((x) =>
        x >= from && x <= to ? { x, weight: 1e4 } : { x: x < from ? from + inset : to - inset, weight: 1 },
      );
    const fanned = spread(wishes, Array<number>(Math.max(links.length - 1, 0)).fill(gap), from, to);
    links.forEach((link, i) => ports.set(link, Math.round(fanned[i])));
  }
  return ports;
}

/** Adds the lines between two rows, and returns where the lower row starts. */
function crossChannel(
  upper: readonly Cell[],
  lower: readonly Cell[],
  upperTop: number,
  upperBottom: number,
  lines: Line[],
): number {
  const [tops, bottoms] = [portsOf(upper, 'below'), portsOf(lower, 'above')];
  const groups = new Map<Cell | Link, Link[]>();
  for (const link of tops.keys()) {
    const fork = [link.upper, link.lower].find(({ node }) => node?.lineAt !== undefined) ?? link;
    groups.set(fork, [...(groups.get(fork) ?? []), link]);
  }
  const ends = (links: Link[], ports: Map<Link, number>): number[] =>
    links.map((link) => ports.get(link) ?? 0);
  const nets = [...groups.values()].map((links): Net => ({
    tops: ends(links, tops),
    bottoms: ends(links, bottoms),
  }));
  const routes = routeChannel(nets);

  const tracks = Math.max(0, ...routes.flat().map(({ track = 0 }) => track));
  const firstTrack = upperBottom + (upper.some(isBox) ? MARGIN.underBox : MARGIN.underLabel);
  const lowerTop = firstTrack + tracks * TRACK + (lower.some(isBox) ? MARGIN.overBox : MARGIN.overLabel);
  [...groups.values()].forEach((links, net) => {
    links.forEach((link, i) => {
      const { arrow } = link.edge;
      const start: Point = [
        nets[net].tops[i],
        isBox(link.upper) ? upperTop + heightOf(link.upper) : upperBottom,
      ];
      const end: Point = [nets[net].bottoms[i], lowerTop];
      const points = [start, ...bends(routes[net], start[0], end[0], firstTrack), end];
      const joint =
        links.length > 1 && points.length > 2 ? (arrow === 'to' ? 1 : points.length - 2) : undefined;
      if (arrow === 'to' && isBox(link.lower)) lines.push({ points, joint, arrow: 'end' });
      else lines.push({ points, joint, arrow: arrow === 'from' && isBox(link.upper) ? 'start' : undefined });
    });
  });
  return lowerTop;
}

function bends(runs: readonly Run[], from: number, to: number, firstTrack: number): Point[] {
  return runs.flatMap(({ tops, bottoms, track = 0 }, i): Point[] => {
    const [a, b] = [i === 0 ? from : tops[0], i === runs.length - 1 ? to : bottoms[0]];
    const y = firstTrack + track * TRACK;
    return a === b
      ? []
      : [
          [a, y],
          [b, y],
        ];
  });
}
