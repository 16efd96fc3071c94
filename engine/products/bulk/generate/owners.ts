/**
 * Chooses the owners of each new record of one type.
 *
 * Records are dealt out to the owners of their main set, unevenly, and some owners get none. Their other
 * owners are drawn at random, but so that the whole makes sense:
 *
 * - A shipment that belongs to an order and to a customer belongs to the customer of that order.
 * - Two owners whose keys the record repeats in one field agree on that field.
 * - Of two owners of one type, as in a bill of materials, the second has the higher row, so there is no cycle.
 */
import type { Random } from '../../../base/random.js';
import { type Copier, signature } from './copier.js';
import type { Copy } from './inheritance.js';
import type { Link, TypePlan } from './plan.js';
import { NOBODY, type Population, type Rows, rowsOf } from './rows.js';

/** The share of records that are in a MANUAL set. */
export const CONNECTED = 0.85;
const CHILDLESS = 0.08;

interface Choice {
  readonly index: number;
  readonly link: Link;
  readonly owners: Rows;
  /** The earlier choice with an owner of the same type. */
  readonly twin: Choice | undefined;
  /** Whether a later choice needs a row above this one's. */
  readonly leads: boolean;
  /** Its copies to fields that an earlier choice fills too, and its owners by what they would put there. */
  readonly shared: readonly Copy[];
  readonly agreeing: ReadonlyMap<string, readonly number[]> | undefined;
  /** Another link, and the owners of its owners, that settle this one. */
  readonly through: { readonly index: number; readonly owners: Int32Array } | undefined;
}

export class OwnerPicker {
  /** For each link, the row of the owner that was picked last. */
  readonly picked: Int32Array;
  /** How many earlier records have the same main owner. */
  ordinal = 0;
  readonly #plan: TypePlan;
  readonly #random: Random;
  readonly #copier: Copier;
  readonly #choices: Choice[] = [];
  readonly #dealt: Int32Array;
  readonly #members: Int32Array;
  /** The other owners that records of the present main owner have. */
  readonly #partners = new Set<string>();

  constructor(plan: TypePlan, population: Population, random: Random, copier: Copier) {
    this.#plan = plan;
    this.#random = random;
    this.#copier = copier;
    this.picked = new Int32Array(plan.links.length);
    const early = plan.links.flatMap((link, index) =>
      link.owner === undefined || link.late ? [] : [{ index, link, owners: rowsOf(population, link.owner) }],
    );
    const twins = (link: Link): number => early.filter((each) => each.link.owner === link.owner).length;
    const candidates = early.map((each) => {
      const paths = early.flatMap(({ index, owners }) =>
        owners.plan.links
          .filter(({ owner, late }) => owner === each.link.owner && !late && twins(each.link) === 1)
          .map(({ member }) => ({ index, owners: owners.ownersIn(member) })),
      );
      return { ...each, through: paths.at(0) };
    });
    // A settled link follows the one that settles it, whose owner was invented later than its own.
    const invented = [...population.values()];
    const rank = ({ link, through, owners }: (typeof candidates)[number]): number =>
      through
        ? 2 + invented.length - invented.indexOf(owners)
        : link.member === plan.record.via?.member
          ? 0
          : 1;
    for (const each of candidates.sort((a, b) => rank(a) - rank(b))) {
      const twin = this.#choices.find(({ owners }) => owners === each.owners);
      const filled = this.#choices.flatMap(({ link }) => link.copies.map(({ to }) => to));
      const shared = each.link.copies.filter(({ to }) => filled.includes(to));
      const agreeing =
        shared.length === 0 || each.through
          ? undefined
          : copier.index(shared, each.owners, plan.record.layout.length);
      this.#choices.push({
        ...each,
        shared,
        agreeing,
        twin,
        leads: twin === undefined && twins(each.link) > 1,
      });
    }
    const main = this.#choices.at(0);
    this.#members = new Int32Array(main?.owners.count ?? 0);
    this.#dealt = main === undefined ? new Int32Array(0) : deal(plan.count, reach(main), random);
  }

  /** Whether every owner that a record must have can be had. */
  get isPossible(): boolean {
    return this.#choices.every(({ link, owners }) => link.loose || owners.count > 0);
  }

  /**
   * Picks owners for a row, and copies their keys into its data. `dealt` keeps the main owner that it was dealt.
   * It stays out of the sets of the `barred` links.
   */
  pick(row: number, dealt: boolean, barred: readonly Link[], data: Uint8Array): void {
    const { picked } = this;
    this.#plan.links.forEach((link, i) => {
      const stays = link.loose && !link.member.automatic && row > 0 && !this.#random.chance(CONNECTED);
      const isVia = link.member === this.#plan.record.via?.member;
      picked[i] = (stays && !isVia) || barred.includes(link) ? NOBODY : 0;
    });
    this.#copier.forget();
    this.#choices.forEach((choice, i) => {
      const { index, link, owners } = choice;
      if (owners.count === 0 || picked[index] === NOBODY) picked[index] = NOBODY;
      else if (i > 0) picked[index] = this.#agreeing(choice, data);
      else picked[index] = dealt ? this.#dealt[row] : this.#random.between(0, reach(choice) - 1);
      if (picked[index] !== NOBODY) this.#copier.copy(link, owners.data(picked[index]), data);
    });
    this.ordinal = this.#choices.length === 0 ? row : (this.#members[picked[this.#choices[0].index]] ?? 0);
  }

  /** Whether a junction record would join the same owners as an earlier one. */
  get repeats(): boolean {
    return this.#choices.length > 1 && this.#partners.has(this.picked.join());
  }

  /** The latest day on which the story of a picked owner starts. */
  latestStart(earliest: number): number {
    for (const { index, owners } of this.#choices)
      earliest = Math.max(earliest, owners.starts[this.picked[index]] ?? 0);
    return earliest;
  }

  /** Keeps the last pick for a row. */
  keep(row: number): void {
    if (this.#choices.length === 0) return;
    const main = this.picked[this.#choices[0].index];
    if (main !== NOBODY) this.#members[main]++;
    if (this.#dealt[row + 1] !== this.#dealt[row]) this.#partners.clear();
    else if (this.#choices.length > 1) this.#partners.add(this.picked.join());
  }

  #agreeing(choice: Choice, data: Uint8Array): number {
    const { owners, twin, through, shared, agreeing } = choice;
    const settled = through?.owners[this.picked[through.index]] ?? NOBODY;
    if (settled !== NOBODY) return settled;
    const low = twin === undefined ? 0 : Math.min(this.picked[twin.index] + 1, owners.count - 1);
    let rows = agreeing?.get(signature(shared, data));
    if (twin !== undefined) rows = rows?.filter((row) => row >= low);
    if (rows?.length) return this.#random.pick(rows);
    return low + Math.floor((reach(choice) - low) * this.#random.fraction() ** 1.5);
  }
}

/** How many of the owners a choice may fall on. */
function reach({ owners, leads }: Choice): number {
  return Math.max(owners.count - (leads ? 1 : 0), 1);
}

/** The owner of each of `count` records, in order of owner. */
function deal(count: number, owners: number, random: Random): Int32Array {
  const weights = Float64Array.from({ length: owners }, (_, i) =>
    i > 0 && random.chance(CHILDLESS) ? 0 : 0.25 - Math.log(1 - random.fraction()),
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const dealt = new Int32Array(count).fill(owners - 1);
  let [sum, row] = [0, 0];
  weights.forEach((weight, owner) => {
    sum += weight;
    for (const end = Math.round((count * sum) / total); row < end; row++) dealt[row] = owner;
  });
  return dealt;
}
