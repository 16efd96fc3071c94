import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { scratchFolder } from '../cli/scratch.js';
import { textOf } from './client.js';
import { scriptedKernels } from './scripted-kernel.js';

describe('the wire', () => {
  const start = scriptedKernels();

  it('welcomes each subscriber, and says "starting" once', async () => {
    const { client, connect } = await start();
    const second = await connect();
    await client.request('kernel_info_request');
    for (const { received } of [client, second]) {
      assert.equal(received[0].type, 'iopub_welcome');
      assert.deepEqual([received[0].parent, received[0].content], [{}, { subscription: '' }]);
    }
    assert.equal(client.received.filter(({ content }) => content.execution_state === 'starting').length, 1);
  });

  for (const channel of ['shell', 'control']) {
    it(`answers kernel_info on ${channel}, between busy and idle`, async () => {
      const { client } = await start();
      const header = client.send(channel, 'kernel_info_request');
      const { message, reply, published } = await client.outcome(header);
      assert.equal(message.channel, channel);
      assert.deepEqual([message.parent, message.metadata], [header, {}]);
      assert.deepEqual(Object.keys(message.header).sort(), Object.keys(header).sort());
      assert.deepEqual(
        published.map(({ content }) => content.execution_state),
        ['busy', 'idle'],
      );
      assert.deepEqual(
        [reply.status, reply.protocol_version, reply.implementation],
        ['ok', '5.5', 'idms-kernel'],
      );
      assert.deepEqual([reply.language_info.name, reply.language_info.codemirror_mode], ['idms', 'sql']);
      assert.deepEqual(reply.supported_features, []);
    });

    it(`shuts down on ${channel}, and echoes restart`, async () => {
      const { client, kernel } = await start();
      const { reply } = await client.request('shutdown_request', { restart: true }, channel);
      assert.deepEqual(reply, { status: 'ok', restart: true });
      await kernel.closed;
    });
  }

  it('answers kernel_info without waiting for the engine', async () => {
    const { client } = await start({ script: new URL('data:text/javascript,setInterval(() => {}, 1000)') });
    assert.equal((await client.request('kernel_info_request')).reply.status, 'ok');
  });

  it('answers heartbeats and the control channel while a cell holds the engine', async () => {
    const { client } = await start();
    const cell = client.submit('print("begun"); while (!platform.interrupted());');
    await client.next(cell, 'stream');
    assert.deepEqual(await client.heartbeat(Buffer.from([0, 255, 7])), Buffer.from([0, 255, 7]));
    assert.equal((await client.request('kernel_info_request', {}, 'control')).reply.status, 'ok');
    assert.ok(!client.childrenOf(cell).some(({ type }) => type === 'execute_reply'));
  });

  it('replies to the client that asked, and publishes to all', async () => {
    const { client, connect } = await start();
    const other = await connect();
    const cell = client.submit('print("shared")');
    await Promise.all([client.outcome(cell), other.idle(cell)]);
    assert.equal(textOf(other.childrenOf(cell)), 'shared');
    assert.ok(other.received.every(({ channel }) => channel === 'iopub'));
  });

  it('gives every message its own id, and every kernel its own session', async () => {
    const headers = [];
    for (const { client } of [await start(), await start()]) {
      await client.execute('');
      headers.push(...client.received.map(({ header }) => header));
    }
    assert.equal(new Set(headers.map(({ msg_id }) => msg_id)).size, headers.length);
    assert.equal(new Set(headers.map(({ session }) => session)).size, 2);
  });

  for (const [name, file] of Object.entries({
    'no key': () => ({ key: '' }),
    'another hash': () => ({ signature_scheme: 'hmac-sha512' }),
    'the ipc transport': () => ({ transport: 'ipc', ip: join(scratchFolder('ipc'), 'k') }),
  })) {
    it(`works with ${name}`, async () => {
      const { client } = await start(file());
      assert.equal(textOf((await client.execute('print("é")')).outputs), 'é');
    });
  }

  it('checks the signature on the bytes as they came, and ignores buffers and unknown fields', async () => {
    const { client } = await start();
    const header = { ...client.header('execute_request'), extra: 1 };
    const parts = [JSON.stringify(header, null, 3), '{ }', 'null', '{"code" : "print(\\u0031)", "new": 2}'];
    client.sendFrames('shell', [...client.signed(parts), 'a buffer']);
    assert.equal(textOf((await client.outcome(header)).outputs), '1');
  });

  it('drops a message whose signature is wrong, missing or for other content', async () => {
    const { client, log } = await start();
    const header = client.header('execute_request');
    const parts = [JSON.stringify(header), '{}', '{}', '{"code": "state.ran = true"}'];
    client.sendFrames('shell', client.signed(parts, 'another key'));
    client.sendFrames('shell', client.signed(parts, ''));
    client.sendFrames('shell', client.signed(parts).with(-1, '{"code": "state.ran = 1"}'));
    assert.equal(textOf((await client.execute('print(state.ran)')).outputs), 'undefined');
    assert.deepEqual(client.childrenOf(header), []);
    assert.deepEqual(log, Array(3).fill('Dropped a message on shell: the signature is wrong\n'));
  });

  it('drops broken frames on every channel, and goes on', async () => {
    const { client, log } = await start();
    const header = JSON.stringify(client.header('kernel_info_request'));
    const broken = [
      [''],
      ['<IDS|MSG>'],
      client.signed([header, '{}', '{}']),
      client.signed([header, '{}', '{}', '{']),
      client.signed([header, '{}', '{}', '[]']),
      client.signed(['{}', '{}', '{}', '{}']),
      client.signed(['7', '{}', '{}', '{}']),
      ...fc.sample(fc.array(fc.oneof(fc.uint8Array(), fc.constant('<IDS|MSG>')), { minLength: 1 }), {
        seed: 1,
        numRuns: 50,
      }),
    ];
    for (const channel of ['stdin', 'control', 'shell'])
      for (const frames of broken) client.sendFrames(channel, frames);
    for (const channel of ['control', 'shell']) {
      assert.equal((await client.request('kernel_info_request', {}, channel)).reply.status, 'ok');
      assert.equal(log.filter((line) => line.includes(`on ${channel}:`)).length, broken.length);
    }
  });

  it('outlives a header that is too deep to send back', async () => {
    const { client } = await start();
    const deep = '['.repeat(100_000) + ']'.repeat(100_000);
    const header = `{"msg_id": "1", "msg_type": "kernel_info_request", "deep": ${deep}}`;
    client.sendFrames('shell', client.signed([header, '{}', '{}', '{}']));
    assert.equal((await client.execute('')).reply.status, 'ok');
  });

  it('brackets a request of an unknown type, and does not reply', async () => {
    const { client } = await start();
    const headers = ['future_request', 'constructor'].map((type) => client.send('shell', type));
    await client.request('kernel_info_request');
    for (const header of headers) {
      assert.deepEqual(
        client.childrenOf(header).map(({ content }) => content.execution_state),
        ['busy', 'idle'],
      );
    }
  });

  it('replies with an error to a request whose fields are wrong', async () => {
    const { client } = await start();
    const { reply } = await client.request('execute_request', { code: 7 });
    assert.deepEqual(
      [reply.status, reply.evalue, reply.execution_count],
      ['error', '"code" must be a string', 0],
    );
  });

  it('has no comms, and closes any that is opened', async () => {
    const { client } = await start();
    assert.deepEqual((await client.request('comm_info_request')).reply, { status: 'ok', comms: {} });
    const open = client.send('shell', 'comm_open', { comm_id: 'c1', target_name: 'widgets', data: {} });
    assert.deepEqual((await client.next(open, 'comm_close')).content, { comm_id: 'c1', data: {} });
  });
});
