/** How sorted sets compare signed numbers. */
import assert from 'node:assert/strict';
import { centralVersion, updatingRunUnit } from '../../support/engine.js';

/** Stores a record for each key, given in hex. It gives the keys in set order, and those refused as duplicates. */
function sorted(picture: string, mode: string, options: string, keys: string[]) {
  const { cv } = centralVersion(`ADD SCHEMA SIGNS. ADD AREA PLACE.
    ADD RECORD HEAD LOCATION MODE IS DIRECT WITHIN AREA PLACE. 02 HEAD-ID PIC X.
    ADD RECORD ITEM LOCATION MODE IS VIA HEAD-ITEM SET WITHIN AREA PLACE. 02 AMOUNT PIC ${picture}.
    ADD SET HEAD-ITEM ORDER IS SORTED MODE IS ${mode} OWNER IS HEAD
      MEMBER IS ITEM MANDATORY AUTOMATIC KEY IS AMOUNT ${options} DUPLICATES ARE NOT ALLOWED.
    VALIDATE.`);
  const unit = updatingRunUnit(cv, 'SIGNS');
  const { buffer } = unit.view.record('ITEM');
  unit.store('HEAD');
  const refused = keys.filter((key) => {
    buffer.set(Buffer.from(key, 'hex'));
    return unit.store('ITEM') === '1205';
  });
  const order = [];
  unit.find({ by: 'OWNER', set: 'HEAD-ITEM' });
  while (unit.obtain({ by: 'STEP', step: 'NEXT', within: 'HEAD-ITEM' }) === '0000')
    order.push(Buffer.from(buffer).toString('hex'));
  return [order.join(' '), refused.join(' ')];
}

describe('the order of signed keys', () => {
  const PACKED = ['002c', '001d', '001c', '003d', '002f'];
  const ZONED = ['f0c2', 'f0d1', 'f0c1', 'f0d3', 'f0f2'];
  for (const mode of ['CHAIN', 'INDEX BLOCK CONTAINS 3 KEYS']) {
    it(`in natural sequence is by value, with signs C and F equal (${mode})`, () => {
      const natural = 'ASCENDING NATURAL SEQUENCE';
      assert.deepEqual(sorted('S999 COMP-3', mode, natural, PACKED), ['003d 001d 001c 002c', '002f']);
      assert.deepEqual(sorted('S99', mode, natural, ZONED), ['f0d3 f0d1 f0c1 f0c2', 'f0f2']);
      assert.deepEqual(sorted('S99', mode, 'DESCENDING NATURAL SEQUENCE', ZONED), [
        'f0c2 f0c1 f0d1 f0d3',
        'f0f2',
      ]);
    });

    it(`is otherwise by size and then sign, with C and F still equal (${mode})`, () => {
      assert.deepEqual(sorted('S999 COMP-3', mode, 'ASCENDING', PACKED), ['001c 001d 002c 003d', '002f']);
      assert.deepEqual(sorted('S99', mode, 'ASCENDING', ZONED), ['f0c1 f0d1 f0c2 f0d3', 'f0f2']);
    });

    it(`is that of the bytes if the field has no sign (${mode})`, () => {
      assert.deepEqual(sorted('99', mode, 'ASCENDING', ZONED), ['f0c1 f0c2 f0d1 f0d3 f0f2', '']);
    });
  }
});
