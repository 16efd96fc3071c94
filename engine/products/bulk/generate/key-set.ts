/**
 * The values of a unique key that are taken. It keeps a fingerprint of each and not the value, so it may, very
 * rarely, call a free value taken. That costs only another draw.
 */
import type { KeyShape } from '../../../dbms/keys.js';

export class KeySet {
  readonly #prints: Int32Array;
  #slot = 0;
  #print = 0;

  constructor(most: number) {
    this.#prints = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 2)));
  }

  /** Whether the key of this data is free under an owner. */
  isFree({ parts }: KeyShape, data: Uint8Array, owner: number): boolean {
    let [a, b] = [Math.imul(owner + 1, 0x9e3779b1), Math.imul(owner + 1, 0x27d4eb2f)];
    for (const { field } of parts) {
      const last = field.offset + field.length - 1;
      // Signed numbers compare by value, so two signs for plus must not make two keys.
      const mask = !field.signed
        ? 0xff
        : field.kind === 'zoned'
          ? 0x0f
          : field.kind === 'packed'
            ? 0xf0
            : 0xff;
      for (let i = field.offset; i <= last; i++) {
        const byte = i === last ? data[i] & mask : data[i];
        a = Math.imul(a ^ byte, 0x01000193);
        b = Math.imul(b ^ (b >>> 15) ^ byte, 0x85ebca6b);
      }
    }
    const prints = this.#prints;
    this.#print = b || 1;
    for (let slot = a ^ (a >>> 15); ; slot++) {
      this.#slot = slot & (prints.length - 1);
      if (prints[this.#slot] === 0) return true;
      if (prints[this.#slot] === this.#print) return false;
    }
  }

  /** Takes the value that was last found free. */
  take(): void {
    this.#prints[this.#slot] = this.#print;
  }
}
