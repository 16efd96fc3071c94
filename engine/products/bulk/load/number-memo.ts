/**
 * Remembers the row that a whole number led to. Members name each owner many times, and a search by key misses the
 * processor's cache each time; this takes one word for an owner, and so mostly stays in it. Of two numbers with the
 * same low bits, it keeps the later.
 */
import { NONE } from '../store/rows.js';

const MOST_DIGITS = 9;
const ZERO = 0x30;

/** `NONE` unless the text is the one plain spelling of a number, so that the same number means the same text. */
export function wholeNumber(text: string, from: number, to: number): number {
  if (to === from || to - from > MOST_DIGITS || text.charCodeAt(from) === ZERO) return NONE;
  let number = 0;
  for (let i = from; i < to; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit < 0 || digit > 9) return NONE;
    number = number * 10 + digit;
  }
  return number;
}

export class NumberMemo {
  /** By a number's low bits: its high bits, with the row in place of the low ones. */
  readonly #slots: Int32Array;
  readonly #low: number;

  constructor(rows: number) {
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(rows + 1))).fill(NONE);
    this.#low = this.#slots.length - 1;
  }

  get(number: number): number {
    const slot = this.#slots[number & this.#low];
    return ((slot ^ number) & ~this.#low) === 0 ? slot & this.#low : NONE;
  }

  set(number: number, row: number): void {
    this.#slots[number & this.#low] = (number & ~this.#low) | row;
  }
}
