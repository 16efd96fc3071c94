/** What a durable commit of one record costs in a small database and in a large one, beside two bare syncs. */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDatabase } from '../../engine/dbms/durability.js';
import { NodeFiles } from '../../kernel/session/node-files.js';
import { move, testHost, updatingRunUnit } from '../support/engine.js';
import { TestNotebook } from '../support/notebook.js';

const SCHEMA = `%%schema
  ADD SCHEMA BANK. ADD AREA LEDGER ESTIMATED PAGES ARE @PAGES.
  ADD RECORD ACCOUNT LOCATION MODE IS CALC USING ACCOUNT-NO DUPLICATES ARE NOT ALLOWED WITHIN AREA LEDGER.
    02 ACCOUNT-NO PIC 9(8). 02 BALANCE PIC S9(9)V99 COMP-3. 02 HOLDER PIC X(30).
  VALIDATE.`;
const ROUNDS = 1001;

const directory = mkdtempSync(join(tmpdir(), 'idms-commit-'));
const files = new NodeFiles(directory);
const host = { ...testHost(), openFile: files.openFile.bind(files) };

async function committer(records: number) {
  const notebook = new TestNotebook();
  const path = `${records}.idms`;
  await notebook.ok(`%reset empty\n${SCHEMA.replace('@PAGES', String(Math.ceil(records / 45)))}`);
  const loader = updatingRunUnit(notebook.cv, 'BANK');
  for (let n = 0; n < records; n++) {
    move(loader, 'ACCOUNT', { 'ACCOUNT-NO': n });
    loader.store('ACCOUNT');
    if (n % 10_000 === 0) loader.commit();
  }
  loader.finish();
  await notebook.ok(`%save ${path}`);
  files.createFile(path, (file) => file.write(0, notebook.files.get(path) as Uint8Array));
  const unit = updatingRunUnit(openDatabase(path, host), 'BANK');
  const commit = (round: number) => {
    move(unit, 'ACCOUNT', { 'ACCOUNT-NO': (round * 7919) % records });
    unit.obtain({ by: 'CALC', record: 'ACCOUNT' });
    move(unit, 'ACCOUNT', { BALANCE: round });
    if (unit.modify('ACCOUNT') !== '0000' || unit.commit() !== '0000') throw new Error('The commit failed.');
  };
  return {
    name: `${records} records, ${(statSync(join(directory, path)).size / 1e6).toFixed(1)} MB`,
    commit,
  };
}

files.createFile('bare', () => undefined);
const bare = files.openFile('bare', 'update');
const syncTwice = (round: number) => {
  for (const at of [4096 + round * 80, 0]) {
    bare.write(at, new Uint8Array(80));
    bare.sync();
  }
};

const sides = [
  await committer(1000),
  await committer(1_000_000),
  { name: 'two bare syncs', commit: syncTwice },
];
const times = sides.map((): number[] => []);
for (let round = 0; round < ROUNDS; round++) {
  sides.forEach(({ commit }, side) => {
    const start = performance.now();
    commit(round);
    times[side].push(performance.now() - start);
  });
}
const medians = times.map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
console.log(`\nOne-record durable commit (median of ${ROUNDS})`);
sides.forEach(({ name }, side) => console.log(`  ${name.padEnd(30)} ${medians[side].toFixed(3)} ms`));
console.log(
  `  large / small ${(medians[1] / medians[0]).toFixed(2)}; large / bare ${(medians[1] / medians[2]).toFixed(2)}`,
);
rmSync(directory, { recursive: true });
