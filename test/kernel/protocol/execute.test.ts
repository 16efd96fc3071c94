import assert from 'node:assert/strict';
import { textOf } from './client.js';
import { scriptedKernels } from './scripted-kernel.js';

const FAIL = 'throw new RangeError("No such page.")';

describe('execute', () => {
  const start = scriptedKernels();

  it('publishes the input, then every kind of output in order, then idle', async () => {
    const { client } = await start();
    const code = `
      print('a'); print('b', 'stderr');
      emit({ kind: 'clear' });
      emit({ kind: 'display', bundle: { 'text/plain': 'd', 'application/vnd.dataresource+json': { data: [] } } });
      emit({ kind: 'result', bundle: { 'text/plain': 'r' } });
      emit({ kind: 'page', bundle: { 'text/plain': 'help' } });
      print('z');`;
    const { reply, published } = await client.execute(code);
    const data = { 'text/plain': 'd', 'application/vnd.dataresource+json': { data: [] } };
    assert.deepEqual(
      published.map(({ type, content }) => [type, content]),
      [
        ['status', { execution_state: 'busy' }],
        ['execute_input', { code, execution_count: 1 }],
        ['stream', { name: 'stdout', text: 'a' }],
        ['stream', { name: 'stderr', text: 'b' }],
        ['clear_output', { wait: false }],
        ['display_data', { data, metadata: {}, transient: {} }],
        ['execute_result', { execution_count: 1, data: { 'text/plain': 'r' }, metadata: {} }],
        ['stream', { name: 'stdout', text: 'z' }],
        ['status', { execution_state: 'idle' }],
      ],
    );
    const payload = [{ source: 'page', data: { 'text/plain': 'help' }, start: 0 }];
    assert.deepEqual(reply, { status: 'ok', execution_count: 1, payload, user_expressions: {} });
  });

  it('publishes a failure and replies with the same three fields', async () => {
    const { client } = await start();
    const { reply, outputs } = await client.execute(`print('before'); ${FAIL}`);
    const error = { ename: 'RangeError', evalue: 'No such page.', traceback: ['No such page.'] };
    assert.deepEqual(
      outputs.map(({ type }) => type),
      ['stream', 'error'],
    );
    assert.deepEqual(outputs[1].content, error);
    assert.deepEqual(reply, { status: 'error', execution_count: 1, ...error });
  });

  it('counts only the cells that are kept in the history', async () => {
    const { client } = await start();
    const counts = [];
    for (const options of [{}, { store_history: false }, { silent: true, store_history: true }, {}]) {
      counts.push((await client.execute('', options)).reply.execution_count);
    }
    assert.deepEqual(counts, [1, 1, 1, 2]);
  });

  it('runs a silent cell and publishes nothing of it', async () => {
    const { client } = await start();
    const { published } = await client.execute('print(state.x = 5)', { silent: true });
    assert.deepEqual(
      published.map(({ type }) => type),
      ['status', 'status'],
    );
    assert.equal(textOf((await client.execute('print(state.x)')).outputs), '5');
  });

  it('evaluates user expressions', async () => {
    const { client } = await start();
    const user_expressions = { good: 'emit({ kind: "result", bundle: { "text/plain": "7" } })', bad: FAIL };
    const { reply, outputs } = await client.execute('', { user_expressions });
    assert.deepEqual(reply.user_expressions.good, {
      status: 'ok',
      data: { 'text/plain': '7' },
      metadata: {},
    });
    assert.equal(reply.user_expressions.bad.ename, 'RangeError');
    assert.deepEqual(outputs, []);
  });

  it('runs a burst of cells one at a time, in order', async () => {
    const { client } = await start();
    const cells = Array.from({ length: 200 }, () => client.submit('print(state.n = (state.n ?? 0) + 1)'));
    for (const [index, cell] of cells.entries()) {
      assert.equal(textOf((await client.outcome(cell)).outputs), String(index + 1));
    }
  });

  it('batches stream text, and loses none of a flood of displays', async () => {
    const { client } = await start();
    const numbers = Array.from({ length: 5000 }, (_, n) => `${n},`).join('');
    const streamed = await client.execute('for (let n = 0; n < 5000; n++) print(n + ",")');
    assert.equal(textOf(streamed.outputs), numbers);
    assert.ok(streamed.outputs.length < 500);
    const displayed = await client.execute(
      'for (let n = 0; n < 5000; n++) emit({ kind: "display", bundle: { "text/plain": n + "," } })',
    );
    assert.equal(textOf(displayed.outputs), numbers);
  });

  describe('after a failure', () => {
    const statuses = async (client, cells) =>
      (await Promise.all(cells.map((cell) => client.outcome(cell)))).map(({ reply }) => reply.status);

    it('aborts the cells that were queued, answers other requests, and runs the next new cell', async () => {
      const { client } = await start();
      const cells = [client.submit(''), client.submit(FAIL), client.submit('state.ran = 1')];
      cells.push(client.send('shell', 'kernel_info_request'), client.submit('state.ran = 2'));
      assert.deepEqual(await statuses(client, cells), ['ok', 'error', 'aborted', 'ok', 'aborted']);
      const { published } = await client.outcome(cells[2]);
      assert.deepEqual(
        published.map(({ content }) => content.execution_state),
        ['busy', 'idle'],
      );
      const { reply, outputs } = await client.execute('print(state.ran)');
      assert.deepEqual([textOf(outputs), reply.execution_count], ['undefined', 3]);
    });

    it('runs a cell that is sent in answer to the failure', async () => {
      const { client } = await start();
      await client.next(client.submit(FAIL), 'execute_reply');
      assert.equal((await client.execute('')).reply.status, 'ok');
    });

    it('goes on if stop_on_error is false', async () => {
      const { client } = await start();
      const cells = [client.submit(FAIL, { stop_on_error: false }), client.submit('')];
      assert.deepEqual(await statuses(client, cells), ['error', 'ok']);
    });
  });

  describe('history', () => {
    it('gives the tail, a range, and a search', async () => {
      const { client } = await start();
      const result = 'emit({ kind: "result", bundle: { "text/plain": "R" } })';
      for (const code of ['1', '22', '1', result]) await client.execute(code);
      await client.execute('333', { store_history: false });
      const history = async (hist_access_type, fields) =>
        (await client.request('history_request', { hist_access_type, raw: true, ...fields })).reply.history;

      assert.deepEqual(await history('tail', { n: 2, output: true }), [
        [1, 3, ['1', null]],
        [1, 4, [result, 'R']],
      ]);
      assert.deepEqual(await history('range', { session: 0, start: 2, stop: 3 }), [[1, 2, '22']]);
      assert.deepEqual(await history('range', { session: -1, start: 1 }), []);
      assert.deepEqual(await history('search', { pattern: '?', unique: true }), [[1, 3, '1']]);
      assert.deepEqual(await history('search', { pattern: 'e*(*R*' }), [[1, 4, result]]);
    });
  });
});

