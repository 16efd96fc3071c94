/**
 * An area's status is the operator's say in how it may be used: UPDATE allows every mode, RETRIEVAL only
 * reading, TRANSIENT RETRIEVAL reading with no area lock, and OFFLINE nothing. Statuses are catalog entries, so
 * they last as the database does.
 */
import type { AreaStore } from '../storage/area-store.js';
import type { Catalog, Kind } from '../storage/catalog.js';
import { Refusal } from './status.js';

export type AreaStatus = 'UPDATE' | 'RETRIEVAL' | 'TRANSIENT RETRIEVAL' | 'OFFLINE';

/** By `SEGMENT.AREA`. An area with no entry is in UPDATE. */
export const AREA_STATUSES: Kind<AreaStatus> = { name: 'status of area' };

type Area = Pick<AreaStore, 'key'>;

export function areaStatus(catalog: Catalog, { key }: Area): AreaStatus {
  return catalog.get(AREA_STATUSES, key) ?? 'UPDATE';
}

export function statusAllows(status: AreaStatus, update: boolean): boolean {
  return update ? status === 'UPDATE' : status !== 'OFFLINE';
}

/** Refuses an area whose status does not let it be read or, with `update`, changed. */
export function needAvailable(catalog: Catalog, area: Area, update: boolean): void {
  const status = areaStatus(catalog, area);
  if (statusAllows(status, update)) return;
  const state = status === 'OFFLINE' ? 'offline' : `in ${status} status, so it cannot be updated`;
  throw new Refusal(
    'AREA_UNAVAILABLE',
    `Area ${area.key} is ${state}.`,
    { area: area.key.slice(area.key.indexOf('.') + 1) },
    `%dcmt VARY AREA ${area.key} UPDATE makes it available.`,
  );
}
