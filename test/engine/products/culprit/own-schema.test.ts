/** What the demo never shows: short and odd names, variable records, and pictures with P. */
import assert from 'node:assert/strict';
import { TestNotebook } from '../../../support/notebook.js';
import { collapsed, reportsOf } from './support.js';

const SCHEMA = `%%schema
ADD SCHEMA SHOP. ADD AREA MAIN.
ADD RECORD BIN# LOCATION MODE CALC USING CODE DUPLICATES NOT ALLOWED WITHIN AREA MAIN.
  02 CODE PIC X(3). 02 DBKEY PIC X(2). 02 PATH-ID PIC X(2). 02 DATE PIC X(6). 02 LEVL PIC 9.
  02 $COST PIC 9(3). 02 #LEFT PIC 9. 02 AT@ PIC 9. 02 BULK PIC S9(3)PP COMP-3. 02 RATE COMP-2.
  02 N PIC S9(4) COMP. 02 SLOT OCCURS 0 TO 3 DEPENDING ON N. 03 TAG PIC X. 03 QTY PIC S9(3) COMP-3.
ADD RECORD ITEM LOCATION MODE VIA IN SET WITHIN AREA MAIN. 02 LABEL PIC X(4).
ADD SET IN ORDER FIRST MODE CHAIN OWNER BIN# MEMBER ITEM MANDATORY AUTOMATIC.
ADD SET EX ORDER FIRST MODE CHAIN OWNER BIN# MEMBER ITEM OPTIONAL MANUAL.
ADD SET IX ORDER SORTED MODE INDEX OWNER SYSTEM MEMBER BIN# MANDATORY AUTOMATIC KEY CODE DESC DUPLICATES LAST.
VALIDATE.`;

const BINS = [
  { CODE: "'AAA'", $COST: 900, '#LEFT': 1, BULK: 12_300, N: 1, 'TAG(1)': "'P'", 'QTY(1)': 5 },
  { CODE: "'BBB'", $COST: 800, '#LEFT': 2, BULK: -500, N: 2, 'TAG(2)': "'Q'", 'QTY(2)': 7 },
];

