/**
 * Whether data that was stored under one definition can be read under another. A record type's signature is
 * all that its stored bytes depend on: where they lie, how long they are, and what each pointer and key means.
 * The other fields may change as far as `field-fit.ts` allows.
 */
import { sameValue } from '../base/same-value.js';
import type { AreaGeometry, AreaStore } from '../storage/area-store.js';
import { SR7 } from '../storage/page.js';
import type { BoundArea, BoundRecord, BoundSet, Database } from './database.js';
import { fieldMisfit } from './field-fit.js';
import type { KeyShape } from './keys.js';

export function sameGeometry(a: AreaGeometry, b: AreaGeometry): boolean {
  return (Object.keys(a) as (keyof AreaGeometry)[]).every((key) => a[key] === b[key]);
}

/** Whether an area only has more pages after those that it had, or a new limit. No record need move for that. */
export function isExtension(store: AreaStore, geometry: AreaGeometry): boolean {
  const { high, limit } = store.geometry;
  return geometry.high >= store.highest && sameGeometry(store.geometry, { ...geometry, high, limit });
}

/**
 * The areas that Reorg must copy to bring the data into the wanted layout. Undefined if that is beyond it: it moves
 * records as they are, and changes neither their lengths nor their sets.
 */
export function areasToCopy(wanted: Database, recorded: Database): string[] | undefined {
  const structure = ({ records, sets }: Database): string =>
    JSON.stringify([
      [...records.values()].map(recordStructure).sort(),
      [...sets.values()].map(setStructure).sort(),
    ]);
  const sameKeys = wanted.radix === recorded.radix && wanted.segment.pageGroup === recorded.segment.pageGroup;
  const misread = [...recorded.records.values()].some(
    (record) =>
      fieldMisfit(record.layout, wanted.records.get(record.name)?.layout ?? record.layout) !== undefined,
  );
  const unfindable = [...wanted.records.values()].some((record) =>
    gainsSignedKey(recorded.records.get(record.name), record),
  );
  if (!sameKeys || wanted.mixed || misread || unfindable || structure(wanted) !== structure(recorded))
    return undefined;
  const areas = new Set<string>();
  const compare = (
    before: BoundRecord,
    after: BoundRecord | undefined,
    aspect: (record: BoundRecord) => unknown,
  ): void => {
    if (after !== undefined && !sameValue(aspect(before), aspect(after)))
      areas.add(before.area.name).add(after.area.name);
  };
  const place = (record: BoundRecord): unknown => [
    rangeOf(record),
    keySignature(record.calc?.key),
    record.calc?.duplicates,
    record.via?.member.set.name,
    record.owns.map(({ index }) => [index?.keys, index?.compressed]),
  ];
  for (const [name, record] of recorded.records) compare(record, wanted.records.get(name), place);
  for (const [name, { owner }] of recorded.sets)
    compare(owner.record, wanted.sets.get(name)?.owner.record, place);
  for (const [name, { store }] of wanted.areas) {
    const before = recorded.areas.get(name)?.store;
    if (before !== undefined && !sameGeometry(before.geometry, store.geometry)) areas.add(name);
  }
  return [...areas].every((name) => wanted.areas.has(name) && recorded.areas.has(name))
    ? [...areas]
    : undefined;
}

/** CALC keys compare as bytes, so one that was stored with no sign is not found by a signed number. */
function gainsSignedKey(before: BoundRecord | undefined, after: BoundRecord): boolean {
  return (after.calc?.key.parts ?? []).some(
    ({ field }) =>
      field.signed &&
      field.kind !== 'binary' &&
      before?.layout.fields.some(
        (old) => old.offset === field.offset && old.kind === field.kind && !old.signed,
      ),
  );
}

function recordStructure(record: BoundRecord): string {
  const { 'record id': id, length, compression } = signature(record);
  const pointers = record.pointers.filter(({ side }) => side !== 'CALC');
  return JSON.stringify([
    record.name,
    id,
    length,
    compression,
    record.variable && record.controlLength,
    pointers,
  ]);
}

function setStructure({ name, order, owner, index, members }: BoundSet): string {
  const parts = members.map((member) => [member.record.name, keySignature(member.key), member.duplicates]);
  return JSON.stringify([name, order, owner.record.name, !index, parts]);
}

/** Whether every record type of `wanted` is just as `recorded` has it, in one real segment. It may lack some. */
export function isPartOf(wanted: Database, recorded: Database, segment: string): boolean {
  return [...wanted.records.values()].every(
    (record) =>
      !isIn(record.area, segment) || difference(recorded.records.get(record.name), record) === undefined,
  );
}

/** A sentence on the first record type that has data and is not the same in `wanted`, if there is one. */
export function firstMisfit(wanted: Database, recorded: Database, segment?: string): string | undefined {
  for (const area of recorded.areas.values()) {
    if (segment !== undefined && !isIn(area, segment)) continue;
    const stored = area.store.recordIds();
    for (const record of area.records.filter(({ id }) => stored.has(id))) {
      const changed = difference(record, wanted.records.get(record.name));
      if (changed !== undefined) return `${record.name} has data, and ${changed}`;
    }
    const indexes = [...recorded.sets.values()].filter(
      (set) => set.systemOwned && set.owner.record.area === area,
    );
    for (const set of stored.has(SR7) ? indexes : []) {
      const other = wanted.sets.get(set.name);
      if (other === undefined || rangeOf(other.owner.record) !== rangeOf(set.owner.record))
        return `index ${set.name} is stored, and it is gone or has moved`;
    }
  }
  return undefined;
}

export function isIn({ store }: BoundArea, segment: string): boolean {
  return store.geometry.segment === segment;
}

function difference(stored: BoundRecord | undefined, wanted: BoundRecord | undefined): string | undefined {
  if (stored === undefined || wanted === undefined) return 'it is not in the new definition';
  const [before, after] = [signature(stored), signature(wanted)];
  const aspect = Object.keys(before).find((key) => !sameValue(before[key], after[key]));
  return aspect === undefined ? fieldMisfit(stored.layout, wanted.layout) : `its ${aspect} has changed`;
}

function signature(record: BoundRecord): Record<string, unknown> {
  const { calc, layout, definition } = record;
  const { group, counter } = layout.varying ?? {};
  return {
    'record id': record.id,
    length: [record.dataLength, group?.offset, group?.length, counter?.offset, counter?.length],
    'page range': rangeOf(record),
    'CALC key': [keySignature(calc?.key), calc?.duplicates],
    prefix: record.pointers,
    compression: [definition.compression, definition.decompression, record.expand && record.controlLength],
    'set structure': [...record.owns, ...record.memberships.map(({ set }) => set)].map(setSignature).sort(),
  };
}

export function rangeOf({ area, extent }: BoundRecord): string {
  return `${area.name} ${extent.low} ${extent.primaryHigh}`;
}

function setSignature({ name, order, index, members, owner, systemOwned }: BoundSet): string {
  const keys =
    order === 'SORTED' &&
    members.map((member) => [keySignature(member.key), member.duplicates === 'NOT ALLOWED']);
  return JSON.stringify([
    name,
    owner.record.id,
    systemOwned && rangeOf(owner.record),
    index?.keys,
    index?.compressed,
    keys,
  ]);
}

export function keySignature(key: KeyShape | undefined): unknown {
  const parts = key?.parts.map(({ field, descending }) => [
    field.offset,
    field.length,
    field.kind,
    field.signed,
    descending,
  ]);
  return [parts, key?.options];
}
