/** A notebook as it reads in a terminal: prose, then each cell behind a bar, then what the cell printed. */
import { stripVTControlCharacters } from 'node:util';
import { Fields, type JsonObject } from '../protocol/fields.js';
import { parseOutput, plainText } from './notebook/notebook.js';

const OUTPUTS = new Set(['stream', 'display_data', 'update_display_data', 'execute_result', 'error']);
const ERASE_LINE = '\r\x1b[K';

export class Transcript {
  readonly #out: NodeJS.WriteStream;
  readonly #colour: boolean;
  /** A stream may stop in the middle of a line, and go on in its next message. */
  #inStream = false;
  #lineIsOpen = false;

  constructor(out: NodeJS.WriteStream) {
    this.#out = out;
    this.#colour = out.isTTY && out.hasColors();
    // When the reader goes away, as `head` does, the run still has its files to write and its exit code.
    out.on('error', () => undefined);
  }

  prose(text: string): void {
    if (text.trim() !== '') this.#block(text);
  }

  input(count: number, source: string): void {
    const label = `[${count}]`;
    const lines = source.trimEnd().split('\n');
    const barred = lines.map((line, index) => `${index === 0 ? label : ' '.repeat(label.length)} │ ${line}`);
    this.#block(`\x1b[36m${barred.join('\n')}\x1b[39m`);
  }

  message(type: string, content: JsonObject): void {
    if (!OUTPUTS.has(type)) return;
    const text = plainText(parseOutput(type.replace('update_', ''), content));
    const isProgress = new Fields(content).object('transient', {}).display_id !== undefined;
    if (isProgress) {
      if (this.#out.isTTY) this.#out.write(ERASE_LINE + text.slice(0, this.#out.columns - 1));
    } else if (type === 'stream') {
      this.#inStream = true;
      this.#write(text);
    } else {
      this.#block(text);
    }
  }

  /** There is no pager here, so help is printed in place. */
  endCell(payloads: readonly JsonObject[]): void {
    for (const payload of payloads) if (payload.source === 'page') this.message('display_data', payload);
    this.#endStream();
  }

  #block(text: string): void {
    this.#endStream();
    this.#write(`${text.replace(/\n+$/, '')}\n\n`);
  }

  #endStream(): void {
    if (this.#inStream) this.#write(this.#lineIsOpen ? '\n\n' : '\n');
    this.#inStream = false;
  }

  #write(text: string): void {
    this.#out.write(this.#colour ? text : stripVTControlCharacters(text));
    this.#lineIsOpen = !text.endsWith('\n');
  }
}
