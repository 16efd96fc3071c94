/** Copies owners' keys into the fields of a member that repeat them, converting where their pictures differ. */
import { compareBytes } from '../../../base/bytes.js';
import type { CodePage } from '../../../base/ebcdic.js';
import { IdmsError } from '../../../base/errors.js';
import type { Field } from '../../../base/layout.js';
import { readValue, writeValue } from '../../../base/values.js';
import { type Copy, isSameFormat } from './inheritance.js';
import type { Link } from './plan.js';

export class Copier {
  /** The copies that some record could not be given, with the links that they belong to. */
  readonly failed = new Map<Copy, Link>();
  readonly #codePage: CodePage;
  /** The fields of the present record that an owner has filled. */
  #filled: Field[] = [];

  constructor(codePage: CodePage) {
    this.#codePage = codePage;
  }

  /** Turns to a new record. */
  forget(): void {
    this.#filled = [];
  }

  /** Whether an owner's key is what the record already has from its other owners. */
  agrees({ copies }: Link, owner: Uint8Array, data: Uint8Array): boolean {
    return copies.every((copy) => !this.#filled.includes(copy.to) || this.#holds(copy, owner, data));
  }

  copy(link: Link, owner: Uint8Array, data: Uint8Array): void {
    for (const copy of link.copies) {
      const done = this.#filled.includes(copy.to)
        ? this.#holds(copy, owner, data)
        : this.#write(copy, owner, data);
      if (done) this.#filled.push(copy.to);
      else this.failed.set(copy, link);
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
