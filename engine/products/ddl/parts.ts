/** ADD, MODIFY and DELETE of the areas, records and sets of the current schema or subschema. */
import type { Span } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { schemaTitle } from '../../dictionary/schema.js';
import type { Catalog } from '../../storage/catalog.js';
import {
  type Current,
  including,
  named,
  namesOf,
  type SchemaDraft,
  type SubschemaDraft,
  without,
} from './drafts.js';
import { changedArea, changedRecord, changedSet, changedView, withoutRecord } from './edits.js';
import { fail } from './faults.js';
import { copyOf } from './finder.js';
import type { Statement } from './syntax/deck.js';
import { PART_NAMES } from './syntax/displays.js';
import type { Model } from './syntax/records.js';

type Named = Readonly<Record<'name', string>>;

export function titleOf({ kind, draft }: Current): string {
  return kind === 'schema' ? `Schema ${schemaTitle(draft)}` : `Subschema ${draft.name}`;
}

export function partNamed<T extends Named>(
  title: string,
  kind: string,
  parts: readonly T[],
  name: string,
  span: Span,
): T {
  return (
    named(parts, name) ?? fail(`${title} has no ${kind} ${name}.`, span, suggestion(name, namesOf(parts)))
  );
}

export function withPart(
  catalog: Catalog,
  current: Current,
  { verb, change, span }: Extract<Statement, { kind: 'part' }>,
): Current {
  const { kind, clauses } = change;
  const old = <T extends Named>(parts: readonly T[]): T | undefined =>
    verb === 'MODIFY'
      ? partNamed(titleOf(current), kind.replace(' view', ''), parts, clauses.name, span)
      : undefined;
  if (current.kind === 'subschema') {
    const { areas, records, sets } = current.draft;
    const changed = (part: Partial<SubschemaDraft>): Current => ({
      ...current,
      draft: { ...current.draft, ...part },
      installed: false,
    });
    if (kind === 'area view') return changed({ areas: including(areas, changedView(old(areas), clauses)) });
    if (kind === 'set view') return changed({ sets: including(sets, changedView(old(sets), clauses)) });
    if (kind === 'record view')
      return changed({ records: including(records, changedView(old(records), clauses)) });
  } else {
    const { draft } = current;
    const changed = (part: Partial<SchemaDraft>): Current => ({
      ...current,
      draft: { ...draft, ...part },
      installed: false,
    });
    const base = <T extends Named>(
      what: 'area' | 'record' | 'set',
      partsOf: (schema: SchemaDraft) => readonly T[],
      model: Model | undefined,
    ): T | undefined => {
      const own = old(partsOf(draft));
      return model ? copyOf(catalog, draft, model, what, partsOf, (part) => part) : own;
    };
    if (kind === 'area') {
      const area = changedArea(
        base(kind, ({ areas }) => areas, clauses.sameAs),
        clauses,
      );
      return changed({ areas: including(draft.areas, area) });
    }
    if (kind === 'set') {
      const set = changedSet(
        base(kind, ({ sets }) => sets, clauses.sameAs),
        clauses,
        span,
      );
      return changed({ sets: including(draft.sets, set) });
    }
    if (kind === 'record') {
      const recordsOf = ({ records }: SchemaDraft): SchemaDraft['records'] => records;
      const { shares, sameAs } = clauses;
      const model = base(kind, recordsOf, sameAs);
      // An id belongs to one record, so a copy does not bring it along.
      const record = changedRecord(model && { ...model, id: old(draft.records)?.id }, clauses, span);
      const elements = shares
        ? copyOf(catalog, draft, shares, kind, recordsOf, (each) => each.elements)
        : record.elements;
      return changed({ records: including(draft.records, { ...record, elements }) });
    }
  }
  throw new Error(`The parser let through a statement (${kind}) that a ${current.kind} cannot take.`);
}

export function withoutPart(
  current: Current,
  { part, name }: Extract<Statement, { kind: 'delete part' }>,
): Current {
  const list = `${PART_NAMES[part]}s` as const;
  const parts: readonly Named[] = current.draft[list];
  const rest = { [list]: without(parts, name) };
  if (current.kind === 'subschema')
    return { ...current, draft: { ...current.draft, ...rest }, installed: false };
  const draft = part === 'RECORD' ? withoutRecord(current.draft, name) : { ...current.draft, ...rest };
  return { ...current, draft, installed: false };
}
