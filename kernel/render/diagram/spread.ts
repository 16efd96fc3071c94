/** Fits things along a line, in order, each as near as can be to where it wishes to be (isotonic regression). */

export interface Wish {
  readonly x: number;
  readonly weight: number;
}

/**
 * Positions from `least` to `most`, with at least `room[i]` from each to the next. Neighbours that would be too
 * close move as one block, to the weighted mean of their wishes.
 */
export function spread(
  wishes: readonly Wish[],
  room: readonly number[],
  least: number,
  most: number,
): number[] {
  const offsets = [0];
  for (const each of room) offsets.push(offsets[offsets.length - 1] + each);
  const blocks: (Wish & { readonly count: number })[] = [];
  wishes.forEach(({ x, weight }, i) => {
    let block = { x: x - offsets[i], weight, count: 1 };
    for (let last; (last = blocks.at(-1)) && last.x > block.x; blocks.pop()) {
      const total = block.weight + last.weight;
      const mean = (block.x * block.weight + last.x * last.weight) / total;
      block = { x: mean, weight: total, count: block.count + last.count };
    }
    blocks.push(block);
  });
  const latest = most - offsets[offsets.length - 1];
  return blocks
    .flatMap(({ x, count }) => Array<number>(count).fill(Math.min(Math.max(x, least), latest)))
    .map((start, i) => start + offsets[i]);
}
