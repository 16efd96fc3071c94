/**
 * DB Reorg writes chosen areas afresh. Every record in them gets a new db-key, and every pointer to it is
 * corrected, wherever it is held. Data, membership and the order of sets do not change.
 *
 *     PARM      cards and definitions: may this be done?      MATCH    old pointers to new
 *     ANALYSIS  how each area is to be read                   IIXSDBK  indexes that are in db-key order
 *     OPTALLOC  each record's ideal page; its pointers        UPDLINK  pointers in the other areas
 *     PRIALLOC  db-keys on the target pages                   STORE    the new pages
 *     SECALLOC  db-keys for overflow and fragments
 *
 * Each step reads the tables of those before it. None writes to a page that anyone else can see: the new stores
 * replace the old in one switch at the very end, so a run that fails or is interrupted has changed nothing.
 */
import { IdmsError } from '../../base/errors.js';
import { bindSchema } from '../../dbms/bind.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import { BufferPool } from '../../storage/buffer-pool.js';
import { LockConflict } from '../../storage/locks.js';
import { SR7 } from '../../storage/page.js';
import { PageReader } from '../../storage/page-reader.js';
import { Audit } from './audit.js';
import type { Layouts } from './layouts.js';
import { measure } from './measure.js';
import { twin } from './plan.js';
import type { Comparison, ReorgResult } from './results.js';
import { Allocation } from './steps/allocation.js';
import { analysis } from './steps/analysis.js';
import { iixsdbk, match } from './steps/match.js';
import { optalloc } from './steps/optalloc.js';
import { parm } from './steps/parm.js';
import { store } from './steps/store.js';
import { updlink } from './steps/updlink.js';

export type { AuditReport, Comparison, Measures, ReorgResult, StepLog } from './results.js';

const IDENTITY = { program: 'USREORG', holder: '%%reorg' };

/** Runs a deck of cards. The audit report is given even if a step fails, before the error is thrown. */
export function reorganize(cv: CentralVersion, source: string, emit: (result: ReorgResult) => void): void {
  const audit = new Audit(cv);
  let comparison: Comparison;
  try {
    comparison = run(cv, audit, source);
  } catch (error) {
    if (error instanceof IdmsError && audit.report.conditionCode > 0) emit(audit.report);
    throw error;
  }
  emit(audit.report);
  emit(comparison);
}

function run(cv: CentralVersion, audit: Audit, source: string): Comparison {
  const { request, layouts } = audit.step('PARM', (job) => parm(job, cv, source));
  refuseIfBusy(cv, layouts.old.database.segment.name);
  audit.showProgress = request.showProgress;
  const plan = audit.step('ANALYSIS', (job) => analysis(job, request, layouts));
  const survey = audit.step('OPTALLOC', (job) => optalloc(job, plan));
  const allocation = new Allocation(survey);
  audit.step('PRIALLOC', (job) => allocation.prialloc(job));
  audit.step('SECALLOC', (job) => allocation.secalloc(job));
  const translated = audit.step('MATCH', (job) => match(job, allocation));
  const matched = audit.step('IIXSDBK', (job) => iixsdbk(job, allocation, translated));
  audit.step('UPDLINK', (job) => updlink(job, survey, matched));
  audit.step('STORE', (job) => store(job, allocation, matched));
  const comparison = compare(cv, allocation, request.showProgress);
  install(cv, layouts, allocation);
  return comparison;
}

/** Says at the start what `quiesce` would say at the end, but ends nobody's run unit for a run that may fail. */
function refuseIfBusy(cv: CentralVersion, segment: string): void {
  const busy = [...cv.sessions].find((session) => session.hasUpdates && session.usesSegment(segment));
  if (busy)
    throw new LockConflict('Reorg needs the database alone, but it has been changed', busy.identity.holder);
}

function compare(cv: CentralVersion, { survey, newKey }: Allocation, showProgress: boolean): Comparison {
  const { plan, inventory } = survey;
  const areas = plan.copyAreas.map(({ name }) => name);
  const [before, after] = [plan.old, plan.next].map((database, done) => {
    if (showProgress) cv.host.progress('Reorg: measuring', done, 2);
    return measure(database, areas, new PageReader(new BufferPool(1), cv.host));
  });
  let [moved, changedPage] = [0, 0];
  for (const row of inventory.rows.all) {
    const difference = inventory.moveOf(row).old.id === SR7 ? 0 : inventory.oldKey[row] ^ newKey[row];
    if (difference !== 0) moved++;
    if (difference >>> plan.old.radix !== 0) changedPage++;
  }
  return { kind: 'comparison', areas, moved, changedPage, before, after };
}

function install(cv: CentralVersion, { next, notes }: Layouts, { survey }: Allocation): void {
  const { schema, segment } = next.database;
  const database = bindSchema(schema, segment, (area) => twin(survey.plan.next.areas, area).store);
  cv.quiesce('Reorg', segment.name);
  cv.transact(IDENTITY, (session) => cv.segments.install(session, database));
  for (const note of notes) cv.host.note(note);
}
