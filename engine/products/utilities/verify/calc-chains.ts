/**
 * The CALC chain of every page: a ring from its SR1, both ways, through just those records whose keys hash to
 * the page, in order of record id and then key.
 */
import { compareBytes } from '../../../base/bytes.js';
import { CALC_NEXT, CALC_PRIOR } from '../../../dbms/calc.js';
import { calcTarget } from '../../../dbms/placement.js';
import { keyInto } from '../../../dbms/page-groups.js';
import type { DbKey } from '../../../storage/dbkey.js';
import type { Page } from '../../../storage/page.js';
import { describeTarget, Probe, SOUND, type Survey, type SurveyedArea } from './survey.js';

export function checkCalcChains(survey: Survey, area: SurveyedArea): void {
  const record = new Probe(survey);
  for (const page of area.store.pages()) checkChain(area, page, record);
  survey.sweep(area, SOUND, undefined, (each) => {
    if (each.type?.calc !== undefined && !each.deleted && !each.claimed)
      each.fault('CALC', 'is not reached by any CALC chain');
  });
}

function checkChain(area: SurveyedArea, page: Page, record: Probe): void {
  const { survey } = record;
  const report = (message: string): void => survey.fault('CALC', area, page.number, message);
  // The SR1 is read where it must be, so that a page with a damaged footer still has its chain checked.
  const sr1Pointer = (slot: number): DbKey => keyInto(area, page.view.getUint32(page.base + 4 + slot * 4));
  const sr1 = keyInto(area, area.store.dbkey(page.number, 0));
  let [prior, priorId, priorKey]: [DbKey, number, Uint8Array] = [sr1, 0, new Uint8Array(0)];
  for (let next = sr1Pointer(CALC_NEXT); next !== sr1; next = record.pointer(CALC_NEXT)) {
    const type = record.goto(next) && !record.deleted && record.area === area ? record.type : undefined;
    if (type?.calc === undefined) {
      report(`Its CALC chain leads from ${survey.show(prior)} to ${describeTarget(survey, next)}.`);
      return;
    }
    if (!record.claim()) {
      report(`Its CALC chain leads to ${survey.show(next)}, which is on a CALC chain already.`);
      return;
    }
    record.expectPointer('CALC', CALC_PRIOR, 'prior', 'its CALC chain', prior);
    const key = type.calc.key.extract(record.bytes, record.dataAt);
    const target = calcTarget(type.extent, key);
    if (target !== page.number)
      record.fault(
        'CALC',
        `is on the CALC chain of page ${page.number}, but its key leads to page ${target}`,
      );
    const order = record.id - priorId || compareBytes(key, 0, priorKey, 0, key.length);
    if (order < 0 || (order === 0 && type.calc.duplicates === 'BY DBKEY' && next < prior))
      record.fault('CALC', `is out of order in its CALC chain, after ${survey.show(prior)}`);
    else if (order === 0 && type.calc.duplicates === 'NOT ALLOWED')
      record.fault('CALC', `has the same CALC key as ${survey.show(prior)}, and duplicates are not allowed`);
    [prior, priorId, priorKey] = [next, record.id, key];
  }
  if (prior !== sr1) survey.counts.calcChains++;
  const last = sr1Pointer(CALC_PRIOR);
  if (last !== prior)
    report(`Its SR1 has prior pointer ${survey.show(last)}; it should be ${survey.show(prior)}.`);
}
