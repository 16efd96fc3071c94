/** A chained set: next pointers lead from each owner, through members only, back to that owner. */
import { membershipIn } from '../../../dbms/database.js';
import { SetCheck } from './set-check.js';
import { describeTarget, type Probe } from './survey.js';

export class ChainCheck extends SetCheck {
  protected walk(owner: Probe): boolean {
    const { survey, set, member } = this;
    let prior = owner.dbkey;
    for (let next = owner.pointer(set.owner.nextSlot); next !== owner.dbkey;) {
      const role = member.goto(next) ? membershipIn(set, member.type) : undefined;
      if (role === undefined || !this.meet()) {
        const why = role === undefined ? 'is neither a member nor this owner' : 'is in a ring already';
        const step = `from ${survey.show(prior)} to ${describeTarget(survey, next)}`;
        return owner.fault('chain', `has a broken ring in ${set.name}: it leads ${step}, which ${why}`);
      }
      this.expect(member, role.priorSlot, 'prior', prior);
      this.expect(member, role.ownerSlot, 'owner', owner.dbkey);
      if (!member.deleted) this.checkOrder(role);
      prior = next;
      next = member.pointer(role.nextSlot);
    }
    this.expect(owner, set.owner.priorSlot, 'prior', prior);
    return true;
  }
}
