/**
 * A long job's progress, as one output that is redrawn in place. Jupyter cannot take an output back, so
 * a finished line is replaced by a bundle with nothing in it, which front ends do not draw.
 */
import type { FrontEnd } from '../protocol/backend.js';
import type { Progress } from './thread-messages.js';

const BAR_WIDTH = 24;

export class ProgressLine {
  readonly #frontEnd: FrontEnd;
  #id: string | undefined;

  constructor(frontEnd: FrontEnd) {
    this.#frontEnd = frontEnd;
  }

  show(progress: Progress): void {
    const kind = this.#id === undefined ? 'display' : 'update';
    this.#id ??= crypto.randomUUID();
    this.#frontEnd.emit({ kind, id: this.#id, bundle: { 'text/plain': describe(progress) } });
  }

  erase(): void {
    if (this.#id !== undefined) this.#frontEnd.emit({ kind: 'update', id: this.#id, bundle: {} });
    this.#id = undefined;
  }
}

function describe({ task, done, total }: Progress): string {
  const count = (value: number): string => value.toLocaleString('en-US');
  if (!(total > 0 && Number.isFinite(total))) return `${task}  ${count(done)}`;
  const share = Math.min(1, Math.max(0, done / total));
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${task}  ${bar} ${Math.floor(share * 100)}%  ${count(done)} of ${count(total)}`;
}
