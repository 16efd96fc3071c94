/** Run units that update the same pages at random, and commit or roll back in any order. */
import assert from 'node:assert/strict';
import { toHex } from '../../../engine/base/bytes.js';
import { Random } from '../../../engine/base/random.js';
import type { CentralVersion } from '../../../engine/dbms/central-version.js';
import { openDatabase, saveDatabase } from '../../../engine/dbms/durability.js';
import type { RunUnit } from '../../../engine/dbms/run-unit.js';
import { verify } from '../../../engine/products/utilities/index.js';
import { LockConflict } from '../../../engine/storage/locks.js';
import { centralVersion, move, updatingRunUnit } from '../../support/engine.js';
import { type ModelSchema, randomSchema, schemaDdl } from './model.js';

const SEEDS = Number(process.env.SEEDS ?? 15);

/** One verb from wherever the run unit happens to stand. Any status will do. */
function blunder(random: Random, unit: RunUnit, { types, sets }: ModelSchema) {
  const { name, area } = random.pick(types);
  const set = random.pick(sets);
  const current = types.find((type) => type.name === unit.currency.runUnit?.record.name)?.name ?? name;
  const fill = (type: string) =>
    move(unit, type, {
      [`${type}-CODE`]: random.between(1, 999),
      [`${type}-RANK`]: random.between(-60, 60),
      [`${type}-COUNT`]: random.between(0, 9),
    });
  const store = () => (fill(name), unit.store(name));
  const sweep = () => unit.obtain({ by: 'STEP', step: random.between(1, 25), record: name, within: area });
  const verbs = [
    ...[store, store, store, sweep, sweep, sweep],
    () =>
      unit.obtain({
        by: 'STEP',
        step: random.pick(['NEXT', 'PRIOR', 'FIRST', 'LAST'] as const),
        within: set.name,
      }),
    () => (fill(current), unit.modify(current)),
    () => unit.erase(current, random.pick([undefined, 'PERMANENT', 'SELECTIVE'] as const)),
    () => unit.connect(random.pick(set.members), set.name),
    () => unit.disconnect(random.pick(set.members), set.name),
  ];
  random.pick(verbs)();
}

function records(cv: CentralVersion) {
  const pages = cv.storage.areas().flatMap((store) => [...store.pages()]);
  const lines = pages.flatMap((page) =>
    Array.from({ length: page.lastLine }, (_, i) => [page, i + 1] as const),
  );
  return lines
    .filter(([page, line]) => page.has(line))
    .map(([page, line]) => `${page.number}:${line} ${toHex(page.image(line))}`)
    .sort();
}

describe('interleaved run units', () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`leave the database and its file sound, seed ${seed}`, () => {
      const random = new Random(seed);
      const schema = randomSchema(random);
      const { cv: first, host } = centralVersion(schemaDdl(schema), { pages: 40, pageSize: 500 });
      saveDatabase(first, 'shared.idms');
      const cv = openDatabase('shared.idms', host);
      const units = ['one', 'two', 'three'].map((holder) => updatingRunUnit(cv, 'RANDOM', holder));
      let conflicts = 0;
      for (let step = 0; step < 1500; step++) {
        const unit = random.pick(units);
        try {
          if (random.chance(0.88)) blunder(random, unit, schema);
          else if (random.chance(0.6)) unit.commit();
          else {
            unit.rollback(true);
            assert.deepEqual(verify(cv).faults, []);
          }
        } catch (error) {
          if (!(error instanceof LockConflict)) throw error;
          conflicts++;
        }
        assert.doesNotMatch(unit.control.status, /6[01]$/, unit.control.reason);
      }
      const reopened = openDatabase('shared.idms', host);
      for (const unit of units) unit.rollback();
      assert.deepEqual([verify(cv).faults, verify(reopened).faults], [[], []]);
      assert.deepEqual(records(reopened), records(cv));
      assert.ok(conflicts > 0);
    });
  }
});
