/**
 * Routes lines across the channel between two rows, as wires are routed on a chip: down from the top, along a
 * track, and down again. Lines may cross, but no two may run along each other, or nobody could tell them apart.
 *
 *        |     |  |
 *        |     |  +-------+        track 0
 *     +--+--+  +-----+    |        track 1
 *     |     |        |    |
 */

/** The points that one set joins, as distances from the left. A fork has several at one side. */
export interface Net {
  readonly tops: readonly number[];
  readonly bottoms: readonly number[];
}

/** A stretch along a track. A net has one, or two where it must step aside; a straight net's has no track. */
export interface Run extends Net {
  readonly track: number | undefined;
}

/** Parallel lines keep at least this far apart. */
export const CLEARANCE = 6;

/** The runs of each net, from the top down. */
export function routeChannel(nets: readonly Net[]): Run[][] {
  const routes: Run[][] = nets.map(() => []);
  const laid: (Net & { readonly track: number })[] = [];
  const waiting = new Map<Net, number>();
  const lay = (net: Net, index: number): void => {
    const [from, to] = spanOf(net);
    const over = laid.filter(
      (other) => spanOf(other)[0] - 2 * CLEARANCE < to && from < spanOf(other)[1] + 2 * CLEARANCE,
    );
    const run = { ...net, track: Math.max(-1, ...over.map(({ track }) => track)) + 1 };
    laid.push(run);
    routes[index].push(run);
  };
  nets.forEach((net, index) => {
    const [from, to] = spanOf(net);
    if (from === to) routes[index].push({ ...net, track: undefined });
    else waiting.set(net, index);
  });

  const taken = nets.flatMap(({ tops, bottoms }) => [...tops, ...bottoms]);
  while (waiting.size > 0) {
    const all = [...waiting.keys()];
    const free = all.filter((net) => !all.some((other) => other !== net && descendsOnto(net, other)));
    const costs = free.map((net) => all.reduce((sum, other) => sum + regret(net, other), 0));
    const net =
      free[costs.indexOf(Math.min(...costs))] ??
      all.find((each) => all.some((other) => other !== each && descendsOnto(other, each)));
    const index = waiting.get(net) ?? 0;
    waiting.delete(net);
    if (free.length > 0) lay(net, index);
    else {
      // Each waits for another to get out of its way, so one steps aside to a column that nothing uses.
      let aside = Math.round((net.tops[0] + net.bottoms[0]) / 2);
      while (taken.some((x) => Math.abs(x - aside) < CLEARANCE)) aside++;
      taken.push(aside);
      lay({ tops: net.tops, bottoms: [aside] }, index);
      waiting.set({ tops: [aside], bottoms: net.bottoms }, index);
    }
  }
  return routes;
}

function spanOf({ tops, bottoms }: Net): [from: number, to: number] {
  return [Math.min(...tops, ...bottoms), Math.max(...tops, ...bottoms)];
}

/** Whether `upper`, on the higher track, would go down the column that `lower` is still in. */
function descendsOnto(upper: Net, lower: Net): boolean {
  return upper.bottoms.some((x) => lower.tops.some((top) => Math.abs(x - top) < CLEARANCE));
}

function crossings(upper: Net, lower: Net): number {
  const within = (xs: readonly number[], [from, to]: [number, number]): number =>
    xs.filter((x) => x > from && x < to).length;
  return within(upper.bottoms, spanOf(lower)) + within(lower.tops, spanOf(upper));
}

/** The crossings that come only of giving `net` the higher track. */
function regret(net: Net, other: Net): number {
  return Math.max(0, crossings(net, other) - crossings(other, net));
}
