/** Numbered transactions on a small database, such that its contents tell exactly how many were committed. */
import assert from 'node:assert/strict';
import type { Host } from '../../../../engine/base/host.js';
import { CentralVersion } from '../../../../engine/dbms/central-version.js';
import {
  openDatabase,
  restoreSnapshot,
  saveDatabase,
  takeSnapshot,
} from '../../../../engine/dbms/durability.js';
import type { RunUnit } from '../../../../engine/dbms/run-unit.js';
import { compileDdl } from '../../../../engine/products/ddl/index.js';
import { fieldText, move, updatingRunUnit } from '../../../support/engine.js';

const DDL = `ADD SCHEMA DIARY. ADD AREA DAYS.
  ADD RECORD ENTRY LOCATION MODE IS CALC USING ENTRY-NO DUPLICATES ARE NOT ALLOWED WITHIN AREA DAYS.
    02 ENTRY-NO PIC 9(6). 02 ENTRY-SIZE PIC S9(4) COMP.
    02 ENTRY-LINE PIC X(500) OCCURS 0 TO 60 TIMES DEPENDING ON ENTRY-SIZE.
  ADD RECORD DOODLE LOCATION MODE IS DIRECT WITHIN AREA DAYS. 02 DOODLE-TEXT PIC X(8).
  ADD SET ENTRY-NDX ORDER IS SORTED MODE IS INDEX BLOCK CONTAINS 3 KEYS OWNER IS SYSTEM
    MEMBER IS ENTRY MANDATORY AUTOMATIC KEY IS ( ENTRY-NO ASCENDING ) DUPLICATES ARE NOT ALLOWED.
  VALIDATE.`;

/** Transaction n stores entry n, and erases the one that is this much older. */
const KEPT = 6;
export const PATH = 'diary.idms';

export function openDiary(host: Host) {
  if (!host.hasFile(PATH)) {
    const cv = new CentralVersion(host);
    compileDdl(cv, DDL, () => undefined);
    saveDatabase(cv, PATH);
  }
  return openDatabase(PATH, host);
}

const sizeOf = (n: number) => (n * 37) % 61;

/** How many transactions are in the database. It fails if any is there in part, or if uncommitted work is. */
export function committedCount(cv: CentralVersion) {
  const unit = updatingRunUnit(cv, 'DIARY');
  const found = [];
  for (
    let step: 'FIRST' | 'NEXT' = 'FIRST';
    unit.obtain({ by: 'STEP', step, within: 'ENTRY-NDX' }) === '0000';
    step = 'NEXT'
  ) {
    const n = Number(fieldText(unit, 'ENTRY', 'ENTRY-NO'));
    assert.ok(
      unit.view
        .record('ENTRY')
        .buffer.subarray(8, 8 + sizeOf(n) * 500)
        .every((byte) => byte === n % 256),
    );
    found.push(n);
  }
  const count = found.at(-1) ?? 0;
  assert.deepEqual(
    found,
    Array.from({ length: Math.min(count, KEPT) }, (_, i) => count - Math.min(count, KEPT) + 1 + i),
  );
  assert.equal(unit.find({ by: 'STEP', step: 'FIRST', record: 'DOODLE', within: 'DAYS' }), '0307');
  unit.finish();
  return count;
}

export function write(unit: RunUnit, n: number) {
  move(unit, 'ENTRY', { 'ENTRY-NO': n, 'ENTRY-SIZE': sizeOf(n) });
  unit.view.record('ENTRY').buffer.fill(n % 256, 8);
  assert.equal(unit.store('ENTRY'), '0000');
  if (n <= KEPT) return;
  move(unit, 'ENTRY', { 'ENTRY-NO': n - KEPT });
  assert.deepEqual([unit.find({ by: 'CALC', record: 'ENTRY' }), unit.erase('ENTRY')], ['0000', '0000']);
}

/** Commits some more, while another run unit has uncommitted records on the same pages, and says so after each. */
export function work(cv: CentralVersion, transactions: number, report: (n: number) => void) {
  const first = committedCount(cv) + 1;
  for (let n = first; n < first + transactions; n++) {
    const [unit, doodler] = ['writer', 'doodler'].map((holder) => updatingRunUnit(cv, 'DIARY', holder));
    write(unit, n);
    doodler.control.directDbkey = unit.control.dbkey;
    assert.equal(doodler.store('DOODLE'), '0000');
    unit.finish();
    report(n);
    doodler.rollback();
    // A commit of whole areas and of the whole catalog.
    if (n % 11 === 0) restoreSnapshot(cv, takeSnapshot(cv, 'The test'), 'The test');
  }
}
