/**
 * What may differ between the two layouts. Reorg moves records and never restructures them: their lengths,
 * their pointers and the order of every set stay, and whatever is to lie elsewhere must be in a copy area.
 */
import type { Diagnostic, Span } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { sameValue } from '../../base/same-value.js';
import type { Token } from '../../base/scanner.js';
import { geometryOf } from '../../dbms/bind.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import { type BoundRecord, type BoundSet, membershipIn } from '../../dbms/database.js';
import { fieldMisfit } from '../../dbms/field-fit.js';
import { keySignature, rangeOf, sameGeometry } from '../../dbms/layout-fit.js';
import { partNames } from '../../dictionary/joint-segment.js';
import { PAGE_OVERHEAD } from '../../storage/page.js';
import type { Layout, Layouts } from './layouts.js';
import { refuse, type Request } from './request.js';

export function checkRules(cv: CentralVersion, request: Request, layouts: Layouts): void {
  const rules = new Rules(request, layouts);
  rules.checkCards();
  // A misspelt area would make every rule about copy areas complain too.
  refuse(rules.faults);
  rules.checkSubschemas();
  rules.checkAreas(cv);
  refuse(rules.faults);
  rules.checkRecords();
  rules.checkSets();
  refuse(rules.faults);
}

function differ<T>(a: T, b: T, aspect: (thing: T) => unknown): boolean {
  return !sameValue(aspect(a), aspect(b));
}

function formatOf({
  storageMode,
  dataLength,
  variable,
  controlLength,
  layout,
  definition,
}: BoundRecord): unknown {
  const { group, counter } = layout.varying ?? {};
  const varying = [group?.offset, group?.length, counter?.offset, counter?.length];
  return [storageMode, dataLength, variable && controlLength, varying, definition.compression];
}

function locationOf({ calc, via }: BoundRecord): unknown {
  return [calc && keySignature(calc.key), calc?.duplicates, via?.member.set.name];
}

/** The two CALC pointers are left out, since a change of location mode adds or drops them. */
function positionsIn(set: BoundSet, name: string): unknown {
  const record = set.members.find((member) => member.record.name === name)?.record ?? set.owner.record;
  return record.pointers
    .filter(({ side }) => side !== 'CALC')
    .flatMap((pointer, position) => (pointer.set === set.name ? [position, pointer.role] : []));
}

function has(things: readonly { readonly name: string }[], name: string): boolean {
  return things.some((thing) => thing.name === name);
}

class Rules {
  readonly faults: Diagnostic[] = [];
  readonly #request: Request;
  readonly #old: Layout;
  readonly #next: Layout;
  /** Each layout with the other. */
  readonly #bothWays: readonly (readonly [Layout, Layout])[];

