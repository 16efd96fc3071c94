/**
 * Work fields. A number is packed, in 8 bytes, or in 16 if it has decimals or more than 15 digits. Fields lie
 * in Culprit's order (type 0 before type 1, text before numbers, short numbers before long, then by name),
 * because a text field with no occurrences, `NAME.0`, takes no room and is a view of whatever follows it.
 */
import { compareBytes, fromHex } from '../../../base/bytes.js';
import { Decimal, EXACT_DOUBLE_DIGITS } from '../../../base/decimal.js';
import { type CodePage, EBCDIC } from '../../../base/ebcdic.js';
import { located } from '../../../base/errors.js';
import { counted } from '../../../base/names.js';
import type { Literal, WorkField } from '../deck/syntax.js';
import { fault, type Faults } from '../faults.js';
import { exact, moveText, writePacked } from '../run/exact.js';
import type { Field, Shape } from './fields.js';

/** The bytes of a text or hexadecimal literal. */
export function literalBytes({ kind, text, span }: Literal, codePage: CodePage): Uint8Array {
  return (kind === 'hex' ? fromHex(text) : undefined) ?? located({ span }, () => codePage.encode(text));
}

interface Draft {
  readonly card: WorkField;
  readonly shape: Shape;
  /** Every occurrence, with its initial value. */
  readonly image: Uint8Array;
}

function draft(card: WorkField, codePage: CodePage): Draft {
  const { name, count = 1, decimals, span } = card;
  const zero: Literal = { kind: 'number', value: new Decimal(0), text: '0', span };
  const initial = card.initial.length > 0 ? card.initial : [zero];
  const [first] = initial;
  if (initial.length > Math.max(count, 1))
    fault(
      `${name} has ${counted(count, 'occurrence')}, and more values than that.`,
      initial[Math.max(count, 1)].span,
    );
  let shape: Shape;
  if (first.kind === 'number') {
    if (count === 0) fault('Only a text field can have no occurrences.', span);
    const long =
      decimals !== undefined || first.text.includes('.') || first.value.digits > EXACT_DOUBLE_DIGITS;
    shape = { type: 'packed', length: long ? 16 : 8, scale: decimals ?? first.value.scale };
  } else {
    if (decimals !== undefined) fault(`${name} is text, so it has no DP=.`, span);
    shape = { type: 'text', length: literalBytes(first, codePage).length, scale: 0 };
  }
  const { length, scale } = shape;
  const image = new Uint8Array(count * length);
  for (let i = 0; i < count; i++) {
    const value = initial[Math.min(i, initial.length - 1)];
    if ((value.kind === 'number') !== (first.kind === 'number'))
      fault(`The values of ${name} must be all numbers or all text.`, value.span);
    if (value.kind !== 'number') {
      const bytes = literalBytes(value, codePage);
      moveText(bytes, 0, bytes.length, image, i * length, length);
    } else if (
      value.value.scale > scale ||
      !writePacked(image, i * length, length, exact(value.value.unitsAt(scale)))
    )
      fault(
        `${value.text} does not fit ${name}, which has ${length * 2 - 1} digits and DP=${scale}.`,
        value.span,
      );
  }
  return { card, shape, image };
}

function storageOrder(a: Draft, b: Draft): number {
  const rank = ({ card, shape }: Draft): number =>
    (card.renewed ? 100 : 0) + (shape.type === 'text' ? 0 : shape.length);
  const name = ({ card }: Draft): Uint8Array => EBCDIC.encodePadded(card.name, 32);
  return rank(a) - rank(b) || compareBytes(name(a), 0, name(b), 0, 32);
}

export class WorkStorage {
  readonly fields: Field[] = [];
  readonly #bytes: Uint8Array;
  /** The type 1 fields, which end the storage, as they are at the start. */
  readonly #renewed: Uint8Array;

  /** The names of faulty fields go into `spoiled`. */
  constructor(cards: readonly WorkField[], codePage: CodePage, faults: Faults, spoiled: Set<string>) {
    const drafts = faults.each(cards, (card) => draft(card, codePage)).sort(storageOrder);
    for (const card of cards) if (!drafts.some((each) => each.card === card)) spoiled.add(card.name);
    const bytes = (this.#bytes = new Uint8Array(drafts.reduce((sum, { image }) => sum + image.length, 0)));
    let offset = 0;
    let kept = 0;
    for (const { card, shape, image } of drafts) {
      const { name, span } = card;
      const count = card.count === 0 ? Math.floor((bytes.length - offset) / shape.length) : card.count;
      if (count === 0)
        faults.error({ message: `No work field follows ${name}.0, so it redefines nothing.`, span });
      const repeats = count === undefined ? undefined : { stride: shape.length, count };
      this.fields.push({ ...shape, name, origin: 'work', bytes, offset, repeats, span });
      bytes.set(image, offset);
      offset += image.length;
      if (!card.renewed) kept = offset;
    }
    this.#renewed = bytes.slice(kept);
  }

  /** At the start of the output phase. */
  renew(): void {
    this.#bytes.set(this.#renewed, this.#bytes.length - this.#renewed.length);
  }
}
