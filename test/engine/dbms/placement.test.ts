import assert from 'node:assert/strict';
import { EBCDIC } from '../../../engine/base/ebcdic.js';
import { calcHash } from '../../../engine/dbms/placement.js';
import { fullSr8Length } from '../../../engine/dbms/sr8.js';
import { verify } from '../../../engine/products/utilities/index.js';
import { dbkeyOf } from '../../../engine/storage/dbkey.js';
import { centralVersion, move, updatingRunUnit } from '../../support/engine.js';

const DDL = `ADD SCHEMA ZOO. ADD AREA PENS. ADD AREA YARD.
  ADD RECORD PEN LOCATION MODE IS DIRECT WITHIN AREA PENS. 02 PEN-NO PIC X(4).
  ADD RECORD GOAT LOCATION MODE IS VIA PEN-GOAT SET WITHIN AREA PENS. 02 GOAT-NAME PIC X(100).
  ADD RECORD BALE LOCATION MODE IS VIA PEN-BALE SET DISPLACEMENT 2 PAGES
    WITHIN AREA YARD OFFSET 50 PERCENT FOR 50 PERCENT. 02 BALE-NO PIC X(4).
  ADD RECORD TAG LOCATION MODE IS CALC USING TAG-NO DUPLICATES ARE NOT ALLOWED WITHIN AREA YARD.
    02 TAG-NO PIC 9(6). 02 TAG-TEXT PIC X(994).
  ADD SET PEN-GOAT ORDER IS FIRST MODE IS CHAIN OWNER IS PEN MEMBER IS GOAT MANDATORY AUTOMATIC.
  ADD SET PEN-BALE ORDER IS FIRST MODE IS CHAIN OWNER IS PEN MEMBER IS BALE MANDATORY AUTOMATIC.
  VALIDATE.`;

describe('placement', () => {
  /** PENS is pages 1001 to 1020, and YARD 1021 to 1040. */
  function zoo(penPage: number) {
    const { cv } = centralVersion(DDL, { pages: 20, pageSize: 1100 });
    const unit = updatingRunUnit(cv, 'ZOO');
    const store = (record: string) =>
      unit.store(record) === '0000' ? unit.control.dbkey >>> 8 : unit.control.status;
    unit.control.directDbkey = dbkeyOf(penPage, 1, 8);
    assert.equal(store('PEN'), penPage);
    return { cv, unit, store };
  }

  it('puts VIA members beside their owner, then overflows, wrapping past the space management page', () => {
    const { unit, store } = zoo(1020);
    // 1,068 bytes take the pen (20) and nine goats (112 each).
    assert.deepEqual(
      Array.from({ length: 11 }, () => store('GOAT')),
      [...Array(9).fill(1020), 1002, 1002],
    );
    assert.equal(unit.session.statistics.viaOverflow, 1);
  });

  it('puts VIA members of another range at the same proportion of it, plus their displacement', () => {
    assert.equal(zoo(1009).store('BALE'), 1031 + 4 + 2);
  });

  it('fills every data page before it gives 1211, and still finds each CALC record', () => {
    const { cv, unit, store } = zoo(1002);
    const pages = Array.from(
      { length: 20 },
      (_, tag) => (move(unit, 'TAG', { 'TAG-NO': tag }), store('TAG')),
    );
    assert.deepEqual(pages.pop(), '1211');
    assert.deepEqual(
      pages.sort(),
      Array.from({ length: 19 }, (_, i) => 1022 + i),
    );
    for (let tag = 0; tag < 20; tag++) {
      move(unit, 'TAG', { 'TAG-NO': tag });
      assert.equal(unit.find({ by: 'CALC', record: 'TAG' }), tag < 19 ? '0000' : '0326');
    }
    assert.deepEqual(verify(cv).faults, []);
  });

  it('never fills a supplied area', () => {
    const { cv, host } = centralVersion(DDL);
    const unit = updatingRunUnit(cv, 'ZOO');
    for (let tag = 0; tag < 1000; tag++) {
      move(unit, 'TAG', { 'TAG-NO': tag });
      assert.equal(unit.store('TAG'), '0000');
    }
    const { store } = unit.database.areas.get('YARD')!;
    assert.equal(store.highest - store.geometry.low, 250, 'four to a page, after the space management page');
    assert.match(host.notes.join(), /supplied segment ZOO/);
    assert.deepEqual(verify(cv).faults, []);
  });

  it('keeps the CALC hash that stored databases depend on', () => {
    assert.deepEqual(
      ['0023', '5100'].map((key) => calcHash(EBCDIC.encode(key))),
      [1082634962, 2074430987],
    );
  });

  it('keeps SR8s well filled when they share full pages with records, whatever order the keys come in', () => {
    const index = `ADD SET TAG-NDX ORDER IS SORTED MODE IS INDEX BLOCK CONTAINS 20 KEYS OWNER IS SYSTEM
      MEMBER IS TAG MANDATORY AUTOMATIC KEY IS ( TAG-NO ASCENDING ) DUPLICATES ARE NOT ALLOWED. VALIDATE.`;
    for (const step of [1, 3001 - 1, 1237]) {
      const { cv } = centralVersion(DDL.replace('X(994)', 'X(194)').replace('VALIDATE.', index));
      const unit = updatingRunUnit(cv, 'ZOO');
      for (let n = 1; n <= 3000; n++) {
        move(unit, 'TAG', { 'TAG-NO': (n * step) % 3001 });
        assert.equal(unit.store('TAG'), '0000');
      }
      const { sr8Stores, sr8Erases } = unit.session.statistics;
      assert.ok(sr8Stores - sr8Erases < 3000 / 8, `${sr8Stores - sr8Erases} SR8s`);
      assert.deepEqual(verify(cv).faults, []);
    }
  });

  it('sizes a full SR8 as IDMS does', () => {
    assert.equal(fullSr8Length(25, { keys: 40, compressed: false }), 1388);
  });
});
