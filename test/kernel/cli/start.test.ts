import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Client, newConnection, textOf } from '../protocol/client.js';
import { ENDLESS, User, watch } from './command.js';

describe('idms-kernel start', () => {
  const cleanUps = [];
  afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

  async function launch(env = {}) {
    const [user, connection] = [new User(), await newConnection()];
    const file = user.save('kernel.json', `\ufeff${JSON.stringify(connection)}\r\n`);
    const kernel = user.launch(['start', file, '--from-an-editor=1'], env);
    const client = new Client(connection);
    cleanUps.push(
      () => client.close(),
      () => kernel.child.kill(),
    );
    await client.waitFor(({ type }) => type === 'iopub_welcome');
    return { kernel, client };
  }

  it('ignores extra arguments, and exits cleanly on shutdown', async () => {
    const { kernel, client } = await launch();
    assert.equal((await client.execute('')).reply.status, 'ok');
    await client.request('shutdown_request', { restart: false }, 'control');
    assert.deepEqual(await kernel.ended, { code: 0, stdout: '', stderr: '' });
  });

  it('shuts down in the middle of a cell', async () => {
    const { kernel, client } = await launch();
    await client.execute('');
    await client.next(client.submit(ENDLESS), 'execute_input');
    await client.request('shutdown_request', { restart: false }, 'control');
    assert.deepEqual(await kernel.ended, { code: 0, stdout: '', stderr: '' });
  });

  it('takes SIGINT as an interrupt, and keeps its state', async () => {
    const { kernel, client } = await launch();
    await client.execute('%config maxrows=7');
    const cell = client.submit(ENDLESS);
    await client.next(cell, 'execute_input');
    kernel.child.kill('SIGINT');
    assert.equal((await client.outcome(cell)).reply.ename, 'Interrupted');
    assert.match(textOf((await client.execute('%config')).outputs), /maxrows\W+7/i);
  });

  it('exits when its launcher has gone', async () => {
    const launcher = watch(process.execPath, ['-e', 'setInterval(() => {}, 1000)']);
    cleanUps.push(() => launcher.child.kill());
    const { kernel } = await launch({ JPY_PARENT_PID: String(launcher.child.pid) });
    launcher.child.kill();
    assert.equal((await kernel.ended).code, 0);
  });

  it('says in one line what is wrong with a connection file', async () => {
    const user = new User();
    const good = await newConnection();
    for (const [fields, cause] of [
      [{ hb_port: undefined }, '"hb_port" is missing'],
      [{ shell_port: 70000 }, '"shell_port" must be from 1 to 65535'],
      [{ key: undefined }, '"key" is missing'],
      [{ transport: 'udp' }, '"transport" must be tcp or ipc'],
      [{ signature_scheme: 'rot13' }, '"signature_scheme" must name an HMAC, such as hmac-sha256'],
    ]) {
      const result = await user.type(['start', user.save('c.json', JSON.stringify({ ...good, ...fields }))]);
      const stderr = `idms-kernel: c.json is not a connection file: ${cause}.\n`;
      assert.deepEqual(result, { code: 2, stdout: '', stderr });
    }
  });

  it('says which port is taken', async () => {
    const [user, connection] = [new User(), await newConnection()];
    const rival = createServer().listen(connection.iopub_port, '127.0.0.1');
    cleanUps.push(() => rival.close());
    await once(rival, 'listening');
    const { code, stderr } = await user.type(['start', user.save('c.json', JSON.stringify(connection))]);
    assert.equal(code, 2);
    assert.match(stderr, /^idms-kernel: cannot listen on tcp:\S+ \(iopub\): Address already in use\n$/);
  });
});
