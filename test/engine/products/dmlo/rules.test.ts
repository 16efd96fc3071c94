/** The rules of currency, membership and status, each stated as what a few commands must give. */
import assert from 'node:assert/strict';
import { TestNotebook } from '../../../support/notebook.js';

const TEAM_1 = 'MOVE 1 TO TEAM-ID; FIND CALC TEAM';
const TEAM_2 = 'MOVE 2 TO TEAM-ID; FIND CALC TEAM';
const BAKER = 'MOVE 9 TO SHIRT; OBTAIN CALC PLAYER';
const ADLER = 'MOVE 7 TO SHIRT; OBTAIN CALC PLAYER';
const kit = (id) => `MOVE '${id}' TO KIT-ID; STORE KIT`;

async function club(signon = 'CLUB') {
  const notebook = new TestNotebook(import.meta.dirname);
  await notebook.ok('%%schema file=club.ddl');
  await notebook.ok('%%dmlo CLUB file=club.dml');
  await notebook.ok(`%%dmlo ${signon}`);
  const run = (commands) => notebook.ok(`%%dmlo\n${commands.replaceAll('; ', '\n')}`);
  return {
    notebook,
    run,
    status: async (commands) => [...(await run(commands)).matchAll(/ STATUS=(\d{4})/g)].at(-1)[1],
    /** The currencies that are not null, without their db-keys. */
    async currencies(commands) {
      await run(commands);
      const rows = (await run('SHOW CURRENCY')).matchAll(
        /^(run unit|record|set|area) +(\S*)  +(.*) \d+-\d+$/gm,
      );
      return Object.fromEntries([...rows].map(([, of, name, is]) => [name || of, is]));
    },
    /** A field's values on a walk to the end of a set or area. */
    async walk(field, first, next = first.replace('FIRST', 'NEXT')) {
      const text = await run(
        `OBTAIN ${first}; REPEAT UNTIL; ON ANYERR EXITR; DISPLAY ${field}; OBTAIN ${next}; ENDR`,
      );
      return /^-+\n([^]*?)\n\d+ rows?$/m.exec(text)?.[1].trim().split(/\s+/).join(' ') ?? '';
    },
  };
}

