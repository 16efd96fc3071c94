/**
 * Chooses the order of the tables, and a path to each. From each of the most promising first tables it adds,
 * again and again, the table that is cheapest to reach next; the cheapest whole order wins. Ties go to the
 * order in which the tables were written.
 */
import {
  type Condition,
  type Filter,
  type Query,
  type SetLink,
  type Source,
  sourcesOf,
} from '../binder/bound.js';
import { bestPath, type Path, SHARE } from './access-paths.js';
import { recordCount } from './census.js';
import type { HashKey, Plan, Step } from './plan.js';
import { isWhole, type Restriction, restrictionsOf, searchOf } from './restrictions.js';

const MOST_FIRST_TABLES = 8;
const HASH_PROBE_COST = 1;

interface Conjunct {
  readonly filter: Filter;
  readonly sources: readonly Source[];
  readonly restrictions: readonly Restriction[];
  /** Of the rows that pass it. */
  readonly share: number;
}

interface Candidate {
  readonly step: Step;
  readonly cost: number;
}

export function planQuery(query: Query): Plan {
  const conjuncts = query.filters.map((filter) => ({
    filter,
    sources: [...sourcesOf(filter.condition)],
    restrictions: restrictionsOf(filter.condition),
    share: shareOf(filter.condition),
  }));
  const own = new Map(
    query.sources.map((source) => [source, conjuncts.filter(({ sources }) => sources.includes(source))]),
  );
  const candidates = (steps: readonly Step[]): Candidate[] => {
    const placed = new Set(steps.map(({ source }) => source));
    return query.sources
      .filter((source) => !placed.has(source))
      .map((source) => candidate(source, placed, steps.at(-1)?.rows ?? 1, own.get(source) ?? [], query.links))
      .sort((a, b) => a.cost + a.step.rows - (b.cost + b.step.rows));
  };
  let best = { steps: [] as Step[], cost: Infinity };
  for (const first of candidates([]).slice(0, MOST_FIRST_TABLES)) {
    const order = { steps: [first.step], cost: first.cost };
    while (order.steps.length < query.sources.length) {
      const [next] = candidates(order.steps);
      order.steps.push(next.step);
      order.cost += next.cost;
    }
    if (order.cost < best.cost || best.steps.length === 0) best = order;
  }
  const filters = conjuncts.filter(({ sources }) => sources.length === 0).map(({ filter }) => filter);
  return { query, filters, steps: best.steps };
}

/** The best step that reads `source` once for each of `outerRows` rows of the tables already placed. */
function candidate(
  source: Source,
  placed: ReadonlySet<Source>,
  outerRows: number,
  conjuncts: readonly Conjunct[],
  allLinks: readonly SetLink[],
): Candidate {
  const ready = conjuncts.filter(({ sources }) =>
    sources.every((each) => each === source || placed.has(each)),
  );
  const links = allLinks.filter(
    ({ owner, member }) =>
      (owner === source && placed.has(member)) || (member === source && placed.has(owner)),
  );
  const usable = (among: readonly Conjunct[]): Restriction[] =>
    among
      .flatMap(({ restrictions }) => restrictions)
      .filter((each) => each.source === source && !each.needs.includes(source));
  const count = recordCount(source.table.record);
  const matches = count * product(ready.map(({ share }) => share)) * product(links.map(linkShare));

  let path: Path = bestPath(source, usable(ready), links);
  let cost = path.cost * outerRows;
  let tested = ready;
  const keys = ready.flatMap(({ filter }) => hashKeyOf(filter.condition, source));
  if (keys.length > 0) {
    const local = ready.filter(({ sources }) => sources.length === 1);
    const build = bestPath(source, usable(local), []);
    const probe = HASH_PROBE_COST + count * product(ready.map(({ share }) => share));
    const total = build.cost + count * product(local.map(({ share }) => share)) + probe * outerRows;
    // One outer row is a guess, and a sweep for each of many would be ruinous, so a hash always replaces a sweep.
    if (total < cost || path.access.kind === 'sweep') {
      path = {
        access: { kind: 'hash', build: build.access, filters: local.map(({ filter }) => filter), keys },
        cost: probe,
      };
      cost = total;
      tested = ready.filter((each) => !local.includes(each));
    }
  }
  const { access } = path;
  const followed = 'link' in access ? access.link : undefined;
  const filters = tested.map(({ filter }) => filter);
  const rows = Math.max(outerRows * matches, 1);
  return { step: { source, access, links: links.filter((link) => link !== followed), filters, rows }, cost };
}

function product(factors: readonly number[]): number {
  return factors.reduce((a, b) => a * b, 1);
}

/** An equality between something of this table alone and something of the others. */
function hashKeyOf(node: Condition, source: Source): HashKey[] {
  if (node.kind !== 'compare' || node.operator !== '=') return [];
  return [node.operands, node.operands.toReversed()].flatMap(([inner, outer]) => {
    const [mine, theirs] = [sourcesOf(inner), sourcesOf(outer)];
    const splits = mine.size === 1 && mine.has(source) && theirs.size > 0 && !theirs.has(source);
    return splits ? [{ inner, outer, common: node.common }] : [];
  });
}

/** Of all pairs of an owner and a member, those that a set connects. */
function linkShare({ owner, member, end }: SetLink): number {
  return 1 / Math.max(recordCount(owner.table.record), end ? recordCount(member.table.record) : 1);
}

function shareOf(node: Condition): number {
  const unique = restrictionsOf(node).find(isUnique);
  if (unique !== undefined)
    return Math.min(unique.values.length / recordCount(unique.source.table.record), 1);
  switch (node.kind) {
    case 'and':
      return product(node.operands.map(shareOf));
    case 'or':
      return 1 - product(node.operands.map((each) => 1 - shareOf(each)));
    case 'not':
      return Math.max(1 - shareOf(node.operands[0]), SHARE.equal);
    case 'compare':
      return node.operator === '=' ? SHARE.equal : node.operator === '<>' ? 1 - SHARE.equal : SHARE.range;
    case 'in':
      return Math.min((node.operands.length - 1) * SHARE.equal, 1);
    case 'like':
      return SHARE.prefix;
    case 'isNull':
      return SHARE.other;
  }
}

/** Whether each of its values picks at most one record. */
function isUnique(restriction: Restriction): boolean {
  const { table } = restriction.source;
  const { calc } = table.record;
  if (restriction.kind !== 'equal') return false;
  if (restriction.column === 'ROWID') return true;
  if (calc?.duplicates !== 'NOT ALLOWED') return false;
  const search = searchOf(table, calc.key, [restriction]);
  return search !== undefined && isWhole(search, calc.key);
}
