/** Seeded properties: arithmetic against `Decimal`, sorting and totals against plain JavaScript, and damaged decks. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal } from '../../../../engine/base/decimal.js';
import { TestNotebook } from '../../../support/notebook.js';
import { collapsed, reportsOf } from './support.js';

function seeded(seed: number) {
  return (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;
}

describe('Culprit properties', () => {
  let notebook: TestNotebook;
  before(async () => {
    notebook = new TestNotebook();
    await notebook.ok('%config maxrows=0');
  });

  it('computes exactly, on both sides of what a double holds', async () => {
    const random = seeded(1);
    const number = (scale: number) => {
      const digits = Array.from({ length: random(14) }, () => random(10)).join('') + (1 + random(9));
      const negative = random(2) === 1;
      const last = (negative ? '}JKLMNOPQR' : '0123456789')[Number(digits.at(-1))];
      return {
        zoned: (digits.slice(0, -1) + last).padStart(14, '0'),
        value: new Decimal(BigInt(negative ? `-${digits}` : digits), scale),
      };
    };
    const pairs = Array.from({ length: 300 }, () => [number(3), number(2)]);
    notebook.files.set('in', pairs.map(([a, b]) => a.zoned + b.zoned).join('\n'));
    const operations = {
      '+': (a, b) => a.add(b),
      '-': (a, b) => a.subtract(b),
      X: (a, b) => a.multiply(b),
      '/': (a, b) => a.divide(b, 20),
    };
    for (const [sign, operation] of Object.entries(operations)) {
      const deck = ['IN 28', 'REC P 1 14 2 DP=3', 'REC Q 15 14 2 DP=2', '01OUT D', '010 R DP=2 T DP=2'];
      deck.push('01510001 R FF', '01510050 T FF', `017 P ${sign} Q R`, `017 COMPUTE TRUNCATE P ${sign} Q T`);
      const [lines] = await reportsOf(notebook, `%%culprit SYS010=in\n${deck.join('\n')}`);
      const printed = (value) => value.toString().replace(/^(-?)0\./, '$1.');
      const results = pairs.map(([a, b]) => operation(a.value, b.value));
      assert.deepEqual(
        lines.map(collapsed),
        results.map((r) => `${printed(r.rescale(2, 'round'))} ${printed(r.rescale(2))}`),
      );
    }
  });

  it('sorts stably, and totals every level', async () => {
    const random = seeded(2);
    const rows = Array.from({ length: 500 }, () => ({
      a: 'ABC'[random(3)],
      b: 1 + random(9),
      n: 1 + random(999),
    }));
    notebook.files.set('in', rows.map(({ a, b, n }) => a + b + String(n).padStart(3, '0')).join('\n'));
    const deck = ['IN 5', 'REC MAJOR 1 1', 'REC MINOR 2 1 2', 'REC AMT 3 3 2', '01SORT MAJOR,1 MINOR,0,D'];
    deck.push('01510001 AMT SZ=9 F0', '01610001 LEVL', '01610010 AMT SZ=9 F0');
    const sum = (group) => group.reduce((total, { n }) => total + n, 0);
    const expected = [];
    for (const a of 'ABC') {
      const major = rows.filter((row) => row.a === a);
      for (let b = 9; b > 0; b--) {
        const minor = major.filter((row) => row.b === b);
        if (minor.length > 0) expected.push(...minor.map(({ n }) => String(n)), `1 ${sum(minor)}`);
      }
      expected.push(`2 ${sum(major)}`);
    }
    const [lines] = await reportsOf(notebook, `%%culprit SYS010=in\n${deck.join('\n')}`);
    assert.deepEqual(lines.map(collapsed), [...expected, `3 ${sum(rows)}`]);
  });

  it('answers a damaged deck with a report or a diagnostic, never a fault of its own', async () => {
    const random = seeded(3);
    const root = join(import.meta.dirname, 'programs');
    const decks = readdirSync(root).map((name) => {
      const read = (file) =>
        readdirSync(join(root, name)).includes(file) ? readFileSync(join(root, name, file), 'utf8') : '';
      const second = read('input2.txt') && `//SYS011 DD *\n${read('input2.txt')}`;
      return [read('program.cul'), `//SYS010 DD *\n${read('input.txt')}${second}`];
    });
    const path =
      " IN DB SS=EMPSS01\n PATHAA EMPLOYEE (NO) EMPOSITION JOB (BB)\n KEY EMP-ID-0415 (23 1)\n SEL JOB WHEN TITLE-0440 GT 'A'\n";
    decks.push([
      `${path} 01SORT EMP-ID-0415,1\n 01410001 EMP-ID-0415 (EMPLOYEE 1)\n 0151*010 SALARY-GRADES-0440.2 HF\n`,
      '',
    ]);
    let failures = 0;
    for (let round = 0; round < 600; round++) {
      const [deck, data] = decks[random(decks.length)];
      const words = deck.split(/(?=[ \n])/);
      const [at, other] = [random(words.length), words[random(words.length)]];
      words[at] = ['', other, words[at].slice(0, -1), words[at] + "()'.*-0=A"[random(9)]][random(4)];
      let polls = 0;
      notebook.interrupted = () => ++polls > 20;
      if ((await notebook.run(`%%culprit\n${words.join('')}\n${data}`)).failure) failures++;
    }
    notebook.interrupted = () => false;
    assert.ok(failures > 200 && failures < 600, `${failures} of the decks failed.`);
  });
});
