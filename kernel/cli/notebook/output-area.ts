/** Gathers a cell's IOPub messages into the outputs that a notebook keeps, as a front end does. */
import { Fields, type JsonObject } from '../../protocol/fields.js';
import { parseOutput, type Output } from './notebook.js';

export class OutputArea {
  #items: { output: Output; readonly id: string }[] = [];
  #clearAtNext = false;

  get outputs(): Output[] {
    return settled(this.#items.map(({ output }) => output));
  }

  add(type: string, content: JsonObject): void {
    const fields = new Fields(content);
    const id = new Fields(fields.object('transient', {})).text('display_id', '');
    switch (type) {
      case 'clear_output':
        this.#clearAtNext = fields.flag('wait', false);
        if (!this.#clearAtNext) this.#items = [];
        break;
      case 'update_display_data':
        for (const item of this.#items)
          if (id && item.id === id) item.output = parseOutput('display_data', content);
        break;
      case 'stream':
      case 'display_data':
      case 'execute_result':
      case 'error':
        if (this.#clearAtNext) this.#items = [];
        this.#clearAtNext = false;
        this.#items.push({ output: parseOutput(type, content), id });
        break;
    }
  }
}

/**
 * Takes out what depends on timing: the empty display that an erased progress line leaves, and the points at
 * which a stream happened to be cut into messages.
 */
export function settled(outputs: readonly Output[]): Output[] {
  const kept: Output[] = [];
  for (const output of outputs) {
    const last = kept.at(-1);
    if (output.output_type === 'stream' && last?.output_type === 'stream' && last.name === output.name) {
      kept[kept.length - 1] = { ...last, text: last.text + output.text };
    } else if (!('data' in output) || Object.keys(output.data).length > 0) {
      kept.push(output);
    }
  }
  return kept;
}
