/** The AREA and RECORD statements of a schema. */
import { located, notBuilt, type Span } from '../../../base/errors.js';
import { MAX_RECORD_LENGTH } from '../../../base/picture.js';
import type { Scanner, Token } from '../../../base/scanner.js';
import { compressorNamed, expanderNamed } from '../../../dbms/compression.js';
import type { Amount, Duplicates, Location, Offset, SchemaArea, Within } from '../../../dictionary/schema.js';
import type { RecordDraft } from '../drafts.js';
import type { Path } from '../faults.js';
import { acceptOfSchema, readVersion, RECORD_IDS, type SchemaName } from './headers.js';
import type { Mutable, Reader } from './reader.js';

export const MOST_PAGES = 2 ** 30 - 2;

/** Another record, whose elements this one has. */
export interface SharedStructure {
  readonly record: string;
  readonly span: Span;
  readonly schema?: SchemaName;
}

/** The clauses that a RECORD statement gives. */
export type RecordClauses = Partial<RecordDraft> & {
  readonly name: string;
  readonly shares?: SharedStructure;
};

export function readArea(reader: Reader, name: string): SchemaArea {
  const area: Mutable<SchemaArea> = { name };
  reader.clauses({
    ESTimated: () => {
      reader.skipNoise('PAGes', 'ARE', 'IS');
      area.estimatedPages = reader.expectInteger('a number of pages', 0, MOST_PAGES) || undefined;
    },
    // On a mainframe these calls let the compression routines free their work areas.
    'CALl...': () => {
      readRoutine(reader);
      if (reader.accept('ON')) reader.skipNoise('ERRor', 'DURing');
      else reader.expectOneOf('BEFore', 'AFTer');
      reader.acceptOneOf('REAdy', 'FINish', 'COMmit', 'ROLlback');
      reader.unused('CALL of a compression routine for an area');
    },
  });
  return area;
}

export function readRecord(reader: Reader, name: string): RecordClauses {
  const record: Mutable<RecordClauses> = { name };
  const path = ['RECORD', name];
  const unbuilt = (what: string) => (start: Token) => {
    throw notBuilt(what, start.span);
  };
  const structure = (): void => {
    reader.skipNoise('STRucture', 'DEScription', 'OF', 'RECord');
    record.shares = readShared(reader);
  };
  const synonym = (): void => {
    reader.skipNoise('NAMe');
    if (reader.accept('FOR')) reader.expectKind('word', 'a language');
    reader.skipNoise('IS');
    reader.name('element');
    if (reader.accept('FOR')) {
      reader.skipNoise('LANguage');
      reader.expectKind('word', 'a language');
    }
    reader.unused('RECORD SYNONYM');
  };
  const id = (): void => {
    reader.skipNoise('IS');
    record.id = reader.accept('AUTo')
      ? undefined
      : reader.expectInteger('a record id', RECORD_IDS.least, RECORD_IDS.most);
    reader.place([...path, 'ID']);
  };
  reader.clauses({
    'RECord ID': id,
    LOCation: () => {
      reader.skipNoise('MODe', 'IS');
      record.location = readLocation(reader, path);
    },
    WIThin: () => (record.within = readWithin(reader, path)),
    'MINimum ROOt': () => {
      reader.place([...path, 'MINIMUM']);
      reader.skipNoise('LENgth', 'IS');
      record.minimumRoot = reader.accept('CONtrol', 'LENgth') ? 'CONTROL LENGTH' : readLength(reader);
    },
    'MINimum FRAgment': () => {
      reader.place([...path, 'MINIMUM']);
      reader.skipNoise('LENgth', 'IS');
      record.minimumFragment = readLength(reader);
    },
    'CALl...': () => readCall(reader, record),
    'PROcedure...': () => {
      reader.skipNoise('NAMe', 'IS');
      const routine = reader.name('procedure', () => [...path, 'CALL']);
      const { span } = reader.previous;
      reader.skipNoise('IS', 'USEd', 'FOR');
      useRoutine(record, reader.expectOneOf('COMpression', 'DECompression') === 'COMPRESSION', routine, span);
    },
    SHAre: structure,
    USEs: structure,
    'RECord SYNonym...': synonym,
    'SYNonym...': synonym,
    DCTable: unbuilt('DCTABLE'),
    VSAm: unbuilt('A native VSAM record'),
  });
  return record;
}

/** What follows the word RECORD in SHARE STRUCTURE and in COPY ELEMENTS. */
export function readShared(reader: Reader): SharedStructure {
  const record = reader.name('element');
  const { span } = reader.previous;
  if (reader.accept('Version')) readVersion(reader);
  return { record, span, schema: acceptOfSchema(reader) };
}

function readLength(reader: Reader): number | 'RECORD LENGTH' {
  if (reader.accept('RECord', 'LENgth')) return 'RECORD LENGTH';
  const length = reader.expectInteger('a length', 0, MAX_RECORD_LENGTH);
  reader.skipNoise('CHAracters');
  return length;
}

