/**
 * MOVE, by COBOL's rules. Text is aligned on the left, then padded with blanks or cut. A number is aligned on
 * its point, and loses the digits that do not fit at either end. A group is only bytes, whichever side it is on.
 * COBOL loses data in silence; here every loss is told.
 */
import { Decimal, powerOfTen } from '../../base/decimal.js';
import { BLANK, type CodePage } from '../../base/ebcdic.js';
import { located, notBuilt } from '../../base/errors.js';
import { counted } from '../../base/names.js';
import { type Format, isNumericFormat } from '../../base/picture.js';
import { unitsFit, writeUnits, writeValue } from '../../base/values.js';
import { CODES, fault } from './messages.js';
import { type Datum, hexLiteral } from './operands.js';
import { bytesOf, type Place } from './places.js';

/** A move that has been worked out and not yet made. */
export interface Move {
  readonly target: Place;
  readonly bytes: Uint8Array;
  /** What does not arrive: `its sign`. */
  readonly loses?: string;
}

/** Throws for a move that COBOL does not allow. It changes nothing. */
export function planMove(source: Datum, target: Place, codePage: CodePage): Move {
  const { format, name } = target;
  const bytes = bytesOf(target).slice();
  if (source.kind === 'fill' && !(source.number && isNumericFormat(format)) && format.kind !== 'bit') {
    const isExtreme = source.bytes.length === 1 && (source.bytes[0] === 0x00 || source.bytes[0] === 0xff);
    const filled = bytes.map((_, i) => source.bytes[i % source.bytes.length]);
    if (isExtreme || !isNumericFormat(format)) return { target, bytes: filled };
    return planMove({ kind: 'text', bytes: filled }, target, codePage);
  }
  if (source.kind === 'raw' && format.kind !== 'bit') {
    if (isNumericFormat(format) && source.bytes.length !== format.length)
      throw fault(
        'wrongLength',
        `${name} takes ${counted(format.length, 'byte')} in hex, not ${source.bytes.length}.`,
      );
    return alignedLeft(source.bytes, target);
  }
  if (format.kind === 'graphic')
    throw fault('invalidData', `${name} is a graphic field, and takes its value in hex.`);
  if (format.kind === 'bit') {
    const bits = codePage.decodeTrimmed(source.bytes);
    const value = source.kind === 'fill' ? bits.repeat(format.digits).slice(0, format.digits) : bits;
    located({ code: CODES.invalidData }, () => writeValue(format, bytes, 0, value, codePage));
    return { target, bytes };
  }
  if (source.kind === 'group' || format.kind === 'group') return alignedLeft(source.bytes, target);
  if (source.kind === 'number' && source.number === undefined)
    throw fault('invalidData', `The source holds ${hexLiteral(source.bytes)}, which is not a number.`);
  if (isNumericFormat(format)) return toNumeric(source, target, codePage);
  if (source.number === undefined || (source.kind === 'fullword' && format.length === 4))
    return alignedLeft(source.bytes, target);
  return numberToText(source.number, source.digits ?? 0, target, codePage);
}

export function applyMove({ target, bytes }: Move): void {
  target.bytes.set(bytes, target.at);
  target.changed?.();
}

function alignedLeft(source: Uint8Array, target: Place): Move {
  const { length } = target.format;
  const bytes = new Uint8Array(length).fill(BLANK);
  bytes.set(source.subarray(0, length));
  const cut = source.findLastIndex((byte) => byte !== BLANK) + 1 - length;
  return { target, bytes, loses: cut > 0 ? `${counted(cut, 'character')} on the right` : undefined };
}

function numberToText(number: Decimal, digits: number, target: Place, codePage: CodePage): Move {
  if (/[^XA9]/i.test(target.field?.element.picture?.replace(/\(\d+\)/g, '') ?? ''))
    throw notBuilt('MOVE of a number to an edited picture');
  if (number.scale > 0)
    throw fault(
      'invalidData',
      `Only a whole number can be moved to text, and ${target.name} is text.`,
      undefined,
      'Put the value between quotes.',
    );
  const move = alignedLeft(codePage.encode(number.toString().replace('-', '').padStart(digits, '0')), target);
  return { ...move, loses: move.loses ?? (number.units < 0n ? 'its sign' : undefined) };
}

function toNumeric(source: Datum, target: Place, codePage: CodePage): Move {
  const { format, name } = target;
  const text = codePage.decode(source.bytes).trim();
  const number = source.number ?? Decimal.parse(text);
  if (number === undefined) {
    const hint = text === '' ? `MOVE ZERO TO ${name} clears it.` : undefined;
    throw fault(
      'invalidData',
      `${name} is numeric, and ${text === '' ? 'blanks are' : `'${text}' is`} not a number.`,
      undefined,
      hint,
    );
  }
  const bytes = new Uint8Array(format.length);
  if (format.kind === 'float') {
    located({ code: CODES.invalidData }, () => writeValue(format, bytes, 0, number, codePage));
    return { target, bytes };
  }
  if (source.kind === 'fullword' && format.kind === 'binary' && format.length === 4)
    return { target, bytes: source.bytes };
  const { units, loses } = truncated(number, format);
  writeUnits(format, bytes, 0, units);
  return { target, bytes, loses };
}

function truncated(number: Decimal, format: Format): { units: bigint; loses?: string } {
  let units = number.unitsAt(format.scale);
  const lost = [];
  if (new Decimal(units, format.scale).compare(number) !== 0) lost.push('low-order digits');
  if (units < 0n && !format.signed) {
    units = -units;
    lost.push('its sign');
  }
  if (!unitsFit(format, units)) {
    units %= powerOfTen(format.digits);
    lost.push('high-order digits');
  }
  return { units, loses: lost.join(' and ') || undefined };
}
