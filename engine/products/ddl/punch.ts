/** Writes a definition out as DDL that compiles to the same definition again. Every default is spelled out. */

import type {
  Location,
  Member,
  Owner,
  RecordType,
  Schema,
  SetMode,
  SetType,
  SortKey,
  Within,
} from '../../dictionary/schema.js';
import type { Subschema } from '../../dictionary/subschema.js';
import type { ElementDraft } from './drafts.js';

/** What is undefined or false is left out. */
type Clause = string | undefined | false;

const INDENT = '    ';
const CLAUSE_COLUMN = 40;

export function punchSchema(schema: Schema): string[] {
  const { name, version, areas, records, sets } = schema;
  return [
    ...statement(`ADD SCHEMA NAME IS ${name} VERSION IS ${version}`, documentation(schema)),
    '',
    ...areas.flatMap((area) =>
      statement(`ADD AREA NAME IS ${area.name}`, [given('ESTIMATED PAGES ARE', area.estimatedPages)]),
    ),
    ...records.flatMap((record) => ['', ...punchRecord(record)]),
    ...sets.flatMap((set) => ['', ...punchSet(set)]),
    '',
    'VALIDATE.',
  ];
}

export function punchSubschema(subschema: Subschema): string[] {
  const { name, schema, areas, records, sets } = subschema;
  const forbid = (what: string): string => `${what} IS NOT ALLOWED`;
  return [
    ...statement(
      `ADD SUBSCHEMA NAME IS ${name} OF SCHEMA ${schema.name} VERSION IS ${schema.version}`,
      documentation(subschema),
    ),
    ...areas.flatMap((area) =>
      statement(`ADD AREA NAME IS ${area.name}`, [
        given('DEFAULT USAGE IS', area.defaultMode),
        ...area.forbidden.map(forbid),
      ]),
    ),
    ...records.flatMap(({ name: record, elements, forbidden }) =>
      statement(`ADD RECORD NAME IS ${record}`, [
        ...(elements ? ['ELEMENTS ARE', ...indented(elements)] : []),
        ...forbidden.map(forbid),
      ]),
    ),
    ...sets.flatMap((set) => statement(`ADD SET NAME IS ${set.name}`, set.forbidden.map(forbid))),
    'GENERATE.',
  ];
}

function statement(start: string, clauses: readonly Clause[]): string[] {
  const lines = [start, ...indented(clauses)];
  return [...lines.slice(0, -1), `${lines[lines.length - 1]}.`];
}

function indented(clauses: readonly Clause[]): string[] {
  return clauses.flatMap((clause) => (clause ? [INDENT + clause] : []));
}

function given(words: string, value: string | number | undefined): string | undefined {
  return value === undefined ? undefined : `${words} ${value}`;
}

function documentation({ description, remarks = [] }: Schema | Subschema): Clause[] {
  const lines = description
    ?.split('\n')
    .map((line, i) => `${i === 0 ? 'DESCRIPTION IS' : `${INDENT}-`} '${line.replaceAll("'", "''")}'`);
  return [...(lines ?? []), ...remarks];
}

function punchRecord(record: RecordType): string[] {
  const { name, id, location, within, minimumRoot, minimumFragment, compression, decompression } = record;
  const length = (value: number | string | undefined): string | undefined =>
    typeof value === 'number' ? `${value} CHARACTERS` : value;
  const open: number[] = [];
  const entries = record.elements.map((element) => {
    while (open.length > 0 && open[open.length - 1] >= element.level) open.pop();
    return punchElement(element, open.push(element.level));
  });
  return [
    ...statement(`ADD RECORD NAME IS ${name}`, [
      `RECORD ID IS ${id}`,
      ...locationClause(location),
      withinClause(within),
      given('MINIMUM ROOT LENGTH IS', length(minimumRoot)),
      given('MINIMUM FRAGMENT LENGTH IS', length(minimumFragment)),
      ...(compression ? [`CALL ${compression} BEFORE STORE`, `CALL ${compression} BEFORE MODIFY`] : []),
      decompression && `CALL ${decompression} AFTER GET`,
    ]),
    ...entries.flat(),
  ];
}

function locationClause(location: Location): Clause[] {
  if (location.mode === 'DIRECT') return ['LOCATION MODE IS DIRECT'];
  if (location.mode === 'CALC')
    return [
      `LOCATION MODE IS CALC USING ( ${location.key.join(' ')} )`,
      `${INDENT}DUPLICATES ARE ${location.duplicates}`,
    ];
  const { set, displacement } = location;
  const distance =
    typeof displacement === 'object' ? `USING ${displacement.symbol}` : `${displacement ?? 0} PAGES`;
  return [
    `LOCATION MODE IS VIA ${set} SET`,
    displacement !== undefined && `${INDENT}DISPLACEMENT ${distance}`,
  ];
}

