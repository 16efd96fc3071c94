/**
 * A program's navigational session: one method for each DML verb. A verb returns its status, and leaves the
 * details in `control`. One that fails changes no data. Only a lock conflict, an interrupt or damage throws.
 */
import { isUpdateMode, type Subschema, type UsageMode } from '../dictionary/subschema.js';
import { type DbKey, formatDbKey, NULL_DBKEY, pageOf } from '../storage/dbkey.js';
import { VERBS } from '../storage/journal.js';
import { SR7 } from '../storage/page.js';
import { Currency } from './currency.js';
import {
  type BoundMember,
  type BoundRecord,
  type BoundSet,
  type Database,
  membershipIn,
} from './database.js';
import { IndexedSet } from './indexed-set.js';
import { type CurrencyName, type FindRequest, type Found, Navigator, notAMemberType } from './navigator.js';
import { inExtent } from './placement.js';
import type { Session } from './session.js';
import { type Culprits, OK, type Outcome, Refusal, type Status, statusOf, type Verb } from './status.js';
import { type RecordView, SubschemaView } from './subschema-view.js';
import { checkUpdate, setsReachedByErase } from './update-rules.js';
import type { EraseOption, Updater } from './updater.js';

/** SUBSCHEMA-CTRL, the block in which the DBMS answers a program. */
export interface Control {
  status: Status;
  /** The record that was last reached, its type and its area. */
  dbkey: DbKey;
  recordName: string;
  areaName: string;
  /** What the last verb's failure concerned, and why it failed, in terms of this database. */
  error: Culprits;
  reason: string | undefined;
  /** Set by the program: the db-key near which a DIRECT record should go. */
  directDbkey: DbKey;
  /** How many verbs have been issued. */
  sequence: number;
  /** What ACCEPT or RETURN gave, and the key that RETURN gave. */
  returned: DbKey;
  returnedKey: Uint8Array | undefined;
}

export type KeepMode = 'shared' | 'exclusive';

/** How a verb's work ends: with an outcome, or in success with something to do once its statement is over. */
type Completion = Outcome | (() => void);

export class RunUnit {
  readonly session: Session;
  readonly database: Database;
  readonly view: SubschemaView;
  readonly currency = new Currency();
  readonly control: Control = {
    status: OK,
    dbkey: NULL_DBKEY,
    recordName: '',
    areaName: '',
    error: {},
    reason: undefined,
    directDbkey: NULL_DBKEY,
    sequence: 0,
    returned: NULL_DBKEY,
    returnedKey: undefined,
  };
  readonly #navigator: Navigator;
  readonly #updater: Updater;
  #backoutsSeen: number;

  /** Use `CentralVersion.bind`. */
  constructor(session: Session, subschema: Subschema, database: Database) {
    this.session = session;
    this.database = database;
    this.view = new SubschemaView(subschema, database);
    this.#navigator = new Navigator(session, database, this.view, this.currency);
    this.#updater = session.updater(database);
    this.#backoutsSeen = session.cv.storage.backouts;
    session.onDeparture = (segment, departure) => {
      if (segment === database.segment.name) this.currency.follow(departure);
    };
  }

