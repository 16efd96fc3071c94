/** Files to rows and back, for the engine's loader. A format's library is loaded when that format is first used. */
import type { Host } from '../../engine/base/host.js';
import {
  fail,
  fileOf,
  type InputTable,
  type NamedTable,
  type OutputTable,
  type ReadableFile,
} from '../../engine/products/bulk/index.js';
import { openText } from './text.js';
import type { Filler } from './zip.js';

export type { Filler } from './zip.js';

export const FORMATS = ['csv', 'tsv', 'jsonl', 'xlsx', 'parquet', 'zip'] as const;
export type Format = (typeof FORMATS)[number];

const ENDINGS: ReadonlyMap<string, Format> = new Map([
  ...FORMATS.map((format) => [format, format] as const),
  ['tab', 'tsv'],
  ['ndjson', 'jsonl'],
  ['xlsm', 'xlsx'],
  ['pq', 'parquet'],
]);

export interface ReadOptions {
  readonly format?: Format;
  readonly encoding?: string;
  readonly delimiter?: string;
}

export function formatOfName(name: string): Format | undefined {
  return ENDINGS.get(/\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '');
}

/** A name is believed only where the file's first bytes agree with it. */
function formatOfFile(name: string, file: ReadableFile): Format {
  const named = formatOfName(name);
  const head = String.fromCharCode(...file.read(0, 2048));
  if (head.startsWith('PK\x03\x04'))
    return named === 'zip' || (named !== 'xlsx' && !/\[Content_Types\]|xl\/|_rels\/|docProps\//.test(head))
      ? 'zip'
      : 'xlsx';
  if (head.startsWith('PAR1\x15')) return 'parquet';
  return named ?? (/\.json$/i.test(name) || /^\W*\{\s*"/.test(head) ? 'jsonl' : 'csv');
}

/** The tables of a file: one, unless it is a workbook or a zip file, whose tables have names of their own. */
export async function readTables(
  name: string,
  file: ReadableFile,
  options: ReadOptions,
  host: Host,
): Promise<{ format: Format; tables: NamedTable[] }> {
  if (file.size() === 0) fail(`${name} is empty.`);
  const format = options.format ?? formatOfFile(name, file);
  const whole = (): Uint8Array => file.read(0, file.size());
  const one = (table: InputTable): { format: Format; tables: NamedTable[] } => ({
    format,
    tables: [{ record: '', table }],
  });
  const delimited = format === 'csv' || format === 'tsv' || format === 'zip';
  if (options.delimiter !== undefined && !delimited)
    fail(`delimiter= is for delimited text, and ${name} is ${format}.`);
  if (options.encoding !== undefined && !delimited && format !== 'jsonl')
    fail(`encoding= is for text, and ${name} is ${format}.`);
  switch (format) {
    case 'xlsx':
      return { format, tables: await (await import('./xlsx.js')).readWorkbook(name, whole(), host) };
    case 'parquet':
      return one(await (await import('./parquet.js')).readParquet(name, whole(), host));
    case 'jsonl': {
      const { readJsonLines } = await import('./json-lines.js');
      return one(readJsonLines(name, openText(name, file, options.encoding, host), host));
    }
    case 'zip': {
      const tables: NamedTable[] = [];
      for (const [path, bytes] of (await import('./zip.js')).unzip(name, whole())) {
        const [member, title] = [fileOf(bytes), `${name}, ${path}`];
        if (formatOfFile(path, member) === 'zip') fail(`${title}: A zip file within a zip file is not read.`);
        const inner = await readTables(title, member, { ...options, format: undefined }, host);
        tables.push(
          ...inner.tables.map(({ table }) => ({ record: path.replace(/^.*\/|\.\w+$/g, ''), table })),
        );
      }
      return { format, tables };
    }
    default: {
      const { readDelimited } = await import('./delimited.js');
      return one(
        readDelimited(
          name,
          openText(name, file, options.encoding, host),
          format === 'tsv' ? '\t' : ',',
          options.delimiter,
        ),
      );
    }
  }
}

/** Only a workbook and a zip file hold more than one table. */
export async function writeTables(
  tables: readonly OutputTable[],
  format: Format,
  delimiter: string | undefined,
  host: Host,
): Promise<Filler> {
  const [table] = tables;
  switch (format) {
    case 'xlsx':
      return (await import('./xlsx.js')).writeWorkbook(tables, host);
    case 'parquet': {
      const { writeParquet } = await import('./parquet.js');
      return (write) => write(writeParquet(table));
    }
    case 'jsonl': {
      const { writeJsonLines } = await import('./json-lines.js');
      return (write) => writeJsonLines(table, write);
    }
    case 'zip': {
      const files = tables.map(
        async (each) => [`${each.record}.csv`, await writeTables([each], 'csv', delimiter, host)] as const,
      );
      return (await import('./zip.js')).zip(await Promise.all(files));
    }
    default: {
      const { writeDelimited } = await import('./delimited.js');
      return (write) => writeDelimited(table, delimiter ?? (format === 'tsv' ? '\t' : ','), write);
    }
  }
}
