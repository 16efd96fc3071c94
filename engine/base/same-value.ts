/** Whether two pieces of plain data are alike throughout. A property that is undefined counts as absent. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  const [left, right] = [a, b] as Record<string, unknown>[];
  return a === b || Object.keys({ ...a, ...b }).every((key) => sameValue(left[key], right[key]));
}
