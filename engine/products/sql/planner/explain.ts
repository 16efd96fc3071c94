/** A plan in the words of navigational DML. */
import { counted, grouped, listOf } from '../../../base/names.js';
import type { Criteria, Filter, Query, SetLink, Source } from '../binder/bound.js';
import { tidy } from '../syntax/tokens.js';
import type { Access, KeySearch, Plan } from './plan.js';

export interface PathStep {
  /** `CALC`, `Set walk`, `Sort`. */
  readonly method: string;
  /** Absent from the steps that follow the reading. */
  readonly table?: string;
  readonly detail: string;
  /** The conditions that are tested at this step. */
  readonly tests: readonly string[];
  /** An estimate of the rows that come out of it. */
  readonly rows?: number;
}

const METHODS: Readonly<Record<Access['kind'], string>> = {
  sweep: 'Area sweep',
  dbkey: 'Db-key',
  calc: 'CALC',
  index: 'Index',
  members: 'Set walk',
  owner: 'Owner',
  hash: 'Hash join',
};

const LONGEST_TEXT = 100;

export function explain({ query, filters, steps }: Plan): PathStep[] {
  const reading = steps.map(({ source, access, tests, after, rows }) => ({
    method: METHODS[access.kind],
    table: source.name === source.table.name ? source.name : `${source.table.name} ${source.name}`,
    detail: describe(access, source) + (source.optional ? ', or else nulls' : ''),
    tests: [
      ...texts(access.kind === 'hash' ? access.filters : []),
      ...criteriaTexts(tests),
      ...(after ? criteriaTexts(after).map((text) => `then ${text}`) : []),
    ],
    rows: Math.round(rows),
  }));
  const detail = steps.length > 0 ? 'once, before any reading' : 'one row, from no table';
  const once =
    filters.length > 0 || steps.length === 0 ? [{ method: 'Start', detail, tests: texts(filters) }] : [];
  return [...once, ...reading, ...finishing(query)];
}

function texts(filters: readonly Pick<Filter, 'text'>[]): string[] {
  return filters.map(({ text }) => tidy(text, LONGEST_TEXT));
}

function criteriaTexts({ links, filters }: Criteria): string[] {
  return [...links.map(linkText), ...texts(filters)];
}

function linkText({ membership, owner, member, end }: SetLink): string {
  return `${member.name} is ${end ?? 'a member'} in ${owner.name}'s ${membership.set.name}`;
}

function describe(access: Access, source: Source): string {
  switch (access.kind) {
    case 'sweep':
      return `NEXT WITHIN ${source.table.record.area.name}`;
    case 'dbkey':
      return `DB-KEY IS ${access.values.length > 1 ? `each of ${grouped(access.values.length)} ROWIDs` : 'the ROWID'}`;
    case 'calc':
      return `CALC on ${keyText(access.search)}`;
    case 'index':
      return `WITHIN ${access.membership.set.name}${access.link ? ` of ${access.link.owner.name}` : ''} USING ${keyText(access.search)}`;
    case 'members':
      return `${access.link.end ?? 'NEXT'} WITHIN ${access.link.membership.set.name} of ${access.link.owner.name}`;
    case 'owner': {
      const { membership, member, end } = access.link;
      return `OWNER WITHIN ${membership.set.name} of ${member.name}${end ? `, if that is ${end}` : ''}`;
    }
    case 'hash':
      return `${describe(access.build, source)} once, into a hash table`;
  }
}

function keyText({ columns, equal, low, high, prefix }: KeySearch): string {
  const names = columns.map(({ column }) => column.field.name);
  const parts = equal.map(
    (values, i) => names[i] + (values.length > 1 ? ` (${grouped(values.length)} values)` : ''),
  );
  if ((low ?? high ?? prefix) !== undefined) parts.push(`a range of ${names[equal.length]}`);
  return listOf(parts, 'and');
}

function finishing({ grouping, distinct, order, offset, limit }: Query): PathStep[] {
  const steps: PathStep[] = [];
  if (grouping !== undefined) {
    const detail = grouping.keys.length > 0 ? `by ${texts(grouping.keys).join(', ')}` : 'all rows as one';
    steps.push({ method: 'Group', detail, tests: texts(grouping.having ? [grouping.having] : []) });
  }
  if (distinct) steps.push({ method: 'Distinct', detail: 'drops rows seen before', tests: [] });
  if (order.length > 0) {
    const keys = order.map(({ text, descending }) => tidy(text, LONGEST_TEXT) + (descending ? ' DESC' : ''));
    steps.push({ method: 'Sort', detail: `by ${keys.join(', ')}`, tests: [] });
  }
  if (limit !== undefined || offset > 0) {
    const kept = limit === undefined ? 'all rows' : counted(limit, 'row');
    steps.push({
      method: 'Limit',
      detail: offset > 0 ? `${kept} after the first ${grouped(offset)}` : kept,
      tests: [],
    });
  }
  return steps;
}
