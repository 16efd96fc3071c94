/**
 * Exact arithmetic for compiled code. A number is a whole count of units, whose decimal places only the
 * compiler knows. It is a double while a double holds it exactly, and a BigInt only beyond that. So equal
 * values are `===`, and `<` works across the two.
 */
import { BLANK } from '../../../base/ebcdic.js';
import { divideUnits, powerOfTen, type Rounding } from '../../../base/decimal.js';
import * as numbers from '../../../base/numbers.js';

export type Exact = number | bigint;

const SAFE = Number.MAX_SAFE_INTEGER;

function isSafe(value: number): boolean {
  return value <= SAFE && value >= -SAFE;
}

export function exact(value: bigint): Exact {
  return value <= SAFE && value >= -SAFE ? Number(value) : value;
}

export function tenTo(exponent: number): Exact {
  return exact(powerOfTen(exponent));
}

export function add(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a + b)) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function subtract(a: Exact, b: Exact): Exact {
  return add(a, -b);
}

export function multiply(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a * b)) return a * b;
  return exact(BigInt(a) * BigInt(b));
}

/** Undefined for a division by zero. */
export function divide(a: Exact, b: Exact, rounding: Rounding): Exact | undefined {
  if (b === 0) return undefined;
  if (typeof a !== 'number' || typeof b !== 'number')
    return exact(divideUnits(BigInt(a), BigInt(b), rounding));
  const rest = a % b;
  const quotient = (a - rest) / b;
  return rounding === 'round' && Math.abs(rest * 2) >= Math.abs(b) ? quotient + Math.sign(a * b) : quotient;
}

/** The readers give undefined for bytes that are no number. */
export function readPacked(bytes: Uint8Array, at: number, length: number): Exact | undefined {
  const value = numbers.readPacked(bytes, at, length);
  if (isSafe(value)) return value;
  const big = numbers.readPackedBig(bytes, at, length);
  return big === undefined ? undefined : exact(big);
}

/** Culprit packs a zoned field and tests the result, so only the last zone matters: `ABC` is 123. */
export function readZoned(bytes: Uint8Array, at: number, length: number): Exact | undefined {
  const sign = bytes[at + length - 1] >> 4;
  if (sign < 0xa) return undefined;
  let value: Exact = 0;
  for (let i = at; i < at + length; i++) {
    const digit = bytes[i] & 0xf;
    if (digit > 9) return undefined;
    value = add(multiply(value, 10), digit);
  }
  return sign === 0xd || sign === 0xb ? subtract(0, value) : value;
}

/** Packed, with a digit where the sign would be. */
export function readUnsigned(bytes: Uint8Array, at: number, length: number): Exact | undefined {
  let value: Exact = 0;
  for (let i = at; i < at + length; i++) {
    const [high, low] = [bytes[i] >> 4, bytes[i] & 0xf];
    if (high > 9 || low > 9) return undefined;
    value = add(multiply(value, 100), high * 10 + low);
  }
  return value;
}

export function readBinary(bytes: Uint8Array, at: number, length: number, signed: boolean): Exact {
  if (length <= 6) return numbers.readBinary(bytes, at, length, signed);
  return exact(numbers.readBinaryBig(bytes, at, length, signed));
}

/** Bit 0 is the high bit of the first byte. */
export function readBits(bytes: Uint8Array, at: number, first: number, count: number): number {
  let value = 0;
  for (let i = first; i < first + count; i++)
    value = value * 2 + ((bytes[at + (i >> 3)] >> (7 - (i & 7))) & 1);
  return value;
}

/** False if high digits were lost. */
export function writePacked(bytes: Uint8Array, at: number, length: number, value: Exact): boolean {
  if (typeof value === 'bigint') {
    numbers.writePacked(bytes, at, length, value, true);
    return (value < 0 ? -value : value) < powerOfTen(length * 2 - 1);
  }
  let rest = Math.abs(value);
  bytes[at + length - 1] = ((rest % 10) << 4) | (value < 0 ? 0xd : 0xc);
  rest = Math.floor(rest / 10);
  for (let i = at + length - 2; i >= at; i--) {
    const pair = rest % 100;
    bytes[i] = (Math.floor(pair / 10) << 4) | (pair % 10);
    rest = (rest - pair) / 100;
  }
  return rest === 0;
}

/** Pads with blanks or cuts, on the right. */
export function moveText(
  from: Uint8Array,
  at: number,
  length: number,
  to: Uint8Array,
  toAt: number,
  toLength: number,
): void {
  for (let i = 0; i < toLength; i++) to[toAt + i] = i < length ? from[at + i] : BLANK;
}
