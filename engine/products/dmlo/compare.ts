/** The condition of IFC. Two numbers compare by value, and anything else as EBCDIC bytes, padded with blanks. */
import { compareBytes } from '../../base/bytes.js';
import { BLANK, type CodePage } from '../../base/ebcdic.js';
import type { Datum } from './operands.js';
import type { Relation } from './syntax.js';

const WILDCARDS: Readonly<Record<string, RegExp | undefined>> = { '@': /\p{L}/u, '#': /\d/, '*': /./s };

export function holds(left: Datum, relation: Relation, right: Datum, codePage: CodePage): boolean {
  const [a, b] = [asText(left, codePage), asText(right, codePage)];
  if (relation === 'CONTAINS') return codePage.decode(a).includes(codePage.decodeTrimmed(b) || ' ');
  if (relation === 'MATCHES') {
    const [text, mask] = [codePage.decode(a), codePage.decode(b)];
    return Array.from(mask.slice(0, text.length)).every(
      (wanted, i) => WILDCARDS[wanted]?.test(text[i]) ?? wanted === text[i],
    );
  }
  const length = Math.max(a.length, b.length);
  const stretched = ({ kind }: Datum, bytes: Uint8Array): Uint8Array =>
    Uint8Array.from({ length }, (_, i) =>
      kind === 'fill' ? bytes[i % bytes.length] : (bytes.at(i) ?? BLANK),
    );
  let order: number;
  if (left.number && right.number) order = left.number.compare(right.number);
  else if (left.kind === 'raw' || right.kind === 'raw')
    order = compareBytes(stretched(left, left.bytes), 0, stretched(right, right.bytes), 0, length);
  else order = compareBytes(stretched(left, a), 0, stretched(right, b), 0, length);
  return relation.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
}

function asText({ kind, bytes, number, digits = 0 }: Datum, codePage: CodePage): Uint8Array {
  if (kind !== 'number' || number === undefined) return bytes;
  return codePage.encode(number.toString().replace(/\D/g, '').padStart(digits, '0'));
}
