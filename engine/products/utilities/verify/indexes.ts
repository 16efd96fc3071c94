/**
 * An indexed set. The SR8s of an occurrence lie on one ring, the top first and then level by level. That is
 * breadth-first order, so the upper entries, read along the ring, must name the second SR8, the third, and so on
 * to the last. Two probes going round the ring check the whole tree, with no stack and no list.
 */
import { sameBytes } from '../../../base/bytes.js';
import { type BoundSet, NO_SLOT } from '../../../dbms/database.js';
import { inExtent } from '../../../dbms/placement.js';
import { SR8_NEXT, SR8_OWNER, SR8_PRIOR } from '../../../dbms/sr8.js';
import { type DbKey, NULL_DBKEY } from '../../../storage/dbkey.js';
import { SR8 } from '../../../storage/page.js';
import { IndexNode } from './index-node.js';
import { SetCheck } from './set-check.js';
import { describeTarget, type Probe, type Survey } from './survey.js';

export class IndexCheck extends SetCheck {
  readonly #node: IndexNode;
  readonly #child: IndexNode;
  /** For the bottom SR8s passed so far that count any orphans: how many of them have not been met. */
  readonly #owed = new Map<DbKey, number>();

  constructor(survey: Survey, set: BoundSet) {
    super(survey, set);
    this.#node = new IndexNode(survey, set);
    this.#child = new IndexNode(survey, set);
  }

  protected walk(owner: Probe): boolean {
    if (!this.#checkRing(owner)) return false;
    const top = owner.pointer(this.set.owner.nextSlot);
    if (top === owner.dbkey) return true;
    this.#checkTree(owner.dbkey, top);
    const node = this.#node;
    for (let next = top; next !== owner.dbkey && node.goto(next); next = node.pointer(SR8_NEXT)) {
      if (node.level > 0) continue;
      for (let entry = 0; entry < node.count; entry++) this.#checkEntry(owner.dbkey, entry);
      if (node.orphans > 0) this.#owed.set(next, node.orphans);
    }
    for (const [dbkey, owed] of this.#owed) {
      if (owed !== 0 && node.goto(dbkey))
        this.#fault(node, `has an orphan count of ${node.orphans}; it should be ${node.orphans - owed}`);
    }
    this.#owed.clear();
    return true;
  }

  #fault(node: IndexNode, what: string): void {
    node.fault('index', `of ${this.set.name} ${what}`);
  }

  /** Whether the ring closes, and every SR8 on it can be read. */
  #checkRing(owner: Probe): boolean {
    const { survey, set } = this;
    const node = this.#node;
    let [prior, readable] = [owner.dbkey, true];
    for (let next = owner.pointer(set.owner.nextSlot); next !== owner.dbkey; next = node.pointer(SR8_NEXT)) {
      const isSr8 = node.goto(next) && node.id === SR8;
      if (!isSr8 || !node.claim()) {
        const why = isSr8 ? 'is in a ring already' : 'is neither an SR8 nor this owner';
        const step = `from ${survey.show(prior)} to ${describeTarget(survey, next)}`;
        return owner.fault('index', `has a broken ring in ${set.name}: it leads ${step}, which ${why}`);
      }
      survey.counts.sr8s++;
      this.expect(node, SR8_PRIOR, 'prior', prior);
      this.expect(node, SR8_OWNER, 'owner', owner.dbkey);
      if (!inExtent(set.owner.record.extent, node.page))
        this.#fault(node, "lies outside its owner's page range");
      readable = node.checkShape() && readable;
      prior = next;
    }
    this.expect(owner, set.owner.priorSlot, 'prior', prior);
    return readable;
  }

  #checkTree(owner: DbKey, top: DbKey): void {
    const [node, child] = [this.#node, this.#child];
    const sorted = this.set.order === 'SORTED';
    child.goto(top);
    let unnamed = child.pointer(SR8_NEXT);
    for (let next = top; next !== owner && node.goto(next); next = node.pointer(SR8_NEXT)) {
      if (next === top || !sorted) this.#expectUp(node, NULL_DBKEY);
      if (node.level === 0) continue;
      if (!sorted) {
        this.#fault(node, `is at level ${node.level}, but an unsorted index has only level 0`);
        return;
      }
      if (node.orphans > 0) this.#fault(node, 'counts orphans, but is not at the bottom level');
      for (let entry = 0; entry < node.count; entry++) {
        if (node.target(entry) !== unnamed || unnamed === owner) {
          const target = this.survey.show(node.target(entry));
          this.#fault(node, `points at ${target} in entry ${entry + 1}, which is not the next SR8 below`);
          return;
        }
        child.goto(unnamed);
        this.#checkChild(entry);
        unnamed = child.pointer(SR8_NEXT);
      }
    }
    if (sorted && unnamed !== owner && child.goto(unnamed))
      this.#fault(child, 'has no entry in a level above');
  }

  #checkChild(entry: number): void {
    const [node, child] = [this.#node, this.#child];
    this.#expectUp(child, node.dbkey);
    if (child.level !== node.level - 1)
      this.#fault(child, `is at level ${child.level}, under an SR8 at level ${node.level}`);
    if (node.isOrphan(entry))
      this.#fault(node, `marks entry ${entry + 1} as an orphan, above the bottom level`);
    const [key, highest] = [node.key(entry), child.key(child.count - 1)];
    if (key === undefined || (highest !== undefined && !sameBytes(key, highest)))
      this.#fault(node, `has a key in entry ${entry + 1} that is not the highest of the SR8 below`);
  }

  #expectUp(node: IndexNode, expected: DbKey): void {
    if (node.up === expected) return;
    this.#fault(
      node,
      `has up pointer ${this.survey.show(node.up)}; it should be ${this.survey.show(expected)}`,
    );
  }

  #checkEntry(owner: DbKey, entry: number): void {
    const { survey, set, member } = this;
    const [node, role] = [this.#node, set.members[0]];
    const target = node.target(entry);
    const isMember = member.goto(target) && member.type === role.record && !member.deleted;
    if (!isMember || !this.meet()) {
      const why = isMember ? 'has an entry already' : 'is not a member';
      this.#fault(node, `points at ${describeTarget(survey, target)} in entry ${entry + 1}, which ${why}`);
      return;
    }
    const [own, stored] = [this.checkOrder(role), node.key(entry)];
    if (stored === undefined || (own !== undefined && !sameBytes(own, stored)))
      this.#fault(
        node,
        `has a key in entry ${entry + 1} that is not that of its member, ${survey.show(target)}`,
      );
    this.expect(member, role.ownerSlot, 'owner', owner);
    if (!node.isOrphan(entry)) {
      this.expect(member, role.indexSlot, 'index', node.dbkey);
      return;
    }

    survey.counts.orphans++;
    const home = role.indexSlot === NO_SLOT ? NULL_DBKEY : member.pointer(role.indexSlot);
    const owed = this.#owed.get(home);
    if (owed !== undefined) this.#owed.set(home, owed - 1);
    else member.fault('index', `is marked as an orphan in ${set.name}, but no earlier SR8 counts it as one`);
  }
}
