/**
 * Invents every record and its owners, with no page in sight.
 *
 * A record is drawn, and drawn again if one of its unique keys is taken. After a few draws that key stops
 * being plausible and counts through all that its pictures can hold. A type ends early if even that fails.
 */
import type { CodePage } from '../../../base/ebcdic.js';
import type { Random } from '../../../base/random.js';
import { blankRecord } from '../../../base/values.js';
import { Copier } from './copier.js';
import { KeySet } from './key-set.js';
import { CONNECTED, OwnerPicker } from './owners.js';
import { keyTitle, type Link, type TypePlan, type UniqueKey } from './plan.js';
import { NOBODY, type Population, Rows, rowsOf } from './rows.js';
import { overlaps } from './slots.js';
import { FIRST_DAY, Subject } from './subject.js';

const PLAUSIBLE_DRAWS = 4;
/** After these, a record takes another main owner, or stays out of a set that it need not be in. */
const PATIENT_DRAWS = 12;
/** After these, it takes owners whose keys disagree on a field that they share. */
const AGREEING_DRAWS = 60;
const MOST_DRAWS = 3000;

export class Inventor {
  /** By record name, why there are fewer than the scale asks for. */
  readonly limits = new Map<string, string>();
  readonly copier: Copier;
  readonly #population = new Map<string, Rows>();
  readonly #taken = new Map<string, KeySet>();
  readonly #plans: readonly TypePlan[];
  readonly #random: Random;
  readonly #step: () => void;

  /** `step` is called for each record. */
  constructor(plans: readonly TypePlan[], random: Random, codePage: CodePage, step: () => void) {
    this.#plans = plans;
    this.#random = random;
    this.#step = step;
    this.copier = new Copier(codePage);
  }

  invent(): Population {
    for (const plan of this.#plans) this.#population.set(plan.record.name, this.#inventType(plan));
    for (const rows of this.#population.values()) {
      for (const link of rows.plan.links) if (link.late) this.#linkLate(rows, link);
    }
    return this.#population;
  }

  #inventType(plan: TypePlan): Rows {
    const { record, links, keys } = plan;
    const rows = new Rows(plan);
    const picker = new OwnerPicker(plan, this.#population, this.#random, this.copier);
    const subject = new Subject(this.#random);
    const blank = blankRecord(record.layout);
    const copied = links.flatMap(({ copies }) => copies.map(({ to }) => to));
    const slots = plan.slots.filter(({ offset, field }) => !overlaps(offset, field.length, copied));
    const owners = links.map(({ member }) => rows.ownersIn(member));
    const watched = keys.map((key) => ({
      key,
      taken: this.#takenOf(key, plan),
      link: key.link === undefined ? -1 : links.indexOf(key.link),
      clashes: 0,
      counter: 0,
      used: 0,
    }));
    const { picked } = picker;
    const barred: Link[] = [];
    if (plan.limit !== undefined) this.limits.set(record.name, plan.limit);
    if (!picker.isPossible) this.limits.set(record.name, 'an owner that has no records');

    for (let draws = 0; rows.count < plan.count && picker.isPossible; draws++) {
      const row = rows.count;
      const data = rows.data(row);
      data.set(blank);
      picker.pick(row, draws < PATIENT_DRAWS, barred, data);
      if (draws < PLAUSIBLE_DRAWS && picker.repeats) continue;
      if (draws < AGREEING_DRAWS && this.copier.conflicted) continue;
      subject.renew(row, picker.ordinal, picker.latestStart(FIRST_DAY));
      for (const slot of slots) slot.draw(data, subject);
      for (const each of watched) {
        if (each.clashes >= PLAUSIBLE_DRAWS) enumerate(each.key, data, subject, each.counter++);
      }
      const clash = watched.find(
        ({ key, taken, link }) =>
          picked[link] !== NOBODY && !taken.isFree(key.shape, data, key.perOwner ? picked[link] : 0),
      );
      if (clash !== undefined) {
        if (++clash.clashes >= PATIENT_DRAWS && clash.key.link?.loose) barred.push(clash.key.link);
        if (draws < MOST_DRAWS) continue;
        this.limits.set(record.name, keyTitle(clash.key));
        break;
      }
      barred.length = 0;
      for (const each of watched) {
        if (picked[each.link] !== NOBODY) {
          each.taken.take();
          each.used++;
        }
        if (each.key.link?.loose && each.used >= each.key.quota) barred.push(each.key.link);
        each.clashes = 0;
      }
      owners.forEach((column, i) => (column[row] = picked[i]));
      picker.keep(row);
      this.copier.keep();
      rows.starts[rows.count++] = subject.start;
      draws = -1;

      this.#step();
    }
    return rows;
  }

  /** The member types of a sorted set share its keys. */
  #takenOf({ link }: UniqueKey, { count }: TypePlan): KeySet {
    if (link === undefined) return new KeySet(count);
    const { name, members } = link.member.set;
    const sharers = this.#plans.filter(({ record }) => members.some((member) => member.record === record));
    const taken = this.#taken.get(name) ?? new KeySet(sharers.reduce((sum, each) => sum + each.count, 0));
    this.#taken.set(name, taken);
    return taken;
  }

  /** Where it can, it takes an owner from among the record's own members: a department's head works in it. */
  #linkLate(rows: Rows, link: Link): void {
    const candidates = rowsOf(this.#population, link.member.set.owner.record);
    const back = candidates.plan.links.find(({ owner, late }) => owner === rows.plan.record && !late);
    const own = new Int32Array(rows.count).fill(NOBODY);
    if (back !== undefined)
      candidates.ownersIn(back.member).forEach((row, candidate) => (own[row] = candidate));
    const owners = rows.ownersIn(link.member);
    for (let row = 0; row < rows.count; row++) {
      const stranger = own[row] === NOBODY;
      if (
        candidates.count === 0 ||
        (stranger && link.loose && !link.member.automatic && row > 0 && !this.#random.chance(CONNECTED))
      )
        owners[row] = NOBODY;
      if (owners[row] === NOBODY) continue;
      owners[row] = stranger ? this.#random.between(0, candidates.count - 1) : own[row];
      this.copier.forget();
      this.copier.copy(link, candidates.data(owners[row]), rows.data(row));
      this.copier.keep();
    }
  }
}

/** Gives a key the nth of its values, with its last field turning fastest. */
function enumerate({ slots }: UniqueKey, data: Uint8Array, subject: Subject, n: number): void {
  for (let i = slots.length - 1; i >= 0 && (n > 0 || i === slots.length - 1); i--) {
    slots[i].nth(data, subject, n % slots[i].capacity);
    n = Math.floor(n / slots[i].capacity);
  }
}
