/** Where input buffers come from: flat files, or a route through a database. */
import type { InputFields } from '../check/fields.js';
import type { Scope } from '../check/scope.js';
import type { Selection } from '../compile/selection.js';

export interface Source {
  readonly fields: InputFields;
  /** Compiles its selections and keys, once the global work fields are known. */
  compile(scope: Scope): Reader;
}

export interface Reader {
  readonly selections: readonly Selection[];
  /** Fills the buffer and calls `take`, again and again, until the input ends or `take` gives false. */
  read(take: () => boolean): void;
  /** What is being read, for a data error: `record 12 of SYS010`. */
  place(): string;
  /** What it has counted, for the run time messages. */
  statistics(): string[];
}

/** A count and what it counts. */
export function figure(count: number, label: string): string {
  return `${String(count).padStart(10)}  ${label}`;
}
