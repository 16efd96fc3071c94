/**
 * What the checks of one segment share. Every line of every readable page is given a number, and what is known
 * of a record is kept under that number in typed arrays: three bytes a record, and no object.
 *
 * A record is *sound* once its line index, type and length have passed. A `Probe` stands only on sound records,
 * so whatever is read through one lies inside its page, however wrong its value may be.
 */
import type { BoundRecord, Database } from '../../../dbms/database.js';
import { INDICATOR } from '../../../dbms/cursor.js';
import { sr7Data } from '../../../dbms/index-reader.js';
import { holdsKey, keyBaseOf, keyInto, pointedArea } from '../../../dbms/page-groups.js';
import { compareBytes } from '../../../base/bytes.js';
import type { AreaStore } from '../../../storage/area-store.js';
import { type DbKey, formatDbKey, lineOf, NULL_DBKEY, pageOf } from '../../../storage/dbkey.js';
import { LOGICALLY_DELETED, type Page, POINTER, SR4, SR7, SR8 } from '../../../storage/page.js';
import { Counts, type FaultKind, type FaultList } from './findings.js';

/** Its line index lies within the page. */
export const IN_PAGE = 1;
export const SOUND = 2;
/** Its one holder has been found: a CALC chain, the root of a fragment, the ring of an SR8. */
export const CLAIMED = 4;

export interface SurveyedArea {
  readonly store: AreaStore;
  readonly keyBase: number;
  /** For each page from the lowest, the number of its line 0. It is 0 if the page is unwritten or unreadable. */
  readonly firstNumbers: Uint32Array;
  /** The schema's types by record id. */
  readonly types: ReadonlyMap<number, BoundRecord>;
  /** Each system index has an SR7 type of its own, known by the name that is its data. */
  readonly systemOwners: readonly { readonly name: Uint8Array; readonly type: BoundRecord }[];
}

export class Survey {
  readonly database: Database;
  readonly areas: readonly SurveyedArea[];
  readonly counts = new Counts();
  /** Throws if the user has asked to stop. */
  readonly poll: () => void;
  flags = new Uint8Array(1024);
  /** For each record, the last set in which it was met, counted from 1. */
  metIn = new Uint16Array(0);
  readonly #faults: FaultList;
  #numbered = 1;

  constructor(database: Database, stores: readonly AreaStore[], faults: FaultList, poll: () => void) {
    this.database = database;
    this.poll = poll;
    this.#faults = faults;
    this.areas = stores.map((store) => ({
      store,
      keyBase: keyBaseOf(database.segment, store.geometry),
      firstNumbers: new Uint32Array(store.highest - store.geometry.low + 1),
      types: new Map(database.areas.get(store.geometry.name)?.records.map((type) => [type.id, type])),
      systemOwners: [...database.sets.values()]
        .filter(({ systemOwned, owner }) => systemOwned && owner.record.area.store === store)
        .map((set) => ({ name: sr7Data(set), type: set.owner.record })),
    }));
  }

