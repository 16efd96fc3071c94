import assert from 'node:assert/strict';
import { toHex } from '../../../engine/base/bytes.js';
import { EBCDIC } from '../../../engine/base/ebcdic.js';
import { type Element, Layout, occurrencesOf } from '../../../engine/base/layout.js';
import { formatOf } from '../../../engine/base/picture.js';
import { blankRecord, readValue, writeValue } from '../../../engine/base/values.js';

const entry = (level: number, name: string, picture?: string, more: Partial<Element> = {}) => ({
  level,
  name,
  picture,
  ...more,
});

describe('pictures', () => {
  it('have the lengths of their usages', () => {
    const lengths = (usage: 'COMP' | 'COMP-3') =>
      [1, 4, 5, 9, 10, 18].map((digits) => formatOf(`S9(${digits})`, usage).length);
    assert.deepEqual(lengths('COMP'), [2, 2, 4, 4, 8, 8]);
    assert.deepEqual(lengths('COMP-3'), [1, 3, 3, 5, 6, 10]);
    assert.deepEqual(
      ['S9(5)V99', '$$,$$9.99CR', 'x(3)9', '+9(02)'].map((picture) => formatOf(picture).length),
      [7, 11, 4, 3],
    );
  });

  it('are refused when they are not valid', () => {
    for (const picture of ['X(0)', 'X(3', '9V9V9', 'SX', 'Q', '', 'X(99999999999)'])
      assert.throws(() => formatOf(picture), { name: 'IdmsError' }, picture);
    assert.throws(() => formatOf('X(4)', 'COMP'), /numeric picture/);
  });
});

describe('Layout', () => {
  it('places groups, repeats and redefinitions', () => {
    const layout = new Layout([
      entry(2, 'ID', '9(3)'),
      entry(2, 'CODE', 'XXX', { redefines: 'ID' }),
      entry(2, 'QUARTER', undefined, { occurs: 2, usage: 'COMP-3' }),
      entry(3, 'TOTAL', 'S9(5)'),
      entry(88, 'NOTHING'),
      entry(3, 'MONTH', 'S999', { occurs: 3 }),
      entry(2, 'FLAG', 'X'),
    ]);
    assert.deepEqual(
      layout.fields.map(({ offset, length }) => [offset, length]),
      [
        [0, 3],
        [0, 3],
        [3, 9],
        [3, 3],
        [6, 2],
        [21, 1],
      ],
    );
    assert.deepEqual(
      occurrencesOf(layout.field('MONTH')!).map(({ offset }) => offset),
      [6, 8, 10, 15, 17, 19],
    );
    assert.equal(toHex(blankRecord(layout)), `F0F0F0${'00000C000C000C000C'.repeat(2)}40`);
  });

  it('packs neighbouring bit fields into shared bytes', () => {
    const layout = new Layout([
      entry(2, 'A', 'X(3)', { usage: 'BIT' }),
      entry(2, 'B', 'X(6)', { usage: 'BIT' }),
      entry(2, 'C', 'X'),
    ]);
    const bytes = blankRecord(layout);
    writeValue(layout.field('B')!, bytes, 0, '100011', EBCDIC);
    assert.equal(toHex(bytes), '118040');
    assert.equal(readValue(layout.field('B')!, bytes, 0, EBCDIC), '100011');
  });

  it('names the entry that breaks a rule', () => {
    const varying = entry(2, 'T', 'X', { occurs: 3, dependingOn: 'N' });
    const faults: [Element[], RegExp][] = [
      [[entry(2, 'A', 'X'), entry(2, 'A', 'X')], /A is in the record twice/],
      [[entry(2, 'A', 'X'), entry(3, 'B', 'X')], /A has fields under it/],
      [[entry(2, 'A')], /A: .* needs a PICTURE/],
      [[entry(2, 'A', 'X'), entry(2, 'B', 'XX', { redefines: 'A' })], /B is longer than A/],
      [[entry(2, 'N', '9'), varying, entry(2, 'Z', 'X')], /T .* must come last/],
      [[entry(2, 'N', 'X'), varying], /N is a count/],
      [[entry(2, 'A', 'X(9999)', { occurs: 9999 })], /past 32760/],
    ];
    for (const [elements, message] of faults) assert.throws(() => new Layout(elements), message);
  });
});