function withinClause({ area, part }: Within): string {
  if (part === undefined) return `WITHIN AREA ${area}`;
  if ('symbol' in part) return `WITHIN AREA ${area} SUBAREA ${part.symbol}`;
  const { offset, size } = part;
  return `WITHIN AREA ${area} OFFSET ${offset.count} ${offset.unit} FOR ${size.count} ${size.unit}`;
}

function punchElement(element: ElementDraft, depth: number): string[] {
  const { level, name, redefines, picture, usage, occurs, dependingOn, values } = element;
  const start = `${'  '.repeat(depth)}${String(level).padStart(2, '0')} ${name}`;
  const [first, ...more] = [
    given('REDEFINES', redefines),
    [given('PIC', picture), usage, element.synchronized && 'SYNC'].filter(Boolean).join(' '),
    occurs !== undefined && `OCCURS ${dependingOn ? '0 TO ' : ''}${occurs} TIMES`,
    given('DEPENDING ON', dependingOn),
    ...(values ?? []).map(({ from, thru }) => `VALUE ${from}${thru === undefined ? '' : ` THRU ${thru}`}`),
  ].flatMap((clause) => (clause ? [clause] : []));
  if (first === undefined) return [`${start}.`];
  return statement(
    `${start.padEnd(CLAUSE_COLUMN - 1)} ${first}`,
    more.map((clause) => ' '.repeat(CLAUSE_COLUMN - INDENT.length) + clause),
  );
}

function punchSet({ name, order, mode, owner, members }: SetType): string[] {
  return statement(`ADD SET NAME IS ${name}`, [
    `ORDER IS ${order}`,
    `MODE IS ${modeClause(mode)}`,
    ...ownerClause(owner),
    ...members.flatMap((member) => memberClause(member, mode)),
  ]);
}

function modeClause(mode: SetMode): string {
  if (mode.kind === 'CHAIN') return mode.linkedToPrior ? 'CHAIN LINKED TO PRIOR' : 'CHAIN';
  if ('symbol' in mode.block) return `INDEX USING ${mode.block.symbol}`;
  const { keys, displacement } = mode.block;
  return `INDEX BLOCK CONTAINS ${keys} KEYS${displacement > 0 ? ` DISPLACEMENT IS ${displacement}` : ''}`;
}

function ownerClause(owner: Owner): Clause[] {
  if (owner.kind === 'SYSTEM') return ['OWNER IS SYSTEM', INDENT + withinClause(owner.within)];
  return [
    `OWNER IS ${owner.record}`,
    ...indented([
      given('NEXT DBKEY POSITION IS', owner.next),
      given('PRIOR DBKEY POSITION IS', owner.prior),
      given('PRIMARY KEY IS', owner.primaryKey),
    ]),
  ];
}

function memberClause(member: Member, mode: SetMode): Clause[] {
  const { record, next, prior, index = 'OMITTED', owner, mandatory, automatic, key, foreignKey } = member;
  return [
    `MEMBER IS ${record}`,
    ...indented([
      given('NEXT DBKEY POSITION IS', next),
      given('PRIOR DBKEY POSITION IS', prior),
      mode.kind === 'INDEX' && `INDEX DBKEY POSITION IS ${index}`,
      given('LINKED TO OWNER OWNER DBKEY POSITION IS', owner),
      given(
        'FOREIGN KEY IS',
        foreignKey &&
          `( ${foreignKey.map(({ name, nullable }) => name + (nullable ? ' NULLABLE' : '')).join(' ')} )`,
      ),
      `${mandatory ? 'MANDATORY' : 'OPTIONAL'} ${automatic ? 'AUTOMATIC' : 'MANUAL'}`,
      ...(key ? keyClause(key) : []),
    ]),
  ];
}

function keyClause({ fields, duplicates, natural, compressed }: SortKey): Clause[] {
  const parts = fields.map(({ name, descending }) => `${name} ${descending ? 'DESCENDING' : 'ASCENDING'}`);
  return [
    ...parts.map(
      (part, i) => `${i === 0 ? 'KEY IS (' : '        '} ${part}${i === parts.length - 1 ? ' )' : ''}`,
    ),
    ...indented([`DUPLICATES ARE ${duplicates}`, natural && 'NATURAL SEQUENCE', compressed && 'COMPRESSED']),
  ];
}
