/** From the bytes of a field to a cell that loads as the same bytes. Where no plain value would, the cell is hex. */
import { compareBytes, toHex } from '../../../base/bytes.js';
import { EXACT_DOUBLE_DIGITS, formatUnits } from '../../../base/decimal.js';
import { BLANK, type CodePage, isPrintable } from '../../../base/ebcdic.js';
import type { Field } from '../../../base/layout.js';
import { readFloat, readPacked, readZoned, writeFloat } from '../../../base/numbers.js';
import { isDecimalFormat } from '../../../base/picture.js';
import { readUnits, readValue, unitsFit } from '../../../base/values.js';
import type { OutputColumn } from '../table.js';
import { codesWithZeros } from './slots.js';

export type Printer = (bytes: Uint8Array, at: number) => string;

export function hexCell(bytes: Uint8Array, at = 0, length = bytes.length): string {
  return `X'${toHex(bytes, at, length)}'`;
}

export function columnFor(name: string, field?: Field): OutputColumn {
  if (field === undefined || !isDecimalFormat(field))
    return { name, type: field?.kind === 'float' ? 'float' : 'text', digits: 0, scale: 0 };
  const digits = field.kind === 'binary' ? Math.ceil(field.length * Math.log10(256)) : field.digits;
  const scale = Math.max(field.scale, 0);
  return { name, type: 'decimal', digits: Math.max(digits + scale - field.scale, scale), scale };
}

/** With `exact`, a number whose sign is not the one that a load would write is hex too. */
export function printerFor(field: Field, codePage: CodePage, exact: boolean): Printer {
  const plain = plainPrinter(field, codePage, exact);
  return (bytes, at) => plain(bytes, at) ?? hexCell(bytes, at, field.length);
}

type PlainPrinter = (bytes: Uint8Array, at: number) => string | undefined;

function plainPrinter(field: Field, codePage: CodePage, exact: boolean): PlainPrinter {
  if (isDecimalFormat(field)) return decimalPrinter(field, exact);
  if (field.kind === 'float') return floatPrinter(field, exact);
  if (field.kind === 'graphic') return () => undefined;
  if (field.kind === 'bit') return (bytes, at) => String(readValue(field, bytes, at, codePage));
  const codes = codesWithZeros(field);
  const plainGroup = (group: Field): boolean =>
    group.children.every((part) => part.kind === 'text' || (part.kind === 'group' && plainGroup(part)));
  const textual = plainGroup(field);
  const zoned = field.children.every(({ kind }) => kind === 'zoned' || kind === 'text');
  return (bytes, at) => {
    let length = field.length;
    while (length > 0 && bytes[at + length - 1] === BLANK) length--;
    for (let i = 0; i < length; i++) if (!isPrintable(bytes[at + i])) return undefined;
    const text = codePage.decode(bytes, at, length);
    if (!textual) return zoned && length === field.length && /^\d+$/.test(text) ? text : undefined;
    return text.endsWith('\u00a0') || codes.has(text) ? undefined : text;
  };
}

function decimalPrinter(field: Field, exact: boolean): PlainPrinter {
  const { kind, length, scale, signed, digits } = field;
  const small = kind !== 'binary' && digits < EXACT_DOUBLE_DIGITS;
  const read = kind === 'zoned' ? readZoned : readPacked;
  const limit = 10 ** digits;
  return (bytes, at) => {
    const units = small ? read(bytes, at, length) : readUnits(field, bytes, at);
    if (units === undefined) return undefined;
    if (
      !(typeof units === 'number'
        ? Math.abs(units) < limit && (signed || units >= 0)
        : unitsFit(field, units))
    )
      return undefined;
    const last = bytes[at + length - 1];
    const sign = kind === 'zoned' ? last >> 4 : last & 0xf;
    if (exact && kind !== 'binary' && sign !== (!signed ? 0xf : units < 0 ? 0xd : 0xc)) return undefined;
    return scale >= 0 ? formatUnits(units, scale) : String(BigInt(units) * 10n ** BigInt(-scale));
  };
}

/** The fewest digits that are stored as the same bytes. */
function floatPrinter({ length }: Field, exact: boolean): PlainPrinter {
  const again = new Uint8Array(length);
  return (bytes, at) => {
    const value = readFloat(bytes, at, length);
    for (let digits = length === 4 ? 6 : 15; digits <= 17; digits++) {
      const short = Number(value.toPrecision(digits));
      if (writeFloat(again, 0, length, short) && compareBytes(again, 0, bytes, at, length) === 0)
        return String(short);
    }
    return exact ? undefined : String(value);
  };
}
