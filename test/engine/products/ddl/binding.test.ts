/** A layout that a schema cannot use is accepted, with a warning, and the way out that is offered must work. */
import assert from 'node:assert/strict';
import { TestNotebook } from '../../../support/notebook.js';

const GENERATE = 'GENERATE DMCL IDMSDMCL;';
const QUERY = 'SELECT COUNT(*) FROM SHOP.ITEM';

function schema(within: string, more = '') {
  return `%%schema
    ADD SCHEMA SHOP. ADD AREA MAIN.
    ADD RECORD ITEM LOCATION MODE DIRECT WITHIN AREA MAIN ${within}. 02 TAG PIC X(100).
    ${more} VALIDATE.`;
}

function segment(clauses = '') {
  return `CREATE SEGMENT G; CREATE AREA MAIN PRIMARY SPACE 10 FROM 1 PAGE SIZE 512 ${clauses};`;
}

const index = (block: string) =>
  `ADD SET X ORDER LAST MODE INDEX ${block} OWNER SYSTEM MEMBER ITEM MANDATORY AUTOMATIC.`;
const big = (name: string, bytes: number, mode = 'DIRECT') =>
  `ADD RECORD ${name} LOCATION MODE ${mode} WITHIN AREA MAIN. 02 F PIC X(${bytes}).`;
const VIA = `${big('PART', 4, 'VIA S SET DISPLACEMENT USING FAR')}
  ADD SET S ORDER NEXT MODE CHAIN OWNER ITEM MEMBER PART MANDATORY AUTOMATIC.`;

describe('a layout that does not suit its schema', () => {
  const cases: Record<string, [string, string, string?]> = {
    // A page has 32 bytes of its own, and each record a line index of 8.
    'two records are too long': [schema('', big('LONG', 600) + ' ' + big('LONGER', 1000)), 'PAGE SIZE 1040'],
    'the reserve takes the room': [schema(''), 'PAGE SIZE 540', 'PAGE RESERVE 400'],
    'only a page with no reserve will do': [
      schema('', big('HUGE', 32_700)),
      'PAGE SIZE 32764 PAGE RESERVE 0',
      'PAGE RESERVE 100',
    ],
    'an index block is too long': [schema('', index('BLOCK CONTAINS 400 KEYS')), 'PAGE SIZE '],
    'an offset lies past the end': [schema('OFFSET 20 PAGES FOR 5 PAGES'), 'PRIMARY SPACE 25 PAGES'],
    'a share is one space page': [schema('OFFSET 0 PERCENT FOR 5 PERCENT'), 'PRIMARY SPACE 40 PAGES'],
    'a subarea has no value': [schema('SUBAREA LOW'), 'SUBAREA LOW'],
    'an index symbol has no value': [schema('', index('USING WIDE')), 'INDEX WIDE'],
    'a displacement has no value': [schema('', VIA), 'DISPLACEMENT FAR'],
  };
  for (const [what, [deck, remedy, clauses]] of Object.entries(cases)) {
    it(`offers the statement that mends it, when ${what}`, async () => {
      const notebook = new TestNotebook();
      await notebook.ok(deck);
      const warning = await notebook.ok(`${segment(clauses)} ALTER DMCL IDMSDMCL ADD SEGMENT G; ${GENERATE}`);
      const offered = /Run (ALTER AREA G\.MAIN .*?;)/.exec(await notebook.fails(QUERY))?.[1] ?? '';
      assert.ok(offered.startsWith(`ALTER AREA G.MAIN ${remedy}`), offered);
      assert.ok(warning.includes(`Schema SHOP version 1 cannot use this layout.\nRun ${offered}`), warning);
      assert.doesNotMatch(await notebook.ok(`${offered} ${GENERATE}`), /stderr/);
      await notebook.ok(QUERY);
    });
  }

  it('says when only the schema can mend it', async () => {
    const notebook = new TestNotebook();
    await notebook.ok(schema('', big('HUGE', 32_740)));
    assert.match(await notebook.fails(QUERY), /No page is that large\. With MODIFY SCHEMA/);
    await notebook.ok(schema('OFFSET 0 PAGES FOR 1 PAGES'));
    assert.match(await notebook.fails(QUERY), /Give it more pages: change its OFFSET/);
  });

  it('is warned of in a DMCL that is meant for Reorg, and when an area is missing', async () => {
    const notebook = new TestNotebook();
    const other = 'CREATE DMCL NEW; ALTER DMCL NEW ADD SEGMENT EMPDEMO; GENERATE DMCL NEW;';
    assert.match(
      await notebook.ok(`ALTER AREA INS-DEMO-REGION PAGE SIZE 200; ${other}`),
      /cannot use this layout\.\nRun ALTER AREA EMPDEMO\.INS-DEMO-REGION PAGE SIZE/,
    );
    await notebook.ok(`FORMAT SEGMENT EMPDEMO; DROP AREA INS-DEMO-REGION; ${GENERATE}`);
    assert.match(await notebook.fails('SELECT * FROM OFFICE'), /CREATE AREA EMPDEMO\.INS-DEMO-REGION/);
  });
});
