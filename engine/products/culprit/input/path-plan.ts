/**
 * PATH cards to a tree. Each step follows the one set that joins two records. Paths that start alike share
 * their steps, and the branches are in the order of their lowest path ids.
 *
 *     PATHAA DEPARTMENT EMPLOYEE COVERAGE          DEPARTMENT ── EMPLOYEE ─┬─ COVERAGE     AA
 *     PATHBB DEPARTMENT                                │                   └─ EMPOSITION   CC
 *     PATHCC DEPARTMENT EMPLOYEE EMPOSITION            └─ BB
 */
import { compareBytes } from '../../../base/bytes.js';
import { EBCDIC } from '../../../base/ebcdic.js';
import { listOf, unknownName } from '../../../base/names.js';
import { type BoundMember, type BoundSet, membershipIn } from '../../../dbms/database.js';
import type { RecordView, SubschemaView } from '../../../dbms/subschema-view.js';
import type { Name, PathCard, PathStep, SelectCard } from '../deck/syntax.js';
import { fault, type Faults } from '../faults.js';
import { DBKEY_LENGTH, FIRST_RECORD, type Place } from './path-buffer.js';

/** How a record is reached from an earlier one, which is `from` steps from the entry record. */
export type Link =
  | { readonly kind: 'entry'; readonly index: BoundSet | undefined }
  | { readonly kind: 'member'; readonly from: number; readonly set: BoundSet }
  | { readonly kind: 'owner'; readonly from: number; readonly set: BoundSet; readonly member: BoundMember };

export interface Step {
  readonly link: Link;
  /** One, except after ALL-MEMBERS. */
  readonly places: readonly Place[];
  readonly alternate?: string;
}

export interface Path {
  readonly card: PathCard;
  readonly steps: readonly Step[];
}

export interface Node extends Omit<Step, 'alternate'> {
  readonly selects: readonly SelectCard[];
  /** The places that have been filled when it is reached, its own included. */
  readonly filled: readonly Place[];
  readonly alternates: string[];
  /** What follows each of its records: a further step, or the id of a path that ends here. */
  readonly branches: (Node | string)[];
}

export class PathPlanner {
  readonly places: Place[] = [];
  readonly #view: SubschemaView;

  constructor(view: SubschemaView) {
    this.#view = view;
  }

  path(card: PathCard): Path {
    const steps: Step[] = [];
    for (const written of card.steps) {
      const view = this.#record(written.record);
      const step = this.#meant(written, view);
      const link = steps.length === 0 ? this.#entry(view, step) : this.#link(steps, view, step);
      steps.push({ link, places: [this.#place(view, steps)], alternate: step.alternate?.text });
    }
    if (card.allMembers !== undefined) {
      const set = this.#set(card.allMembers);
      const from = steps.length - 1;
      const owner = steps[from].places[0];
      if (set.owner.record !== owner.view.record)
        fault(`${owner.name} is not the owner of ${set.name}.`, card.allMembers.span);
      const members = set.members.filter(({ record }) => this.#view.records.has(record.name));
      const places = members.map(({ record }) => this.#place(this.#view.record(record.name, 'GET'), steps));
      steps.push({ link: { kind: 'member', from, set }, places });
    }
    return { card, steps };
  }

  /** Two characters alone in the parentheses are a set, if the record is in one of that name. */
  #meant(step: PathStep, { record }: RecordView): PathStep {
    const { alternate, set } = step;
    const named = alternate && set === undefined ? this.#view.sets.get(alternate.text)?.set : undefined;
    const joins = named !== undefined && (named.owner.record === record || membershipIn(named, record));
    return joins ? { record: step.record, set: alternate } : step;
  }

  #record({ text, span }: Name): RecordView {
    const view = this.#view;
    if (!view.records.has(text)) throw unknownName('record', text, view.records.keys(), span);
    view.record(text, 'FIND');
    return view.record(text, 'GET');
  }

  #set({ text, span }: Name): BoundSet {
    if (!this.#view.sets.has(text)) throw unknownName('set', text, this.#view.sets.keys(), span);
    return this.#view.set(text, 'FIND');
  }

  #place(view: RecordView, before: readonly Step[]): Place {
    const level = before.filter(({ places }) => places[0].view === view).length + 1;
    const known = this.places.find((place) => place.view === view && place.level === level);
    if (known !== undefined) return known;
    const last = this.places.at(-1);
    const offset = last === undefined ? FIRST_RECORD : last.offset + last.length + DBKEY_LENGTH;
    const place = { view, name: view.record.name, level, offset, length: view.layout.length };
    this.places.push(place);
    return place;
  }

  #entry({ record }: RecordView, step: PathStep): Link {
    const index = step.set && this.#set(step.set);
    if (index !== undefined && !(index.systemOwned && membershipIn(index, record)))
      fault(`${index.name} is not a system-owned index of ${record.name}.`, step.set?.span);
    return { kind: 'entry', index };
  }

  /** A step to an owner leaves the record that it came from in reach of the next step. */
  #link(steps: readonly Step[], { record }: RecordView, step: PathStep): Link {
    const sets = step.set ? [this.#set(step.set)] : [...this.#view.sets.values()].map(({ set }) => set);
    const tried: string[] = [];
    for (let from = steps.length - 1; ; from--) {
      const [{ view, name }] = steps[from].places;
      const links = sets.flatMap((set): Exclude<Link, { kind: 'entry' }>[] => {
        if (set.owner.record === view.record && membershipIn(set, record))
          return [{ kind: 'member', from, set }];
        const member = membershipIn(set, view.record);
        return member && set.owner.record === record ? [{ kind: 'owner', from, set, member }] : [];
      });
      const names = links.map(({ set }) => set.name);
      if (links.length > 1)
        fault(
          `${listOf(names, 'and')} join ${name} to ${record.name}.`,
          step.record.span,
          `Say which: ${record.name} (${names[0]})`,
        );
      if (links.length === 1) return { ...links[0], set: this.#view.set(names[0], 'FIND') };
      tried.push(name);
      if (steps[from].link.kind !== 'owner') break;
    }
    const [{ view, name }] = steps[steps.length - 1].places;
    const { owns, memberships } = view.record;
    const next = [...owns.flatMap(({ members }) => members), ...memberships.map(({ set }) => set.owner)];
    const near = [...new Set(next.map((each) => each.record.name))].filter((each) =>
      this.#view.records.has(each),
    );
    const message = `${step.set ? `${step.set.text} does not join` : 'No set joins'} ${listOf(tried, 'or')} to ${record.name}.`;
    return fault(
      message,
      step.record.span,
      near.length > 0 ? `${name} leads to ${listOf(near, 'and')}.` : undefined,
    );
  }
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, i) => item === b[i]);
}

