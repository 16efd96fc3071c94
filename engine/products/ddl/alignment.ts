/**
 * SYNC asks that a binary or floating field start at a multiple of its size: of 4 at most, for a binary one. The
 * slack bytes that this takes become a FILLER in the description, so nothing else has to know the rule.
 */
import { notBuilt } from '../../base/errors.js';
import { dimensionsOf, type Field, isRedefining, Layout, LayoutError } from '../../base/layout.js';
import type { ElementDraft } from './drafts.js';

/** Throws a `LayoutError` for a description that breaks a rule. */
export function aligned(given: readonly ElementDraft[]): {
  elements: readonly ElementDraft[];
  layout: Layout;
} {
  for (const elements = [...given]; ;) {
    const layout = new Layout(elements);
    const field = layout.fields.find((each) => isSynchronized(each) && !isAligned(each));
    if (field === undefined) return { elements, layout };
    if (isRedefining(field) || dimensionsOf(field).some((table) => table !== field))
      throw new LayoutError(
        field.element,
        notBuilt('SYNC that needs slack bytes under OCCURS or REDEFINES').message,
      );
    // Slack bytes come before a group that starts with the field, not inside it.
    let first = field;
    while (first.parent?.children[0] === first) first = first.parent;
    const slack = boundaryOf(field) - (field.offset % boundaryOf(field));
    const filler = { level: first.element.level, name: 'FILLER', picture: `X(${slack})` };
    const typed = first.parent !== undefined && hasUsage(first.parent);
    elements.splice(elements.indexOf(first.element), 0, typed ? { ...filler, usage: 'DISPLAY' } : filler);
  }
}

function isSynchronized({ element, parent }: Field): boolean {
  return 'synchronized' in element || (parent !== undefined && isSynchronized(parent));
}

function hasUsage({ element, parent }: Field): boolean {
  return element.usage !== undefined || (parent !== undefined && hasUsage(parent));
}

function boundaryOf({ kind, length }: Field): number {
  return kind === 'float' ? length : kind === 'binary' ? Math.min(length, 4) : 1;
}

function isAligned(field: Field): boolean {
  const steps = dimensionsOf(field).map(({ length }) => length);
  return [field.offset, ...steps].every((bytes) => bytes % boundaryOf(field) === 0);
}
