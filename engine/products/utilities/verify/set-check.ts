/**
 * What chains and indexes have in common. Every occurrence is walked from its owner, and each member is marked
 * as it is met. A sweep then finds the members that no walk met: they must have null pointers, and be allowed to.
 */
import { counted } from '../../../base/names.js';
import type { BoundMember, BoundSet } from '../../../dbms/database.js';
import { type DbKey, NULL_DBKEY } from '../../../storage/dbkey.js';
import { Probe, type Survey } from './survey.js';

export abstract class SetCheck {
  protected readonly survey: Survey;
  protected readonly set: BoundSet;
  protected readonly kind: 'chain' | 'index';
  /** For the member in hand. */
  protected readonly member: Probe;
  readonly #mark: number;
  /** Two buffers for each member type, which take turns to hold the key in hand and the one before it. */
  readonly #keys: readonly (readonly Uint8Array<ArrayBuffer>[])[];
  #turn = 0;
  #prior: BoundMember | undefined;
  #priorKey: Uint8Array = new Uint8Array(0);
  #priorDbkey = NULL_DBKEY;

  constructor(survey: Survey, set: BoundSet) {
    this.survey = survey;
    this.set = set;
    this.kind = set.index === undefined ? 'chain' : 'index';
    this.member = new Probe(survey);
    this.#mark = [...survey.database.sets.values()].indexOf(set) + 1;
    this.#keys = set.members.map(({ key }) => [0, 1].map(() => new Uint8Array(key?.length ?? 0)));
  }

  /** Checks one occurrence. False if it could not be followed to its end. */
  protected abstract walk(owner: Probe): boolean;

  run(mustBeConnected: (member: BoundMember) => boolean): void {
    let broken = 0;
    this.survey.each(this.set.owner.record, (owner) => {
      if (owner.deleted) return;
      this.survey.counts[this.kind === 'chain' ? 'chains' : 'indexes']++;
      this.#prior = undefined;
      if (!this.walk(owner)) broken++;
    });
    for (const member of this.set.members) this.#checkUnmet(member, mustBeConnected(member), broken > 0);
  }

  /** Marks the member in hand. False if it was met before, in this occurrence or another. */
  protected meet(): boolean {
    const { metIn, counts } = this.survey;
    if (metIn[this.member.number] === this.#mark) return false;
    metIn[this.member.number] = this.#mark;
    if (!this.member.deleted) counts.memberships++;
    return true;
  }

  /** Compares the member in hand with the one before it, and returns its key if the set is sorted. */
  protected checkOrder(role: BoundMember): Uint8Array | undefined {
    const { member, set } = this;
    if (role.key === undefined) return undefined;
    const buffer = this.#keys[set.members.indexOf(role)][(this.#turn ^= 1)];
    const key = role.key.extract(member.bytes, member.dataAt, member.dbkey, buffer);
    const order = this.#prior?.key?.compare(this.#priorKey, 0, key) ?? -1;
    const unique = role.duplicates === 'NOT ALLOWED' && this.#prior?.duplicates === 'NOT ALLOWED';
    if (order > 0 || (order === 0 && unique)) {
      const prior = this.survey.show(this.#priorDbkey);
      member.fault(
        this.kind,
        order > 0
          ? `is out of order in ${set.name}, after ${prior}`
          : `has the same key in ${set.name} as ${prior}, and duplicates are not allowed`,
      );
    }
    [this.#prior, this.#priorKey, this.#priorDbkey] = [role, key, member.dbkey];
    return key;
  }

  protected expect(record: Probe, slot: number, role: string, expected: DbKey): void {
    record.expectPointer(this.kind, slot, role, this.set.name, expected);
  }

  /** Behind a break lie any number of sound members. They are one fault, so that they do not bury its cause. */
  #checkUnmet(role: BoundMember, required: boolean, broken: boolean): void {
    const { survey, set, kind } = this;
    const slots = [role.nextSlot, role.priorSlot, role.ownerSlot, role.indexSlot].filter((slot) => slot >= 0);
    let [cutOff, first] = [0, NULL_DBKEY];
    survey.each(role.record, (record) => {
      if (survey.metIn[record.number] === this.#mark) return;
      const linked = slots.some((slot) => record.pointer(slot) !== NULL_DBKEY);
      if (!linked && (!required || record.deleted)) return;
      if (broken && (linked || slots.length === 0)) first = cutOff++ === 0 ? record.dbkey : first;
      else if (linked) record.fault(kind, `has pointers for ${set.name}, but is in no occurrence of it`);
      else record.fault(kind, `is a mandatory automatic member of ${set.name}, but is not connected`);
    });
    if (cutOff === 0 || !this.member.goto(first)) return;
    const others = cutOff === 1 ? '' : `, with ${counted(cutOff - 1, 'other')},`;
    this.member.fault(kind, `cannot be reached${others} from an owner in ${set.name}`);
  }
}
