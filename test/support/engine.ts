/** A Central Version with no kernel round it. */
import { EBCDIC } from '../../engine/base/ebcdic.js';
import type { Host } from '../../engine/base/host.js';
import { readValue, type Value, writeValue } from '../../engine/base/values.js';
import { CentralVersion } from '../../engine/dbms/central-version.js';
import type { RunUnit } from '../../engine/dbms/run-unit.js';
import { compileDdl, runPhysicalDdl } from '../../engine/products/ddl/index.js';
import type { AreaStore } from '../../engine/storage/area-store.js';
import { memoryFiles } from './memory-files.js';

export function testHost(files = new Map<string, string | Uint8Array>()) {
  const notes: string[] = [];
  const note = (text: string) => void notes.push(text);
  const quiet = {
    now: () => 0,
    interrupted: () => false,
    progress: () => undefined,
    prompt: () => undefined,
  };
  return { ...memoryFiles(files), ...quiet, notes, note, warn: note } satisfies Host & { notes: string[] };
}

interface Space {
  pages: number;
  pageSize: number;
  maxRecords?: number;
  from?: number;
  /** A segment for each area. In page groups of their own they have the same page numbers, and different radixes. */
  apart?: 'segments' | 'groups';
}

/** With `space`, each area of the schema gets that many pages; else a segment is supplied. */
export function centralVersion(ddl: string, space?: Space) {
  const host = testHost();
  const cv = new CentralVersion(host);
  compileDdl(cv, ddl, () => undefined);
  if (space !== undefined) {
    const { pages, pageSize, maxRecords = 255, from = 1001, apart } = space;
    const areas = [...ddl.matchAll(/ADD AREA (?:NAME IS )?([\w-]+)/g)].map(([, name]) => name);
    const statements = areas.map((name, i) => {
      const [segment, group] = [apart ? `S${i}` : 'S', apart === 'groups' ? i : 0];
      const first = group === 0 ? from + i * pages : from;
      const create = `CREATE SEGMENT ${segment} PAGE GROUP ${group} MAXIMUM RECORDS PER PAGE ${group % 2 ? 63 : maxRecords};
        ALTER DMCL IDMSDMCL INCLUDE SEGMENT ${segment};`;
      return `${i === 0 || apart ? create : ''} CREATE FILE ${segment}.F${i};
        CREATE AREA ${segment}.${name} PRIMARY SPACE ${pages} FROM PAGE ${first} PAGE SIZE ${pageSize} WITHIN FILE F${i};`;
    });
    runPhysicalDdl(
      cv,
      ['CREATE DMCL IDMSDMCL;', ...statements, 'GENERATE DMCL IDMSDMCL;'].join('\n'),
      () => undefined,
    );
  }
  return { cv, host };
}

export function updatingRunUnit(cv: CentralVersion, subschema: string, holder = 'the test') {
  const unit = cv.bind(subschema, { program: 'TEST', holder });
  unit.ready(undefined, 'SHARED UPDATE');
  return unit;
}

/** Sets fields in a record's buffer. */
export function move(unit: RunUnit, record: string, values: Record<string, Value>) {
  const { layout, buffer } = unit.view.record(record);
  for (const [name, value] of Object.entries(values))
    writeValue(layout.field(name)!, buffer, layout.field(name)!.offset, value, EBCDIC);
}

export function fieldText(unit: RunUnit, record: string, name: string) {
  const { layout, buffer } = unit.view.record(record);
  return String(readValue(layout.field(name)!, buffer, layout.field(name)!.offset, EBCDIC)).trimEnd();
}

/** The bytes of every page that holds a record, and so of all that a rollback must restore. */
export function pageImages(stores: AreaStore[]) {
  const used = stores.flatMap((store) =>
    [...store.pages()].filter(
      (page) => page.lastLine > 0 || page.pointer(0, 0) !== store.dbkey(page.number, 0),
    ),
  );
  return used.map(({ bytes, base, size }) =>
    Buffer.from(bytes.subarray(base, base + size)).toString('base64'),
  );
}
