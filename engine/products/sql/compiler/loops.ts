/** Writes a plan's steps as nested loops, each with a cursor of its own. */
import { AreaScan, memberScan, ownerKeyOf } from '../../../dbms/scans.js';
import { NULL_DBKEY } from '../../../storage/dbkey.js';
import type { Criteria, Filter, Scalar, SetLink, Source } from '../binder/bound.js';
import type { Access, HashKey, KeySearch, Plan, Step } from '../planner/plan.js';
import { cursorOf, presenceOf } from './columns.js';
import type { Emitter } from './emitter.js';
import { CalcSearch, DbkeySearch, EndFinder, IndexSearch } from './scans.js';

/** What an entry of a hash table counts for, beside its key. */
const ENTRY_WEIGHT = 2;

/** The tests that the ends of a set, other than `sought`, are records and not nulls. */
function present({ owner, member }: SetLink, sought?: Source): string[] {
  return [owner, member].filter((source) => source.optional && source !== sought).map(presenceOf);
}

export class LoopWriter {
  /** Lines that must run before the loops. */
  readonly setup: string[] = [];
  readonly #emitter: Emitter;

  constructor(emitter: Emitter) {
    this.#emitter = emitter;
  }

  /** `body` writes what is done with each row. */
  write({ filters, steps }: Plan, body: () => void): void {
    for (const { source } of steps)
      this.setup.push(`const ${cursorOf(source)} = ${this.#newCursor(source)};`);
    const from = (index: number): void => {
      if (index === steps.length) body();
      else this.#step(steps[index], () => from(index + 1));
    };
    this.#when(this.#tests(filters), () => from(0));
  }

