/** Random DML on random schemas, on pages so small that everything overflows, fragments and splits. */
import assert from 'node:assert/strict';
import { Random } from '../../../engine/base/random.js';
import { pageInfoOf } from '../../../engine/dbms/page-groups.js';
import type { RunUnit } from '../../../engine/dbms/run-unit.js';
import { verify } from '../../../engine/products/utilities/index.js';
import { type DbKey, toDbKey } from '../../../engine/storage/dbkey.js';
import { Statistics } from '../../../engine/storage/statistics.js';
import { centralVersion, fieldText, move, pageImages, updatingRunUnit } from '../../support/engine.js';
import {
  type Data,
  Model,
  type ModelSet,
  randomSchema,
  type Row,
  schemaDdl,
  type Spot,
  withoutCrossingChains,
} from './model.js';

const SEEDS = Number(process.env.SEEDS ?? 30);

class Trial {
  model: Model;
  readonly statuses = new Set<string>();
  readonly random: Random;
  readonly unit: RunUnit;

  constructor(random: Random, unit: RunUnit, model: Model) {
    this.random = random;
    this.unit = unit;
    this.model = model;
  }

  /** Whether the verb succeeded. Only the DBMS knows when an area is full. */
  expect(status: string, expected: string) {
    this.statuses.add(status);
    if (expected !== '0000' || !status.endsWith('11'))
      assert.equal(status, expected, this.unit.control.reason);
    return status === '0000';
  }

  goto(dbkey: number) {
    const pageInfo = pageInfoOf(this.unit.database, dbkey as DbKey);
    assert.equal(this.unit.obtain({ by: 'DBKEY', dbkey: toDbKey(dbkey), pageInfo }), '0000');
  }

  pickRow(types?: string[]): Row | undefined {
    return this.random.pick([...this.model.rows.values()].filter((row) => types?.includes(row.type) ?? true));
  }

  fill(type: string, old?: Data): Data {
    const { random, unit } = this;
    const keep = old !== undefined && random.chance(0.5);
    const data = {
      code: keep ? old.code : random.between(1, 150),
      rank: keep ? old.rank : random.between(-6, 6) * random.pick([1, 1, 1, 7919, 100_000_007]) + 0,
      text: 'ABC'.repeat(random.between(0, 10)),
      count: random.between(0, random.pick([3, 20])),
    };
    move(unit, type, {
      [`${type}-CODE`]: data.code,
      [`${type}-RANK`]: data.rank,
      [`${type}-TEXT`]: data.text,
      [`${type}-COUNT`]: data.count,
    });
    const { buffer, layout } = unit.view.record(type);
    buffer.set(items(data, layout.length - layout.fixedLength), layout.fixedLength);
    return data;
  }

  /** Makes some occurrence of each set current, and then reads off where each set really stands. */
  position(sets: ModelSet[]): Spot[] | undefined {
    for (const set of sets) {
      const owner = set.owner === undefined ? 0 : this.pickRow([set.owner])?.dbkey;
      if (owner === undefined) return undefined;
      const ring = this.model.ring(set, owner);
      const start = this.random.chance(0.6) && ring.length > 0 ? this.random.pick(ring) : owner;
      if (start !== 0) this.goto(start);
      else this.unit.find({ by: 'STEP', step: 'FIRST', within: set.name });
    }
    return sets.map((set) => this.spot(set));
  }

  spot(set: ModelSet): Spot {
    const dbkey = this.unit.currency.sets.get(this.unit.view.set(set.name))?.dbkey ?? 0;
    const owner = this.model.ownerOf(set, dbkey);
    return owner === undefined ? { owner: set.owner === undefined ? 0 : dbkey } : { owner, current: dbkey };
  }

