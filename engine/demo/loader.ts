/** Stores the demo's records as STORE and CONNECT would, but with no journal: nobody can see these pages yet. */
import { EBCDIC } from '../base/ebcdic.js';
import { dimensionsOf } from '../base/layout.js';
import { blankRecord, writeValue } from '../base/values.js';
import type { BoundRecord, Database } from '../dbms/database.js';
import { RecordAccess } from '../dbms/record-access.js';
import { Updater } from '../dbms/updater.js';
import type { DbKey } from '../storage/dbkey.js';
import type { PageReader } from '../storage/page-reader.js';
import { PageWriter, UNLOGGED } from '../storage/page-writer.js';

/** By field name, without the record's suffix. A repeating field takes a list, and a date its eight digits. */
export type Values = Readonly<Record<string, string | number | readonly (string | number)[]>>;

export class Loader {
  readonly #database: Database;
  readonly #updater: Updater;
  readonly #blanks = new Map<BoundRecord, Uint8Array>();

  constructor(database: Database, reader: PageReader) {
    this.#database = database;
    const access = new RecordAccess(database, new PageWriter(reader, UNLOGGED));
    this.#updater = new Updater(access, { departed: () => undefined, mayPurge: () => false });
  }

  /** `owners` names, by set, the record that this one is to belong to. */
  store(name: string, values: Values, owners: Readonly<Record<string, DbKey>> = {}): DbKey {
    const record = this.#database.records.get(name);
    if (record === undefined) throw new Error(`The demo has no record ${name}.`);
    const at = (set: string): { dbkey: DbKey; gap: false } | undefined =>
      set in owners ? { dbkey: owners[set], gap: false } : undefined;
    const dbkey = this.#updater.store(record, this.#data(record, values), (set) => at(set.name));
    for (const member of record.memberships) {
      if (!member.automatic && member.set.name in owners)
        this.#updater.connect(dbkey, member, at(member.set.name));
    }
    return dbkey;
  }

  #data(record: BoundRecord, values: Values): Uint8Array {
    const blank = this.#blanks.get(record) ?? blankRecord(record.layout);
    this.#blanks.set(record, blank);
    const data = blank.slice();
    for (const name in values) {
      const field = record.layout.field(`${name}-0${record.id}`);
      if (field === undefined) throw new Error(`${record.name} has no field ${name}.`);
      const value = values[name];
      if (typeof value !== 'object') writeValue(field, data, field.offset, value, EBCDIC);
      else
        value.forEach((each, i) =>
          writeValue(field, data, field.offset + i * dimensionsOf(field)[0].length, each, EBCDIC),
        );
    }
    return data;
  }
}

export interface Address {
  readonly street: string;
  readonly city: string;
  readonly state: string;
  readonly zip: string;
}

export function addressValues(prefix: string, { street, city, state, zip }: Address): Values {
  return {
    [`${prefix}-STREET`]: street,
    [`${prefix}-CITY`]: city,
    [`${prefix}-STATE`]: state,
    [`${prefix}-ZIP`]: zip,
  };
}
