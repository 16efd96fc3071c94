/** The AREA and RECORD statements of a schema. */
import type { Span } from '../../../base/errors.js';
import { MAX_RECORD_LENGTH } from '../../../base/picture.js';
import type { Scanner } from '../../../base/scanner.js';
import type { Amount, Duplicates, Location, Offset, SchemaArea, Within } from '../../../dictionary/schema.js';
import type { RecordDraft } from '../drafts.js';
import type { Path } from '../faults.js';
import { acceptOfSchema, readVersion, RECORD_IDS, type SchemaName } from './headers.js';
import { keptClause, readAreaCall, readProcedure, readRecordCall } from './procedures.js';
import type { Clauses, Mutable, Reader } from './reader.js';

export const MOST_PAGES = 2 ** 30 - 2;

/** Another area, record or set, from which this one is copied. */
export interface Model {
  readonly name: string;
  readonly span: Span;
  readonly schema?: SchemaName;
}

/** The clauses that a RECORD statement gives. */
export type RecordClauses = Partial<RecordDraft> & {
  readonly name: string;
  /** The record whose elements it has. */
  readonly shares?: Model;
  readonly sameAs?: Model;
};

export type AreaClauses = SchemaArea & { readonly sameAs?: Model };

export function readArea(reader: Reader, name: string): AreaClauses {
  const area: Mutable<AreaClauses> = { name };
  // The old form gave an area its pages here.
  const range = (): void => {
    reader.skipNoise('IS');
    const low = reader.expectInteger('a page number', 1, MOST_PAGES);
    reader.expectOneOf('THRu', 'THROUGH');
    area.estimatedPages = reader.expectInteger('a page number', low, MOST_PAGES) - low + 1;
    reader.unused('the page numbers of a RANGE, whose size becomes ESTIMATED PAGES');
  };
  const file = (): void => {
    reader.name('file');
    if (reader.accept('FROm')) {
      reader.expectInteger('a block number');
      reader.expectOneOf('THRu', 'THROUGH');
      reader.expectInteger('a block number');
    }
    reader.unused('files in a schema');
  };
  reader.clauses({
    ESTimated: () => {
      reader.skipNoise('PAGes', 'ARE', 'IS');
      area.estimatedPages = reader.expectInteger('a number of pages', 0, MOST_PAGES) || undefined;
    },
    'CALl...': () => readAreaCall(reader, area),
    'EXClude ALL CALls': () => (area.kept = undefined),
    ...sameAsClause(reader, area, 'AREa'),
    ...(reader.periodAfterClauses ? { RANge: range, 'WIThin FILe...': file } : {}),
  });
  return area;
}

export function sameAsClause(reader: Reader, target: { sameAs?: Model }, entity: string): Clauses {
  return {
    SAMe: () => {
      reader.expect('AS', entity);
      target.sameAs = readModel(reader);
    },
  };
}

export function readRecord(reader: Reader, name: string): RecordClauses {
  const record: Mutable<RecordClauses> = { name };
  const path = ['RECORD', name];
  const share = (): void => {
    const whole = reader.accept('DEScription');
    reader.skipNoise('STRucture', 'OF', 'RECord');
    const model = readModel(reader);
    record[whole && model.schema ? 'sameAs' : 'shares'] = model;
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
    'CALl...': () => readRecordCall(reader, record),
    'PROcedure...': () => readProcedure(reader, record),
    'EXClude ALL CALls': () =>
      Object.assign(record, { kept: undefined, compression: undefined, decompression: undefined }),
    SHAre: share,
    USEs: share,
    ...sameAsClause(reader, record, 'RECord'),
    'RECord SYNonym...': synonym,
    'SYNonym...': synonym,
    'DCTable...': () =>
      keptClause(reader, record, () => {
        reader.skipNoise('NAMe', 'IS');
        reader.name('procedure');
        reader.skipNoise('IS', 'USEd', 'FOR');
        reader.acceptOneOf('BOTh', 'COMpression', 'DECompression');
        reader.unused('DCTABLE, which is kept');
      }),
    VSAm: () =>
      keptClause(reader, record, () => {
        reader.skipNoise('TYPe', 'IS');
        if (reader.expectOneOf('FIXed', 'VARiable', 'NULl') === 'NULL') return;
        reader.skipNoise('LENgth');
        reader.acceptOneOf('SPAnned', 'NONspanned');
        reader.unused(NATIVE_VSAM);
      }),
  });
  return record;
}

export const NATIVE_VSAM = 'native VSAM, whose records and indexes are stored on pages like any others';

/** What follows the word AREA, RECORD or SET in SAME AS, SHARE STRUCTURE and COPY ELEMENTS. */
export function readModel(reader: Reader): Model {
  const name = reader.name('element');
  const { span } = reader.previous;
  if (reader.accept('Version')) readVersion(reader);
  return { name, span, schema: acceptOfSchema(reader) };
}

function readLength(reader: Reader): number | 'RECORD LENGTH' {
  if (reader.accept('RECord', 'LENgth')) return 'RECORD LENGTH';
  const length = reader.expectInteger('a length', 0, MAX_RECORD_LENGTH);
  reader.skipNoise('CHAracters');
  return length;
}

function readLocation(reader: Reader, path: Path): Location {
  const mode = reader.expectOneOf('CALc', 'VIA', 'DIRect', 'VSAm');
  const vsam = mode === 'VSAM' || undefined;
  if (vsam) reader.unused(NATIVE_VSAM);
  if (mode === 'DIRECT' || (vsam && !reader.accept('CALc'))) return { mode: 'DIRECT', vsam };
  if (mode !== 'VIA') {
    reader.skipNoise('USIng');
    const key = reader.list(() => reader.name('element', (name) => [...path, 'KEY', name]));
    if (!reader.accept('DUPlicates')) throw reader.unexpected(DUPLICATES_CLAUSE, ['DUPLICATES']);
    return { mode: 'CALC', key, duplicates: readDuplicates(reader), vsam };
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
  // VSAM gives equal keys in the order in which they were stored.
  if (reader.accept('UNOrdered')) return 'LAST';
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
