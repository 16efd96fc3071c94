import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fromHex, toHex } from '../../../engine/base/bytes.js';
import { Decimal } from '../../../engine/base/decimal.js';
import { EBCDIC } from '../../../engine/base/ebcdic.js';
import { readBinary, readPacked, readZoned } from '../../../engine/base/numbers.js';
import { formatOf, type Usage } from '../../../engine/base/picture.js';
import { readValue, writeValue } from '../../../engine/base/values.js';

const decimal = (text: string) => Decimal.parse(text)!;

describe('stored numbers', () => {
  const cases: [string | undefined, Usage, string, string][] = [
    ['9(4)', 'DISPLAY', '23', 'F0F0F2F3'],
    ['S999', 'DISPLAY', '123', 'F1F2C3'],
    ['S9V99', 'DISPLAY', '-1.23', 'F1F2D3'],
    ['S9(7)V99', 'COMP-3', '-12.50', '000001250D'],
    ['9(4)', 'COMP-3', '999', '00999F'],
    ['SV999', 'COMP-3', '0.025', '025C'],
    ['S9(4)', 'COMP', '-123', 'FF85'],
    ['9(9)', 'COMP', '4294967295', 'FFFFFFFF'],
    ['S9(18)', 'COMP', '-9223372036854775808', '8000000000000000'],
    ['S9(31)', 'COMP-3', '-' + '9'.repeat(31), '9'.repeat(31) + 'D'],
    ['99PPP', 'DISPLAY', '12000', 'F1F2'],
    [undefined, 'COMP-1', '-118.625', 'C276A000'],
    [undefined, 'COMP-2', '1', '4110000000000000'],
    [undefined, 'COMP-2', '0.1', '401999999999999A'],
  ];
  for (const [picture, usage, value, hex] of cases) {
    it(`${value} in ${picture ?? ''} ${usage} is ${hex}`, () => {
      const format = formatOf(picture, usage);
      const bytes = new Uint8Array(format.length);
      writeValue(format, bytes, 0, value, EBCDIC);
      assert.equal(toHex(bytes), hex);
      assert.equal(String(readValue(format, bytes, 0, EBCDIC)), value);
    });
  }

  it('reads every valid sign, and no bad digit', () => {
    assert.deepEqual(
      ['1A', '1B', '1C', '1D', '1E', '1F', '19', 'AC'].map((hex) => readPacked(fromHex(hex)!, 0, 1)),
      [1, -1, 1, -1, 1, 1, NaN, NaN],
    );
    assert.deepEqual(
      ['4040', 'F1FA', 'C1F1', 'F0D0'].map((hex) => readZoned(fromHex(hex)!, 0, 2)),
      [NaN, NaN, NaN, 0],
    );
  });

  it('gives the same value from the fast readers as from the exact ones', () => {
    const property = fc.property(fc.integer({ min: -999_999_999, max: 999_999_999 }), (value) => {
      for (const [usage, read] of [
        ['DISPLAY', readZoned],
        ['COMP-3', readPacked],
        ['COMP', readBinary],
      ] as const) {
        const format = formatOf('S9(9)', usage);
        const bytes = new Uint8Array(format.length + 1);
        writeValue(format, bytes, 1, value, EBCDIC);
        assert.equal(read(bytes, 1, format.length, true), value);
        assert.equal(String(readValue(format, bytes, 1, EBCDIC)), String(value));
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it('refuses a value that does not fit, and changes nothing', () => {
    const refusals = [
      ['99', '100', /too great/],
      ['99', '-1', /no sign/],
      ['9V9', '1.25', /decimal places/],
      ['99', 'TEN', /not a number/],
      ['XX', 'ABC', /2 fit/],
    ] as const;
    for (const [picture, value, message] of refusals) {
      const bytes = fromHex('F7F7')!;
      assert.throws(() => writeValue(formatOf(picture), bytes, 0, value, EBCDIC), message);
      assert.equal(toHex(bytes), 'F7F7');
    }
  });
});

describe('Decimal', () => {
  it('is exact where doubles are not', () => {
    assert.equal(decimal('0.1').add(decimal('0.2')).toString(), '0.3');
    assert.equal(decimal('9999999999999999.99').multiply(decimal('-3')).toString(), '-29999999999999999.97');
    assert.equal(decimal('1.10').compare(decimal('1.1')), 0);
  });

  it('truncates towards zero, and rounds a half away from it', () => {
    const rounded = ['2.5', '-2.5', '2.49', '-0.4'].map((text) =>
      decimal(text).rescale(0, 'round').toString(),
    );
    assert.deepEqual(rounded, ['3', '-3', '2', '0']);
    assert.equal(decimal('-2').divide(decimal('0.3'), 2).toString(), '-6.66');
    assert.equal(decimal('-2').divide(decimal('0.3'), 2, 'round').toString(), '-6.67');
  });

  it('reads only plain numbers', () => {
    assert.deepEqual(
      ['+.5', '3.', '', '.', '1e3', '1,000'].map((text) => Decimal.parse(text)?.toString()),
      ['0.5', '3', undefined, undefined, undefined, undefined],
    );
    assert.deepEqual(
      [1e21, 1.5e-7].map((value) => Decimal.fromNumber(value).toString()),
      ['1' + '0'.repeat(21), '0.00000015'],
    );
  });
});
