/** On random schemas, worn by random updates: a whole export loads again, and a load does what STORE would. */
import assert from 'node:assert/strict';
import { toHex } from '../../../../engine/base/bytes.js';
import { EBCDIC } from '../../../../engine/base/ebcdic.js';
import { Random } from '../../../../engine/base/random.js';
import { blankRecord, writeValue } from '../../../../engine/base/values.js';
import { Refusal } from '../../../../engine/dbms/status.js';
import { verify } from '../../../../engine/products/utilities/index.js';
import { TestNotebook } from '../../../support/notebook.js';
import { randomSchema, schemaDdl } from '../../dbms/model.js';
import { databaseOf, dbkeysOf, IDENTITY, picture } from './oracle.js';

const SEEDS = Number(process.env.SEEDS ?? 16);
const TEXTS = [
  '=1+1',
  "'=A1",
  ' -x',
  '@',
  '"',
  'a,b;c',
  "X'00'",
  '_x0041_',
  'é\u00a0',
  '\t\n',
  '<&>',
  '',
  "'",
];

class Trial {
  readonly notebook = new TestNotebook();
  readonly random: Random;
  serial = 0;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  get database() {
    return databaseOf(this.notebook.cv, 'RANDOM');
  }

  get records() {
    return [...this.database.records.values()].filter(({ name }) => !name.startsWith('BALLAST'));
  }

  async define() {
    const ballast = ['NEAR', 'FAR'].map(
      (area) =>
        `ADD RECORD BALLAST-${area} LOCATION MODE IS DIRECT WITHIN AREA ${area}. 02 ${area}-WEIGHT PIC X(2000).`,
    );
    const ddl = schemaDdl(randomSchema(this.random)).replace('VALIDATE.', `${ballast.join('\n')}\nVALIDATE.`);
    await this.notebook.ok(`%reset empty\n%%schema\n${ddl}`);
    return this;
  }

  /** Stores as much as the areas were sized for, so that any load outgrows them. */
  fill() {
    const { database } = this;
    this.notebook.cv.transact(IDENTITY, (session) => {
      for (const { name, definition } of database.areas.values()) {
        const record = database.records.get(`BALLAST-${name}`)!;
        for (let i = 0; i < 2 * definition.pages; i++)
          session.updater(database).store(record, blankRecord(record.layout), () => undefined);
      }
    });
  }

  /** Its count field, or else the end of its text, makes it unlike any other. */
  data({ name, layout }, codes: number, ranks: number) {
    const { random } = this;
    const data = blankRecord(layout);
    const put = (field, value) =>
      writeValue(
        layout.field(`${name}-${field}`),
        data,
        layout.field(`${name}-${field}`).offset,
        value,
        EBCDIC,
      );
    put('CODE', random.between(1, codes));
    put('RANK', random.between(-ranks, ranks) + 0);
    put('TEXT', `${random.pick(TEXTS)}${++this.serial}${random.pick(TEXTS)}`);
    const count = random.between(0, random.pick([2, 20]));
    put('COUNT', count);
    if (layout.varying === undefined) return data;
    for (let at = layout.fixedLength; at < data.length; at += 30) data[at] = random.between(0, 255);
    return data.subarray(0, layout.fixedLength + count * 30);
  }

  wear(updates: number) {
    const { random, database } = this;
    this.notebook.cv.transact(IDENTITY, (session) => {
      const [updater, cursor] = [session.updater(database), session.cursor(database)];
      const somewhere = (set) => {
        let dbkey = set.systemOwned
          ? updater.systemOwner(set)
          : random.pick(dbkeysOf(cursor, set.owner.record));
        for (let steps = random.between(0, 3); dbkey !== undefined && steps > 0; steps--)
          dbkey = updater.structure(set).next(dbkey);
        return dbkey === undefined ? undefined : { dbkey, gap: false };
      };
      for (let i = 0; i < updates; i++) {
        const record = random.pick(this.records);
        const [some, member] = [random.pick(dbkeysOf(cursor, record)), random.pick(record.memberships)];
        const verb = some === undefined || member === undefined ? 0 : random.between(0, 9);
        refusable(session, () => {
          if (verb < 6) updater.store(record, this.data(record, 60, 9), somewhere);
          else if (verb < 7) updater.erase(some);
          else if (!updater.structure(member.set).isMember(some))
            updater.connect(some, member, somewhere(member.set));
          else if (!member.mandatory) updater.disconnect(some, member);
        });
      }
    });
  }

