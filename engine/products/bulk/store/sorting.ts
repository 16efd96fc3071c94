/** Sorts row numbers, which is all that a load ever moves. */

export interface Groups {
  /** Group `n` is `items[starts[n]]` up to `items[starts[n + 1]]`. */
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

function greatest(keys: Int32Array): number {
  let most = -1;
  for (let i = 0; i < keys.length; i++) if (keys[i] > most) most = keys[i];
  return most;
}

/** A counting sort of the indexes of `keys`, which keeps their order within a group. A negative key is left out. */
export function groupBy(keys: Int32Array, groups = greatest(keys) + 1): Groups {
  const starts = new Int32Array(groups + 2);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) starts[keys[i] + 2]++;
  for (let group = 2; group < starts.length; group++) starts[group] += starts[group - 1];
  const items = new Int32Array(starts[groups + 1]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[starts[keys[i] + 1]++] = i;
  return { starts: starts.subarray(0, groups + 1), items };
}

const SHORT_RUN = 12;

/** A stable merge sort of a stretch of `items`. One that is in order already costs a comparison an item. */
export function sortRange(
  items: Int32Array,
  from: number,
  to: number,
  compare: (a: number, b: number) => number,
  spare?: Int32Array,
): void {
  if (to - from <= SHORT_RUN) {
    for (let i = from + 1; i < to; i++) {
      const item = items[i];
      let at = i;
      for (; at > from && compare(items[at - 1], item) > 0; at--) items[at] = items[at - 1];
      items[at] = item;
    }
    return;
  }
  const middle = (from + to) >> 1;
  const left = spare ?? new Int32Array(middle - from + 1);
  sortRange(items, from, middle, compare, left);
  sortRange(items, middle, to, compare, left);
  if (compare(items[middle - 1], items[middle]) <= 0) return;
  for (let i = from; i < middle; i++) left[i - from] = items[i];
  for (let a = 0, b = middle, out = from; a < middle - from; out++)
    items[out] = b < to && compare(left[a], items[b]) > 0 ? items[b++] : left[a++];
}

const NEW = 2 ** 32;

/**
 * Orders rows that no key tells apart. Stored rows keep their positions. New rows follow them by the positions that
 * their file gives, and with none they go where a STORE of each in turn would put them: all first, or all last.
 */
export function rankOf(isNew: boolean, position: number, sequence: number, goesFirst: boolean): number {
  if (!isNew) return position;
  if (position >= 0) return NEW + position;
  return goesFirst ? -1 - sequence : 2 * NEW + sequence;
}