  /** An optional table's matches are gathered first, so that one loop serves them and the row of nulls alike. */
  #step({ source, access, tests, after }: Step, body: () => void): void {
    const { code } = this.#emitter;
    const each = (use: () => void): void =>
      this.#when('link' in access && access.link ? present(access.link, source) : [], () =>
        this.#read(source, access, () => this.#when(this.#criteria(tests), use)),
      );
    if (after === undefined) {
      each(body);
      return;
    }
    const [cursor, presence] = [cursorOf(source), presenceOf(source)];
    const [found, dbkey] = [code.variable('found'), code.variable('dbkey')];
    code.line(`const ${found} = [];`, `let ${presence} = true;`);
    each(() => code.line(`${found}.push(${cursor}.dbkey);`));
    code.line(`${presence} = ${found}.length > 0;`);
    code.block(`for (const ${dbkey} of ${presence} ? ${found} : [${NULL_DBKEY}])`, () => {
      code.line(`if (${presence}) ${cursor}.goto(${dbkey});`);
      this.#when(this.#criteria(after), body);
    });
  }

  #criteria({ links, filters }: Criteria): string[] {
    return [...links.flatMap((link) => [...present(link), this.#connected(link)]), ...this.#tests(filters)];
  }

  #tests(filters: readonly Filter[]): string[] {
    return filters.map(({ condition }) => this.#emitter.test(condition));
  }

  #when(tests: readonly string[], body: () => void): void {
    if (tests.length === 0) body();
    else this.#emitter.code.block(`if (${tests.join(' && ')})`, body);
  }

  #newCursor(source: Source): string {
    return `session.cursor(${this.#emitter.code.constant(source.table.database)})`;
  }

  /** Declares something that is made once, before the loops. */
  #once(stem: string, source: string): string {
    const name = this.#emitter.code.variable(stem);
    this.setup.push(`const ${name} = ${source};`);
    return name;
  }

  #read(source: Source, access: Access, body: () => void): void {
    if (access.kind === 'hash') {
      this.#hashJoin(source, access, body);
    } else if (access.kind === 'owner') {
      const { link } = access;
      this.#visit(source, this.#ownerOf(link), () =>
        this.#when(link.end ? [this.#connected(link)] : [], body),
      );
    } else if (access.kind === 'members' && access.link.end !== undefined) {
      this.#visit(source, this.#endOf(access.link), body);
    } else {
      const [made, ...start] = this.#scan(source, access);
      const scan = this.#once('scan', made);
      this.#emitter.code.block(`for (${scan}.start(${start.join(', ')}); ${scan}.next(); )`, body);
    }
  }

  /** How a scan is made, and then the arguments that start it. */
  #scan(source: Source, access: Exclude<Access, { kind: 'hash' | 'owner' }>): string[] {
    const { code } = this.#emitter;
    const { record } = source.table;
    const call = (maker: unknown, ...rest: unknown[]): string =>
      `${code.constant(maker)}(${[cursorOf(source), ...rest.map((each) => code.constant(each))].join(', ')})`;
    switch (access.kind) {
      case 'sweep':
        return [`new ${call(AreaScan, record.area, record)}`];
      case 'dbkey':
        return [`new ${call(DbkeySearch, record)}`, this.#list(access.values)];
      case 'calc':
        return [`new ${call(CalcSearch, record, access.search)}`, ...this.#keyValues(access.search)];
      case 'index': {
        const { membership, search, link } = access;
        const owner = link ? `${cursorOf(link.owner)}.dbkey` : 'undefined';
        return [`new ${call(IndexSearch, membership, search)}`, owner, ...this.#keyValues(search)];
      }
      case 'members':
        return [call(memberScan, access.link.membership.set, record), `${cursorOf(access.link.owner)}.dbkey`];
    }
  }

  /** Goes to one record, unless its db-key is null. */
  #visit(source: Source, dbkey: string, body: () => void): void {
    const { code } = this.#emitter;
    const name = code.variable('dbkey');
    code.line(`const ${name} = ${dbkey};`);
    code.block(`if (${name} !== ${NULL_DBKEY})`, () => {
      code.line(`${cursorOf(source)}.goto(${name});`);
      body();
    });
  }

  /** The table is built when the first outer row arrives. A null key matches nothing. */
  #hashJoin(
    source: Source,
    { build, filters, keys }: Extract<Access, { kind: 'hash' }>,
    body: () => void,
  ): void {
    const emitter = this.#emitter;
    const { code } = emitter;
    const cursor = cursorOf(source);
    const [table, key, matches, dbkey] = ['table', 'key', 'matches', 'dbkey'].map((stem) =>
      code.variable(stem),
    );
    const keyOf = (side: (each: HashKey) => Scalar): string =>
      emitter.tuple(
        keys.map((each) => ({ source: emitter.comparable(side(each), each.common), node: side(each) })),
      );
    this.setup.push(`let ${table};`);
    code.block(`if (${table} === undefined)`, () => {
      code.line(`${table} = new Map();`);
      this.#read(source, build, () =>
        this.#when(this.#tests(filters), () => {
          code.line(
            `const ${key} = ${keyOf(({ inner }) => inner)}, ${matches} = ${table}.get(${key});`,
            `if (${matches} === undefined) budget.spend(${keys.length + ENTRY_WEIGHT}, ${key});`,
            'else budget.spend(1);',
            `if (${matches} !== undefined) ${matches}.push(${cursor}.dbkey);`,
            `else if (${key} !== null) ${table}.set(${key}, [${cursor}.dbkey]);`,
          );
        }),
      );
    });
    code.line(`const ${matches} = ${table}.get(${keyOf(({ outer }) => outer)});`);
    code.block(`if (${matches} !== undefined) for (const ${dbkey} of ${matches})`, () => {
      code.line(`${cursor}.goto(${dbkey});`);
      body();
    });
  }

  #list(values: readonly Scalar[]): string {
    const constants = values.flatMap((each) => (each.kind === 'constant' ? [each.value] : []));
    if (constants.length === values.length) return this.#emitter.code.constant(constants);
    return `[${values.map((each) => this.#emitter.value(each)).join(', ')}]`;
  }

  #keyValues({ equal, low, high }: KeySearch): string[] {
    const ends = [low, high].map((end) => (end ? this.#emitter.value(end) : 'undefined'));
    return [`[${equal.map((values) => this.#list(values)).join(', ')}]`, ...((low ?? high) ? ends : [])];
  }

  #ownerOf({ member, membership }: SetLink): string {
    const { code } = this.#emitter;
    return `${code.constant(ownerKeyOf)}(${cursorOf(member)}, ${code.constant(membership)})`;
  }

  #endOf({ owner, member, membership, end }: SetLink): string {
    const { code } = this.#emitter;
    const parts = [this.#newCursor(member), code.constant(membership), code.constant(end)];
    return `${this.#once('finder', `new ${code.constant(EndFinder)}(${parts.join(', ')})`)}.find(${cursorOf(owner)}.dbkey)`;
  }

  /** Whether the two records in hand satisfy a set predicate. */
  #connected(link: SetLink): string {
    if (link.end !== undefined) return `${this.#endOf(link)} === ${cursorOf(link.member)}.dbkey`;
    return `${this.#ownerOf(link)} === ${cursorOf(link.owner)}.dbkey`;
  }
}
