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
  /** What WITH and WITHOUT leave out. */
  readonly hidden: ReadonlySet<Aspect>;
}

const ASPECTS = [
  'AREas',
  'RECords',
  'ELements',
  'SETs',
  'COMments',
  'HIStory',
  'USErs',
  'ATTributes',
] as const;
export type Aspect = Uppercase<(typeof ASPECTS)[number]>;
const ALL_ASPECTS = ASPECTS.map((aspect) => aspect.toUpperCase() as Aspect);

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
  let hidden = new Set<Aspect>();
  const hide = (): unknown => (hidden = new Set([...hidden, ...readAspects(reader)]));
  const show = (from: Iterable<Aspect>): void => {
    const shown = readAspects(reader);
    hidden = new Set([...from].filter((aspect) => !shown.includes(aspect)));
  };
  const unbuilt = ({ value, span }: Token): never => {
    throw notBuilt(`${verb} with ${value}`, span);
  };
  reader.clauses({
    ...(subject.entity === 'SCHEMA' ? { 'AS STORED': () => (options.stored = true) } : {}),
    AS: () => (options.form = reader.expectOneOf('SYNtax', 'COMments')),
    ...(subject.entity === 'ALL'
      ? { RECursive: () => (options.recursive = true), WHEre: unbuilt }
      : { WITh: () => show(ALL_ASPECTS), 'ALSo WITh...': () => show(hidden), 'WITHOut...': hide }),
    VERB: unbuilt,
  });
  return { subject, ...options, hidden };
}

function readAspects(reader: Reader): Aspect[] {
  const words = [...ASPECTS, 'ALL', 'NONe', 'DETails'] as const;
  const aspects: Aspect[] = [];
  do {
    const word = reader.expectOneOf(...words);
    if (word === 'DETAILS') reader.unused('the choice of DETAILS, which are always shown');
    else if (word !== 'NONE') aspects.push(...(word === 'ALL' ? ALL_ASPECTS : [word]));
  } while (words.some((word) => reader.at(word)));
  return aspects;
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