function sameLink(a: Link, b: Link): boolean {
  if (a.kind === 'entry' || b.kind === 'entry')
    return a.kind === 'entry' && b.kind === 'entry' && a.index === b.index;
  return a.kind === b.kind && a.from === b.from && a.set === b.set;
}

/** Without IN PATH, a card is for the paths before it that have its record; if it comes first, for them all. */
function applies(
  { record, level = 1, path, span }: SelectCard,
  { card }: Path,
  { places }: Step,
  first: Path,
): boolean {
  const meant = path ? path.text === card.id : card.span.line < span.line || span.line < first.card.span.line;
  return meant && places.some((place) => place.name === record?.text && place.level === level);
}

/** The entry nodes: one for each different selection of the entry record. */
export function pathTree(paths: readonly Path[], selects: readonly SelectCard[], faults: Faults): Node[] {
  const [first] = paths;
  const ids = new Set<string>();
  faults.each(
    paths.map((path) => ({ ...path, span: path.card.span })),
    ({ card, steps }) => {
      if (steps[0].places[0] !== first.steps[0].places[0] || !sameLink(steps[0].link, first.steps[0].link))
        fault(
          `Every path starts at the same record, by the same index, and the first starts at ${first.steps[0].places[0].name}.`,
        );
      for (const id of [card.id, ...steps.flatMap(({ alternate }) => alternate ?? [])]) {
        if (ids.has(id))
          fault(`Path id ${id} is used twice.`, undefined, 'Give each path its own: PATHAA, PATHBB.');
        ids.add(id);
      }
    },
  );
  const unused = new Set(selects);
  const roots: (Node | string)[] = [];
  const idOf = ({ card }: Path): Uint8Array => EBCDIC.encodePadded(card.id, 2);
  for (const path of paths.toSorted((a, b) => compareBytes(idOf(a), 0, idOf(b), 0, 2))) {
    let [branches, filled] = [roots, [] as readonly Place[]];
    for (const step of path.steps) {
      const { link, places, alternate } = step;
      const own = selects.filter((card) => applies(card, path, step, first));
      for (const card of own) unused.delete(card);
      filled = [...filled, ...places];
      const node = branches
        .filter((branch) => typeof branch === 'object')
        .find(
          (each) =>
            sameLink(each.link, link) && sameItems(each.places, places) && sameItems(each.selects, own),
        ) ?? { link, places, selects: own, filled, alternates: [], branches: [] };
      if (!branches.includes(node)) branches.push(node);
      if (alternate !== undefined) node.alternates.push(alternate);
      branches = node.branches;
    }
    branches.push(path.card.id);
  }
  const records = paths.flatMap(({ steps }) => steps.flatMap(({ places }) => places.map(({ name }) => name)));
  faults.each([...unused], ({ record, level = 1, path }) => {
    const name = record?.text ?? '';
    if (!records.includes(name)) throw unknownName('path record', name, records, record?.span);
    const known = paths.map(({ card }) => card.id);
    if (path !== undefined && !known.includes(path.text))
      throw unknownName('path', path.text, known, path.span);
    fault(
      `${name} is not at level ${level} on ${path ? `path ${path.text}` : 'a PATH card before this one'}.`,
      record?.span,
    );
  });
  return roots.filter((root) => typeof root === 'object');
}
