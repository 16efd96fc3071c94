/**
 * SYNC asks that a binary or floating field start at a multiple of its size: of 4 at most, for a binary one. The
 * slack bytes that this takes become a FILLER in the description, so nothing else has to know the rule.
 */
import { dimensionsOf, type Field, Layout, LayoutError } from '../../base/layout.js';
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
    const boundary = boundaryOf(field);
    const table = dimensionsOf(field).findLast(({ length }) => length % boundary !== 0);
    if (field.offset % boundary === 0 && table !== undefined) {
      // Each occurrence ends with slack bytes, so that the next is aligned like the first.
      const { level } = table.children[table.children.length - 1].element;
      const start = elements.indexOf(table.element);
      const end = elements.findIndex((each, i) => i > start && each.level <= table.element.level);
      elements.splice(end < 0 ? elements.length : end, 0, slack(table, level, table.length, boundary));
      continue;
    }
    // Slack bytes come before a group that starts with the field, not inside it.
    let first = field;
    while (first.parent?.children[0] === first && first.element.redefines === undefined) first = first.parent;
    if (first.element.redefines !== undefined)
      throw new LayoutError(
        field.element,
        `${field.name} is SYNC, but ${first.element.redefines}, which it redefines, does not start at a multiple of ${boundary} bytes.`,
      );
    const filler = slack(first.parent, first.element.level, field.offset, boundary);
    elements.splice(elements.indexOf(first.element), 0, filler);
  }
}

/** The filler that brings a count of bytes up to a boundary. */
function slack(group: Field | undefined, level: number, bytes: number, boundary: number): ElementDraft {
  const filler = { level, name: 'FILLER', picture: `X(${boundary - (bytes % boundary)})` };
  return group !== undefined && hasUsage(group) ? { ...filler, usage: 'DISPLAY' } : filler;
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