describe('DML rules', () => {
  describe('currency', () => {
    const player = { 'run unit': 'PLAYER', PLAYER: 'PLAYER', 'MAIN-AREA': 'PLAYER' };
    const owned = { 'PLAYER-GOAL': 'PLAYER', 'PLAYER-KIT': 'PLAYER' };
    const all = { ...player, ...owned, 'TEAM-PLAYER': 'PLAYER', 'SHIRT-NDX': 'PLAYER' };
    const team = {
      'run unit': 'TEAM',
      TEAM: 'TEAM',
      'MAIN-AREA': 'TEAM',
      'TEAM-PLAYER': 'TEAM',
      'TEAM-KIT': 'TEAM',
    };
    const aKit = { 'run unit': 'KIT', KIT: 'KIT', 'SIDE-AREA': 'KIT', 'KIT-MEMO': 'KIT' };
    const cases = {
      'starts null': ['READY', {}],
      'FIND CALC sets all': [BAKER, all],
      'FIND DUPLICATE sets all': [`${ADLER}; FIND DUPLICATE PLAYER`, all],
      'FIND DB-KEY sets all': [`${BAKER}; ACCEPT KEY1 FROM CURRENCY; COMMIT ALL; FIND KEY1`, all],
      'FIND in a system index needs none': ['FIND LAST WITHIN SHIRT-NDX', all],
      'FIND in an area sets all': ['FIND FIRST PLAYER', all],
      'FIND OWNER sets all of the owner': [`${BAKER}; FIND OWNER WITHIN TEAM-PLAYER`, { ...all, ...team }],
      'FIND CURRENT goes back': [`${BAKER}; ${TEAM_2}; FIND CURRENT PLAYER`, { ...team, ...all }],
      'GET changes none': ['MOVE 9 TO SHIRT; FIND CALC PLAYER; GET', all],
      'STORE leaves manual sets alone': [`${TEAM_1}; ${kit('A')}`, { ...team, ...aKit }],
      'STORE sets the automatic sets': [`${TEAM_2}; STORE PLAYER`, { ...team, ...all }],
      'CONNECT sets all': [
        `${TEAM_1}; ${kit('A')}; ${TEAM_2}; CONNECT KIT TO TEAM-KIT`,
        { ...team, ...aKit, 'TEAM-KIT': 'KIT' },
      ],
      'DISCONNECT leaves a gap': [
        `${BAKER}; DISCONNECT PLAYER FROM TEAM-PLAYER`,
        { ...all, 'TEAM-PLAYER': 'gap before' },
      ],
      'a set that the record is not in keeps its currency': [
        `${BAKER}; DISCONNECT PLAYER FROM TEAM-PLAYER; ${TEAM_2}; ${BAKER}`,
        { ...team, ...all, 'TEAM-PLAYER': 'TEAM' },
      ],
      'MODIFY of a sort key takes the set along': [`${BAKER}; MOVE 'ZORN' TO SURNAME; MODIFY PLAYER`, all],
      'ERASE nulls the type and the owned sets, and leaves gaps': [
        `${ADLER}; ERASE PLAYER`,
        {
          'run unit': 'erased PLAYER',
          'MAIN-AREA': 'erased PLAYER',
          'TEAM-PLAYER': 'gap before',
          'SHIRT-NDX': 'gap before',
        },
      ],
      'ERASE nulls the types of the members that go too': [
        `${BAKER}; FIND FIRST WITHIN PLAYER-GOAL; ${TEAM_1}; ERASE TEAM ALL`,
        { 'run unit': 'erased TEAM', 'MAIN-AREA': 'erased TEAM', 'SHIRT-NDX': 'gap before' },
      ],
      'end of set makes the owner current of that set only': [
        `${BAKER}; FIND NEXT WITHIN TEAM-PLAYER; FIND NEXT WITHIN TEAM-PLAYER`,
        { ...all, 'run unit': 'TEAM', TEAM: 'TEAM', 'MAIN-AREA': 'TEAM', 'TEAM-PLAYER': 'TEAM' },
      ],
      'end of area changes none': ['FIND LAST PLAYER; FIND NEXT PLAYER', all],
      'a missed USING leaves a gap': [
        `${TEAM_1}; FIND PLAYER WITHIN TEAM-PLAYER USING 'B'`,
        { ...team, 'TEAM-PLAYER': 'gap before' },
      ],
      'other failures change none': [
        `${BAKER}; MOVE 5 TO TEAM-ID; FIND CALC TEAM; ERASE PLAYER; STORE PLAYER`,
        all,
      ],
      'RETURN sets its index only': ['RETURN KEY1 FROM SHIRT-NDX FIRST', { 'SHIRT-NDX': 'PLAYER' }],
      'ACCEPT, IF, KEEP, COMMIT and BIND change none': [
        `${BAKER}; ACCEPT KEY1 FROM TEAM-PLAYER OWNER CURRENCY; IF PLAYER-GOAL EMPTY; KEEP CURRENT; COMMIT; BIND TEAM`,
        all,
      ],
      'COMMIT ALL nulls all': [`${BAKER}; COMMIT ALL`, {}],
      'ROLLBACK CONTINUE nulls all': [`${BAKER}; ROLLBACK CONTINUE`, {}],
    };
    for (const [rule, [commands, expected]] of Object.entries(cases)) {
      it(rule, async () => assert.deepEqual(await (await club()).currencies(commands), expected));
    }
  });

  describe('position', () => {
    const lands = {
      'NEXT after end of set starts again': [
        `${TEAM_1}; FIND LAST IN TEAM-PLAYER; FIND NEXT IN TEAM-PLAYER; OBTAIN NEXT IN TEAM-PLAYER`,
        'ADLER',
      ],
      'end of set leaves the buffer alone': [
        `${TEAM_1}; OBTAIN LAST IN TEAM-PLAYER; OBTAIN NEXT IN TEAM-PLAYER`,
        'COLE',
      ],
      'FIND leaves the buffer alone': [`${BAKER}; FIND NEXT IN TEAM-PLAYER`, 'BAKER'],
      'n counts from the first': [`${BAKER}; OBTAIN 3 PLAYER IN TEAM-PLAYER`, 'COLE'],
      'a negative n counts from the last': [`${BAKER}; OBTAIN -3 IN TEAM-PLAYER`, 'ADLER'],
      'DUPLICATE follows the CALC chain': [`${ADLER}; OBTAIN DUPLICATE PLAYER`, 'COLE'],
      'USING finds the first duplicate': ['OBTAIN PLAYER WITHIN SHIRT-NDX USING 7', 'ADLER'],
      'USING with CURRENT goes on from there': [
        `${ADLER}; OBTAIN PLAYER WITHIN SHIRT-NDX CURRENT USING SORTKEY`,
        'COLE',
      ],
      'NEXT after a missed USING gives the higher key': [
        `${TEAM_1}; FIND PLAYER IN TEAM-PLAYER USING 'B'; OBTAIN NEXT IN TEAM-PLAYER`,
        'BAKER',
      ],
      'PRIOR after a missed USING gives the lower key': [
        'FIND PLAYER IN SHIRT-NDX USING 8; OBTAIN PRIOR IN SHIRT-NDX',
        'COLE',
      ],
      'NEXT works after ERASE': [`${BAKER}; ERASE PLAYER ALL; OBTAIN NEXT IN TEAM-PLAYER`, 'COLE'],
      'PRIOR works after DISCONNECT': [
        `${BAKER}; DISCONNECT PLAYER FROM TEAM-PLAYER; OBTAIN PRIOR IN TEAM-PLAYER`,
        'ADLER',
      ],
      'OWNER walks a chain that has no owner pointers': [
        `FIND FIRST GOAL; OBTAIN OWNER IN PLAYER-GOAL`,
        'BAKER',
      ],
      'a new sort key moves the set currency': [
        `${ADLER}; MOVE 'BYRD' TO SURNAME; MODIFY PLAYER; OBTAIN NEXT IN TEAM-PLAYER`,
        'COLE',
      ],
      'a new CALC key keeps the db-key': [
        `${BAKER}; ACCEPT KEY1 FROM CURRENCY; MOVE 3 TO SHIRT; MODIFY PLAYER; FIND CALC PLAYER; IFC DBKEY NE KEY1; INIT PLAYER; ENDIF`,
        'BAKER',
      ],
      'ACCEPT NEXT gives the neighbour': [
        `${BAKER}; ACCEPT KEY2 FROM TEAM-PLAYER NEXT CURRENCY; OBTAIN KEY2`,
        'COLE',
      ],
      'ACCEPT PRIOR gives the neighbour': [
        `${BAKER}; ACCEPT KEY2 FROM TEAM-PLAYER PRIOR CURRENCY; OBTAIN KEY2`,
        'ADLER',
      ],
      'RETURN NEXT steps through the index': [
        'RETURN KEY FROM SHIRT-NDX FIRST; RETURN KEY FROM SHIRT-NDX NEXT; OBTAIN KEY0',
        'COLE',
      ],
    };
    for (const [rule, [commands, surname]] of Object.entries(lands)) {
      it(rule, async () => {
        const { run } = await club();
        await run(commands);
        assert.equal(/\.A {2}(\w+)/.exec(await run('DISPLAY SURNAME'))?.[1], surname);
      });
    }

    it('sweeps an area in db-key order, both ways, and goes on after ERASE', async () => {
      const { run, walk, status } = await club();
      const order = (dbkeys) =>
        dbkeys.split(' ').map((dbkey) => dbkey.split('-').reduce((page, line) => page * 4096 + +line, 0));
      const forward = order(await walk('DBKEY', 'FIRST WITHIN MAIN-AREA'));
      assert.equal(forward.length, 7);
      assert.deepEqual(
        forward,
        forward.toSorted((a, b) => a - b),
      );
      assert.deepEqual(
        order(await walk('DBKEY', 'LAST WITHIN MAIN-AREA', 'PRIOR WITHIN MAIN-AREA')),
        forward.toReversed(),
      );
      await run('FIND FIRST PLAYER; REPEAT 3; ERASE PLAYER ALL; FIND NEXT PLAYER; ENDR');
      assert.equal(await status('FIND FIRST PLAYER'), '0307');
    });
  });

  describe('set order', () => {
    it('FIRST and SORTED, in EBCDIC order', async () => {
      const { run, walk } = await club('CLUB lower=Y');
      await run(BAKER);
      assert.equal(await walk('MINUTE', 'FIRST IN PLAYER-GOAL'), '20 10');
      await run("MOVE '1ST' TO SURNAME; STORE PLAYER; MOVE 'de' TO SURNAME; STORE PLAYER");
      assert.equal(await walk('SURNAME', 'FIRST IN TEAM-PLAYER'), 'de ADLER BAKER COLE 1ST');
    });

    it('LAST and NEXT', async () => {
      const { run, walk } = await club();
      const both = 'CONNECT KIT TO TEAM-KIT; CONNECT KIT TO PLAYER-KIT';
      await run(
        `${TEAM_1}; ${BAKER}; ${kit('A')}; ${both}; ${kit('B')}; ${both}; FIND FIRST IN TEAM-KIT; ${kit('C')}; ${both}`,
      );
      assert.equal(await walk('KIT-ID', 'FIRST IN TEAM-KIT'), 'A B C');
      assert.equal(await walk('KIT-ID', 'FIRST IN PLAYER-KIT'), 'A C B');
    });

    it('PRIOR', async () => {
      const { run, walk } = await club();
      const memo = (count) => `MOVE ${count} TO LINE-COUNT; STORE MEMO; CONNECT MEMO TO KIT-MEMO`;
      await run(`${TEAM_1}; ${kit('A')}; ${memo(0)}; ${memo(1)}; FIND LAST IN KIT-MEMO; ${memo(2)}`);
      assert.equal(await walk('LINE-COUNT', 'FIRST IN KIT-MEMO'), '1 2 0');
    });
  });

  describe('ERASE of an owner', () => {
    // BAKER has two goals, which are mandatory, and two optional kits, of which B is also the team's.
    const kits = `${TEAM_1}; ${BAKER}; ${kit('A')}; CONNECT KIT TO PLAYER-KIT; ${kit('B')}; CONNECT KIT TO PLAYER-KIT; CONNECT KIT TO TEAM-KIT`;
    const left = {
      '': ['10 20', 'A B'],
      PERMANENT: ['', 'A B'],
      SELECTIVE: ['', 'B'],
      'ALL MEMBERS': ['', ''],
    };
    for (const [option, expected] of Object.entries(left)) {
      it(option || 'with no option', async () => {
        const { notebook, run, walk } = await club();
        await run(`${kits}; ${BAKER}; ERASE PLAYER ${option}; COMMIT`);
        assert.deepEqual([await walk('MINUTE', 'FIRST GOAL'), await walk('KIT-ID', 'FIRST KIT')], expected);
        await notebook.ok('%verify');
      });
    }

    it('applies its option again to each member that it erases', async () => {
      const { run, walk } = await club();
      await run(`${kits}; STORE MEMO; CONNECT MEMO TO KIT-MEMO; ${TEAM_1}; ERASE TEAM SELECTIVE`);
      assert.deepEqual(
        [await walk('KIT-ID', 'FIRST KIT'), await walk('LINE-COUNT', 'FIRST MEMO')],
        ['A', ''],
      );
      assert.equal(await walk('SURNAME', 'FIRST IN SHIRT-NDX'), 'ADLER COLE BAKER');
    });
  });

  it('stores a DIRECT record on the page of DIRECT-DBKEY', async () => {
    const { run } = await club();
    const page = Number(/ DBKEY=(\d+)/.exec(await run('STORE MEMO'))[1]) + 5;
    assert.match(
      await run(`MOVE ${page}-1 TO DIRECT-DBKEY; STORE MEMO`),
      new RegExp(` DBKEY=0*${page}-0001`),
    );
  });

  it('IFC compares numbers by value, and the rest as EBCDIC', async () => {
    const { run } = await club();
    await run(BAKER);
    const holds = async (condition) => (await run(`IFC ${condition}; QUIT; ENDIF`)).includes('QUIT');
    const truths = [
      'SHIRT = 9.0',
      'SHIRT < 10',
      '-2 LT -1',
      "SHIRT EQ '09'",
      "SHIRT = X'F0F9'",
      'SHIRT NG 9',
      'SHIRT NE ZERO',
      "SURNAME = 'BAKER'",
      "SURNAME < '1'",
      'SURNAME > SPACES',
      'SURNAME < HIGH-VALUES',
      "SURNAME CONTAINS 'KE'",
      "PLAYER MATCHES '##B*@'",
      'ERROR-STATUS = 0000',
      'ERROR-STATUS = ZEROS',
    ];
    const falsehoods = [
      'SHIRT <> 9',
      'SHIRT NL 10',
      "SURNAME = 'BAKE'",
      "SURNAME CONTAINS 'KR'",
      "SURNAME MATCHES '#'",
    ];
    for (const condition of truths) assert.ok(await holds(condition), condition);
    for (const condition of falsehoods) assert.ok(!(await holds(condition)), condition);
  });

  describe('status', () => {
    const MAIN_ONLY = 'READY MAIN-AREA UPDATE; READY SIDE-AREA RETRIEVAL';
    const loose = `${BAKER}; DISCONNECT PLAYER FROM TEAM-PLAYER`;
    const cases = [
      ['0000', `${loose}; CONNECT PLAYER TO TEAM-PLAYER`],
      ['0000', 'ACCEPT KEY1 FROM TEAM-PLAYER CURRENCY'],
      ['0000', `${TEAM_2}; ACCEPT KEY1 FROM TEAM-PLAYER NEXT CURRENCY`],
      ['0000', `${TEAM_2}; IF TEAM-PLAYER IS NOT EMPTY`],
      ['0000', `${BAKER}; IF NOT TEAM-PLAYER MEMBER`],
      ['1601', `${TEAM_1}; IF TEAM-PLAYER IS NOT EMPTY`],
      ['1601', `${loose}; IF TEAM-PLAYER MEMBER`],
      ['1606', 'IF TEAM-PLAYER IS EMPTY'],
      ['0301', 'READY SIDE-AREA; FIND FIRST TEAM'],
      ['1201', 'READY SIDE-AREA UPDATE; STORE TEAM'],
      ['0302', 'FIND TEAM DB-KEY IS 1-1'],
      ['0302', `${BAKER}; FIND DB-KEY IS DBKEY PAGE-INFO X'00070008'`],
      ['1202', 'MOVE 1-1 TO DIRECT-DBKEY; STORE MEMO'],
      ['0304', 'FIND 0 TEAM'],
      ['0804', 'STORE MEMO; MOVE 3 TO LINE-COUNT; MODIFY MEMO'],
      ['1204', 'MOVE 3 TO LINE-COUNT; STORE MEMO'],
      ['0705', `${loose}; MOVE 'COLE' TO SURNAME; MODIFY PLAYER; CONNECT PLAYER TO TEAM-PLAYER`],
      ['0805', `${BAKER}; MOVE 'COLE' TO SURNAME; MODIFY PLAYER`],
      ['0805', `${TEAM_1}; MOVE 2 TO TEAM-ID; MODIFY TEAM`],
      ['1205', `${TEAM_1}; STORE TEAM`],
      ['0306', 'FIND NEXT WITHIN TEAM-PLAYER'],
      ['0306', 'FIND FIRST WITHIN TEAM-PLAYER'],
      ['0306', 'FIND NEXT WITHIN MAIN-AREA'],
      ['0306', 'FIND DUPLICATE PLAYER'],
      ['0306', `${loose}; FIND CURRENT WITHIN TEAM-PLAYER`],
      ['0606', 'KEEP CURRENT TEAM'],
      ['0706', `${TEAM_1}; CONNECT KIT TO TEAM-KIT`],
      ['1106', 'DISCONNECT KIT FROM PLAYER-KIT'],
      ['0307', `${TEAM_2}; FIND FIRST WITHIN TEAM-PLAYER`],
      ['0307', 'FIND 4 WITHIN SHIRT-NDX'],
      ['1707', 'RETURN KEY FROM SHIRT-NDX LAST; RETURN KEY FROM SHIRT-NDX NEXT'],
      ['0308', `${TEAM_1}; FIND FIRST GOAL WITHIN TEAM-PLAYER`],
      ['1108', `${TEAM_1}; DISCONNECT TEAM FROM TEAM-PLAYER`],
      ['0209', `READY; ${TEAM_2}; ERASE TEAM`],
      ['0609', `READY; ${TEAM_2}; KEEP EXCLUSIVE CURRENT`],
      ['0709', `READY; ${BAKER}; CONNECT PLAYER TO TEAM-PLAYER`],
      ['0809', `READY; ${BAKER}; MODIFY PLAYER`],
      ['1109', `READY; ${loose}`],
      ['1209', 'STORE TEAM', 'CLUB ready=R'],
      ['0910', 'READY EXCLUSIVE UPDATE', 'NARROW'],
      ['1210', 'STORE TEAM', 'NARROW'],
      ['0213', `${TEAM_2}; ERASE TEAM; ERASE TEAM`],
      ['0313', 'FIND CURRENT'],
      ['0513', 'GET'],
      ['0813', `${TEAM_2}; ERASE TEAM; MODIFY TEAM`],
      ['0714', 'FIND FIRST GOAL; CONNECT GOAL TO PLAYER-GOAL'],
      ['1115', 'FIND FIRST GOAL; DISCONNECT GOAL FROM PLAYER-GOAL'],
      ['1115', `${TEAM_1}; STORE KIT; CONNECT KIT TO TEAM-KIT; DISCONNECT KIT FROM TEAM-KIT`],
      ['0716', `${BAKER}; CONNECT PLAYER TO TEAM-PLAYER`],
      ['0317', `${TEAM_2}; ERASE TEAM; FIND CURRENT`],
      ['0220', `${BAKER}; ERASE TEAM`],
      ['0520', `${BAKER}; GET TEAM`],
      ['0820', `${TEAM_1}; ${BAKER}; MODIFY TEAM`],
      ['0221', `${MAIN_ONLY}; ${TEAM_2}; ERASE TEAM`],
      [
        '0721',
        'READY SIDE-AREA UPDATE; READY MAIN-AREA; FIND FIRST TEAM; STORE KIT; CONNECT KIT TO TEAM-KIT',
      ],
      ['1122', `${loose}; DISCONNECT PLAYER FROM TEAM-PLAYER`],
      ['0725', `${TEAM_1}; STORE KIT; CONNECT KIT TO PLAYER-KIT`],
      ['1225', 'STORE PLAYER'],
      ['1225', 'STORE KIT'],
      ['0326', 'FIND CALC TEAM'],
      ['0326', `${BAKER}; FIND DUPLICATE PLAYER`],
      ['0326', `${BAKER}; FIND TEAM DB-KEY IS DBKEY`],
      ['1726', 'RETURN KEY FROM SHIRT-NDX USING 8'],
      ['0230', `${BAKER}; ERASE PLAYER`],
      ['0331', 'FIND CALC GOAL'],
      ['0331', `${BAKER}; FIND GOAL WITHIN PLAYER-GOAL USING 10`],
      ['0331', `${BAKER}; FIND -1 WITHIN PLAYER-GOAL`],
      ['0331', 'FIND OWNER WITHIN SHIRT-NDX'],
      ['1731', `${BAKER}; RETURN KEY FROM TEAM-PLAYER FIRST`],
      ['0332', `${ADLER}; MOVE 9 TO SHIRT; FIND DUPLICATE PLAYER`],
      ['0233', `${ADLER}; ERASE PLAYER`, 'NARROW'],
      ['0833', `${ADLER}; MODIFY PLAYER`, 'NARROW'],
      ['1233', `${TEAM_1}; STORE PLAYER`, 'NARROW'],
    ];
    for (const [expected, commands, signon] of cases) {
      it(`${expected} ${commands}`, async () =>
        assert.equal(await (await club(signon)).status(commands), expected));
    }
  });
});
