/** The rules of currency and membership, each stated as what a few commands must give. */
import assert from 'node:assert/strict';
import { ADLER, BAKER, club, kit, TEAM_1, TEAM_2 } from './club.js';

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
      'ERASE nulls a type that it could reach, though that record stays': [
        `${BAKER}; FIND FIRST WITHIN PLAYER-GOAL; ${ADLER}; ERASE PLAYER PERMANENT`,
        {
          'run unit': 'erased PLAYER',
          'MAIN-AREA': 'erased PLAYER',
          'TEAM-PLAYER': 'gap before',
          'SHIRT-NDX': 'gap before',
        },
      ],
      'ERASE leaves the currency of its owner alone': [
        `${TEAM_1}; ${ADLER}; ERASE PLAYER`,
        {
          ...team,
          'run unit': 'erased PLAYER',
          'MAIN-AREA': 'erased PLAYER',
          'TEAM-PLAYER': 'gap before',
          'SHIRT-NDX': 'gap before',
        },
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
      'OWNER of a set that the record is not in gives the owner of the last that was': [
        `${TEAM_1}; ${BAKER}; ${kit('A')}; ${ADLER}; FIND CURRENT KIT; OBTAIN OWNER IN PLAYER-KIT`,
        'ADLER',
      ],
      'NEXT works after ERASE in a chain without prior pointers': [
        `${BAKER}; FIND FIRST IN PLAYER-GOAL; ERASE GOAL; INIT PLAYER; OBTAIN NEXT IN PLAYER-GOAL; IFC MINUTE = 10; OBTAIN OWNER IN PLAYER-GOAL; ENDIF`,
        'BAKER',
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

    it('loses its place in a sweep to another record of the area, unless FIND CURRENT goes back', async () => {
      const { run, status } = await club();
      const pass = (back) => `FIND OWNER IN PLAYER-GOAL; ${back}; FIND NEXT GOAL IN MAIN-AREA`;
      const dbkey = async (commands) => (await run(commands)).match(/(?<= DBKEY=)\S+/g).at(-1);
      const first = await dbkey('FIND FIRST GOAL');
      assert.equal(await dbkey(pass('GET')), first);
      assert.notEqual(await dbkey(pass('FIND CURRENT GOAL')), first);
      assert.equal(await status(pass('FIND CURRENT GOAL')), '0307');
    });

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

    it('NEXT and PRIOR, in a gap', async () => {
      const { run, walk } = await club();
      const lend = (id) => `${kit(id)}; CONNECT KIT TO PLAYER-KIT`;
      await run(`${TEAM_1}; ${BAKER}; ${['A', 'B', 'C'].map(lend).join('; ')}`);
      await run(`FIND 2 IN PLAYER-KIT; DISCONNECT KIT FROM PLAYER-KIT; ${lend('D')}`);
      assert.equal(await walk('KIT-ID', 'FIRST IN PLAYER-KIT'), 'A D C');
      const memo = (count) => `MOVE ${count} TO LINE-COUNT; STORE MEMO; CONNECT MEMO TO KIT-MEMO`;
      await run(`FIND FIRST IN PLAYER-KIT; ${[2, 1, 0].map(memo).join('; ')}`);
      await run(`FIND 2 IN KIT-MEMO; ERASE MEMO; ${memo(1)}`);
      assert.equal(await walk('LINE-COUNT', 'FIRST IN KIT-MEMO'), '0 1 2');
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
});