  constructor(request: Request, { old, next }: Layouts) {
    this.#request = request;
    this.#old = old;
    this.#next = next;
    this.#bothWays = [
      [old, next],
      [next, old],
    ];
  }

  checkCards(): void {
    for (const { area, priority, reserve, reserveSpan } of this.#request.copies) {
      const bound = this.#inBoth(area, 'PARM033E') ? this.#next.database.areas.get(area.value) : undefined;
      if (bound === undefined) continue;
      const names = [...bound.records.map(({ name }) => name), 'CALC', 'DIRECT'];
      for (const { value, span } of priority.flat().filter((name) => !names.includes(name.value)))
        this.#add(
          'PARM039E',
          `The new subschema has no record ${value} in ${area.value}.`,
          suggestion(value, names),
          span,
        );
      const most = bound.definition.pageSize - PAGE_OVERHEAD;
      if (reserve > most)
        this.#add(
          'PARM042E',
          `An empty page of ${area.value} has only ${most} bytes free.`,
          undefined,
          reserveSpan,
        );
    }
    for (const area of this.#request.noSweeps) if (this.#inBoth(area, 'PARM016E')) this.#checkNoSweep(area);
  }

  /** Each must show everything that is in a copy area, or linked to one. */
  checkSubschemas(): void {
    for (const [layout, other] of this.#bothWays) {
      const { subschema, database } = layout;
      const add = (code: string, message: string): void =>
        this.#add(
          code,
          `Subschema ${subschema.name} leaves out ${message}.`,
          'Name a subschema that has it, or the schema itself.',
          this.#spanOf(layout),
        );
      for (const { name, area, id } of database.records.values()) {
        if (has(subschema.records, name)) continue;
        if (has(other.subschema.records, name))
          add('PARM021E', `record ${name}, which ${other.subschema.name} has`);
        else if (this.#copied(area.name) && area.store.recordIds().has(id))
          add('OPTX023W', `record ${name}, whose occurrences in ${area.name} would be lost`);
      }
      for (const set of database.sets.values()) {
        if (has(subschema.sets, set.name)) continue;
        const member = set.members.find(({ record }) => has(subschema.records, record.name))?.record;
        const record = member ?? set.owner.record;
        if (has(other.subschema.sets, set.name))
          add(set.index ? 'PARM067E' : 'PARM018E', `set ${set.name}, which ${other.subschema.name} has`);
        else if (this.#linked(set) && has(subschema.records, record.name))
          add(
            member ? 'PARM074E' : 'PARM062E',
            `set ${set.name}, in which its record ${record.name} takes part`,
          );
      }
    }
  }

  checkAreas(cv: CentralVersion): void {
    const [before, after] = [this.#old.database.segment, this.#next.database.segment];
    const span = (this.#request.next.dmcl ?? this.#request.next.subschema).span;
    if (
      this.#next.database.mixed ||
      before.maxRecords !== after.maxRecords ||
      before.pageGroup !== after.pageGroup
    ) {
      this.#add(
        undefined,
        `Reorg cannot change the page group of ${after.name}, or its MAXIMUM RECORDS PER PAGE.`,
        undefined,
        span,
      );
      return;
    }
    const neighbours = cv.segments.names
      .map((name) => cv.segments.definition(name))
      .filter(({ name, pageGroup }) => !partNames(after.name).includes(name) && pageGroup === after.pageGroup)
      .flatMap((segment) => segment.areas.map((area) => geometryOf(segment, area)));
    for (const store of cv.segments.storesOf(after.name)) {
      const { name } = store.geometry;
      const area = after.areas.find((each) => each.name === name);
      const geometry = area && geometryOf(after, area);
      if (this.#copied(name)) {
        const taken =
          geometry && neighbours.find(({ low, limit }) => low <= geometry.limit && limit >= geometry.low);
        if (taken)
          this.#add(
            undefined,
            `The new pages of ${name} overlap area ${taken.segment}.${taken.name}.`,
            undefined,
            span,
          );
      } else if (geometry === undefined) {
        if (store.recordIds().size > 0)
          this.#add('PARM076E', `The new DMCL lacks area ${name}, which has data.`, undefined, span);
      } else if (!sameGeometry(store.geometry, geometry) && store.recordIds().size > 0)
        this.#add(
          undefined,
          `Area ${name} has other pages in the new layout, but is not copied.`,
          `Add a card: COPY, AREA=${name}`,
          span,
        );
    }
  }

  checkRecords(): void {
    for (const [layout, other] of this.#bothWays) {
      for (const { name, id } of layout.database.records.values()) {
        if (other.database.records.get(name)?.id !== id)
          this.#add('PARM021E', `The schema of ${other.subschema.name} has no record ${name} with id ${id}.`);
      }
    }
    for (const before of this.#old.database.records.values()) {
      const { name } = before;
      const after = this.#next.database.records.get(name);
      if (after === undefined) continue;
      if (differ(before, after, formatOf))
        this.#add(
          'PARM053E',
          `The length, control length or compression of ${name} has changed.`,
          'Reorg moves records as they are stored.',
        );
      const misfit = before.area.store.recordIds().has(before.id) && fieldMisfit(before.layout, after.layout);
      if (misfit && !differ(before, after, formatOf))
        this.#add('PARM053E', `${name} has data, and ${misfit}.`, 'Reorg moves records as they are stored.');
      const code = before.area.name === after.area.name ? 'PARM052E' : 'PARM051E';
      if (differ(before, after, locationOf))
        this.#needsCopy(code, `The location mode of ${name} has changed`, before, after);
      else if (differ(before, after, rangeOf))
        this.#needsCopy('PARM022E', `${name} is to lie on other pages`, before, after);
    }
  }

  checkSets(): void {
    for (const [layout, other] of this.#bothWays) {
      for (const set of layout.database.sets.values()) {
        const twin = other.database.sets.get(set.name);
        const lacks = `The schema of ${other.subschema.name} has no`;
        if (twin === undefined || differ(set, twin, ({ owner, index }) => [owner.record.name, !index])) {
          const [code, kind] = set.index ? ['PARM067E', 'indexed'] : ['PARM018E', 'chained'];
          this.#add(code, `${lacks} ${kind} set ${set.name} with owner ${set.owner.record.name}.`);
          continue;
        }
        for (const { record } of set.members) {
          if (!membershipIn(twin, other.database.records.get(record.name)))
            this.#add(
              set.index ? 'PARM068E' : 'PARM020E',
              `${lacks} member ${record.name} in set ${set.name}.`,
            );
        }
      }
    }
    if (this.faults.length > 0) return;
    for (const before of this.#old.database.sets.values())
      this.#checkSet(before, this.#next.database.sets.get(before.name) ?? before);
  }

  #checkSet(before: BoundSet, after: BoundSet): void {
    const { name } = before;
    for (const { record } of [before.owner, ...before.members]) {
      if (differ(before, after, (set) => positionsIn(set, record.name)))
        this.#add(
          'PARM019E',
          `The pointers of ${record.name} for set ${name} are not in the same positions.`,
        );
    }
    const orderOf = ({ order, members }: BoundSet): unknown => [
      order,
      members
        .map((member) => JSON.stringify([member.record.name, keySignature(member.key), member.duplicates]))
        .sort(),
    ];
    if (differ(before, after, orderOf))
      this.#add(
        undefined,
        `The order or sort key of set ${name} has changed.`,
        'Reorg keeps every set in the order that it has.',
      );
    const [from, to] = [before.owner.record, after.owner.record];
    if (before.systemOwned && differ(from, to, rangeOf))
      this.#needsCopy(
        from.area.name === to.area.name ? 'PARM072E' : 'PARM050E',
        `Index ${name} is to lie on other pages`,
        from,
        to,
      );
    else if (differ(before, after, ({ index }) => [index?.keys, index?.compressed]))
      this.#needsCopy('PARM072E', `The SR8s of index ${name} are to have another size`, from, to);
  }

  #checkNoSweep({ value, span }: Token): void {
    const sets = [...this.#old.database.sets.values()].filter(
      (set) => this.#linked(set) && has(set.areas, value),
    );
    if (sets.length === 0) this.#add('PARM017E', `No set links ${value} to a copy area.`, undefined, span);
    for (const { name, index, owner, members } of sets) {
      const { area } = owner.record;
      if (index !== undefined && this.#copied(area.name))
        this.#add(
          'PARM070E',
          `${value} must be swept: it has the members of index ${name}, which is in a copy area.`,
          undefined,
          span,
        );
      if (area.name === value && members.some(({ record }) => record.area === area))
        this.#add(
          'NLYZ003E',
          `${value} must be swept: it has both the owner and a member of set ${name}.`,
          undefined,
          span,
        );
    }
  }

  #inBoth({ value, span }: Token, code: string): boolean {
    const lacking = [this.#old, this.#next].find(({ subschema }) => !has(subschema.areas, value))?.subschema;
    if (lacking === undefined) return true;
    const hint = has(this.#next.subschema.areas, value)
      ? 'A new area must be in the old definition too. Add it, still empty, to a version of the old schema.'
      : suggestion(
          value,
          lacking.areas.map(({ name }) => name),
        );
    this.#add(code, `Subschema ${lacking.name} has no area ${value}.`, hint, span);
    return false;
  }

  #needsCopy(code: string, why: string, before: BoundRecord, after: BoundRecord): void {
    for (const name of new Set([before.area.name, after.area.name]))
      if (!this.#copied(name))
        this.#add(code, `${why}, so ${name} must be copied.`, `Add a card: COPY, AREA=${name}`);
  }

  #copied(name: string): boolean {
    return this.#request.copies.some(({ area }) => area.value === name);
  }

  #linked({ areas }: BoundSet): boolean {
    return areas.some(({ name }) => this.#copied(name));
  }

  #spanOf(layout: Layout): Span {
    const { old, next } = this.#request;
    return (layout.subschema.name === next.subschema.value ? next : old).subschema.span;
  }

  #add(
    code: string | undefined,
    message: string,
    hint?: string,
    span = this.#request.next.subschema.span,
  ): void {
    this.faults.push({ code, message, hint, span });
  }
}
