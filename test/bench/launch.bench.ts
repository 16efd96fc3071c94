/**
 * From launch to the first query's result, and memory when idle, beside ipykernel with sqlite3.
 *
 * One client drives both, as a front end would: start the process, wait for `kernel_info` and for IOPub, send a
 * query. The two take turns, so that a change in the machine's load falls on both.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, QUERY, User, watch } from '../kernel/cli/command.js';
import { jupyterTools } from '../kernel/e2e/python.js';
import { Client, newConnection } from '../kernel/protocol/client.js';

const ROUNDS = 11;
const IDLE_MS = 1000;
const MOST_RATIO = 0.6;
const MOST_MEGABYTES = 120;

const { python } = jupyterTools();
const user = new User();

const OURS = { argv: [process.execPath, CLI, 'start'], query: QUERY };
const PEER = {
  argv: [python, '-m', 'ipykernel_launcher', '-f'],
  query: `import sqlite3
db = sqlite3.connect(":memory:")
db.execute("CREATE TABLE EMPLOYEE (ID INTEGER)")
db.execute("${QUERY}").fetchall()`,
};

async function measure({ argv: [command, ...args], query }) {
  const connection = await newConnection();
  const file = user.save('connection.json', JSON.stringify(connection));
  const client = new Client(connection);
  const launched = performance.now();
  const kernel = watch(command, [...args, file], { cwd: user.home, env: user.env });
  try {
    await client.next(client.send('shell', 'kernel_info_request'), 'kernel_info_reply');
    const greeted = performance.now() - launched;
    while (!client.received.some(({ channel }) => channel === 'iopub')) {
      await client.next(client.send('shell', 'kernel_info_request'), 'kernel_info_reply');
    }
    const cell = client.submit(query);
    const first = await Promise.race([client.next(cell, 'execute_result'), client.idle(cell)]);
    const answered = performance.now() - launched;
    assert.equal(first.type, 'execute_result', `${command} gave no result.`);

    await sleep(IDLE_MS);
    const kibibytes = Number(execFileSync('ps', ['-o', 'rss=', '-p', String(kernel.child.pid)]));
    return { greeted, answered, megabytes: (kibibytes * 1024) / 1e6 };
  } finally {
    client.close();
    kernel.child.kill();
    await kernel.ended;
  }
}

// The first round fills the file cache and Python's bytecode cache, and is not counted.
const rounds = [];
for (let round = 0; round <= ROUNDS; round++) rounds.push([await measure(OURS), await measure(PEER)]);
const medians = (figure) =>
  [0, 1].map(
    (side) =>
      rounds
        .slice(1)
        .map((round) => round[side][figure])
        .sort((a, b) => a - b)[(ROUNDS - 1) / 2],
  );

function row(title, figure, unit, target = undefined, isMet = undefined) {
  const [ours, peer] = medians(figure);
  const verdict = target ? `${target}: ${isMet(ours, peer) ? 'met' : 'MISSED'}` : '';
  return [
    title,
    `${ours.toFixed(0)} ${unit}`,
    `${peer.toFixed(0)} ${unit}`,
    (ours / peer).toFixed(2),
    verdict,
  ];
}

const versions =
  'import ipykernel, platform; print("ipykernel", ipykernel.__version__, "on Python", platform.python_version())';
console.log(`\nLaunch: medians of ${ROUNDS} rounds, beside ${execFileSync(python, ['-c', versions])}`);
for (const [title, ours, peer, ratio, verdict] of [
  ['', 'idms-kernel', 'ipykernel', 'Ratio', 'Target'],
  row('Launch to kernel_info', 'greeted', 'ms'),
  row(
    'Launch to first result',
    'answered',
    'ms',
    `ratio at most ${MOST_RATIO}`,
    (a, b) => a / b <= MOST_RATIO,
  ),
  row('Resident memory, idle', 'megabytes', 'MB', `under ${MOST_MEGABYTES} MB`, (a) => a < MOST_MEGABYTES),
]) {
  console.log(
    `${title.padEnd(24)}${ours.padStart(12)}${peer.padStart(12)}${ratio.padStart(8)}  ${verdict}`.trimEnd(),
  );
}