  /** Numbers the lines of a readable page, and returns the number of line 0. */
  admit(area: SurveyedArea, page: Page): number {
    const first = this.#numbered;
    area.firstNumbers[page.number - area.store.geometry.low] = first;
    this.#numbered += page.lastLine + 1;
    if (this.#numbered > this.flags.length) {
      const flags = new Uint8Array(this.#numbered * 2);
      flags.set(this.flags);
      this.flags = flags;
    }
    return first;
  }

  /** No page is admitted after this. */
  seal(): void {
    this.flags = this.flags.slice(0, this.#numbered);
    this.metIn = new Uint16Array(this.#numbered);
  }

  fault(kind: FaultKind, { store }: SurveyedArea, place: string | number, message: string): void {
    const { segment, name } = store.geometry;
    this.#faults.add({ kind, segment, area: name, place: String(place), message });
  }

  show(dbkey: DbKey): string {
    return formatDbKey(dbkey, this.database.radix);
  }

  /** Stands a probe on each record of an area that has a flag, or only on those of one type. */
  sweep(area: SurveyedArea, flag: number, id: number | undefined, visit: (probe: Probe) => void): void {
    const probe = new Probe(this);
    for (const page of area.store.pages()) {
      this.poll();
      const first = area.firstNumbers[page.number - area.store.geometry.low];
      for (let line = 1, last = first === 0 ? 0 : page.lastLine; line <= last; line++) {
        if (id !== undefined && (page.recordId(line) & ~LOGICALLY_DELETED) !== id) continue;
        if (this.flags[first + line] & flag) visit(probe.place(area, page, line, first + line));
      }
    }
  }

  /** Visits every sound record of a type, the logically deleted too. */
  each(type: BoundRecord, visit: (probe: Probe) => void): void {
    for (const area of this.areas.filter(({ store }) => store === type.area.store)) {
      this.sweep(area, SOUND, type.id, (probe) => {
        if (probe.type === type) visit(probe);
      });
    }
  }
}

const NOTHING = new Uint8Array(0);

/** A window on one record. Unlike the DBMS's cursor, it throws for nothing, and no buffer counts its reads. */
export class Probe {
  readonly survey: Survey;
  area: SurveyedArea;
  dbkey = NULL_DBKEY;
  /** Its number in the survey. */
  number = 0;
  id = 0;
  deleted = false;
  type: BoundRecord | undefined;
  bytes: Uint8Array = NOTHING;
  prefixLength = 0;
  /** Where what follows the prefix starts in `bytes`, and its length. */
  at = 0;
  length = 0;
  #view: DataView = new DataView(NOTHING.buffer);

  constructor(survey: Survey) {
    this.survey = survey;
    [this.area] = survey.areas;
  }

  /** False, without moving, unless a sound record is there. */
  goto(dbkey: DbKey): boolean {
    const { survey } = this;
    const number = pageOf(dbkey, survey.database.radix);
    const line = lineOf(dbkey, survey.database.radix);
    survey.poll();
    const area = holdsKey(this.area, dbkey) ? this.area : survey.areas.find((each) => holdsKey(each, dbkey));
    const page = area?.store.page(number);
    if (area === undefined || page === undefined) return false;
    const first = area.firstNumbers[number - area.store.geometry.low];
    if (first === 0 || line > page.lastLine || !(survey.flags[first + line] & SOUND)) return false;
    this.place(area, page, line, first + line);
    return true;
  }

  place(area: SurveyedArea, page: Page, line: number, number: number): this {
    this.area = area;
    this.dbkey = keyInto(area, area.store.dbkey(page.number, line));
    this.number = number;
    this.id = page.recordId(line) & ~LOGICALLY_DELETED;
    this.deleted = this.id !== page.recordId(line);
    this.bytes = page.bytes;
    this.#view = page.view;
    this.prefixLength = page.prefixLength(line);
    this.at = page.offset(line) + this.prefixLength;
    this.length = page.length(line) - this.prefixLength;
    this.type = this.id === SR7 ? this.#systemOwner() : area.types.get(this.id);
    return this;
  }

  get page(): number {
    return pageOf(this.dbkey, this.survey.database.radix);
  }

  /** Where the fields start. Of a variable-length record, only the control portion is sure to be there. */
  get dataAt(): number {
    return this.type?.variable ? this.at + INDICATOR : this.at;
  }

  /** What to call the record in a message. */
  get name(): string {
    if (this.id === SR4 || this.id === SR7 || this.id === SR8) return `SR${this.id}`;
    return this.type?.name ?? `record of id ${this.id}`;
  }

  get claimed(): boolean {
    return (this.survey.flags[this.number] & CLAIMED) !== 0;
  }

  pointer(slot: number): DbKey {
    const far = this.survey.database.mixed && this.type ? pointedArea(this.type, slot) : undefined;
    return keyInto(far ?? this.area, this.#view.getUint32(this.at - this.prefixLength + slot * POINTER));
  }

  /** False if it was claimed before. This is also what ends a walk that has fallen into a loop. */
  claim(): boolean {
    const first = !this.claimed;
    this.survey.flags[this.number] |= CLAIMED;
    return first;
  }

  /** Reports `This EMPLOYEE ...`. It returns false, so that a check can end with it. */
  fault(kind: FaultKind, what: string): false {
    this.survey.fault(kind, this.area, this.survey.show(this.dbkey), `This ${this.name} ${what}.`);
    return false;
  }

  /** Reports a pointer that is not what its neighbours say. `structure` names the set, or the CALC chain. */
  expectPointer(kind: FaultKind, slot: number, role: string, structure: string, expected: DbKey): void {
    if (slot < 0 || this.pointer(slot) === expected) return;
    const [found, wanted] = [this.pointer(slot), expected].map((dbkey) => this.survey.show(dbkey));
    this.fault(kind, `has ${role} pointer ${found} in ${structure}; it should be ${wanted}`);
  }

  #systemOwner(): BoundRecord | undefined {
    return this.area.systemOwners.find(
      ({ name }) =>
        name.length === this.length && compareBytes(name, 0, this.bytes, this.at, name.length) === 0,
    )?.type;
  }
}

/** What a pointer leads to, for a message: `75008:1 (DEPARTMENT)`. */
export function describeTarget(survey: Survey, dbkey: DbKey): string {
  const probe = new Probe(survey);
  if (dbkey === NULL_DBKEY) return 'null';
  return `${survey.show(dbkey)} (${probe.goto(dbkey) ? probe.name : 'no sound record'})`;
}
