/** Matches the tables of a workbook or zip file to record types, and gives each the options that concern it. */
import type { CodePage } from '../../../base/ebcdic.js';
import { suggestion, unknownName } from '../../../base/names.js';
import type { BoundRecord } from '../../../dbms/database.js';
import { spelling } from '../cells/slots.js';
import { Targets } from '../columns.js';
import type { Contents } from '../store/contents.js';
import { findRecord } from '../subject.js';
import { fail, type NamedTable } from '../table.js';
import type { Labels } from './labels.js';
import type { LoadOptions } from './options.js';
import { TableReader } from './table-reader.js';

export function readersFor(
  tables: readonly NamedTable[],
  contents: Contents,
  labels: Labels,
  options: LoadOptions,
  codePage: CodePage,
): Map<BoundRecord, TableReader> {
  const { database } = contents;
  // An export has no stray blanks: those before a text are its data.
  const { skip = [], zeros = [], columns = new Map<string, string>(), trim = false } = options;
  const unused = new Set([...skip, ...zeros, ...columns.keys()]);
  const readers = new Map<BoundRecord, TableReader>();
  for (const { record: name, table } of tables) {
    const skipped = skip.find((each) => spelling(each) === spelling(name));
    if (skipped !== undefined) {
      unused.delete(skipped);
      continue;
    }
    const record =
      findRecord(database, name) ??
      fail(
        `${table.name}: Schema ${database.schema.name} has no record ${name}.`,
        `${suggestion(name, database.records.keys()) ?? ''} skip=${/\s/.test(name) ? `"${name}"` : name} leaves it out.`.trim(),
      );
    if (readers.has(record)) fail(`${table.name}: There is a second table for ${record.name}.`);
    const targets = new Targets(record);
    const applies = (each: string): boolean => targets.find(each) !== undefined;
    const own = {
      zeros: zeros.filter(applies),
      columns: new Map([...columns].filter(([each]) => applies(each))),
    };
    const reader = new TableReader(
      table,
      record,
      contents,
      labels,
      { ...options, ...own, trim, wholeSchema: true },
      codePage,
    );
    readers.set(record, reader);
    for (const each of [...reader.header.skipped, ...own.zeros, ...own.columns.keys()]) unused.delete(each);
  }
  const [stray] = unused;
  if (stray === undefined) return readers;
  const names = [...readers].flatMap(([record, { header }]) => [
    record.name,
    ...header.headings,
    ...record.layout.names,
  ]);
  throw unknownName(
    skip.includes(stray) ? 'sheet or column to skip named' : 'option of %load, nor element or set, named',
    stray.toUpperCase(),
    names,
  );
}
