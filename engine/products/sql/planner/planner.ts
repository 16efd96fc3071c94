/**
 * Chooses the order of the tables, and a path to each. From each of the most promising first tables it adds,
 * again and again, the table that is cheapest to reach next; the cheapest whole order wins. Ties go to the
 * order in which the tables were written.
 *
 * The optional table of an outer join waits for every table that its ON mentions, and only ON can lead to it.
 */
import {
  type Condition,
  type Criteria,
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
const HASH_PROBE_COST = 0.25;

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

interface Conditions {
  readonly conjuncts: readonly Conjunct[];
  readonly links: readonly SetLink[];
}

export function planQuery(query: Query): Plan {
  const where = analyse(query.where);
  const outer = new Map([...query.outer].map(([source, on]) => [source, analyse(on)]));
  const own = new Map(
    query.sources.map((source) => [source, select(where, (sources) => sources.includes(source))]),
  );
  const candidates = (steps: readonly Step[]): Candidate[] => {
    const placed = new Set(steps.map(({ source }) => source));
    const rows = steps.at(-1)?.rows ?? 1;
    const next = (source: Source): Candidate[] => {
      const atHand = (sources: readonly Source[]): boolean =>
        sources.every((each) => each === source || placed.has(each));
      const due = select(own.get(source) ?? where, atHand);
      const on = outer.get(source);
      if (on === undefined) return [candidate(source, rows, due)];
      const waiting = select(on, (sources) => !atHand(sources));
      if (waiting.conjuncts.length + waiting.links.length > 0) return [];
      const { step, cost } = candidate(source, rows, on);
      const after = { links: due.links, filters: due.conjuncts.map(({ filter }) => filter) };
      return [
        { step: { ...step, after, rows: Math.max(Math.max(step.rows, rows) * shareOfAll(due), 1) }, cost },
      ];
    };
    return query.sources
      .filter((source) => !placed.has(source))
      .flatMap(next)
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
  const filters = where.conjuncts.filter(({ sources }) => sources.length === 0).map(({ filter }) => filter);
  return { query, filters, steps: best.steps };
}

function analyse({ links, filters }: Criteria): Conditions {
  const conjuncts = filters.map((filter) => ({
    filter,
    sources: [...sourcesOf(filter.condition)],
    restrictions: restrictionsOf(filter.condition),
    share: shareOf(filter.condition),
  }));
  return { conjuncts, links };
}

/** The conditions whose tables pass a test. */
function select({ conjuncts, links }: Conditions, test: (sources: readonly Source[]) => boolean): Conditions {
  return {
    conjuncts: conjuncts.filter(({ sources }) => test(sources)),
    links: links.filter(({ owner, member }) => test([owner, member])),
  };
}

/** The best step that reads `source` once for each of `outerRows` rows, and applies these conditions. */
function candidate(source: Source, outerRows: number, conditions: Conditions): Candidate {
  const { conjuncts: ready, links } = conditions;
  const usable = (among: readonly Conjunct[]): Restriction[] =>
    among
      .flatMap(({ restrictions }) => restrictions)
      .filter((each) => each.source === source && !each.needs.includes(source));
  const count = recordCount(source.table.record);
  const matches = count * shareOfAll(conditions);

  let path: Path = bestPath(source, usable(ready), links);
  let cost = path.cost * outerRows;
  let tested = ready;
  const keys = ready.flatMap(({ filter }) => hashKeyOf(filter.condition, source));
  if (keys.length > 0) {
    const local = ready.filter(({ sources }) => sources.length === 1 && sources[0] === source);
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
  const tests = {
    links: links.filter((link) => link !== followed),
    filters: tested.map(({ filter }) => filter),
  };
  return { step: { source, access, tests, rows: Math.max(outerRows * matches, 1) }, cost };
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

function shareOfAll({ conjuncts, links }: Conditions): number {
  return product([...conjuncts.map(({ share }) => share), ...links.map(linkShare)]);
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