function readLocation(reader: Reader, path: Path): Location {
  const mode = reader.expectOneOf('CALc', 'VIA', 'DIRect', 'VSAm');
  if (mode === 'VSAM') throw notBuilt('A native VSAM record', reader.previous.span);
  if (mode === 'DIRECT') return { mode };
  if (mode === 'CALC') {
    reader.skipNoise('USIng');
    const key = reader.list(() => reader.name('element', (name) => [...path, 'KEY', name]));
    if (!reader.accept('DUPlicates')) throw reader.unexpected(DUPLICATES_CLAUSE, ['DUPLICATES']);
    return { mode, key, duplicates: readDuplicates(reader) };
  }
  reader.skipNoise('SET');
  const set = reader.name('set', () => [...path, 'VIA']);
  reader.skipNoise('SET');
  if (!reader.accept('DISplacement')) return { mode, set };
  if (reader.accept('USIng')) return { mode, set, displacement: { symbol: reader.name('symbol') } };
  return { mode, set, displacement: readDisplacement(reader) || undefined };
}

export const DUPLICATES_CLAUSE = 'DUPLICATES ARE FIRST, LAST, BY DBKEY or NOT ALLOWED';

/** What follows the word DUPLICATES. */
export function readDuplicates(reader: Reader): Duplicates {
  reader.skipNoise('ARE');
  if (reader.accept('BY', 'DBKey') || reader.accept('DBKey')) return 'BY DBKEY';
  if (reader.accept('NOT')) {
    reader.skipNoise('ALLowed');
    return 'NOT ALLOWED';
  }
  const place = reader.acceptOneOf('FIRst', 'LASt');
  if (place === undefined)
    throw reader.unexpected('FIRST, LAST, BY DBKEY or NOT ALLOWED', ['FIRST', 'LAST', 'NOT']);
  return place;
}

/** What follows the word DISPLACEMENT. */
export function readDisplacement(scanner: Scanner): number {
  scanner.skipNoise('IS');
  const pages = scanner.expectInteger('a number of pages', 0, 32_767);
  scanner.skipNoise('PAGes');
  return pages;
}

/** What follows the word WITHIN. */
export function readWithin(reader: Reader, path: Path): Within {
  reader.skipNoise('AREa');
  const area = reader.name('area', () => [...path, 'WITHIN']);
  reader.skipNoise('AREa');
  if (reader.accept('SUBarea')) return { area, part: { symbol: reader.name('symbol') } };
  if (!reader.accept('OFFset')) return { area };
  const part = readOffset(reader);
  const whole = part.offset.count === 0 && part.size.count === 100 && part.size.unit === 'PERCENT';
  return whole ? { area } : { area, part };
}

/** What follows the word OFFSET, here and in physical DDL. */
export function readOffset(scanner: Scanner): Offset {
  const amount = (least: number): Amount => {
    const token = scanner.peek();
    const count = scanner.expectInteger('a number', least, MOST_PAGES);
    const unit = scanner.acceptOneOf('PAGes', 'PERcent') ?? 'PAGES';
    if (unit === 'PERCENT' && count > 99 + least)
      throw scanner.error(`${count} percent goes past the end of the area.`, token);
    return { count, unit };
  };
  const offset = amount(0);
  scanner.expect('FOR');
  const token = scanner.peek();
  const size = amount(1);
  // FOR 100 PERCENT is the usual way to say "all the rest".
  if (
    offset.unit === 'PERCENT' &&
    size.unit === 'PERCENT' &&
    size.count < 100 &&
    offset.count + size.count > 100
  )
    throw scanner.error(
      `${offset.count} percent and ${size.count} percent go past the end of the area.`,
      token,
    );
  return { offset, size };
}

/** The only database procedures are the compression routines, which the DBMS calls at the right times itself. */
function readRoutine(reader: Reader): string {
  const routine = reader.name('procedure');
  if (routine === 'IDMSCOMP' || routine === 'IDMSDCOM') return routine;
  throw notBuilt(`The database procedure ${routine}`, reader.previous.span);
}

function readCall(reader: Reader, record: Mutable<RecordClauses>): void {
  const routine = readRoutine(reader);
  const { span } = reader.previous;
  reader.place(['RECORD', record.name, 'CALL']);
  const compresses = routine === 'IDMSCOMP';
  reader.expect(compresses ? 'BEFore' : 'AFTer');
  if (compresses) reader.expectOneOf('STOre', 'MODify');
  else reader.expect('GET');
  useRoutine(record, compresses, routine, span);
}

function useRoutine(record: Mutable<RecordClauses>, compresses: boolean, routine: string, span: Span): void {
  located({ span }, () => (compresses ? compressorNamed(routine) : expanderNamed(routine)));
  record[compresses ? 'compression' : 'decompression'] = routine;
}
