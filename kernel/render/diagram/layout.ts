/**
 * Lays a schema out. Owners go above their members, except where sets make a cycle. Each group of records that
 * sets join is laid out alone, and the smaller groups then go into the spaces that the larger ones leave.
 */
import { Random } from '../../../engine/base/random.js';
import { type Rect, recordFigure, setLabel, tintOf, type Tint } from './figures.js';
import { type Notation, recordsOf, type SetNote } from './notation.js';
import { arrange, crossingsIn, type Edge, type Node, WIDTH, widthForLines } from './rows.js';
import { type Scene, sceneOf, shifted } from './scene.js';

const GAP = 30;
/** A group is laid out as often as this many nodes and edges allow, and at most so many times. */
const EFFORT = { size: 1200, tries: 24 } as const;
/** What a flaw costs, in pixels of line. */
const COST = { crossing: 2000, bend: 40, width: 2 } as const;

export function layOut(notation: Notation): Scene {
  const tint = (area: string): Tint => tintOf(notation.areas.get(area) ?? 0);
  const ends = notation.sets.flatMap(recordsOf);
  const boxes = new Map<string, Node>(
    notation.records.map((record) => {
      const lines = ends.filter((name) => name === record.name).length;
      return [record.name, { figure: recordFigure(record, tint(record.area), widthForLines(lines)) }];
    }),
  );
  const scenes = groupsOf(notation).map((names) => {
    const sets = notation.sets.filter((set) => names.includes(set.members[0].record));
    const box = (name: string): Node => boxes.get(name) as Node;
    const order = ownersFirst(names, sets);
    const edges = sets.flatMap((set) => edgesOf(set, order, box, tint));
    const nodes = new Set([...names.map(box), ...edges.flatMap(({ from, to }) => [from, to])]);
    return bestScene([...nodes], edges);
  });
  return pack(scenes.sort((a, b) => b.figures.length - a.figures.length));
}

/** Dagre's result depends on the order in which it is given the graph, so several orders are tried. */
function bestScene(nodes: readonly Node[], edges: readonly Edge[]): Scene {
  const random = new Random(1);
  const tries = Math.min(
    Math.ceil(EFFORT.size / (nodes.length + edges.length)),
    edges.length + 1,
    EFFORT.tries,
  );
  const results = Array.from({ length: tries }, (_, i) => {
    const rows = i === 0 ? arrange(nodes, edges) : arrange(random.shuffled(nodes), random.shuffled(edges));
    const scene = sceneOf(rows);
    let cost = COST.crossing * crossingsIn(rows) + COST.width * scene.width;
    for (const { points } of scene.lines) cost += boundsOf(points).width + COST.bend * (points.length - 2);
    return { scene, cost };
  });
  return results.reduce((best, each) => (each.cost < best.cost ? each : best)).scene;
}

/** The names of the records, in groups that no set joins. */
function groupsOf({ records, sets }: Notation): string[][] {
  const groups = new Map(records.map(({ name }) => [name, new Set([name])]));
  for (const set of sets) {
    const joined = new Set(recordsOf(set).flatMap((name) => [...(groups.get(name) ?? [])]));
    for (const name of joined) groups.set(name, joined);
  }
  return [...new Set(groups.values())].map((group) => [...groups.keys()].filter((name) => group.has(name)));
}

/** Every owner comes before its members, except for one set of each cycle. */
function ownersFirst(names: readonly string[], sets: readonly SetNote[]): string[] {
  const owners = new Map(names.map((name) => [name, [] as string[]]));
  for (const { owner, members } of sets) {
    if ('record' in owner) for (const { record } of members) owners.get(record)?.push(owner.record);
  }
  const [order, started] = [new Set<string>(), new Set<string>()];
  const visit = (name: string): void => {
    if (started.has(name)) return;
    started.add(name);
    owners.get(name)?.forEach(visit);
    order.add(name);
  };
  // A cycle's first record to be visited ends up lowest, so start from those with the most owners.
  const count = (name: string): number => owners.get(name)?.length ?? 0;
  names
    .toReversed()
    .sort((a, b) => count(b) - count(a))
    .forEach(visit);
  return [...order];
}

/** Edges all lead down. To members that lie above the owner, a set has a label and a line of its own. */
function edgesOf(
  set: SetNote,
  order: readonly string[],
  box: (name: string) => Node,
  tint: (area: string) => Tint,
): Edge[] {
  const { owner, members } = set;
  const label = (shown: SetNote['members']): Node => {
    const figure = setLabel(
      { ...set, members: shown },
      'systemArea' in owner ? tint(owner.systemArea) : undefined,
    );
    return { figure, lineAt: figure.lineAt };
  };
  const above = members.filter(
    ({ record }) => 'record' in owner && order.indexOf(record) < order.indexOf(owner.record),
  );
  const below = members.filter((member) => !above.includes(member));
  const edges: Edge[] = [];
  if (below.length > 0) {
    const down = label(below);
    if ('record' in owner) edges.push({ from: box(owner.record), to: down });
    edges.push(...below.map(({ record }): Edge => ({ from: down, to: box(record), arrow: 'to' })));
  }
  if (above.length > 0 && 'record' in owner) {
    const up = label(above);
    edges.push(...above.map(({ record }): Edge => ({ from: box(record), to: up, arrow: 'from' })));
    edges.push({ from: up, to: box(owner.record) });
  }
  return edges;
}

function pack(scenes: readonly Scene[]): Scene {
  const limit = Math.max(WIDTH, ...scenes.map(({ width }) => width));
  let whole: Scene = { width: 0, height: 0, figures: [], lines: [] };
  for (const scene of scenes) {
    const { x, y, width, height } = spaceFor(scene, whole, limit);
    const { figures, lines } = shifted(scene, x, y);
    whole = {
      width: Math.max(whole.width, x + width),
      height: Math.max(whole.height, y + height),
      figures: [...whole.figures, ...figures],
      lines: [...whole.lines, ...lines],
    };
  }
  return whole;
}

/** The free place, in line with some figure, that enlarges the picture least; of several, the lowest. */
function spaceFor({ width, height }: Scene, whole: Scene, limit: number): Rect {
  const obstacles = [...whole.figures, ...whole.lines.map(({ points }) => boundsOf(points))];
  const xs = new Set([0, whole.width - width, ...whole.figures.map((each) => each.x + each.width + GAP)]);
  const ys = new Set([whole.height === 0 ? 0 : whole.height + GAP, ...whole.figures.map(({ y }) => y)]);
  const growth = ({ x, y }: Rect): number =>
    Math.max(0, y + height - whole.height) * limit + Math.max(0, x + width - whole.width);
  const places = [...ys]
    .flatMap((y) => [...xs].map((x) => ({ x, y, width, height })))
    .filter(({ x }) => x >= 0 && x + width <= limit)
    .sort((a, b) => growth(a) - growth(b) || b.y - a.y || a.x - b.x);
  return places.find((place) => obstacles.every((obstacle) => apart(place, obstacle))) as Rect;
}

function boundsOf(points: Scene['lines'][number]['points']): Rect {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

function apart(a: Rect, b: Rect): boolean {
  const across = Math.max(a.x - b.x - b.width, b.x - a.x - a.width);
  const down = Math.max(a.y - b.y - b.height, b.y - a.y - a.height);
  return across >= GAP || down >= GAP / 2;
}
