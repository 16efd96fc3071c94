/**
 * Currency is a run unit's memory of where it has been: the last record that it reached at all, and the last of
 * each record type, in each set and in each area. Almost every verb starts from one of these.
 *
 * A record that is found or stored becomes current of the run unit, its type, its area, each set that it owns
 * and each set that it is now a member of. A set that it could be in, but is not, keeps its old currency.
 *
 * When the current of a set is erased or disconnected, the set keeps its place: it stands in the gap before the
 * record that followed, so NEXT, PRIOR and OWNER still work. The run unit and the area keep an erased record's
 * db-key, so that a sweep can go on. The run unit that erases also loses its current of every record type that
 * the ERASE could reach.
 */
import type { DbKey } from '../storage/dbkey.js';
import type { BoundArea, BoundRecord, BoundSet } from './database.js';
import type { SetPosition } from './set-structure.js';
import type { Departure } from './updater.js';

export interface Current {
  readonly dbkey: DbKey;
  readonly record: BoundRecord;
  readonly erased: boolean;
}

/** `record` is the type of the record at `dbkey`. It is not known in a gap. */
export interface SetCurrent extends SetPosition {
  readonly record?: BoundRecord;
}

export class Currency {
  runUnit: Current | undefined;
  readonly records = new Map<BoundRecord, DbKey>();
  readonly sets = new Map<BoundSet, SetCurrent>();
  readonly areas = new Map<BoundArea, Current>();

  /** Makes a record current of the run unit, its type, its area and these sets. */
  establish(dbkey: DbKey, record: BoundRecord, sets: readonly BoundSet[]): void {
    const current = { dbkey, record, erased: false, gap: false };
    this.runUnit = current;
    this.records.set(record, dbkey);
    this.areas.set(record.area, current);
    for (const set of sets) this.sets.set(set, current);
  }

  /** `own` turns a db-key of the departure into this run unit's form of it. */
  follow(departure: Departure, own: (dbkey: DbKey) => DbKey): void {
    const dbkey = own(departure.dbkey);
    for (const [set, current] of this.sets) {
      if (current.dbkey !== dbkey) continue;
      if (departure.kind === 'erased') this.sets.delete(set);
      else if (set.name === departure.set) this.sets.set(set, { dbkey: own(departure.follower), gap: true });
    }
    if (departure.kind === 'erased') this.forget((current) => current.dbkey === dbkey);
  }

  /** Treats as erased the currents of run unit, record type and area that are gone. */
  forget(isGone: (current: Pick<Current, 'dbkey' | 'record'>) => boolean): void {
    if (this.runUnit !== undefined && isGone(this.runUnit)) this.runUnit = { ...this.runUnit, erased: true };
    for (const [record, dbkey] of this.records) if (isGone({ dbkey, record })) this.records.delete(record);
    for (const [area, current] of this.areas)
      if (isGone(current)) this.areas.set(area, { ...current, erased: true });
  }

  clear(): void {
    this.assign(new Currency());
  }

  copy(): Currency {
    return new Currency().assign(this);
  }

  /** Takes over another's currencies, such as a copy that was saved. */
  assign(other: Currency): this {
    const take = <K, V>(mine: Map<K, V>, theirs: Map<K, V>): void => {
      mine.clear();
      for (const [key, value] of theirs) mine.set(key, value);
    };
    this.runUnit = other.runUnit;
    take(this.records, other.records);
    take(this.sets, other.sets);
    take(this.areas, other.areas);
    return this;
  }
}
