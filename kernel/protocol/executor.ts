/** Carries out `execute_request`: counts the cell, publishes its input and outputs, and words the reply. */
import type { Backend, MimeBundle } from './backend.js';
import { CellOutputs, type Publish } from './cell-outputs.js';
import type { Message } from './codec.js';
import { Fields, type JsonObject } from './fields.js';
import { History } from './history.js';
import type { Stdin } from './stdin.js';

export class Executor {
  readonly history = new History();
  /** The number of the last cell that was kept in the history. */
  count = 0;

  readonly #backend: Backend;
  readonly #stdin: Stdin;

  constructor(backend: Backend, stdin: Stdin) {
    this.#backend = backend;
    this.#stdin = stdin;
  }

  /** Resolves to the content of the reply. */
  async execute(request: Message, publishAloud: Publish): Promise<JsonObject> {
    const fields = new Fields(request.content);
    const code = fields.text('code');
    const silent = fields.flag('silent', false);
    const stored = !silent && fields.flag('store_history', true);
    const mayAsk = fields.flag('allow_stdin', false);
    const expressions = fields.object('user_expressions', {});
    const publish: Publish = silent ? () => undefined : publishAloud;

    const execution_count = stored ? ++this.count : this.count;
    publish('execute_input', { code, execution_count });
    const outputs = new CellOutputs(publish, execution_count);
    const error = await this.#backend.execute(code, {
      emit: (event) => outputs.add(event),
      input: async (prompt) => {
        outputs.flush();
        return mayAsk ? this.#stdin.ask(request, prompt) : undefined;
      },
    });
    outputs.flush();
    if (stored) this.history.add({ line: execution_count, input: code, output: outputs.resultText });

    if (error) {
      publish('error', { ...error });
      return { status: 'error', execution_count, ...error };
    }
    const values: [string, JsonObject][] = [];
    for (const [name, text] of Object.entries(expressions)) {
      values.push([name, await this.#evaluate(String(text))]);
    }
    return {
      status: 'ok',
      execution_count,
      payload: outputs.payload,
      user_expressions: Object.fromEntries(values),
    };
  }

  /** A user expression is a silent cell, and its value is the last thing that it would have shown. */
  async #evaluate(code: string): Promise<JsonObject> {
    let data: MimeBundle = { 'text/plain': '' };
    const error = await this.#backend.execute(code, {
      emit: (event) => {
        if (event.kind === 'result' || event.kind === 'display') data = event.bundle;
      },
      input: () => Promise.resolve(undefined),
    });
    return error ? { status: 'error', ...error } : { status: 'ok', data, metadata: {} };
  }
}
