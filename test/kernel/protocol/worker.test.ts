import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../cli/scratch.js';
import { textOf } from './client.js';
import { scriptedKernels } from './scripted-kernel.js';

const POLLING = 'print("begun"); while (!platform.interrupted()); throw new Interrupted();';

describe('the worker', () => {
  const start = scriptedKernels();
  const printed = async (client, expression) =>
    textOf((await client.execute(`print(${expression})`)).outputs);

  /** Submits a cell that prints first, and interrupts it once it has. */
  async function interrupted(client, code) {
    const cell = client.submit(code);
    await client.next(cell, 'stream');
    assert.deepEqual((await client.interrupt()).reply, { status: 'ok' });
    return cell;
  }

  it('warms up before the first cell', async () => {
    const { client } = await start();
    assert.equal(await printed(client, 'state.warm'), 'true');
  });

  describe('interrupt', () => {
    it('stops a cell, keeps the state, and does not reach the next cell', async () => {
      const { client } = await start();
      const { reply } = await client.outcome(await interrupted(client, `state.x = 1; ${POLLING}`));
      assert.equal(reply.ename, 'Interrupted');
      assert.equal(await printed(client, '[state.x, platform.interrupted()]'), '1,false');
    });

    it('is harmless when idle', async () => {
      const { client } = await start();
      await client.interrupt();
      assert.equal(await printed(client, 'platform.interrupted()'), 'false');
    });

    it('stops by force code that never looks at the flag, and has the interpreter recover', async () => {
      const { client } = await start({ interpreter: 'RecoveringInterpreter' });
      for (const stuck of ['for (;;);', 'await new Promise(() => {});']) {
        const { reply } = await client.outcome(
          await interrupted(client, `state.x = 1; print("begun"); ${stuck}`),
        );
        assert.equal(reply.ename, 'Interrupted');
      }
      assert.equal(await printed(client, '[state.x, state.recovered]'), '1,2');
    });

    it('asks before it ends an interpreter that cannot recover', async () => {
      const { client } = await start();
      const cell = await interrupted(client, 'state.x = 1; print("begun"); for (;;);');
      await client.interrupt();
      await client.waitFor(({ content }) => content.text?.includes('interrupt again'));
      await client.interrupt();
      assert.match((await client.outcome(cell)).reply.evalue, /ended by a second interrupt/);
      assert.equal(await printed(client, 'state.x'), 'undefined');
    });
  });

  describe('prompt', () => {
    const ASK = 'print(platform.prompt("Subschema: "))';

    it('asks the client that sent the cell, as often as needed', async () => {
      const { client, connect } = await start();
      const other = await connect();
      const cell = client.submit(`${ASK}; print(platform.prompt("Mode: "))`, { allow_stdin: true });
      for (const [prompt, value] of [
        ['Subschema: ', 'EMPSS01'],
        ['Mode: ', ' é'],
      ]) {
        const question = await client.waitFor(({ content }) => content.prompt === prompt);
        assert.deepEqual(
          [question.channel, question.parent, question.content.password],
          ['stdin', cell, false],
        );
        client.send('stdin', 'input_reply', { value }, question.header);
      }
      assert.equal(textOf((await client.outcome(cell)).outputs), 'EMPSS01 é');
      assert.ok(other.received.every(({ channel }) => channel === 'iopub'));
    });

    it('has nobody to ask unless stdin is allowed', async () => {
      const { client } = await start();
      assert.equal(textOf((await client.execute(ASK)).outputs), 'undefined');
    });

    it('is woken by an interrupt, and ignores the answer that comes too late', async () => {
      const { client } = await start();
      const first = client.submit(ASK, { allow_stdin: true });
      const stale = await client.next(first, 'input_request');
      await client.interrupt();
      assert.equal((await client.outcome(first)).reply.ename, 'Interrupted');

      const second = client.submit(ASK, { allow_stdin: true });
      const fresh = await client.next(second, 'input_request');
      client.send('stdin', 'input_reply', { value: 'late' }, stale.header);
      client.send('stdin', 'input_reply', { value: 'timely' }, fresh.header);
      assert.equal(textOf((await client.outcome(second)).outputs), 'timely');
    });
  });

  describe('progress', () => {
    it('is not shown for a quick job', async () => {
      const { client } = await start();
      assert.deepEqual((await client.execute('platform.progress("Loading", 1, 2)')).outputs, []);
    });

    it('is redrawn in place after a second, and erased before the next output', async () => {
      const { client } = await start();
      const { outputs } = await client.execute(`
        sleep(1050); platform.progress('Loading', 1000, 4000);
        sleep(250); platform.progress('Loading', 4000, 4000);
        print('done');`);
      assert.deepEqual(
        outputs.map(({ type, content }) => [type, content.data ?? content.text]),
        [
          ['display_data', { 'text/plain': 'Loading  ██████░░░░░░░░░░░░░░░░░░ 25%  1,000 of 4,000' }],
          ['update_display_data', { 'text/plain': 'Loading  ████████████████████████ 100%  4,000 of 4,000' }],
          ['update_display_data', {}],
          ['stream', 'done'],
        ],
      );
      assert.equal(new Set(outputs.slice(0, 3).map(({ content }) => content.transient.display_id)).size, 1);
    });
  });

  describe('readFile', () => {
    it("reads from the kernel's folder, and names the path and the cause when it cannot", async () => {
      const directory = scratchFolder();
      writeFileSync(join(directory, 'Staff.csv'), Buffer.from([0, 193, 255]));
      mkdirSync(join(directory, 'data'));
      const { client } = await start({ directory });
      const failure = async (path) => {
        const { reply } = await client.execute(`platform.readFile(${JSON.stringify(path)})`);
        return [reply.ename, ...reply.traceback].join(' | ');
      };

      assert.equal(await printed(client, 'platform.readFile("data/../Staff.csv")'), '0,193,255');
      assert.equal(
        await failure('staf.csv'),
        'IdmsError | Cannot read staf.csv: no such file or directory. | Did you mean Staff.csv?',
      );
      assert.match(await failure('nowhere/x'), /no such file or directory\. \| A relative path starts from/);
      assert.equal(await failure('data'), 'IdmsError | Cannot read data: it is a folder.');
      assert.equal(
        await failure('/dev/null'),
        'IdmsError | Cannot read /dev/null: it is not a regular file.',
      );
    });
  });

  describe('when it dies', () => {
    for (const [code, cause] of [
      ['process.exit(3)', 'it exited with code 3'],
      [
        'await new Promise(() => setTimeout(() => { throw new Error("Out of the blue") }))',
        'Out of the blue',
      ],
      ['reject', 'The interpreter broke its promise'],
    ]) {
      it(`fails the cell, says what was lost, and starts another (${cause})`, async () => {
        const { client } = await start();
        await client.execute('state.x = 1');
        const { reply } = await client.execute(code);
        assert.equal(reply.evalue, `The Central Version stopped: ${cause}.`);
        assert.match(reply.traceback[1], /did not finish\. All that was in memory is lost/);
        assert.equal(await printed(client, '[state.warm, state.x]'), 'true,');
      });
    }

    it('fails the next cell, unrun, if none was running', async () => {
      const { client } = await start();
      assert.equal((await client.request('complete_request', { code: 'exit' })).reply.status, 'error');
      const { reply } = await client.execute('state.ran = true');
      assert.match(reply.traceback[1], /was not run\. All that was in memory is lost/);
      assert.equal(await printed(client, 'state.ran'), 'undefined');
    });

    it('keeps answering if no worker can start', async () => {
      const { client } = await start({
        script: new URL('data:text/javascript,throw new Error("No engine")'),
      });
      for (let cell = 0; cell < 3; cell++) {
        assert.equal((await client.execute('')).reply.evalue, 'The Central Version stopped: No engine.');
      }
    });
  });
});