describe("Culprit on a user's names and pictures", () => {
  const notebook = new TestNotebook();
  before(async () => {
    await notebook.ok(SCHEMA);
    const shared = { DBKEY: "'DK'", 'PATH-ID': "'PI'", DATE: "'991231'", LEVL: 4, 'AT@': 3 };
    const stores = BINS.flatMap((bin) => [
      ...Object.entries({ ...shared, ...bin }).map(([name, value]) => `MOVE ${value} TO ${name} OF BIN#`),
      'STORE BIN#',
    ]);
    await notebook.ok(['%%dmlo SHOP', ...stores, "MOVE 'BOLT' TO LABEL", 'STORE ITEM', 'FINISH'].join('\n'));
  });

  const cell = (cards: string[]) => ['%%culprit', ' IN DB SS=SHOP', ...cards].join('\n');
  const report = async (...cards: string[]) => (await reportsOf(notebook, cell(cards)))[0].map(collapsed);
  const remarks = async (...cards: string[]) =>
    (await notebook.ok(cell(cards))).split('\n').filter((line) => /^(?:Note:|\[stderr\])/.test(line));

  it('takes two characters on a path for a set if the record is in one, and else for an alternate id', async () => {
    const fields = [' 0151*010 PATH-ID', ' 0151*020 CODE'];
    assert.deepEqual(await report(' PATHAA BIN# (IX)', ...fields), ['AA BBB', 'AA AAA']);
    assert.deepEqual(await report(' PATHAA BIN# (IX) ITEM (IN)', ...fields), ['AA BBB']);
    assert.deepEqual(await report(' PATHAA BIN# (IX) ITEM (IX EX)', ...fields), ['IX BBB', 'IX AAA']);
    assert.deepEqual(await report(' PATHAA BIN# (ZZ)', " KEY CODE 'CCC'", ...fields), ['ZZ CCC']);
    assert.match(
      await notebook.fails(cell([' PATHAA BIN# (IX)', ' PATHBB BIN#', ...fields])),
      /by the same index/,
    );
  });

  it('prints what fits of a total or a detail, and says which size would hold it', async () => {
    const cards = [
      ' PATHAA BIN# (IX)',
      ' 0151*010 $COST',
      ' 0151*020 BULK SZ=3 F0',
      " 0151*030 #LEFT FM '9'",
    ];
    assert.deepEqual(await report(...cards), ['800 500- 2', '900 300 1', '700 800']);
    assert.deepEqual(await remarks(...cards), [
      'Note: Card 4: BULK has up to 5 digits and room for 3, so high digits are not printed. SZ=5 prints them all.',
      'Note: Card 3: $COST, on a total line, has up to 4 digits and room for 3, so high digits are not printed. SZ=4 prints them all.',
      'Note: Card 4: BULK, on a total line, has up to 5 digits and room for 3, so high digits are not printed. SZ=5 prints them all.',
    ]);
    assert.match((await remarks(cards[0], " 0151*010 $COST FM '99'"))[0], /A mask \(FM\) with more/);
    assert.deepEqual(await remarks(cards[0], ' 0151*010 $COST SZ=4'), []);
  });

  it('has blanks and zeros beyond the count of a table, and says so if they are used', async () => {
    const cards = [' PATHAA BIN# (IX)', ' 0151*010 CODE', ' 0151*020 TAG.2', ' 0151*030 QTY.2'];
    assert.deepEqual(await report(...cards), ['BBB Q 7', 'AAA', '7']);
    assert.match((await remarks(...cards)).join(), /^Note: An occurrence of SLOT beyond .* test N first\.$/);
    assert.deepEqual(await remarks(...cards, ' 017    IF N LT 2 DROP'), []);
    assert.equal((await remarks(cards[0], ' 010 I 2', ' 0151*010 QTY.I')).length, 1);
  });

  it('warns of a key that is cut, unless only blanks are lost', async () => {
    const cards = (key: string) => [' PATHAA BIN#', ` KEY CODE ${key}`, ' 0151*010 CODE'];
    assert.deepEqual(await report(...cards("'AAAX'")), ['AAA']);
    assert.deepEqual(await remarks(...cards("'AAAX'")), [
      "[stderr] 'AAAX' is longer than the 3 bytes of CODE, so the key that is looked for is 'AAA'.",
    ]);
    assert.match((await remarks(...cards("X'C1C1C1C2'")))[0], /looked for is X'C1C1C1'/);
    assert.deepEqual(await remarks(...cards("'AAA  '")), []);
  });

  it('reaches an element that is named like one of its own words', async () => {
    const start = [' PATHAA BIN#', " KEY CODE 'AAA'"];
    const named = ['DBKEY (BIN#)', 'PATH-ID (BIN#)', 'DATE', 'LEVL (BIN#)', 'PATH-ID'];
    const cards = [...start, ...named.map((name, i) => ` 0151*0${i + 1}0 ${name}`), ' 0161*040 LEVL (BIN#)'];
    assert.deepEqual(await report(...cards), ['DK PI 991231 4 AA', '4']);
    assert.deepEqual(await remarks(...start, ' 0151*010 DBKEY'), [
      "[stderr] DBKEY alone is Culprit's own field. For the element of that name, write DBKEY (BIN#).",
    ]);
    const [both] = await report(...start, ' 0151*010 DBKEY F0', ' 0151*020 DBKEY (BIN#)');
    assert.match(both, /^\d{6,} DK$/);
  });

  it('reads #, $ and @ in names, and still # as NE and $ as a comment', async () => {
    const lines = await report(
      ' PATHAA BIN# $EVERY BIN',
      ' SELECT BIN# WHEN #LEFT # 2 AND $cost GT AT@ $ COST',
      ' 01OUT D',
      ' 01SORT AT@ $COST',
      ' 0151*010 $COST $COSTLY',
      ' 0151*020 #LEFT',
      ' 0151*030 AT@ (BIN#)',
    );
    assert.deepEqual(lines, ['900 1 3']);
  });

  it('gives a picture its trailing Ps as zeros, and warns of floating point', async () => {
    const cards = [' PATHAA BIN# (IX)', ' 0151*010 BULK'];
    assert.deepEqual(await report(...cards), ['500-', '12,300', '11,800']);
    assert.deepEqual(await report(...cards, ' SELECT BULK EQ 12300', ' 01OUT D'), ['12,300']);
    assert.match((await remarks(cards[0], ' 0151*010 RATE'))[0], /RATE is floating point/);
  });
});