  store() {
    const { model, unit } = this;
    const type = this.random.pick(model.schema.types).name;
    const sets = model.setsOf(type).filter((set) => set.automatic);
    const spots = this.position(sets);
    if (spots === undefined) return;
    const data = this.fill(type);
    const clash =
      model.calcClash(type, data.code) ||
      sets.some((set, i) => model.rankClash(set, spots[i].owner, data.rank));
    if (!this.expect(unit.store(type), clash ? '1205' : '0000')) return;
    const { dbkey } = unit.control;
    model.rows.set(dbkey, { ...data, type, dbkey });
    sets.forEach((set, i) => model.join(set, spots[i], dbkey));
  }

  modify(row: Row) {
    const { model } = this;
    this.goto(row.dbkey);
    const data = this.fill(row.type, row);
    const sorted = model
      .setsOf(row.type)
      .filter((set) => set.order === 'SORTED' && model.ownerOf(set, row.dbkey) !== undefined);
    const clash =
      model.calcClash(row.type, data.code, row.dbkey) ||
      sorted.some((set) => model.rankClash(set, model.ownerOf(set, row.dbkey)!, data.rank, row.dbkey));
    const status = this.unit.modify(row.type);
    if (status === '0811' || !this.expect(status, clash ? '0805' : '0000')) return;
    const moves = data.rank !== row.rank;
    Object.assign(row, data);
    if (moves) for (const set of sorted) model.join(set, { owner: model.leave(set, row.dbkey)! }, row.dbkey);
  }

  erase(row: Row) {
    const option = this.random.pick([undefined, undefined, 'PERMANENT', 'SELECTIVE', 'ALL'] as const);
    const owns = this.model.schema.sets.some(
      (set) => set.owner === row.type && this.model.ring(set, row.dbkey).length > 0,
    );
    this.goto(row.dbkey);
    if (this.expect(this.unit.erase(row.type, option), owns && !option ? '0230' : '0000'))
      this.model.erase(row.dbkey, option);
  }

  connect(set: ModelSet, row: Row) {
    const { model } = this;
    if (this.position([set]) === undefined) return;
    this.goto(row.dbkey);
    const spot = this.spot(set);
    let expected = model.rankClash(set, spot.owner, row.rank) ? '0705' : '0000';
    if (model.ownerOf(set, row.dbkey) !== undefined) expected = '0716';
    if (set.mandatory && set.automatic) expected = '0714';
    if (this.expect(this.unit.connect(row.type, set.name), expected)) model.join(set, spot, row.dbkey);
  }

  disconnect(set: ModelSet, row: Row) {
    this.goto(row.dbkey);
    const expected = set.mandatory
      ? '1115'
      : this.model.ownerOf(set, row.dbkey) === undefined
        ? '1122'
        : '0000';
    if (this.expect(this.unit.disconnect(row.type, set.name), expected)) this.model.leave(set, row.dbkey);
  }

  step() {
    const roll = this.random.fraction();
    const set = this.random.pick(this.model.schema.sets);
    const row = this.pickRow(roll < 0.7 ? undefined : set.members);
    if (roll < 0.45 || row === undefined) this.store();
    else if (roll < 0.62) this.modify(row);
    else if (roll < 0.7) this.erase(row);
    else if (roll < 0.92) this.connect(set, row);
    else this.disconnect(set, row);
  }

  walk(within: string, first: 'FIRST' | 'LAST', record?: string) {
    const found = [];
    const next = first === 'FIRST' ? 'NEXT' : 'PRIOR';
    let status = this.unit.find({ by: 'STEP', step: first, within, record });
    for (; status === '0000'; status = this.unit.find({ by: 'STEP', step: next, within, record }))
      found.push(this.unit.control.dbkey);
    assert.equal(status, '0307');
    return first === 'FIRST' ? found : found.reverse();
  }