describe('editing requests', () => {
  const start = scriptedKernels();

  it('completes, counting in code points', async () => {
    const { client } = await start();
    const { reply } = await client.request('complete_request', { code: '😀😀 emp-id rest', cursor_pos: 9 });
    assert.deepEqual(reply, {
      status: 'ok',
      matches: ['EMP-ID'],
      cursor_start: 3,
      cursor_end: 9,
      metadata: { _jupyter_types_experimental: [{ text: 'EMP-ID', type: 'record', start: 3, end: 9 }] },
    });
  });

  it('inspects, counting in code points', async () => {
    const { client } = await start();
    const inspect = async (cursor_pos) =>
      (await client.request('inspect_request', { code: '😀abc', cursor_pos, detail_level: 0 })).reply;
    assert.deepEqual(await inspect(2), {
      status: 'ok',
      found: true,
      data: { 'text/plain': '😀a' },
      metadata: {},
    });
    assert.deepEqual(await inspect(0), { status: 'ok', found: false, data: {}, metadata: {} });
  });

  it('says whether code is complete', async () => {
    const { client } = await start();
    const ask = async (code) => (await client.request('is_complete_request', { code })).reply;
    assert.deepEqual(await ask('complete'), { status: 'complete' });
    assert.deepEqual(await ask('incomplete'), { status: 'incomplete', indent: '' });
    assert.deepEqual(await ask('invalid'), { status: 'invalid' });
    assert.deepEqual(await ask(undefined), { status: 'unknown' });
  });

  it('queues a completion behind the running cell', async () => {
    const { client } = await start();
    client.submit('sleep(100)');
    await client.request('complete_request', { code: 'a', cursor_pos: 1 });
    const replies = client.received.filter(({ channel }) => channel === 'shell');
    assert.deepEqual(
      replies.map(({ type }) => type),
      ['execute_reply', 'complete_reply'],
    );
  });

  it('keeps the state when a completion throws', async () => {
    const { client } = await start();
    await client.execute('state.x = 1');
    const { reply } = await client.request('complete_request', { code: 'throw', cursor_pos: 0 });
    assert.deepEqual([reply.status, reply.evalue], ['error', 'No completions today.']);
    assert.equal(textOf((await client.execute('print(state.x)')).outputs), '1');
  });
});
