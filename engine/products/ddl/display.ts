/** DISPLAY and PUNCH: of a schema or subschema, of one of their parts, or of the names of all of a kind. */
import { listOf, suggestion } from '../../base/names.js';
import type { Report } from '../../base/results.js';
import { SCHEMAS, storedSchema, SUBSCHEMAS } from '../../dictionary/dictionary.js';
import { type Schema, schemaTitle } from '../../dictionary/schema.js';
import type { Subschema } from '../../dictionary/subschema.js';
import type { Catalog } from '../../storage/catalog.js';
import { named, namesOf } from './drafts.js';
import { fail } from './faults.js';
import { schemaNamed, subschemaNamed } from './finder.js';
import { partNamed } from './parts.js';
import { punchParts, punchSchema, punchSubschema } from './punch.js';
import { type Aspect, type Display, type Part, PART_NAMES, type Subject } from './syntax/displays.js';

type Definition = Schema | Subschema;

/** Remarks are kept as they were written, and so are known by their first words. */
const REMARKS: Partial<Record<Aspect, RegExp>> = {
  COMMENTS: /^COM/,
  HISTORY: /^(?:PRE|REV)/,
  USERS: /^(?:INC\w* )?USER? /,
  ATTRIBUTES: /^INC\w* (?!USER? )/,
};

/** `current` is the definition that the deck is working on, to which a part belongs unless it says otherwise. */
export function display(catalog: Catalog, request: Display, current: Definition | undefined): Report {
  const [title, lines] = linesOf(catalog, request, current);
  const page = request.form === 'COMMENTS' && !request.recursive ? lines.map(commented) : lines;
  return { kind: 'report', title, pages: [page] };
}

export function commented(line: string): string {
  return `*+ ${line}`.trimEnd();
}

function linesOf(
  catalog: Catalog,
  { subject, form, recursive, stored, hidden }: Display,
  current: Definition | undefined,
): [string, string[]] {
  if (subject.entity === 'ALL') {
    const what = `${subject.of.toLowerCase()}s`;
    const lines = listed(catalog, subject.of, current).map(
      (name) => `DISPLAY ${name}${recursive ? ` AS ${form}` : ''}.`,
    );
    return [`All ${what}`, lines.length > 0 ? lines : [commented(`There are no ${what}.`)]];
  }
  if (subject.entity === 'SUBSCHEMA') {
    const subschema = subschemaNamed(catalog, subject.subschema);
    return [titleOf(subschema), punchSubschema(trimmed(subschema, hidden))];
  }
  if (subject.entity === 'SCHEMA') {
    const defined = schemaNamed(catalog, subject.schema);
    const schema = stored
      ? (storedSchema(catalog, defined.name, subject.schema.version && defined.version) ??
        fail(`Nothing has been stored under schema ${schemaTitle(defined)}.`, subject.schema.span))
      : defined;
    return [titleOf(schema), punchSchema(trimmed(schema, hidden))];
  }
  const { entity, name, span } = subject;
  const holder = holderOf(catalog, subject, current);
  const parts = punchParts(trimmed(holder, new Set(hidden.has('ELEMENTS') ? ['ELEMENTS'] : [])), entity);
  const { lines } = partNamed(titleOf(holder), PART_NAMES[entity], parts, name, span);
  return [`${titleOf(holder)}: ${PART_NAMES[entity]} ${name}`, lines];
}

/** The definition without what the statement leaves out. It is fit only to be punched. */
function trimmed<T extends Definition>(definition: T, hidden: ReadonlySet<Aspect>): T {
  const { areas, records, sets, remarks } = definition;
  const bare = { elements: 'schema' in definition ? undefined : [] };
  return {
    ...definition,
    remarks: remarks?.filter((remark) => ![...hidden].some((aspect) => REMARKS[aspect]?.test(remark))),
    areas: hidden.has('AREAS') ? [] : areas,
    records: hidden.has('RECORDS')
      ? []
      : records.map((record) => (hidden.has('ELEMENTS') ? { ...record, ...bare } : record)),
    sets: hidden.has('SETS') ? [] : sets,
  };
}

function titleOf(definition: Definition): string {
  return 'schema' in definition ? `Subschema ${definition.name}` : `Schema ${schemaTitle(definition)}`;
}

function partsOf(definition: Definition, part: Part): readonly { readonly name: string }[] {
  return definition[`${PART_NAMES[part]}s`];
}

function listed(
  catalog: Catalog,
  entity: Part | 'SCHEMA' | 'SUBSCHEMA',
  current: Definition | undefined,
): string[] {
  const reference = (each: Definition): string =>
    'schema' in each ? `SUBSCHEMA ${each.name}` : `SCHEMA ${each.name} VERSION ${each.version}`;
  if (entity === 'SCHEMA') return catalog.values(SCHEMAS).map(reference);
  if (entity === 'SUBSCHEMA')
    return catalog.values(SUBSCHEMAS).map((each) => `${reference(each)} OF ${reference(each.schema)}`);
  return (current ? [current] : catalog.values(SCHEMAS)).flatMap((holder) =>
    partsOf(holder, entity).map(({ name }) => `${entity} ${name} OF ${reference(holder)}`),
  );
}

/** With nothing named and nothing current, the one schema that has such a part. */
function holderOf(
  catalog: Catalog,
  { entity, name, span, schema, subschema }: Extract<Subject, { entity: Part }>,
  current: Definition | undefined,
): Definition {
  if (subschema !== undefined) return subschemaNamed(catalog, subschema);
  if (schema !== undefined) return schemaNamed(catalog, schema);
  if (current !== undefined) return current;
  const all = catalog.values(SCHEMAS);
  const holders = all.filter((each) => named(partsOf(each, entity), name));
  if (holders.length > 1)
    fail(
      `${name} is in ${listOf(holders.map(schemaTitle), 'and')}.`,
      span,
      'Say which is meant, with OF SCHEMA.',
    );
  const names = all.flatMap((each) => namesOf(partsOf(each, entity)));
  return (
    holders.at(0) ?? fail(`No valid schema has ${PART_NAMES[entity]} ${name}.`, span, suggestion(name, names))
  );
}
