/** Copies owners' keys into the fields of a member that repeat them, converting where their pictures differ. */
import { compareBytes, toHex } from '../../../base/bytes.js';
import type { CodePage } from '../../../base/ebcdic.js';
import { IdmsError } from '../../../base/errors.js';
import type { Field } from '../../../base/layout.js';
import { readValue, writeValue } from '../../../base/values.js';
import { type Copy, isSameFormat } from './inheritance.js';
import type { Link } from './plan.js';
import type { Rows } from './rows.js';

export function signature(copies: readonly Copy[], data: Uint8Array): string {
  return copies.map(({ to }) => toHex(data, to.offset, to.length)).join();
}

export class Copier {
  /** The copies that some record could not be given, with the links that they belong to. */
  readonly failed = new Map<Copy, Link>();
  readonly #codePage: CodePage;
  /** The fields of the present record that an owner has filled. */
  #filled: Field[] = [];

  constructor(codePage: CodePage) {
    this.#codePage = codePage;
  }

  #misses: [Copy, Link][] = [];

  /** Turns to a new record. */
  forget(): void {
    this.#filled = [];
    this.#misses = [];
  }

  /** The present record is final. */
  keep(): void {
    for (const [copy, link] of this.#misses) this.failed.set(copy, link);
  }

  /** Whether two owners of the present record want different values in one field. */
  get conflicted(): boolean {
    return this.#misses.some(([{ to }]) => this.#filled.includes(to));
  }

  /** The rows of these owners, by the `signature` that their keys would give a member. */
  index(copies: readonly Copy[], owners: Rows, length: number): Map<string, number[]> {
    const index = new Map<string, number[]>();
    const data = new Uint8Array(length);
    for (let row = 0; row < owners.count; row++) {
      if (!copies.every((copy) => this.#write(copy, owners.data(row), data))) continue;
      const key = signature(copies, data);
      if (index.get(key)?.push(row) === undefined) index.set(key, [row]);
    }
    return index;
  }

  copy(link: Link, owner: Uint8Array, data: Uint8Array): void {
    for (const copy of link.copies) {
      const done = this.#filled.includes(copy.to)
        ? this.#holds(copy, owner, data)
        : this.#write(copy, owner, data);
      if (done) this.#filled.push(copy.to);
      else this.#misses.push([copy, link]);
    }
  }

  #holds(copy: Copy, owner: Uint8Array, data: Uint8Array): boolean {
    const { offset, length } = copy.to;
    const trial = data.slice();
    return this.#write(copy, owner, trial) && compareBytes(trial, offset, data, offset, length) === 0;
  }

  #write({ from, to }: Copy, owner: Uint8Array, data: Uint8Array): boolean {
    if (isSameFormat(from, to)) {
      for (let i = 0; i < to.length; i++) data[to.offset + i] = owner[from.offset + i];
      return true;
    }
    const value = readValue(from, owner, from.offset, this.#codePage);
    if (value === undefined) return false;
    const digits = to.kind === 'text' && from.kind === 'zoned' && from.length === to.length;
    try {
      writeValue(
        to,
        data,
        to.offset,
        digits ? String(value).padStart(to.length, '0') : value,
        this.#codePage,
      );
      return true;
    } catch (error) {
      if (error instanceof IdmsError) return false;
      throw error;
    }
  }
}
