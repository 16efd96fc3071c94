/** Seeded queries on the demo, against plain JavaScript over what a run unit finds by navigation. */
import assert from 'node:assert/strict';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { Random } from '../../../../engine/base/random.js';
import { CentralVersion } from '../../../../engine/dbms/central-version.js';
import { loadDemo } from '../../../../engine/demo/index.js';
import { fieldText, testHost, updatingRunUnit } from '../../../support/engine.js';
import { bag, query } from './support.js';

/** For each record, a numeric field and a text field, where it has them. */
const FIELDS: Record<string, [string, string]> = {
  COVERAGE: ['SELECTION-YEAR-0400', 'TYPE-0400'],
  'DENTAL-CLAIM': ['CLAIM-MONTH-0405', 'DENTIST-CITY-0405'],
  DEPARTMENT: ['DEPT-ID-0410', 'DEPT-NAME-0410'],
  EMPLOYEE: ['EMP-ID-0415', 'EMP-LAST-NAME-0415'],
  EMPOSITION: ['SALARY-AMOUNT-0420', ''],
  EXPERTISE: ['EXPERTISE-MONTH-0425', 'SKILL-LEVEL-0425'],
  'HOSPITAL-CLAIM': ['WARD-TOTAL-0430', 'PATIENT-SEX-0430'],
  JOB: ['MAXIMUM-SALARY-0440', 'TITLE-0440'],
  OFFICE: ['', 'OFFICE-CODE-0450'],
  SKILL: ['SKILL-ID-0455', 'SKILL-NAME-0455'],
  STRUCTURE: ['STRUCTURE-YEAR-0460', 'STRUCTURE-CODE-0460'],
};

interface Row {
  dbkey: number;
  number: number;
  text: string;
}

const encoded: Record<string, Uint8Array> = {};
const encode = (text: string) => (encoded[text] ??= EBCDIC.encodePadded(text, 60));
const ebcdicOrder = (a: string, b: string) => Buffer.compare(encode(a), encode(b));
const OPERATORS: Record<string, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