  compare() {
    const { model, unit } = this;
    const rowsOf = (type?: string) => [...model.rows.values()].filter((row) => row.type === type);
    for (const { name, area, calc, varying } of model.schema.types) {
      const dbkeys = rowsOf(name)
        .map((row) => row.dbkey)
        .sort((a, b) => a - b);
      for (const first of ['FIRST', 'LAST'] as const) assert.deepEqual(this.walk(area, first, name), dbkeys);
      for (const row of rowsOf(name)) {
        this.goto(row.dbkey);
        assert.deepEqual(
          ['CODE', 'RANK', 'TEXT', 'COUNT'].map((field) => fieldText(unit, name, `${name}-${field}`)),
          [row.code, row.rank, row.text, row.count].map(String),
        );
        if (varying)
          assert.deepEqual(
            unit.view.record(name).buffer.subarray(42, 42 + row.count * 30),
            items(row, row.count * 30),
          );
        if (calc === undefined) continue;
        let count = 0;
        for (
          let by: 'CALC' | 'DUPLICATE' = 'CALC';
          unit.find({ by, record: name }) === '0000';
          by = 'DUPLICATE'
        )
          count++;
        assert.equal(count, rowsOf(name).filter(({ code }) => code === row.code).length);
      }
    }
    for (const set of model.schema.sets) {
      for (const owner of set.owner === undefined ? [0] : rowsOf(set.owner).map((row) => row.dbkey)) {
        if (owner !== 0) this.goto(owner);
        assert.deepEqual(this.walk(set.name, 'FIRST'), model.ring(set, owner), set.name);
        if (/INDEX|PRIOR/.test(set.mode))
          assert.deepEqual(this.walk(set.name, 'LAST'), model.ring(set, owner));
      }
    }
  }
}

/** Bytes for the repeating group, which follow from the rest of the data, and have some runs. */
function items({ code, text }: Data, length: number) {
  return Uint8Array.from({ length }, (_, i) => (i % 30 < text.length ? code + i : 0x40));
}

describe('the DBMS against a plain model', () => {
  const statuses = new Set<string>();
  const totals = new Statistics();

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`seed ${seed}`, () => {
      const random = new Random(seed);
      const apart = ([undefined, 'groups', undefined, 'segments'] as const)[seed % 4];
      const schema = apart === 'groups' ? withoutCrossingChains(randomSchema(random)) : randomSchema(random);
      const space = {
        pages: random.pick([12, 60]),
        pageSize: random.pick([320, 600]),
        maxRecords: random.pick([7, 255]),
        from: random.pick([1, 16_000_000]),
        apart,
      };
      const { cv } = centralVersion(schemaDdl(schema), seed % 5 === 0 ? undefined : space);
      const trial = new Trial(random, updatingRunUnit(cv, 'RANDOM'), new Model(schema));
      for (let round = 0; round < 8; round++) {
        const [model, pages] = [trial.model.copy(), pageImages(cv.storage.areas())];
        for (let i = 0; i < 50; i++) trial.step();
        assert.deepEqual(verify(cv).faults, []);
        trial.compare();
        for (const counter of [
          'sr8Spawns',
          'orphansAdopted',
          'fragmentsStored',
          'calcOverflow',
          'viaOverflow',
        ] as const) {
          totals[counter] += trial.unit.session.statistics[counter];
        }
        if (random.chance(0.75)) trial.unit.commit();
        else {
          trial.unit.rollback(true);
          trial.model = model;
          assert.deepEqual(pageImages(cv.storage.areas()), pages, 'Rollback restores every byte.');
        }
      }
      assert.deepEqual(verify(cv).faults, []);
      for (const status of trial.statuses) statuses.add(status);
    });
  }

  it('has met the hard cases', () => {
    for (const status of ['0230', '0705', '0714', '0716', '0805', '1115', '1122', '1205', '1211'])
      assert.ok(statuses.has(status), status);
    assert.ok(
      Math.min(
        totals.sr8Spawns,
        totals.orphansAdopted,
        totals.fragmentsStored,
        totals.calcOverflow,
        totals.viaOverflow,
      ) > 0,
    );
  });
});
