/**
 * What must hold before a run unit may update: the record's own area, and every other that the verb could
 * reach, is readied for update, and the subschema has every set that the verb could change. The rules look
 * at types, not at occurrences, so a program that passes once passes with any data.
 */
import { Decimal } from '../base/decimal.js';
import { EBCDIC } from '../base/ebcdic.js';
import { readValue } from '../base/values.js';
import type { BoundRecord, BoundSet } from './database.js';
import type { Session } from './session.js';
import { Refusal } from './status.js';
import type { SubschemaView } from './subschema-view.js';
import type { EraseOption } from './updater.js';

export function checkUpdate(
  session: Session,
  view: SubschemaView,
  record: BoundRecord,
  sets: readonly BoundSet[],
): void {
  const { area } = record;
  const names = { record: record.name, area: area.name };
  const mode = session.modeOf(area);
  if (mode === undefined)
    throw new Refusal('AREA_NOT_READY', `Area ${area.name} has not been readied.`, names);
  if (!session.mayUpdate(area))
    throw new Refusal('NOT_READY_FOR_UPDATE', `Area ${area.name} is readied for ${mode}.`, names);
  for (const { name: set, areas } of sets) {
    if (!view.sets.has(set)) {
      const message = `This would change set ${set}, which is not in subschema ${view.subschema.name}.`;
      throw new Refusal('SET_NOT_IN_SUBSCHEMA', message, { ...names, set });
    }
    const other = areas.find((each) => !session.mayUpdate(each))?.name;
    if (other !== undefined) {
      throw new Refusal(
        'OTHER_AREA_MODE',
        `Set ${set} reaches into area ${other}, which is not readied for update.`,
        { ...names, set, area: other },
      );
    }
  }
}

/** A record type, and every other that ERASE could take with it. */
export function typesReachedByErase(record: BoundRecord, option: EraseOption | undefined): Set<BoundRecord> {
  const reached = new Set([record]);
  for (const { owns } of option === undefined ? [] : reached) {
    for (const member of owns.flatMap((set) => set.members)) {
      if (member.mandatory || option !== 'PERMANENT') reached.add(member.record);
    }
  }
  return reached;
}

/** The sets of those record types. */
export function setsReachedByErase(record: BoundRecord, option: EraseOption | undefined): BoundSet[] {
  return [...typesReachedByErase(record, option)].flatMap(({ owns, memberships }) => [
    ...owns,
    ...memberships.map(({ set }) => set),
  ]);
}

/** A record whose DEPENDING ON field does not hold a number has no length at all. */
export function checkLength({ name, layout }: BoundRecord, data: Uint8Array): void {
  const counter = layout.varying?.counter;
  if (counter === undefined || readValue(counter, data, counter.offset, EBCDIC) instanceof Decimal) return;
  const message = `${counter.name} does not hold a number, so there is no telling how long this ${name} is.`;
  throw new Refusal('BAD_LENGTH', message, { record: name });
}

/** Refuses a record for which no page has a line number left, whatever space there is. */
export function checkDbKeyLeft({ name, extent: { area, low, high } }: BoundRecord): void {
  const { store } = area;
  const { maxLines } = store.geometry;
  for (let number = low; number <= high; number++)
    if (!store.isSpacePage(number) && (store.page(number)?.unusedLine ?? 1) <= maxLines) return;
  const message = `Pages ${low} to ${high} of area ${area.name} are logically full: each has the ${maxLines} records that it may, whatever bytes are free.`;
  throw new Refusal('AREA_FULL', message, { record: name, area: area.name });
}