describe('SQL against navigation', () => {
  const cv = new CentralVersion(testHost());
  const rows: Record<string, Row[]> = {};
  const sets: { name: string; owner: string; member: string; members: Map<number, number[]> }[] = [];

  before(() => {
    loadDemo(cv);
    const unit = updatingRunUnit(cv, 'EMPSS01');
    const walk = (record: string, within: string) => {
      const found: Row[] = [];
      const [number, text] = FIELDS[record];
      for (let step: 'FIRST' | 'NEXT' = 'FIRST'; ; step = 'NEXT') {
        if (Number(unit.obtain({ by: 'STEP', step, record, within })) !== 0) return found;
        const read = (name: string) => name && fieldText(unit, record, name);
        found.push({ dbkey: unit.control.dbkey, number: Number(read(number)), text: read(text) });
      }
    };
    for (const name in FIELDS) rows[name] = walk(name, unit.database.records.get(name)!.area.name);
    for (const { name, owner, members, systemOwned } of unit.database.sets.values()) {
      for (const { record } of members.filter((each) => !systemOwned && each.record.name in FIELDS)) {
        const occurrences = rows[owner.record.name].map(({ dbkey }) => {
          unit.find({ by: 'DBKEY', dbkey: dbkey as never });
          return [dbkey, walk(record.name, name).map((row) => row.dbkey)] as const;
        });
        sets.push({ name, owner: owner.record.name, member: record.name, members: new Map(occurrences) });
      }
    }
    unit.finish();
  });

  type Test = { sql: string; last: number; holds: (tuple: Row[]) => boolean };
  const column = (tables: string[], i: number, which: 0 | 1) => `T${i}."${FIELDS[tables[i]][which]}"`;
  const kindOf = (random: Random, table: string) =>
    random.pick(([0, 1] as const).filter((i) => FIELDS[table][i]));

  function filter(random: Random, tables: string[], i: number): Test {
    const which = kindOf(random, tables[i]);
    const name = column(tables, i, which);
    const [a, b] = [random.pick(rows[tables[i]]), random.pick(rows[tables[i]])];
    const literal = (row: Row) => (which ? `'${row.text.replaceAll("'", "''")}'` : String(row.number));
    const order = (x: Row, y: Row) => (which ? ebcdicOrder(x.text, y.text) : x.number - y.number);
    const operator = random.pick(['=', ...Object.keys(OPERATORS)]);
    const rowid = `X'${a.dbkey.toString(16).padStart(8, '0')}'`;
    const [sql, holds] = random.pick<[string, (row: Row) => boolean]>([
      [`${name} ${operator} ${literal(a)}`, (row) => OPERATORS[operator](order(row, a))],
      [`${literal(a)} ${operator} ${name}`, (row) => OPERATORS[operator](order(a, row))],
      [`${name} IN (${literal(a)}, ${literal(b)}, ${literal(a)})`, (row) => !order(row, a) || !order(row, b)],
      [`${name} BETWEEN ${literal(a)} AND ${literal(b)}`, (row) => order(row, a) >= 0 && order(row, b) <= 0],
      [
        `NOT (${name} = ${literal(a)} OR ${name} < ${literal(b)})`,
        (row) => !!order(row, a) && order(row, b) >= 0,
      ],
      which
        ? [`${name} LIKE '${a.text[0]}%'`, (row) => row.text[0] === a.text[0]]
        : [`T${i}.ROWID = ${rowid}`, (row) => row === a],
    ]);
    return { sql, last: i, holds: (tuple) => holds(tuple[i]) };
  }

  function setPredicate(random: Random, set: (typeof sets)[number], owner: number, member: number): Test {
    const end = random.pick(['', '', '', 'FIRST', 'LAST']);
    return {
      sql: `${end} "${set.name}".T${member}.T${owner}`,
      last: Math.max(owner, member),
      holds(tuple) {
        const members = set.members.get(tuple[owner].dbkey)!;
        return (end === '' ? members : [members.at(end === 'FIRST' ? 0 : -1)]).includes(tuple[member].dbkey);
      },
    };
  }

  function generate(random: Random) {
    const tables = [random.pick(Object.keys(FIELDS))];
    const tests: Test[] = [];
    for (let more = random.between(0, 3); more > 0; more--) {
      const [old, fresh] = [random.between(0, tables.length - 1), tables.length];
      if (random.chance(0.15) && fresh === 1) {
        tables.push(tables[old]);
        const which = kindOf(random, tables[old]);
        const field = which ? 'text' : 'number';
        const sql = `${column(tables, old, which)} = ${column(tables, fresh, which)}`;
        tests.push({ sql, last: fresh, holds: (tuple) => tuple[old][field] === tuple[fresh][field] });
        break;
      }
      const set = random.pick(sets.filter(({ owner, member }) => [owner, member].includes(tables[old])));
      const down = set.owner === tables[old];
      tables.push(down ? set.member : set.owner);
      // Two sets between the same pair leave one to be tested rather than walked.
      const twins = sets.filter(({ owner, member }) => owner === set.owner && member === set.member);
      for (const each of random.chance(0.15) ? [set, random.pick(twins)] : [set])
        tests.push(setPredicate(random, each, down ? old : fresh, down ? fresh : old));
    }
    for (let n = random.between(0, 2); n > 0; n--)
      tests.push(filter(random, tables, random.between(0, tables.length - 1)));
    const expected = tables.reduce<Row[][]>(
      (tuples, table, i) => {
        const due = tests.filter(({ last }) => last === i);
        return tuples.flatMap((tuple) =>
          rows[table]
            .map((row) => [...tuple, row])
            .filter((longer) => due.every(({ holds }) => holds(longer))),
        );
      },
      [[]],
    );
    const from = random.shuffled(tables.map((table, i) => `"${table}" T${i}`)).join(', ');
    const where = ['1 = 1', ...random.shuffled(tests).map(({ sql }) => sql)].join(' AND ');
    return { tables, expected, clauses: `FROM ${from} WHERE ${where}` };
  }

  it('finds the same rows by every access path', () => {
    const random = new Random(1);
    const methods = new Set<string>();
    for (let i = 0; i < 150; i++) {
      const { tables, expected, clauses } = generate(random);
      const sql = `SELECT ${tables.map((_, t) => `T${t}.ROWID`).join(', ')} ${clauses}`;
      const found = query(cv, sql);
      const dbkeys = found.rows.map((row) => row.map((cell) => parseInt(cell!.slice(2, 10), 16)));
      assert.deepEqual(bag(dbkeys), bag(expected.map((tuple) => tuple.map((row) => row.dbkey))), sql);
      for (const method of found.methods) methods.add(method);
    }
    assert.deepEqual([...methods].sort(), [
      'Area sweep',
      'CALC',
      'Db-key',
      'Hash join',
      'Index',
      'Owner',
      'Set walk',
    ]);
  });

  it('keeps the rows that an outer join finds no match for', () => {
    const random = new Random(5);
    let padded = 0;
    for (let n = 0; n < 100; n++) {
      const tables = [random.pick(Object.keys(FIELDS))];
      let from = `"${tables[0]}" T0`;
      let expected = rows[tables[0]].map((row): (Row | undefined)[] => [row]);
      for (let fresh = 1, count = random.between(2, 4); fresh < count; fresh++) {
        const old = random.between(0, fresh - 1);
        const set = random.pick(sets.filter(({ owner, member }) => [owner, member].includes(tables[old])));
        const down = set.owner === tables[old];
        tables.push(down ? set.member : set.owner);
        const tests = [setPredicate(random, set, down ? old : fresh, down ? fresh : old)];
        if (random.chance(0.6)) tests.push(filter(random, tables, random.pick([old, fresh, fresh])));
        const outer = random.chance(0.75);
        const [table, on] = [`"${tables[fresh]}" T${fresh}`, tests.map(({ sql }) => sql).join(' AND ')];
        if (outer && random.chance(0.3)) from = `${table} RIGHT OUTER JOIN (${from}) ON ${on}`;
        else from += ` ${outer ? 'LEFT' : 'INNER'} JOIN ${table} ON ${on}`;
        expected = expected.flatMap((tuple) => {
          const longer = tuple[old] ? rows[tables[fresh]].map((row) => [...tuple, row]) : [];
          const matches = longer.filter((each) => tests.every(({ holds }) => holds(each as Row[])));
          return outer && matches.length === 0 ? [[...tuple, undefined]] : matches;
        });
      }
      const i = random.between(0, tables.length - 1);
      const where = filter(random, tables, i);
      const orNull = random.chance(0.5);
      expected = expected.filter((tuple) => (tuple[i] ? where.holds(tuple as Row[]) : orNull));
      const sql = `SELECT ${tables.map((_, t) => `T${t}.ROWID`).join(', ')} FROM ${from}
        WHERE ${where.sql} ${orNull ? `OR T${i}.ROWID IS NULL` : ''}`;
      const found = query(cv, sql).rows.map((row) =>
        row.map((cell) => cell && parseInt(cell.slice(2, 10), 16)),
      );
      assert.deepEqual(bag(found), bag(expected.map((tuple) => tuple.map((row) => row?.dbkey))), sql);
      if (found.some((row) => row.includes(null))) padded++;
    }
    assert.ok(padded > 20);
  });

  it('groups, sums and sorts them alike', () => {
    const random = new Random(2);
    for (let checked = 0; checked < 80;) {
      const { tables, expected, clauses } = generate(random);
      const last = tables.length - 1;
      if (!FIELDS[tables[0]][1] || !FIELDS[tables[last]][0]) continue;
      checked++;
      const [key, value] = [column(tables, 0, 1), column(tables, last, 0)];
      const sql = `SELECT ${key}, COUNT(*) AS N, COUNT(DISTINCT ${value}), SUM(${value}) * 100, MIN(${value}), MAX(${value})
        ${clauses} GROUP BY ${key} HAVING COUNT(*) <> 2 ORDER BY N DESC, 1 LIMIT 7 OFFSET 1`;
      const groups = [...new Set(expected.map((tuple) => tuple[0].text))].map((text) => {
        const values = expected.filter((tuple) => tuple[0].text === text).map((tuple) => tuple[last].number);
        const cents = values.reduce((sum, each) => sum + Math.round(each * 100), 0);
        return [
          text,
          values.length,
          new Set(values).size,
          cents,
          Math.min(...values),
          Math.max(...values),
        ] as const;
      });
      const wanted = groups
        .filter((group) => group[1] !== 2)
        .sort((a, b) => b[1] - a[1] || ebcdicOrder(a[0], b[0]));
      const found = query(cv, sql).rows.map(([text, ...numbers]) => [text, ...numbers.map(Number)]);
      assert.deepEqual(found, wanted.slice(1, 8), sql);
    }
  });

  it('keeps the same first rows of a long sort, however few it keeps', () => {
    const sql =
      'SELECT A.EMP_ID_0415, B.EMP_ID_0415 FROM EMPLOYEE A, EMPLOYEE B ORDER BY B.BIRTH_MONTH_0415 DESC';
    const [all, few] = [query(cv, sql), query(cv, sql, 30)];
    assert.equal(few.table.rowCount, rows.EMPLOYEE.length ** 2);
    assert.deepEqual(few.rows, all.rows.slice(0, 30));
  });
});
