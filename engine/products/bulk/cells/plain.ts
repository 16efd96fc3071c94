/**
 * The quick way to store the cells that most files are made of: plain numbers such as `-1234.5`, and ASCII text.
 * No object is made on the way. Whatever needs a closer look gives false.
 */
import { EXACT_DOUBLE_DIGITS } from '../../../base/decimal.js';
import { BLANK, type CodePage } from '../../../base/ebcdic.js';
import type { Format } from '../../../base/picture.js';

const SPACE = 0x20;
const QUOTE = 0x27;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const EQUALS = 0x3d;

export interface PlainStorer {
  /** The cell is `text` from `from` up to `to`. Unless one is `sure` of the point, `1.234` is not plain. */
  store(text: string, from: number, to: number, sure: boolean, bytes: Uint8Array, at: number): boolean;
}

/** Stores printable ASCII, unless it starts with a blank or a guard against spreadsheets, or ends as hex does. */
export class PlainText implements PlainStorer {
  readonly #length: number;
  /** 0 for a character that is not plain. */
  readonly #bytes: Uint8Array;

  constructor(length: number, codePage: CodePage) {
    this.#length = length;
    this.#bytes = Uint8Array.from({ length: 0x7f }, (_, code) =>
      code < SPACE ? 0 : (codePage.byteOf(String.fromCharCode(code)) ?? 0),
    );
  }

  store(text: string, from: number, to: number, _: boolean, bytes: Uint8Array, at: number): boolean {
    const table = this.#bytes;
    const first = text.charCodeAt(from);
    if (to - from > this.#length || first === SPACE || first === QUOTE || first === EQUALS) return false;
    if (text.charCodeAt(to - 1) === QUOTE) return false;
    let out = at;
    for (let i = from; i < to; i++) {
      const code = text.charCodeAt(i);
      if (code >= table.length || table[code] === 0) return false;
      bytes[out++] = table[code];
    }
    for (const end = at + this.#length; out < end; out++) bytes[out] = BLANK;
    return true;
  }
}

/** Stores numbers in a zoned, packed or binary field. */
export class PlainNumbers implements PlainStorer {
  readonly #kind: Format['kind'];
  readonly #length: number;
  readonly #scale: number;
  readonly #signed: boolean;
  /** The least number of units that is too great for the field, or for a double. */
  readonly #limit: number;
  /** By the decimals that a number shows, what makes units of its digits. */
  readonly #factors: Float64Array;

  constructor({ kind, length, scale, signed, digits }: Format) {
    this.#kind = kind;
    this.#length = length;
    this.#scale = scale;
    this.#signed = signed;
    this.#limit = 10 ** Math.min(digits, kind === 'binary' && length < 8 ? 9 : EXACT_DOUBLE_DIGITS);
    this.#factors = Float64Array.from({ length: scale + 1 }, (_, decimals) => 10 ** (scale - decimals));
  }

  store(text: string, from: number, to: number, sure: boolean, bytes: Uint8Array, at: number): boolean {
    let negative = false;
    let point = -1;
    let digits = 0;
    let units = 0;
    for (let i = from; i < to; i++) {
      const code = text.charCodeAt(i);
      if (code >= ZERO && code <= ZERO + 9) {
        units = units * 10 + (code - ZERO);
        digits++;
      } else if (code === POINT && point < 0) point = i;
      else if (code === MINUS && i === from && this.#signed) negative = true;
      else return false;
    }
    const decimals = point < 0 ? 0 : to - point - 1;
    if (digits === 0 || decimals > this.#scale) return false;
    if (decimals === 3 && !sure && units >= 1e3 && units < 1e6) return false;
    units *= this.#factors[decimals];
    if (units >= this.#limit) return false;
    const last = at + this.#length - 1;
    const sign = !this.#signed ? 0xf : negative && units > 0 ? 0xd : 0xc;
    if (this.#kind === 'binary') putBinary(negative ? -units : units, bytes, at, last);
    else if (this.#kind === 'zoned') putZoned(units, sign, bytes, at, last);
    else putPacked(units, sign, bytes, at, last);
    return true;
  }
}

function putBinary(units: number, bytes: Uint8Array, first: number, last: number): void {
  for (let i = last, rest = units; i >= first; i--, rest = Math.floor(rest / 256)) bytes[i] = rest;
}

// These two divide as integers, which is much quicker, so they take a long number in two halves.

function putZoned(units: number, sign: number, bytes: Uint8Array, first: number, last: number): void {
  const high = units < 1e8 ? 0 : Math.floor(units / 1e8);
  let rest = (units - high * 1e8) | 0;
  for (let i = last; i >= first; i--) {
    if (i === last - 8) rest = high | 0;
    const next = (rest / 10) | 0;
    bytes[i] = 0xf0 + rest - next * 10;
    rest = next;
  }
  bytes[last] &= (sign << 4) | 0xf;
}

function putPacked(units: number, sign: number, bytes: Uint8Array, first: number, last: number): void {
  const high = units < 1e7 ? 0 : Math.floor(units / 1e7);
  let rest = ((units - high * 1e7) * 10) | 0;
  for (let i = last; i >= first; i--) {
    if (i === last - 4) rest = high | 0;
    const next = (rest / 100) | 0;
    const pair = rest - next * 100;
    bytes[i] = pair + 6 * ((pair / 10) | 0);
    rest = next;
  }
  bytes[last] |= sign;
}
