/** Edit cards to the JavaScript that prints them: one string for each card, joined into one for each line. */
import { MAX_DIGITS } from '../../../base/decimal.js';
import { located } from '../../../base/errors.js';
import type { EditCard } from '../deck/syntax.js';
import { fault } from '../faults.js';
import { tenTo } from '../run/exact.js';
import { type Editor, formatEditor, maskEditor } from './editing.js';
import {
  type Context,
  describe,
  type Emitter,
  type NumberValue,
  type TextValue,
  type Value,
} from './emitter.js';
import type { Cell, Line } from './layout.js';

/** Formats whose digits are no quantity, and get no automatic total. */
export const UNTOTALLED = ['FD', 'FS', 'FM'];

export function cellOf(
  emitter: Emitter,
  card: EditCard,
  value: Value,
  headings: readonly string[] = [],
): Cell {
  if (value.type === 'text')
    return { card, headings, numeric: false, signed: false, ...textCell(emitter, card, value) };
  const editor = numberEditor(emitter, card, value);
  const { width, signed } = editor;
  const source = emitter.call(watched(editor, card, emitter.context), value.units);
  return { card, headings, numeric: true, signed, width, source };
}

/** The edit, with a note on the greatest value that has lost digits. A mainframe says nothing. */
function watched({ edit, digits }: Editor, card: EditCard, { notes }: Context): Editor['edit'] {
  let limit = tenTo(digits);
  return (units) => {
    if (units >= limit || -units >= limit) {
      const needed = String(units < 0 ? -units : units).length;
      limit = tenTo(needed);
      notes.set(card, lostDigits(card, digits, needed));
    }
    return edit(units);
  };
}

function lostDigits({ type, value, format, span }: EditCard, digits: number, needed: number): string {
  const what = `${describe(value)}${type === 'total' ? ', on a total line,' : ''}`;
  let remedy = `SZ=${needed} prints them all.`;
  if (UNTOTALLED.includes(format?.text ?? '')) remedy = 'A mask (FM) with more positions prints them all.';
  if (needed > MAX_DIGITS) remedy = `No format prints more than ${MAX_DIGITS}.`;
  return `Card ${span.line}: ${what} has up to ${needed} digits and room for ${digits}, so high digits are not printed. ${remedy}`;
}

function textCell(
  emitter: Emitter,
  card: EditCard,
  { bytes, at, length }: TextValue,
): Pick<Cell, 'source' | 'width'> {
  const { size: width = length, format, decimals } = card;
  const reversed = format?.text === 'FR';
  if (decimals !== undefined || (format !== undefined && !reversed)) {
    const hint = 'A REC card with type 2 after its size reads digits as a number.';
    fault(
      `${describe(card.value)} is text, and ${format?.text ?? 'DP='} is for numbers.`,
      format?.span,
      hint,
    );
  }
  const { code, context } = emitter;
  const text = `${code.constant(context.codePage)}.decode(${bytes}, ${at}, ${Math.min(width, length)})`;
  const padded = width > length ? `${text}.padEnd(${width})` : text;
  return { width, source: reversed ? `[...${padded}].reverse().join('')` : padded };
}

function numberEditor({ context }: Emitter, card: EditCard, { digits, scale }: NumberValue): Editor {
  const { format, size, decimals, mask } = card;
  const code = format?.text ?? '';
  const { profile } = context;
  if (code === 'FR') fault(`${describe(card.value)} is a number, and FR is for text.`, format?.span);
  if ((size ?? 0) > 31) fault('A number prints at most 31 digits.');
  if (!UNTOTALLED.includes(code))
    return formatEditor(code.slice(1), size ?? digits, decimals ?? scale, profile);
  if (decimals !== undefined || (size !== undefined && (code !== 'FS' || size !== 9)))
    fault(`${code} sets the size and the point itself, so it takes no SZ= or DP=.`, format?.span);
  if (mask !== undefined) return located({ span: mask.span }, () => maskEditor(mask.text));
  if (code === 'FD') return maskEditor('99/99/99');
  return maskEditor((profile.ssnStyle ?? profile.dateStyle) === 'C' ? '999-999-999' : '999-99-9999');
}

/** The source of a whole line. A field that starts on its neighbour's sign wins, unless it is a header's literal. */
export function lineSource({ code }: Emitter, { type, cells }: Line): string {
  const parts: string[] = [];
  let end = 0;
  for (const { source, start, width, card } of cells) {
    const yields = start < end && type === 'header' && card.value.kind !== 'reference';
    if (start > end) parts.push(code.constant(' '.repeat(start - end)));
    else if (start < end && !yields) parts.push(`(${parts.pop() ?? "''"}).slice(0, -1)`);
    parts.push(yields ? `(${source}).slice(1)` : source);
    end = start + width;
  }
  return parts.join(' + ');
}
