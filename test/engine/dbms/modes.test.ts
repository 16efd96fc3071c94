/** Ready modes, automatic READY, KEEP and page information, through run units that share one database. */
import assert from 'node:assert/strict';
import { compileDdl } from '../../../engine/products/ddl/index.js';
import { centralVersion, fieldText, move, updatingRunUnit } from '../../support/engine.js';

const view = (name, front, back) =>
  `ADD SUBSCHEMA ${name} OF SCHEMA SHOP. ADD AREA FRONT ${front}. ADD AREA BACK ${back}.
   ADD RECORD SHELF. ADD RECORD CRATE. GENERATE.`;

const DDL = `ADD SCHEMA SHOP. ADD AREA FRONT. ADD AREA BACK.
  ADD RECORD SHELF LOCATION MODE IS CALC USING SHELF-NO DUPLICATES ARE NOT ALLOWED WITHIN AREA FRONT.
    02 SHELF-NO PIC 9(4).
  ADD RECORD JAR LOCATION MODE IS VIA SHELF-JAR SET WITHIN AREA FRONT.
    02 JAR-NO PIC 9(4).
  ADD RECORD CRATE LOCATION MODE IS DIRECT WITHIN AREA BACK.
    02 CRATE-NO PIC 9(4).
  ADD SET SHELF-JAR ORDER IS LAST MODE IS CHAIN LINKED TO PRIOR OWNER IS SHELF MEMBER IS JAR OPTIONAL AUTOMATIC.
  VALIDATE.`;
const VIEWS = [
  view('USUAL', 'DEFAULT USAGE IS PROTECTED UPDATE', 'DEFAULT USAGE IS SHARED UPDATE'),
  view('FORCED', 'DEFAULT USAGE IS PROTECTED UPDATE', 'DEFAULT USAGE IS SHARED UPDATE FORCE'),
  view('PARTLY', 'DEFAULT USAGE IS PROTECTED UPDATE', ''),
];

const SHELF = { by: 'CALC', record: 'SHELF' } as const;
const jar = (step) => ({ by: 'STEP', step, within: 'SHELF-JAR' }) as const;

/** One shelf, with jars 1 to 3. */
function shop(maxRecords = 255) {
  const { cv } = centralVersion(DDL, { pages: 10, pageSize: 4000, maxRecords });
  compileDdl(cv, VIEWS.join('\n'), () => undefined);
  const unit = updatingRunUnit(cv, 'SHOP');
  unit.store('SHELF');
  for (const number of [1, 2, 3]) {
    move(unit, 'JAR', { 'JAR-NO': number });
    assert.equal(unit.store('JAR'), '0000');
  }
  unit.finish();
  return {
    bind: (subschema, holder = 'the test') => cv.bind(subschema, { program: 'TEST', holder }),
    /** Two run units, each on the second jar. */
    pair: () =>
      ['first', 'second'].map((holder) => {
        const each = updatingRunUnit(cv, 'SHOP', holder);
        assert.deepEqual([each.find(SHELF), each.obtain(jar(2))], ['0000', '0000']);
        return each;
      }),
  };
}

function modesOf(unit) {
  return ['FRONT', 'BACK'].map((name) => unit.session.modeOf(unit.view.area(name).area));
}

describe('READY', () => {
  it('lets two run units hold an area only in modes that go together, and again once one has finished', () => {
    const together = {
      'SHARED RETRIEVAL': 'YYYY--',
      'SHARED UPDATE': 'YY----',
      'PROTECTED RETRIEVAL': 'Y-Y---',
      'PROTECTED UPDATE': 'Y-----',
      'EXCLUSIVE RETRIEVAL': '------',
      'EXCLUSIVE UPDATE': '------',
    };
    const { bind } = shop();
    for (const [held, row] of Object.entries(together)) {
      Object.keys(together).forEach((wanted, i) => {
        const [first, second] = [bind('SHOP', 'first'), bind('SHOP', 'second')];
        assert.equal(first.ready('BACK', held), '0000');
        if (row[i] === '-') {
          first.commit(true);
          assert.throws(() => second.ready(undefined, wanted), new RegExp(`BACK is held for ${held}.*first`));
          assert.deepEqual(modesOf(second), [undefined, undefined]);
          first.finish();
        }
        assert.equal(second.ready(undefined, wanted), '0000', `${held}, then ${wanted}`);
        for (const unit of [first, second]) unit.finish();
      });
    }
  });

  it("with no mode takes the subschema's default, or else shared retrieval", () => {
    const unit = shop().bind('PARTLY');
    assert.equal(unit.ready(), '0000');
    assert.deepEqual(modesOf(unit), ['PROTECTED UPDATE', 'SHARED RETRIEVAL']);
  });

  it('lasts through COMMIT ALL and ROLLBACK CONTINUE, but not through ROLLBACK', () => {
    const unit = shop().bind('SHOP');
    unit.ready();
    assert.deepEqual(
      [
        unit.commit(true),
        unit.find(SHELF),
        unit.rollback(true),
        unit.find(SHELF),
        unit.rollback(),
        unit.find(SHELF),
      ],
      ['0000', '0000', '0000', '0000', '0000', '0077'],
    );
  });

  const automatic = {
    'is automatic at the first verb, for areas with a default': [
      'USUAL',
      false,
      ['PROTECTED UPDATE', 'SHARED UPDATE'],
    ],
    'is not automatic for an area with no default': ['PARTLY', false, ['PROTECTED UPDATE', undefined]],
    'of one area turns off the defaults of the others': ['USUAL', true, ['SHARED RETRIEVAL', undefined]],
    'of one area leaves on a default with FORCE': ['FORCED', true, ['SHARED RETRIEVAL', 'SHARED UPDATE']],
  };
  for (const [rule, [subschema, explicit, modes]] of Object.entries(automatic)) {
    it(rule, () => {
      const unit = shop().bind(subschema);
      if (explicit) unit.ready('FRONT', 'SHARED RETRIEVAL');
      assert.equal(modesOf(unit)[1], undefined);
      assert.equal(unit.store('CRATE'), modes[1] ? '0000' : '1201');
      assert.deepEqual(modesOf(unit), modes);
    });
  }

  it('of an area with FORCE beats its default', () => {
    const unit = shop().bind('FORCED');
    unit.ready('BACK', 'SHARED RETRIEVAL');
    assert.equal(unit.store('CRATE'), '1209');
  });

  it('that is automatic, and meets a conflict, is tried again at the next verb', () => {
    const { bind } = shop();
    const [first, second] = [bind('USUAL', 'first'), bind('USUAL', 'second')];
    first.find(SHELF);
    assert.throws(() => second.find(SHELF), /FRONT is held for PROTECTED UPDATE/);
    first.finish();
    assert.equal(second.find(SHELF), '0000');
  });
});

