/**
 * Turns the events of one cell into IOPub messages and reply payloads.
 *
 * Jupyter Server discards output that comes faster than 1,000 messages a second, so stream text is gathered
 * and sent in batches. Anything else first sends the text that is waiting, which keeps the order.
 */
import type { CellEvent } from './backend.js';
import type { JsonObject } from './fields.js';

const BATCH_MS = 100;

export type Publish = (type: string, content: JsonObject) => void;

export class CellOutputs {
  /** What the reply carries instead of IOPub. */
  readonly payload: JsonObject[] = [];
  /** The plain text of the last result. */
  resultText: string | null = null;

  readonly #publish: Publish;
  readonly #executionCount: number;
  #batch: { readonly name: string; text: string; readonly timer: NodeJS.Timeout } | undefined;

  constructor(publish: Publish, executionCount: number) {
    this.#publish = publish;
    this.#executionCount = executionCount;
  }

  add(event: CellEvent): void {
    if (event.kind !== 'stream' || event.name !== this.#batch?.name) this.flush();
    switch (event.kind) {
      case 'stream':
        this.#batch ??= { name: event.name, text: '', timer: setTimeout(() => this.flush(), BATCH_MS) };
        this.#batch.text += event.text;
        break;
      case 'display':
      case 'update':
        this.#publish(event.kind === 'display' ? 'display_data' : 'update_display_data', {
          data: event.bundle,
          metadata: {},
          transient: { display_id: event.id },
        });
        break;
      case 'result':
        if ('text/plain' in event.bundle) this.resultText = String(event.bundle['text/plain']);
        this.#publish('execute_result', {
          execution_count: this.#executionCount,
          data: event.bundle,
          metadata: {},
        });
        break;
      case 'clear':
        this.#publish('clear_output', { wait: event.wait ?? false });
        break;
      case 'page':
        this.payload.push({ source: 'page', data: event.bundle, start: 0 });
        break;
      case 'next-input':
        this.payload.push({ source: 'set_next_input', text: event.text, replace: false });
        break;
    }
  }

  /** Sends the stream text that is waiting. */
  flush(): void {
    if (!this.#batch) return;
    const { name, text, timer } = this.#batch;
    this.#batch = undefined;
    clearTimeout(timer);
    this.#publish('stream', { name, text });
  }
}
