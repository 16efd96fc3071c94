/**
 * Finds rows by their CALC key. It is a hash table with open addressing, and each slot holds a row's number and
 * then its key, so that a search reads one place in memory.
 */
import type { Field } from '../../../base/layout.js';
import type { KeyShape } from '../../../dbms/keys.js';
import { NONE, type Rows } from './rows.js';

const [PLUS, MINUS, UNSIGNED] = [0xc, 0xd, 0xf];

/** Where a zoned or packed part of the key has its sign. */
interface SignPlace {
  readonly field: Field;
  readonly at: number;
  readonly shift: number;
}

export class KeyTable {
  /** The key that `find` looks for. The caller writes it here. */
  readonly key: Uint8Array<ArrayBuffer>;
  /** The first rows of keys that more than one row has. */
  readonly shared = new Set<number>();
  /** The last row whose key has a sign that its picture would not give it. */
  oddSign: { readonly row: number; readonly field: Field; readonly sign: string } | undefined;
  readonly #signs: readonly SignPlace[];
  readonly #rows: Rows;
  readonly #shape: KeyShape;
  /** The same bytes as `key`, padded with zeros. */
  readonly #words: Int32Array<ArrayBuffer>;
  #slots: Int32Array;
  #capacity: number;
  #size = 0;

  constructor(rows: Rows, shape: KeyShape) {
    this.#rows = rows;
    this.#shape = shape;
    let end = 0;
    this.#signs = shape.parts
      .map(({ field }) => ({ field, at: (end += field.length) - 1, shift: field.kind === 'zoned' ? 4 : 0 }))
      .filter(({ field }) => field.kind === 'zoned' || field.kind === 'packed');
    this.#words = new Int32Array(Math.ceil(shape.length / 4));
    this.key = new Uint8Array(this.#words.buffer, 0, shape.length);
    this.#capacity = 2 ** Math.ceil(Math.log2(rows.count * 1.5 + 16));
    this.#slots = new Int32Array(this.#capacity * (this.#words.length + 1)).fill(NONE);
    for (let row = 0; row < rows.count; row++) this.add(row);
  }

  find(): number {
    return this.#slots[this.#slotOf(this.#words, 0)];
  }

  /** A row before `limit` whose key is the same numbers as `key`, with sign F for C or C for F. */
  findOtherSign(limit = Infinity, from = 0): number {
    for (let part = from; part < this.#signs.length; part++) {
      const { at, shift } = this.#signs[part];
      const sign = (this.key[at] >> shift) & 0xf;
      if (sign !== PLUS && sign !== UNSIGNED) continue;
      const change = (PLUS ^ UNSIGNED) << shift;
      this.key[at] ^= change;
      let found = this.find();
      if (found === NONE || found >= limit) found = this.findOtherSign(limit, part + 1);
      this.key[at] ^= change;
      if (found !== NONE) return found;
    }
    return NONE;
  }

  /** Gives the earlier row that has the same key, or `NONE`. */
  add(row: number): number {
    this.#shape.extract(this.#rows.bytes(row), this.#rows.at(row), undefined, this.key);
    for (const { field, at, shift } of this.#signs) {
      const sign = (this.key[at] >> shift) & 0xf;
      if (sign >= 0xa && (field.signed ? sign !== PLUS && sign !== MINUS : sign !== UNSIGNED))
        this.oddSign = { row, field, sign: sign.toString(16).toUpperCase() };
    }
    const slot = this.#slotOf(this.#words, 0);
    const earlier = this.#slots[slot];
    if (earlier !== NONE) this.shared.add(earlier);
    else {
      this.#fill(slot, row, this.#words, 0);
      if (++this.#size * 1.5 > this.#capacity) this.#double();
    }
    return earlier;
  }

  /** Where the key at `words[at]` is, or the free slot where it would go. */
  #slotOf(words: Int32Array, at: number): number {
    const slots = this.#slots;
    const { length } = this.#words;
    let hash = 0;
    for (let i = 0; i < length; i++) {
      hash = Math.imul(hash ^ words[at + i], 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    }
    for (hash ^= hash >>> 16; ; hash = (hash + 1) | 0) {
      const slot = (hash & (this.#capacity - 1)) * (length + 1);
      let same = 0;
      while (same < length && slots[slot + 1 + same] === words[at + same]) same++;
      if (same === length || slots[slot] === NONE) return slot;
    }
  }

  #fill(slot: number, row: number, words: Int32Array, at: number): void {
    this.#slots[slot] = row;
    for (let i = 0; i < this.#words.length; i++) this.#slots[slot + 1 + i] = words[at + i];
  }

  #double(): void {
    const old = this.#slots;
    this.#capacity *= 2;
    this.#slots = new Int32Array(old.length * 2).fill(NONE);
    for (let from = 0; from < old.length; from += this.#words.length + 1)
      if (old[from] !== NONE) this.#fill(this.#slotOf(old, from + 1), old[from], old, from + 1);
  }
}
