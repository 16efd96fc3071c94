/** The DISPLAY and PUNCH statements, which differ only in where a mainframe sends their output. */
import { notBuilt, type Span } from '../../../base/errors.js';
import type { Token } from '../../../base/scanner.js';
import {
  acceptOfSchema,
  readSchemaName,
  readSubschemaName,
  type SchemaName,
  type SubschemaName,
} from './headers.js';
import type { Reader } from './reader.js';

export type Part = 'AREA' | 'RECORD' | 'SET';

export type Subject =
  | { readonly entity: 'SCHEMA'; readonly schema: SchemaName }
  | { readonly entity: 'SUBSCHEMA'; readonly subschema: SubschemaName }
  | { readonly entity: 'ALL'; readonly of: Part | 'SCHEMA' | 'SUBSCHEMA' }
  | {
      readonly entity: Part;
      readonly name: string;
      readonly span: Span;
      readonly schema?: SchemaName;
      readonly subschema?: SubschemaName;
    };

export interface Display {
  readonly subject: Subject;
  readonly form: 'SYNTAX' | 'COMMENTS';
  /** Each statement that DISPLAY ALL lists names the form too. */
  readonly recursive: boolean;
  /** The definition that the schema's data is in, whatever has been defined since. */
  readonly stored: boolean;
}

export const PART_NAMES = { AREA: 'area', RECORD: 'record', SET: 'set' } as const;
const PLURALS = {
  SCHEMAS: 'SCHEMA',
  SUBSCHEMAS: 'SUBSCHEMA',
  AREAS: 'AREA',
  RECORDS: 'RECORD',
  SETS: 'SET',
} as const;

export function readDisplay(reader: Reader, verb: string): Display {
  const subject = readSubject(reader);
  const options = { form: 'SYNTAX' as Display['form'], recursive: false, stored: false };
  const selection = (token: Token): void => {
    if (token.value !== 'WITH' || !reader.accept('ALL'))
      throw notBuilt(`${verb} of chosen parts`, token.span);
  };
  reader.clauses({
    ...(subject.entity === 'SCHEMA' ? { 'AS STORED': () => (options.stored = true) } : {}),
    AS: () => (options.form = reader.expectOneOf('SYNtax', 'COMments')),
    ...(subject.entity === 'ALL' ? { RECursive: () => (options.recursive = true), WHEre: selection } : {}),
    WITH: selection,
    WITHOUT: selection,
    ALSO: selection,
  });
  return { subject, ...options };
}

function readSubject(reader: Reader): Subject {
  const entity = reader.expectOneOf('SCHema', 'SUBschema', 'AREa', 'RECord', 'SET', 'ALL');
  if (entity === 'SCHEMA') return { entity, schema: readSchemaName(reader) };
  if (entity === 'SUBSCHEMA') return { entity, subschema: readSubschemaName(reader) };
  if (entity === 'ALL')
    return { entity, of: PLURALS[reader.expectOneOf('SCHemas', 'SUBschemas', 'AREas', 'RECords', 'SETs')] };
  reader.skipNoise('NAMe', 'IS');
  const part = { entity, name: reader.name(PART_NAMES[entity]), span: reader.previous.span };
  if (reader.accept('OF', 'SUBschema')) return { ...part, subschema: readSubschemaName(reader) };
  return { ...part, schema: acceptOfSchema(reader) };
}
