/** Work in bulk says how far it has come, and wherever it is stopped, it leaves nothing behind. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Random } from '../../../../engine/base/random.js';
import { pageImages } from '../../../support/engine.js';
import { TestNotebook } from '../../../support/notebook.js';
import { databaseOf, picture } from './oracle.js';

const DDL = readFileSync(new URL('club.ddl', import.meta.url), 'utf8');
const STOPS = Number(process.env.STOPS ?? 6);
const PLAYERS = 8000;

/** The players of its files outgrow the area, so that a load has every step. */
async function club() {
  const notebook = new TestNotebook();
  const lines = Array.from({ length: PLAYERS }, (_, i) => `${i + 1},P${i},${i % 3 ? 'RED' : '007'}`);
  notebook.files.set('teams.csv', 'team_code\n007\nRED');
  notebook.files.set('p.csv', ['player_id,player_name,team_player', ...lines].join('\n'));
  await notebook.ok(`%%schema\n${DDL}`);
  await notebook.ok('%load CLUB.TEAM teams.csv\n%checkpoint FEW');
  assert.match(await notebook.ok('%load CLUB.PLAYER p.csv\n%checkpoint MANY'), /placed again/);
  await notebook.ok(
    ['p.jsonl', 'p.parquet', 'p.dat ebcdic owners=team-player']
      .map((path) => `%export CLUB.PLAYER ${path}`)
      .join('\n') + '\n%export CLUB all.zip\n%export CLUB.TEAM t.xlsx',
  );
  return notebook;
}

const COMMANDS = [
  ['FEW', '%load CLUB.PLAYER p.csv'],
  ['FEW', '%load CLUB.PLAYER p.jsonl'],
  ['FEW', '%load CLUB.PLAYER p.parquet'],
  ['FEW', '%load CLUB.PLAYER p.dat ebcdic owners=team-player'],
  ['MANY', '%load CLUB t.xlsx replace'],
  ['FEW', '%load CLUB all.zip replace'],
  ['MANY', '%export CLUB.PLAYER p.csv'],
  ['FEW', '%export CLUB t.xlsx'],
  ['FEW', '%generate CLUB scale=3 replace'],
];

describe('work in bulk that is interrupted', function () {
  this.timeout(60_000);
  let notebook: TestNotebook;
  before(async () => (notebook = await club()));

  const state = () => ({
    pages: pageImages(notebook.cv.storage.areas('CLUB')),
    segment: databaseOf(notebook.cv, 'CLUB').segment,
    files: new Map(notebook.files),
  });

  /** Interrupts from one poll on. */
  async function run(command: string, stop: number) {
    let polls = 0;
    notebook.interrupted = () => polls++ >= stop;
    const { failure } = await notebook.run(command);
    notebook.interrupted = () => false;
    return { failure, polls };
  }

  for (const [seed, [checkpoint, command]] of COMMANDS.entries()) {
    it(`changes nothing: ${command}`, async () => {
      const random = new Random(seed + 1);
      await notebook.ok(`%restore ${checkpoint}`);
      const { failure, polls } = await run(command, Infinity);
      assert.equal(failure, undefined);
      const finished = picture(notebook.cv, 'CLUB');
      await notebook.ok(`%restore ${checkpoint}`);
      const before = state();
      const stops = Array.from({ length: STOPS }, () => random.between(0, polls - 1));
      for (const stop of [0, ...stops, polls - 1]) {
        assert.equal((await run(command, stop)).failure?.ename, 'Interrupted', `at poll ${stop} of ${polls}`);
        assert.deepEqual(state(), before);
      }
      await notebook.ok(command);
      assert.deepEqual(picture(notebook.cv, 'CLUB'), finished);
    });
  }

  it('tells the host of each step of a load', async () => {
    await notebook.ok('%restore FEW');
    const tasks = new Set();
    Object.assign(notebook.cv.host, { progress: (task: string) => tasks.add(task) });
    await notebook.ok('%load CLUB.PLAYER p.csv');
    for (const task of ['Reading p.csv', 'Ordering TEAM-PLAYER', 'Storing PLAYER', 'Linking TEAM-PLAYER'])
      assert.ok(tasks.has(task), task);
  });
});