  /** Stores records one by one, and gives the file that says the same. */
  store(record, count: number) {
    const { random, database } = this;
    const sets = record.memberships.map(({ set }) => (set.systemOwned ? set.name : `${set.name}.ROWID`));
    const fields = record.layout.fields.flatMap(({ name, offset, length, element }) =>
      Array.from({ length: element.occurs ?? 1 }, (_, i) => ({
        name: element.occurs ? `${name}(${i + 1})` : name,
        at: offset + i * length,
        length,
      })),
    );
    const lines = [[...fields.map(({ name }) => name), ...sets].join()];
    this.notebook.cv.transact(IDENTITY, (session) => {
      const [updater, cursor] = [session.updater(database), session.cursor(database)];
      const candidates = record.memberships.map(({ set }) =>
        set.systemOwned ? [updater.systemOwner(set)] : dbkeysOf(cursor, set.owner.record),
      );
      for (let i = 0; i < count; i++) {
        const data = this.data(record, 9999, count);
        const owners = record.memberships.map(({ automatic }, n) =>
          automatic || random.chance(0.6) ? random.pick(candidates[n]) : undefined,
        );
        const position = (set) => {
          const owner = owners[record.memberships.findIndex((member) => member.set === set)];
          if (owner === undefined) return undefined;
          const structure = updater.structure(set);
          return {
            dbkey:
              set.order === 'NEXT'
                ? structure.prior(owner)
                : set.order === 'PRIOR'
                  ? structure.next(owner)
                  : owner,
            gap: false,
          };
        };
        refusable(session, () => {
          const dbkey = updater.store(record, data, position);
          record.memberships.forEach(
            (member, n) =>
              member.automatic ||
              owners[n] === undefined ||
              updater.connect(dbkey, member, position(member.set)),
          );
          const group = database.segment.pageGroup.toString(16).padStart(4, '0');
          const named = owners.map((owner, n) =>
            owner === undefined
              ? ''
              : record.memberships[n].set.systemOwned
                ? 'Y'
                : `X'${owner.toString(16).padStart(8, '0')}${group}0008'`,
          );
          lines.push(
            [
              ...fields.map(({ at, length }) => (at < data.length ? `X'${toHex(data, at, length)}'` : '')),
              ...named,
            ].join(),
          );
        });
      }
    });
    return lines.join('\n');
  }
}

function refusable(session, work) {
  try {
    session.statement(work);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
}

describe('%load and %export on random schemas', function () {
  this.timeout(60_000);

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`a whole export loads as the same database, seed ${seed}`, async () => {
      const trial = await new Trial(seed).define();
      const { notebook } = trial;
      trial.wear(250);
      const before = picture(notebook.cv, 'RANDOM');
      const path = seed % 4 === 0 ? 'all.xlsx' : 'all.zip';
      await notebook.ok(`%export RANDOM ${path}\n%load RANDOM ${path} replace`);
      assert.deepEqual(verify(notebook.cv).faults, []);
      assert.deepEqual(picture(notebook.cv, 'RANDOM'), before);
    });

    it(`a load does what STORE and CONNECT would, seed ${seed}`, async () => {
      const trial = await new Trial(seed).define();
      const { notebook, random } = trial;
      for (const count of [15, seed % 4 === 0 ? 1000 : 40, 15]) {
        trial.wear(120);
        const outgrows = count > 15 && seed % 2 === 0;
        if (outgrows) trial.fill();
        await notebook.ok('%checkpoint WORN');
        const record = random.pick(trial.records);
        notebook.files.set('more.csv', trial.store(record, count));
        const stored = picture(notebook.cv, 'RANDOM');
        const text = await notebook.ok(`%restore WORN\n%load RANDOM.${record.name} more.csv`);
        if (outgrows) assert.match(text, /placed again|Loaded 0/);
        assert.deepEqual(verify(notebook.cv).faults, []);
        assert.deepEqual(picture(notebook.cv, 'RANDOM'), stored);
      }
    });
  }
});
