/**
 * Cells that give bytes. `X'4040'` is just those bytes. `12.5 X'125F'` is a number with the bytes that spelled it, for
 * a sign or a fraction that a load would write otherwise. Where the field has changed since, the number alone counts.
 */
import { fromHex, toHex } from '../../../base/bytes.js';

const HEX_CELL = /^(?:(-?[\d.]+(?:e[+-]\d+)?) )?X'((?:[\dA-F]{2})+)'$/i;

export interface HexCell {
  readonly bytes: Uint8Array;
  readonly number: string | undefined;
}

export function hexCell(bytes: Uint8Array, at = 0, length = bytes.length): string {
  return `X'${toHex(bytes, at, length)}'`;
}

export function readHexCell(text: string): HexCell | undefined {
  const match = text.endsWith("'") ? HEX_CELL.exec(text) : null;
  const bytes = match === null ? undefined : fromHex(match[2]);
  return bytes && { bytes, number: match?.[1] };
}

/** Of a cell in a column of numbers. */
export function hasHex(cell: string): boolean {
  return cell.endsWith("'");
}

/** The bytes of a cell that has nothing else. */
export function bytesIn(text: string): Uint8Array | undefined {
  const hex = readHexCell(text);
  return hex?.number === undefined ? hex?.bytes : undefined;
}