  /** With no area, every one. With no mode, the subschema's default, or else shared retrieval. */
  ready(area?: string, mode?: UsageMode): Status {
    return this.#call('READY', () => {
      const wanted = (area === undefined ? [...this.view.areas.values()] : [this.view.area(area)]).map(
        (each) => ({
          ...each,
          mode: mode ?? each.defaultMode ?? 'SHARED RETRIEVAL',
        }),
      );
      for (const { name, ...each } of wanted) {
        const held = this.session.modeOf(each.area);
        if (held !== undefined)
          throw new Refusal('ALREADY_READY', `Area ${name} is already readied for ${held}.`, { area: name });
        if (each.forbidden.includes(each.mode))
          throw this.view.forbids(`${each.mode} of ${name}`, { area: name });
      }
      for (const usage of new Set(wanted.map((each) => each.mode))) {
        this.session.ready(
          wanted.filter((each) => each.mode === usage).map((each) => each.area),
          usage,
        );
      }
      return 'OK';
    });
  }

  find(request: FindRequest, keep?: KeepMode): Status {
    return this.#call('FIND', () => this.#reach(request, false, keep));
  }

  /** FIND, then GET. */
  obtain(request: FindRequest, keep?: KeepMode): Status {
    return this.#call('FIND', () => this.#reach(request, true, keep));
  }

  get(record?: string): Status {
    return this.#call('GET', () => {
      const view = this.view.record(record ?? this.#currentOfRunUnit().record.name, 'GET');
      view.fillFrom(this.#updater.access.at(this.#currentOfRunUnit(view).dbkey));
      return 'OK';
    });
  }

  store(name: string): Status {
    return this.#call('STORE', () => {
      const view = this.view.record(name, 'STORE');
      const { record } = view;
      const joins = record.memberships.filter((member) => member.automatic).map(({ set }) => set);
      checkUpdate(this.session, this.view, record, joins);
      const dbkey = this.#updater.store(
        record,
        view.toRecord(),
        (set) => this.currency.sets.get(set),
        this.#directPage(record),
      );
      this.#establish(dbkey);
      return 'OK';
    });
  }

  modify(name: string): Status {
    return this.#call('MODIFY', () => {
      const view = this.view.record(name, 'MODIFY');
      const { dbkey } = this.#currentOfRunUnit(view);
      const data = view.toRecord(this.#updater.access.at(dbkey).data());
      const sorted = view.record.memberships.filter(({ key }) => key !== undefined).map(({ set }) => set);
      const moving = this.#updater.keyChanges(dbkey, data).resort.map(({ set }) => set);
      checkUpdate(this.session, this.view, view.record, [
        ...moving,
        ...sorted.filter((set) => !this.view.sets.has(set.name)),
      ]);
      this.#updater.modify(dbkey, data);
      // Leaving its old place puts a set in a gap once the statement is over, so currency comes after that.
      return () => this.#establish(dbkey);
    });
  }

  erase(name: string, option?: EraseOption): Status {
    const work = (): Outcome => {
      const view = this.view.record(name, 'ERASE');
      const { dbkey } = this.#currentOfRunUnit(view);
      checkUpdate(this.session, this.view, view.record, setsReachedByErase(view.record, option));
      this.#updater.erase(dbkey, option);
      return 'OK';
    };
    return this.#call('ERASE', work, option && `ERASE_${option}`);
  }

  connect(record: string, set: string): Status {
    return this.#call('CONNECT', () => {
      const member = this.#membership(record, set, 'CONNECT');
      if (member.mandatory && member.automatic) {
        throw new Refusal(
          'MANDATORY_AUTOMATIC',
          `STORE alone puts a ${record} into ${set}, and it stays there.`,
          { record, set },
        );
      }
      const dbkey = this.#navigator.current({ record });
      this.#updater.connect(dbkey, member, this.currency.sets.get(member.set));
      this.#establish(dbkey);
      return 'OK';
    });
  }

  disconnect(record: string, set: string): Status {
    return this.#call('DISCONNECT', () => {
      const member = this.#membership(record, set, 'DISCONNECT');
      if (member.mandatory)
        throw new Refusal('MANDATORY_MEMBER', `A ${record} leaves ${set} only by being erased.`, {
          record,
          set,
        });
      const dbkey = this.#navigator.current({ record });
      this.#updater.disconnect(dbkey, member);
      this.#establish(dbkey);
      // The set stands where the record was, whichever occurrence was current before.
      this.currency.sets.set(member.set, { dbkey, gap: false });
      return 'OK';
    });
  }

  keep(current: CurrencyName, mode: KeepMode): Status {
    return this.#call('KEEP', () => {
      if (current.within !== undefined) this.view.setOrArea(current.within, 'KEEP');
      this.#keep(this.#navigator.current(current), mode);
      return 'OK';
    });
  }

  /** IF set IS EMPTY: 0000 if it is, 1601 if not. */
  ifEmpty(name: string): Status {
    return this.#call('IF', () => {
      const set = this.view.set(name);
      const owner = this.#navigator.ownerOf(set);
      return truth(owner === NULL_DBKEY || this.#updater.structure(set).next(owner) === owner);
    });
  }

  /** IF set MEMBER, of the current of run unit: 0000 if it is, 1601 if not. */
  ifMember(name: string): Status {
    return this.#call('IF', () => {
      const set = this.view.set(name);
      const { dbkey, record } = this.#currentOfRunUnit();
      return truth(membershipIn(set, record) !== undefined && this.#updater.structure(set).isMember(dbkey));
    });
  }

  /** ACCEPT FROM CURRENCY. It gives the null db-key, and no error, where there is no currency. */
  accept({ record, within }: CurrencyName, relative?: 'NEXT' | 'PRIOR' | 'OWNER'): Status {
    return this.#call('ACCEPT', () => {
      const { currency } = this;
      const place = within === undefined ? undefined : this.view.setOrArea(within);
      let dbkey: DbKey | undefined;
      if (place !== undefined && !('store' in place)) dbkey = this.#setCurrency(place, relative);
      else if (relative !== undefined)
        throw new Refusal('WRONG_FORM', `Only a set has ${relative} currency.`);
      else if (place !== undefined) dbkey = currency.areas.get(place)?.dbkey;
      else
        dbkey =
          record === undefined
            ? currency.runUnit?.dbkey
            : currency.records.get(this.view.record(record).record);
      this.control.returned = dbkey ?? NULL_DBKEY;
      return 'OK';
    });
  }

  /** RETURN: a db-key and a key from an index, which alone changes its currency. Bytes are a USING key. */
  return(name: string, from: 'CURRENCY' | 'FIRST' | 'LAST' | 'NEXT' | 'PRIOR' | Uint8Array): Status {
    return this.#call('RETURN', () => {
      const navigator = this.#navigator;
      const set = this.view.set(name, 'FIND');
      const index = this.#updater.structure(set);
      if (!(index instanceof IndexedSet))
        throw new Refusal('WRONG_FORM', `Set ${name} is not an index.`, { set: name });
      navigator.needReady(set.areas);
      let found: Found;
      if (from instanceof Uint8Array) found = navigator.search(set, from);
      else if (from === 'CURRENCY') found = navigator.current({ within: name });
      else {
        const start =
          from === 'NEXT' || from === 'PRIOR'
            ? navigator.position(set)
            : { dbkey: navigator.ownerOf(set), gap: false };
        found =
          start.dbkey === NULL_DBKEY
            ? 'END'
            : navigator.neighbour(set, start, from === 'FIRST' || from === 'NEXT');
      }
      if (typeof found === 'string') return found;
      const { record, key } = set.members[0];
      const isMember = this.#updater.access.at(found).record === record;
      this.currency.sets.set(set, { dbkey: found, gap: false, record: isMember ? record : set.owner.record });
      if (!isMember) return 'END';
      this.control.returned = found;
      this.control.returnedKey = index.keyOf(found).subarray(0, key?.fieldsLength);
      return 'OK';
    });
  }

  /** COMMIT keeps the currencies; COMMIT ALL nulls them. */
  commit(all = false): Status {
    return this.#call('COMMIT', () => () => {
      this.session.commit();
      if (all) this.currency.clear();
    });
  }

  /** Plain ROLLBACK ends the run unit; ROLLBACK CONTINUE keeps its areas ready. */
  rollback(continuing = false): Status {
    return this.#call('ROLLBACK', () => () => {
      if (continuing) this.session.rollback();
      else this.session.abort();
      this.currency.clear();
    });
  }

  finish(): Status {
    return this.#call('FINISH', () => () => {
      this.session.finish();
      this.currency.clear();
    });
  }

  /** Runs a verb as one statement. */
  #call(
    verb: Verb,
    work: () => Completion,
    journalVerb: JournalVerb = isJournalVerb(verb) ? verb : 'OTHER',
  ): Status {
    const { control, session } = this;
    control.sequence++;
    control.error = {};
    control.reason = undefined;
    try {
      if (session.ended) throw new Refusal('NOT_BOUND', 'The run unit has ended.');
      this.#forgetWhatWasUndone();
      const completion = session.statement(work, journalVerb);
      if (typeof completion === 'function') completion();
      control.status = typeof completion === 'function' ? OK : statusOf(verb, completion);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      control.status = statusOf(verb, error.outcome);
      control.error = error.names;
      control.reason = error.message;
    }
    const current = this.currency.runUnit;
    if (current !== undefined) {
      control.dbkey = current.dbkey;
      control.recordName = current.record.name;
      control.areaName = current.record.area.name;
    }
    return control.status;
  }

  #reach(request: FindRequest, get: boolean, keep: KeepMode | undefined): Outcome {
    const found = this.#navigator.find(request);
    if (typeof found === 'string') {
      this.control.error = this.#culpritsOf(request);
      return found;
    }
    const { access } = this.#updater;
    const record = access.at(found).type;
    if (record.id === SR7)
      throw new Refusal(
        'NO_CURRENCY',
        'The current record is the system owner of an index, which a program cannot read.',
      );
    const view = this.view.record(record.name, 'FIND');
    if (get) this.view.record(record.name, 'GET');
    if (keep !== undefined) this.#keep(found, keep);
    if (get) view.fillFrom(access.at(found));
    this.#establish(found);
    return 'OK';
  }

  /** What a FIND that missed was looking for, and where. */
  #culpritsOf(request: FindRequest): Culprits {
    const record = 'record' in request ? request.record : undefined;
    const within = 'set' in request ? request.set : 'within' in request ? request.within : undefined;
    const set = within !== undefined && this.view.sets.has(within) ? within : undefined;
    const area = record === undefined ? undefined : this.view.record(record).record.area.name;
    return { record, set, area: set === undefined ? (within ?? area) : area };
  }

  #establish(dbkey: DbKey): void {
    const record = this.#updater.access.at(dbkey).type;
    const sets = [...record.owns];
    for (const { set } of record.memberships)
      if (this.#updater.structure(set).isMember(dbkey)) sets.push(set);
    this.currency.establish(dbkey, record, sets);
    this.session.statistics.recordsCurrent++;
  }

  #keep(dbkey: DbKey, mode: KeepMode): void {
    const { name, area } = this.#updater.access.at(dbkey).type;
    this.view.record(name, 'KEEP');
    const held = this.session.modeOf(area);
    if (mode === 'exclusive' && held !== undefined && !isUpdateMode(held)) {
      throw new Refusal('NOT_READY_FOR_UPDATE', `Area ${area.name} is readied for ${held}.`, {
        record: name,
        area: area.name,
      });
    }
    this.session.transaction.lock(area.store, dbkey, mode);
  }

  #currentOfRunUnit(expected?: RecordView): { dbkey: DbKey; record: BoundRecord } {
    const current = this.currency.runUnit;
    const record = expected?.record.name;
    if (current === undefined || current.erased) {
      const message = current
        ? `The current of run unit, a ${current.record.name}, has been erased.`
        : 'The run unit has not found any record yet.';
      throw new Refusal('NO_CURRENT_OF_RUN_UNIT', message, { record });
    }
    if (expected !== undefined && current.record !== expected.record) {
      const message = `The current of run unit is ${current.record.name}, not ${record ?? ''}. FIND CURRENT ${record ?? ''} goes back to that.`;
      throw new Refusal('WRONG_RECORD_TYPE', message, { record });
    }
    return current;
  }

  #membership(recordName: string, setName: string, verb: 'CONNECT' | 'DISCONNECT'): BoundMember {
    const { record } = this.view.record(recordName, verb);
    const set = this.view.set(setName, verb);
    const member = membershipIn(set, record);
    if (member === undefined) throw notAMemberType(set, record);
    checkUpdate(this.session, this.view, record, [set]);
    return member;
  }

  #setCurrency(set: BoundSet, relative: 'NEXT' | 'PRIOR' | 'OWNER' | undefined): DbKey | undefined {
    const position = this.currency.sets.get(set);
    if (position === undefined) return undefined;
    if (relative === undefined) return position.gap ? undefined : position.dbkey;
    return relative === 'OWNER'
      ? this.#navigator.ownerOf(set)
      : this.#navigator.neighbour(set, position, relative === 'NEXT');
  }

  #directPage({ definition, extent, name }: BoundRecord): number | undefined {
    const { directDbkey } = this.control;
    if (definition.location.mode !== 'DIRECT' || directDbkey === NULL_DBKEY) return undefined;
    const { radix } = this.database;
    if (inExtent(extent, pageOf(directDbkey, radix))) return pageOf(directDbkey, radix);
    const message = `DIRECT-DBKEY ${formatDbKey(directDbkey, radix)} is outside the pages of ${name}, ${extent.low} to ${extent.high}.`;
    throw new Refusal('DBKEY_OUT_OF_RANGE', message, { record: name });
  }

  /** Another's rollback may have taken away a record that is current here, or taken it out of a set. */
  #forgetWhatWasUndone(): void {
    const { backouts } = this.session.cv.storage;
    if (backouts === this.#backoutsSeen) return;
    this.#backoutsSeen = backouts;
    const idAt = (dbkey: DbKey): number | undefined => {
      const cursor = this.#updater.access.tryAt(dbkey);
      return cursor?.deleted ? undefined : cursor?.id;
    };
    this.currency.forget(({ dbkey, record }) => idAt(dbkey) !== record.id);
    for (const [set, { dbkey }] of this.currency.sets) {
      const id = idAt(dbkey);
      const member = set.members.find(
        ({ record }) => record.id === id && record.area === this.#updater.access.at(dbkey).area,
      );
      if (member === undefined ? id !== set.owner.record.id : !this.#updater.structure(set).isMember(dbkey))
        this.currency.sets.delete(set);
    }
  }
}

type JournalVerb = keyof typeof VERBS;

/** The journal has codes only for the verbs that can change a page. */
function isJournalVerb(verb: string): verb is JournalVerb {
  return verb in VERBS;
}

function truth(holds: boolean): Outcome {
  return holds ? 'OK' : 'CONDITION_FALSE';
}