describe('KEEP', () => {
  const LOCKED = /locked by the open transaction of first/;

  it('that is shared lets others read and share, but not update or keep exclusively', () => {
    const [first, second] = shop().pair();
    assert.deepEqual(
      [first.keep({}, 'shared'), second.get(), second.keep({}, 'shared')],
      ['0000', '0000', '0000'],
    );
    assert.throws(() => second.modify('JAR'), LOCKED);
    assert.throws(() => second.keep({}, 'exclusive'), LOCKED);
    assert.throws(() => first.modify('JAR'), /locked by the open transaction of second/);
  });

  it('that is exclusive keeps out any other KEEP, and a FIND KEEP that fails moves no currency', () => {
    const [first, second] = shop().pair();
    assert.equal(first.find(jar('NEXT'), 'exclusive'), '0000');
    assert.throws(() => second.obtain(jar('NEXT'), 'shared'), LOCKED);
    second.get();
    assert.equal(fieldText(second, 'JAR', 'JAR-NO'), '2');
    assert.equal(first.modify('JAR'), '0000');
  });

  it('takes the current of a record type, set or area, whatever is current of the run unit', () => {
    for (const current of [{ record: 'JAR' }, { within: 'SHELF-JAR' }, { within: 'FRONT' }]) {
      const [first, second] = shop().pair();
      first.store('CRATE');
      assert.equal(first.keep(current, 'shared'), '0000');
      assert.throws(() => second.modify('JAR'), LOCKED);
    }
  });

  it('outlasts a change of currency, and ends with the transaction', () => {
    for (const end of ['commit', 'rollback', 'finish']) {
      const [first, second] = shop().pair();
      first.keep({}, 'shared');
      first.find(jar('NEXT'));
      assert.throws(() => second.modify('JAR'), LOCKED);
      first[end]();
      assert.equal(second.modify('JAR'), '0000');
    }
  });
});

describe('a set that stands in a gap', () => {
  const ways = {
    'its own ERASE': (unit) => unit.erase('JAR'),
    'its own DISCONNECT': (unit) => unit.disconnect('JAR', 'SHELF-JAR'),
    "another's ERASE": (_, other) => other.erase('JAR'),
    "another's DISCONNECT": (_, other) => other.disconnect('JAR', 'SHELF-JAR'),
  };
  for (const [way, leave] of Object.entries(ways)) {
    it(`after ${way} knows its next, prior and owner, and has no current record`, () => {
      const [unit, other] = shop().pair();
      const around = () =>
        [undefined, 'NEXT', 'PRIOR', 'OWNER'].map((relative) => {
          assert.equal(unit.accept({ within: 'SHELF-JAR' }, relative), '0000');
          return unit.control.returned;
        });
      const [current, ...neighbours] = around();
      assert.equal(new Set([current, ...neighbours]).size, 4);
      assert.equal(leave(unit, other), '0000');
      assert.deepEqual(around(), [0xffffffff, ...neighbours]);
      assert.equal(unit.find({ by: 'CURRENT', within: 'SHELF-JAR' }), '0306');
    });
  }

  it('moves on when the record after the gap goes too', () => {
    const [unit, other] = shop().pair();
    other.erase('JAR');
    other.find(jar('NEXT'));
    other.erase('JAR');
    assert.equal(unit.obtain(jar('PRIOR')), '0000');
    assert.equal(fieldText(unit, 'JAR', 'JAR-NO'), '1');
    assert.equal(unit.find(jar('NEXT')), '0307');
  });
});

describe('page information', () => {
  for (const [maxRecords, radix] of [
    [127, 7],
    [255, 8],
    [1000, 10],
  ]) {
    it(`comes with every ACCEPT, and has radix ${radix} for ${maxRecords} records a page`, () => {
      const [unit] = shop(maxRecords).pair();
      for (const accept of [
        () => unit.accept({}),
        () => unit.accept({ record: 'SHELF' }),
        () => unit.accept({ within: 'FRONT' }),
        () => unit.accept({ within: 'SHELF-JAR' }, 'OWNER'),
        () => unit.acceptPageInfo('CRATE'),
      ]) {
        unit.control.returnedPageInfo = -1;
        assert.deepEqual([accept(), unit.control.returnedPageInfo], ['0000', radix]);
      }
      const dbkey = unit.control.returned;
      assert.ok(dbkey >>> radix >= 1001 && dbkey >>> radix <= 1010);
      assert.equal(unit.find({ by: 'DBKEY', dbkey, pageInfo: radix }), '0000');
      assert.equal(unit.find({ by: 'DBKEY', dbkey, pageInfo: 0x10000 + radix }), '0302');
    });
  }
});
