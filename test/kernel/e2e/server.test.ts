import assert from 'node:assert/strict';
import { KernelAPI, KernelConnection, KernelSpecAPI, ServerConnection } from '@jupyterlab/services';
import WebSocket from 'ws';
import { ENDLESS, FAILING, notebookOf, PRINTING, QUERY, TOUR, User } from '../cli/command.js';
import { newConnection, textOf } from '../protocol/client.js';
import { INSTALL_TIMEOUT, jupyterTools } from './python.js';

describe('a real Jupyter server, started by `idms-kernel lab`', function () {
  this.timeout(120_000);
  const { debug, warn } = console;
  let user, lab, address, serverSettings;

  before(async function () {
    this.timeout(INSTALL_TIMEOUT);
    console.debug = console.warn = () => undefined;
    user = new User();
    const { hb_port: port } = await newConnection();
    lab = user.launch(['lab', '--', `--port=${port}`, '--no-browser'], { PATH: jupyterTools().bin });
    address = new URL((await lab.printed(/(http:\S+token=\w+)\s/))[1]);
    serverSettings = ServerConnection.makeSettings({
      baseUrl: address.origin,
      wsUrl: address.origin.replace('http', 'ws'),
      token: address.searchParams.get('token'),
      appendToken: true,
      WebSocket,
    });
  });

  after(async () => {
    Object.assign(console, { debug, warn });
    lab?.child.kill();
    await lab?.ended;
  });

  it('prints a loopback address that opens the tour, and wants its token', async () => {
    assert.deepEqual([address.hostname, address.pathname], ['127.0.0.1', '/lab/tree/tour.ipynb']);
    const tour = new URL('/api/contents/tour.ipynb', address);
    assert.equal((await fetch(tour)).status, 403);
    assert.equal((await (await fetch(tour + address.search)).json()).type, 'notebook');
  });

  it('offers the kernel, with its logos', async () => {
    const { idms } = (await KernelSpecAPI.getSpecs(serverSettings)).kernelspecs;
    assert.equal(idms.display_name, 'IDMS');
    assert.deepEqual(Object.keys(idms.resources).sort(), ['logo-32x32', 'logo-64x64', 'logo-svg']);
  });

  describe('with a kernel', () => {
    let kernel;
    before(async () => {
      kernel = new KernelConnection({
        model: await KernelAPI.startNew({ name: 'idms' }, serverSettings),
        serverSettings,
      });
      await kernel.info;
    });
    after(() => kernel?.shutdown());

    /** `hear` is given each IOPub and stdin message as it comes. */
    async function execute(code, options = {}, hear = undefined) {
      const future = kernel.requestExecute({ code, ...options });
      const outputs = [];
      future.onIOPub = future.onStdin = (message) => {
        outputs.push(message);
        hear?.(message);
      };
      const { content } = await future.done;
      return { ...content, types: outputs.map(({ header }) => header.msg_type), text: textOf(outputs) };
    }

    it('runs cells', async () => {
      assert.equal((await kernel.info).implementation, 'idms-kernel');
      assert.ok((await execute(QUERY)).types.includes('execute_result'));
      assert.match((await execute(PRINTING)).text, /hello, world/);
    });

    it('completes and inspects', async () => {
      assert.deepEqual((await kernel.requestComplete({ code: '%%dm', cursor_pos: 4 })).content.matches, [
        '%%dmlo',
      ]);
      assert.ok(
        (await kernel.requestInspect({ code: '%verify', cursor_pos: 7, detail_level: 0 })).content.found,
      );
    });

    it('stops a "Run All" at the cell that fails', async () => {
      const replies = await Promise.all(
        [QUERY, FAILING, QUERY].map((code) => execute(code, { stop_on_error: true })),
      );
      assert.deepEqual(
        replies.map(({ status }) => status),
        ['ok', 'error', 'aborted'],
      );
    });

    it('asks the user', async () => {
      const { status, types } = await execute('%reset\n%%dmlo ?', { allow_stdin: true }, ({ header }) => {
        if (header.msg_type === 'input_request')
          kernel.sendInputReply({ status: 'ok', value: 'EMPSS01' }, header);
      });
      assert.deepEqual([status, types.includes('input_request')], ['ok', true]);
    });

    it('keeps its state through an interrupt, and starts afresh at a restart', async () => {
      await execute('%config maxrows=7');
      const stopped = await execute(
        ENDLESS,
        {},
        ({ header }) => header.msg_type === 'execute_input' && kernel.interrupt(),
      );
      assert.equal(stopped.ename, 'Interrupted');
      assert.match((await execute('%config')).text, /maxrows\W+7\b/i);

      await kernel.restart();
      const { text, execution_count } = await execute('%config');
      assert.equal(execution_count, 1);
      assert.doesNotMatch(text, /maxrows\W+7\b/i);
    });
  });

  describe('`run --server`', () => {
    it('gets the stored outputs of the tour, and leaves no kernel behind', async () => {
      const { code, stdout, stderr } = await user.type(['run', TOUR, '--check', '--server', address.href]);
      assert.equal(code, 0, stderr);
      assert.equal(stdout, (await user.type(['run', TOUR])).stdout);
      assert.deepEqual(await KernelAPI.listRunning(serverSettings), []);
    });

    it('takes the token from JUPYTER_TOKEN, and says when it has none', async () => {
      const args = ['run', user.save('n.ipynb', notebookOf(FAILING)), '--server', address.origin];
      assert.match((await user.type(args)).stderr, /^idms-kernel: the server at \S+ wants its token\..*\n$/);
      const { code, stderr } = await user.type(args, { JUPYTER_TOKEN: serverSettings.token });
      assert.equal(code, 1);
      assert.match(stderr, /^idms-kernel: n\.ipynb, cell \[1\] failed/);
    });
  });
});
