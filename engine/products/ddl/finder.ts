/** Finds in the dictionary what a statement names, and points at the name if it is not there. */
import { located } from '../../base/errors.js';
import { listOf, suggestion } from '../../base/names.js';
import { sameValue } from '../../base/same-value.js';
import { findSchema, lookUp, SCHEMAS, SUBSCHEMAS } from '../../dictionary/dictionary.js';
import { type Schema, schemaTitle } from '../../dictionary/schema.js';
import type { Subschema } from '../../dictionary/subschema.js';
import type { Catalog } from '../../storage/catalog.js';
import { draftOf, named, namesOf, type SchemaDraft } from './drafts.js';
import { fail } from './faults.js';
import { HIGHEST_VERSION, type SchemaName, type SubschemaName } from './syntax/headers.js';
import type { Model } from './syntax/records.js';

/** In rising order. */
export function versionsOf(catalog: Catalog, name: string): number[] {
  const schemas = catalog.values(SCHEMAS).filter((schema) => schema.name === name);
  return schemas.map(({ version }) => version).sort((a, b) => a - b);
}

/** Undefined if it depends on the versions that exist, and none does. */
export function versionOf(
  catalog: Catalog,
  { name, version = 'HIGHEST', span }: SchemaName,
): number | undefined {
  if (typeof version === 'number') return version;
  const end = versionsOf(catalog, name).at(version.endsWith('HIGHEST') ? -1 : 0);
  if (end === undefined || !version.startsWith('NEXT')) return end;
  const next = version === 'NEXT HIGHEST' ? end + 1 : end - 1;
  if (next < 1 || next > HIGHEST_VERSION)
    fail(`Schema ${name} has version ${end}, so there is no ${version}.`, span);
  return next;
}

export function schemaNamed(catalog: Catalog, given: SchemaName): Schema {
  return located({ span: given.span }, () => findSchema(catalog, given.name, versionOf(catalog, given)));
}

export function subschemaNamed(catalog: Catalog, { name, schema: given, span }: SubschemaName): Subschema {
  const subschema = located({ span }, () => lookUp(catalog, SUBSCHEMAS, name));
  const { schema } = subschema;
  const version = given?.version === undefined ? schema.version : versionOf(catalog, given);
  if (given !== undefined && (given.name !== schema.name || version !== schema.version))
    fail(`Subschema ${name} belongs to ${schemaTitle(schema)}.`, span);
  return subschema;
}

/**
 * What is to be copied from another part. One that is named without its schema is looked for in the draft, and
 * then in every valid schema, which must agree on it.
 */
export function copyOf<T extends { readonly name: string }, U>(
  catalog: Catalog,
  draft: SchemaDraft,
  { name, schema, span }: Model,
  kind: 'area' | 'record' | 'set',
  partsOf: (schema: SchemaDraft) => readonly T[],
  take: (part: T) => U,
): U {
  const inDraft =
    schema === undefined ||
    (schema.name === draft.name && (schema.version ?? draft.version) === draft.version);
  const own = inDraft ? named(partsOf(draft), name) : undefined;
  if (own !== undefined) return take(own);
  const schemas = (schema === undefined ? catalog.values(SCHEMAS) : [schemaNamed(catalog, schema)]).map(
    draftOf,
  );
  const holders = schemas.filter((each) => named(partsOf(each), name));
  const copies = holders.flatMap((each) => named(partsOf(each), name) ?? []).map(take);
  if (copies.length === 0)
    fail(
      `There is no ${kind} ${name} to ${kind === 'record' ? 'take the elements from' : 'copy'}.`,
      span,
      suggestion(
        name,
        schemas.flatMap((each) => namesOf(partsOf(each))),
      ) ?? (kind === 'record' ? "Write the elements after the record's period." : undefined),
    );
  if (copies.some((other) => !sameValue(other, copies[0])))
    fail(
      `${kind[0].toUpperCase()}${kind.slice(1)} ${name} differs between ${listOf(holders.map(schemaTitle), 'and')}.`,
      span,
      'Say which is meant, with OF SCHEMA.',
    );
  return copies[0];
}
