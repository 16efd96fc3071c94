/**
 * GROUP BY. Each group is one object, with a property for each key and each aggregate, found through a Map.
 * A sum of doubles moves into a BigInt whenever it nears the end of their exact range.
 */
import { EXACT_DOUBLE_DIGITS } from '../../../base/decimal.js';
import type { Aggregate, Grouping } from '../binder/bound.js';
import { finite, fitUnits } from '../numbers.js';
import { isBig } from '../types.js';
import type { Emitter } from './emitter.js';

const SAFE_SUM = Number.MAX_SAFE_INTEGER - 10 ** EXACT_DOUBLE_DIGITS;
/** What a Set or an object counts for, beside the values in it. */
const OBJECT_WEIGHT = 2;

interface Accumulator {
  /** Properties of a new group. */
  readonly initial: readonly string[];
  /** Takes in the value that is in `value`, which is not null. */
  readonly add: string;
  readonly result: string;
}

/** `rows` writes the loops round what it is given, and `body` what is done with each finished group. */
export function writeGroups(
  emitter: Emitter,
  grouping: Grouping,
  rows: (body: () => void) => void,
  body: () => void,
): void {
  const { code } = emitter;
  const { keys, aggregates, having } = grouping;
  const accumulators = aggregates.map((aggregate, i) => accumulator(emitter, aggregate, `total_${i}`));
  const fresh = [
    ...keys.map(({ value }, i) => `key_${i}: ${emitter.value(value)}`),
    ...accumulators.flatMap(({ initial }) => initial),
    ...aggregates.flatMap(({ distinct }, i) => (distinct ? [`seen_${i}: new Set()`] : [])),
  ];
  code.line(keys.length > 0 ? 'const groups = new Map();' : `const group = { ${fresh.join(', ')} };`);
  rows(() => {
    if (keys.length > 0) {
      const key = emitter.tuple(keys.map(({ value: node }) => ({ source: emitter.comparable(node), node })));
      code.line(`const key = ${key};`, 'let group = groups.get(key);');
      code.block('if (group === undefined)', () => {
        code.line(
          `budget.spend(${fresh.length + OBJECT_WEIGHT}, key);`,
          `groups.set(key, (group = { ${fresh.join(', ')} }));`,
        );
      });
    }
    aggregates.forEach((aggregate, i) =>
      writeAdd(emitter, aggregate, accumulators[i].add, `group.seen_${i}`),
    );
  });
  keys.forEach(({ value }, i) => emitter.known.set(value.key, `group.key_${i}`));
  aggregates.forEach(({ key }, i) => emitter.known.set(key, accumulators[i].result));
  code.block(keys.length > 0 ? 'for (const group of groups.values())' : '', () => {
    code.line('reader.poll();');
    if (having === undefined) body();
    else code.block(`if (${emitter.test(having.condition)})`, body);
  });
}

function writeAdd(
  emitter: Emitter,
  { operands: [operand], distinct }: Aggregate,
  add: string,
  seen: string,
): void {
  const { code } = emitter;
  code.block('', () => {
    const tests = [];
    if (operand !== undefined) code.line(`const value = ${emitter.value(operand)};`);
    if (operand?.nullable) tests.push('value !== null');
    if (distinct) {
      const varying = operand.type.kind === 'text' && operand.type.varying;
      tests.push(`${seen}.size < ${seen}.add(${varying ? emitter.comparable(operand) : 'value'}).size`);
    }
    code.block(tests.length > 0 ? `if (${tests.join(' && ')})` : '', () =>
      code.line(distinct ? `budget.spend(1, value); ${add}` : add),
    );
  });
}

function accumulator(
  emitter: Emitter,
  { name, type, operands, span }: Aggregate,
  property: string,
): Accumulator {
  const { code } = emitter;
  const total = `group.${property}`;
  if (name === 'COUNT') return { initial: [`${property}: 0`], add: `${total}++;`, result: total };
  if (name !== 'SUM') {
    const better = emitter.ordered('value', name === 'MIN' ? '<' : '>', total, type);
    return {
      initial: [`${property}: null`],
      add: `if (${total} === null || ${better}) ${total} = value;`,
      result: total,
    };
  }
  // The BigInt part is null until the first value arrives.
  const rest = `${total}_big`;
  let add = `${total} += value; ${rest} ??= 0n;`;
  let sum = `${code.constant(finite)}(${total}, ${code.constant(span)})`;
  if (type.kind === 'exact') {
    if (isBig(operands[0].type)) add = `${rest} = (${rest} ?? 0n) + value;`;
    else add += ` if (Math.abs(${total}) > ${SAFE_SUM}) { ${rest} += BigInt(${total}); ${total} = 0; }`;
    sum = `${code.constant(fitUnits)}(${rest} + BigInt(${total}), ${code.constant(type)}, ${code.constant(span)})`;
  }
  return {
    initial: [`${property}: 0`, `${property}_big: null`],
    add,
    result: `(${rest} === null ? null : ${sum})`,
  };
}
