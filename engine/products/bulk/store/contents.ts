/**
 * What a database holds, free of its pointers: rows of each record type, and for each member its owner's row and
 * its position. Each part is read from the pages when it is first asked for. An export prints this; a load adds
 * to it, and then writes pages from it.
 */
import type { Host } from '../../../base/host.js';
import { CALC_NEXT, calcKeyOf } from '../../../dbms/calc.js';
import { participantAt } from '../../../dbms/chain.js';
import { Cursor } from '../../../dbms/cursor.js';
import type { BoundMember, BoundRecord, BoundSet, Database } from '../../../dbms/database.js';
import { IndexScan } from '../../../dbms/scans.js';
import { BufferPool } from '../../../storage/buffer-pool.js';
import type { DbKey } from '../../../storage/dbkey.js';
import { PageReader } from '../../../storage/page-reader.js';
import { pacer } from '../table.js';
import { KeyTable } from './key-table.js';
import { IntList, NONE, Rows } from './rows.js';

/** How the rows of one member type stand in one set. */
export interface Links {
  readonly member: BoundMember;
  readonly rows: Rows;
  /** The owner's row: 0 in a system index, and `NONE` for a row that is not connected. */
  readonly owners: IntList;
  /** From 1. `NONE` leaves a new row's place to the set's order. */
  readonly positions: IntList;
}

/** A logically deleted record that a chain still leads through. */
export interface Stub {
  readonly owner: number;
  readonly dbkey: DbKey;
  readonly record: string;
}

export interface SetContents {
  readonly links: readonly Links[];
  readonly stubs: readonly Stub[];
}

function remembered<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

export class Contents {
  readonly database: Database;
  readonly host: Host;
  readonly #cursor: Cursor;
  readonly #rows = new Map<BoundRecord, Rows>();
  readonly #keys = new Map<BoundRecord, KeyTable>();
  readonly #sets = new Map<BoundSet, SetContents>();
  readonly #calcPositions = new Map<BoundRecord, IntList>();

  constructor(database: Database, host: Host) {
    this.database = database;
    this.host = host;
    this.#cursor = new Cursor(database, new PageReader(new BufferPool(1), host));
  }

  /** The record types that have new rows. */
  get added(): BoundRecord[] {
    return [...this.database.records.values()].filter((record) => {
      const rows = this.#rows.get(record);
      return rows !== undefined && rows.count > rows.kept;
    });
  }

  rows(record: BoundRecord): Rows {
    return remembered(this.#rows, record, () => new Rows(record, this.#cursor));
  }

  keys(record: BoundRecord): KeyTable {
    return remembered(this.#keys, record, () => new KeyTable(this.rows(record), calcKeyOf(record)));
  }

  set(set: BoundSet): SetContents {
    return remembered(this.#sets, set, () => this.#walk(set));
  }

  links(member: BoundMember): Links {
    return this.set(member.set).links[member.set.members.indexOf(member)];
  }

  /** Whether any new row is connected to a set. */
  hasNewMembers(set: BoundSet): boolean {
    return (this.#sets.get(set)?.links ?? []).some(({ rows, owners }) => {
      for (let row = rows.kept; row < rows.count; row++) if (owners.get(row) !== NONE) return true;
      return false;
    });
  }

  /** Where each row stands among those that have its CALC key, from 1. */
  calcPositions(record: BoundRecord): IntList {
    return remembered(this.#calcPositions, record, () => {
      const [positions, rows, shape, cursor] = [
        new IntList(),
        this.rows(record),
        calcKeyOf(record),
        this.#cursor,
      ];
      if (record.calc?.duplicates === 'NOT ALLOWED') return positions;
      const { store } = record.area;
      for (const page of store.pages()) {
        const sr1 = store.dbkey(page.number, 0);
        let [last, position]: [Uint8Array | undefined, number] = [undefined, 0];
        for (let next = page.pointer(0, CALC_NEXT); next !== sr1; next = cursor.pointer(CALC_NEXT)) {
          if (cursor.goto(next).record !== record) continue;
          const key = shape.extract(cursor.bytes, cursor.at);
          position = last !== undefined && shape.compare(last, 0, key) === 0 ? position + 1 : 1;
          positions.set(rows.rowAt(next), position);
          last = key;
        }
      }
      return positions;
    });
  }

  #walk(set: BoundSet): SetContents {
    const cursor = this.#cursor;
    const links = set.members.map((member) => ({
      member,
      rows: this.rows(member.record),
      owners: new IntList(),
      positions: new IntList(),
    }));
    const stubs: Stub[] = [];
    const owners = set.systemOwned ? undefined : this.rows(set.owner.record);
    const pace = pacer(
      this.host,
      `Reading ${set.name}`,
      links.reduce((sum, { rows }) => sum + rows.kept, 0),
    );
    const index = set.index && new IndexScan(cursor, set);
    const note = (owner: number, position: number): void => {
      const link = links.find(({ member }) => member.record === cursor.record);
      const row = link?.rows.rowAt(cursor.dbkey) ?? NONE;
      if (link === undefined || row === NONE || link.owners.get(row) !== NONE)
        throw cursor.damage(`is out of place in set ${set.name}`);
      link.owners.set(row, owner);
      link.positions.set(row, position);
      pace();
    };
    for (let owner = 0; owner < (owners?.kept ?? 1); owner++) {
      const start = owners?.dbkey(owner);
      let position = 0;
      if (index !== undefined) for (index.start(start); index.next();) note(owner, ++position);
      else if (start !== undefined) {
        for (let next = cursor.goto(start).pointer(set.owner.nextSlot); next !== start;) {
          const { nextSlot, record } = participantAt(set, cursor.goto(next));
          if (cursor.deleted) stubs.push({ owner, dbkey: next, record: record.name });
          else note(owner, ++position);
          next = cursor.pointer(nextSlot);
        }
      }
    }
    return { links, stubs };
  }
}
