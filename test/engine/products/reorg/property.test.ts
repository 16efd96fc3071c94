import assert from 'node:assert/strict';
import { Random } from '../../../../engine/base/random.js';
import { findSchema } from '../../../../engine/dictionary/dictionary.js';
import { TestNotebook } from '../../../support/notebook.js';
import {
  areaDdl,
  AREAS,
  contents,
  type Design,
  pagesOf,
  reorg,
  schemaDdl,
  segmentDdl,
  USUAL,
  wear,
} from './shop.js';

const SEEDS = Number(process.env.REORG_SEEDS ?? 24);

/** Changes only what lies in the copy areas, and keeps it there. */
function redesigned(random: Random, design: Design, copied: string[]): Design {
  const modes = {
    CLIENT: ['CALC USING CLIENT-ID DUPLICATES ARE NOT ALLOWED', 'DIRECT', 'VIA CLIENT-NDX SET'],
    SALE: ['VIA CLIENT-SALE SET', 'VIA ITEM-SALE SET', 'CALC USING SALE-KIND DUPLICATES ARE BY DBKEY'],
    MEMO: ['VIA CLIENT-SALE SET', 'VIA CLIENT-SALE SET DISPLACEMENT 3 PAGES', 'DIRECT'],
    PART: ['CALC USING PART-KIND DUPLICATES ARE FIRST', 'CALC USING PART-ID DUPLICATES ARE LAST', 'DIRECT'],
    ITEM: ['VIA SALE-ITEM SET', 'VIA PART-ITEM SET', 'CALC USING ITEM-ID DUPLICATES ARE NOT ALLOWED'],
  };
  const next = { ...design };
  for (const name of Object.keys(modes) as (keyof typeof modes)[]) {
    if (!copied.some((area) => design[name].includes(`AREA ${area}`)) || random.chance(0.5)) continue;
    const offset = random.pick(['', '', ' OFFSET 10 PERCENT FOR 90 PERCENT']);
    next[name] = `${random.pick(modes[name])} WITHIN AREA ${random.pick(copied)}${offset}`;
  }
  if (copied.includes(design.indexes)) next.indexes = random.pick(copied);
  if (copied.length === AREAS.length) next.block = random.between(3, 9);
  return next;
}

describe('Reorg, over random histories and layouts', () => {
  const seen = new Set<string>();

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`keeps data and set order, and leaves no damage (seed ${seed})`, async () => {
      const random = new Random(seed);
      const notebook = new TestNotebook();
      let design = redesigned(random, { ...USUAL, prior: seed % 3 === 0 }, AREAS);
      await notebook.ok('%reset empty');
      await notebook.ok(schemaDdl(1, design));
      const { cv } = notebook;
      const database = () => cv.segments.database(findSchema(cv.catalog, 'SHOP'));
      if (seed % 5 !== 0)
        await notebook.ok(`CREATE DMCL IDMSDMCL; ${segmentDdl(random.between(130, 260), 512)}`);

      for (let version = 2; version <= 4; version++) {
        wear(cv, database(), random, 200);
        const before = contents(cv, database());
        const copied = random.shuffled(AREAS).slice(0, random.between(1, 3));
        await notebook.ok(`%%schema
          ADD SUBSCHEMA NAME IS SS${version} OF SCHEMA NAME IS SHOP VERSION IS ${version - 1}.
          ${[...database().areas.keys()].map((name) => `ADD AREA NAME IS ${name}.`).join('\n')}
          ${[...database().records.keys()].map((name) => `ADD RECORD NAME IS ${name}.`).join('\n')}
          ${[...database().sets.keys()].map((name) => `ADD SET NAME IS ${name}.`).join('\n')}
          GENERATE.`);
        const old = database();
        design = redesigned(random, design, copied);
        await notebook.ok(schemaDdl(version, design));
        if (!old.segment.supplied) {
          const altered = copied.map((name) =>
            areaDdl(
              'ALTER',
              name,
              1001 + AREAS.indexOf(name) * 1000 + random.between(0, 50),
              random.between(260, 400),
              random.pick([400, 512, 1024]),
            ),
          );
          await notebook.ok(`${altered.join('\n')} GENERATE DMCL IDMSDMCL;`);
        }
        const walkable = AREAS.filter((name) => {
          const sets = [...old.sets.values()].filter(
            ({ areas }) =>
              areas.some((area) => area.name === name) && areas.some((area) => copied.includes(area.name)),
          );
          const allowed = sets.every(({ owner, members, index }) =>
            owner.record.area.name === name
              ? members.every(({ record }) => record.area.name !== name)
              : !index,
          );
          return !copied.includes(name) && sets.length > 0 && allowed;
        });
        const options = [
          '',
          ', TARGETROOT',
          ', PAGERESERVE=40',
          ', PRIORITY=(CALC), TARGETROOT, PAGERESERVE=20',
        ];
        const cards = [
          `PROCESS, OLDSUB=SS${version}, NEWSUB=SHOP`,
          ...copied.map((name) => `COPY, AREA=${name}${random.pick(options)}`),
          ...walkable.filter(() => random.chance(0.7)).map((name) => `NOSWEEP, AREA=${name}`),
        ].join('\n');
        const oldPages = pagesOf(cv);

        const result = reorg(cv, cards);
        await notebook.ok('%verify');
        const after = contents(cv, database());
        assert.deepEqual(after.records, before.records);
        assert.deepEqual(after.sets, before.sets);
        for (const key of Object.keys(after.duplicates).filter((each) => each in before.duplicates))
          assert.deepEqual(after.duplicates[key], before.duplicates[key]);
        assert.equal(result.after.logicallyDeleted, 0);
        assert.equal(result.after.records, result.before.records);
        assert.equal(result.counter('PRIA004I'), result.counter('OPTX008I') - result.counter('PRIA003I'));
        assert.equal(result.counter('SECA003I'), result.counter('OPTX009I') + result.counter('PRIA004I'));
        assert.equal(result.counter('FRAGMENTS STORED'), result.after.fragments);

        for (const how of ['  SWEEP', 'NOT ACCESSED', 'NEXT AND PRIOR', 'SET WALKING', 'DEXT005I'])
          if (result.text.includes(how)) seen.add(how);
        for (const [name, value] of Object.entries(result.before)) if (value) seen.add(name);
        if (result.after.fragments > 0) seen.add('split');
        if (pagesOf(cv).join() !== oldPages.join()) seen.add('changed');
      }
    });
  }

  it('has met every kind of disorder and every way to read an area', () => {
    const wanted = [
      '  SWEEP',
      'NOT ACCESSED',
      'NEXT AND PRIOR',
      'SET WALKING',
      'DEXT005I',
      'split',
      'changed',
    ];
    for (const each of [...wanted, 'logicallyDeleted', 'fragments', 'calcOverflow', 'viaOverflow'])
      assert.ok(seen.has(each), each);
  });
});
