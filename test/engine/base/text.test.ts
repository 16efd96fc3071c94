import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toHex } from '../../../engine/base/bytes.js';
import { CodeBuilder } from '../../../engine/base/codegen.js';
import { CODE_PAGE_NAMES, codePage, EBCDIC } from '../../../engine/base/ebcdic.js';
import { nearestName } from '../../../engine/base/names.js';
import { packedLimit, packRuns, unpackRuns } from '../../../engine/base/run-length.js';
import { Scanner } from '../../../engine/base/scanner.js';
import { decodeText } from '../../../engine/base/text.js';

describe('EBCDIC', () => {
  it('has the codes that every mainframe programmer knows', () => {
    assert.equal(toHex(EBCDIC.encode(' aAzZ09.$')), '4081C1A9E9F0F94B5B');
    assert.deepEqual(
      ['037', 'cp500', 'IBM-1047'].map((name) => toHex(codePage(name).encode('[]'))),
      ['BABB', '4A5A', 'ADBD'],
    );
  });

  it('loses no byte in any code page', () => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    for (const name of CODE_PAGE_NAMES)
      assert.deepEqual(codePage(name).encode(codePage(name).decode(all)), all);
  });

  it('composes accents, and refuses what the code page lacks', () => {
    assert.deepEqual(EBCDIC.encode('e\u0301'), EBCDIC.encode('é'));
    assert.throws(() => EBCDIC.encode('5€'), {
      diagnostics: [
        {
          message: 'The character € (U+20AC) is not in EBCDIC code page 037.',
          hint: 'Code page 1140 has it: %config codepage=1140',
        },
      ],
    });
  });
});

describe('text files', () => {
  it('read alike however they were saved', () => {
    const saved = [
      Buffer.from('\uFEFFcafé €\r\nx'),
      Buffer.from('\uFEFFcafé €\rx', 'utf16le'),
      Buffer.from('\uFEFFcafé €\nx', 'utf16le').swap16(),
      Buffer.from('caf\xe9 \x80\nx\x1a', 'latin1'),
    ];
    for (const bytes of saved) assert.equal(decodeText(bytes), 'café €\nx');
  });
});

describe('run-length compression', () => {
  it('gives back any bytes, within its limit', () => {
    const runs = fc.array(fc.tuple(fc.nat(255), fc.oneof(fc.nat(3), fc.nat(300))), {
      maxLength: 200,
      size: 'max',
    });
    const property = fc.property(runs, (parts) => {
      const data = Uint8Array.from(parts.flatMap(([byte, count]) => Array(count).fill(byte)));
      const packed = packRuns(data);
      const back = new Uint8Array(data.length);
      assert.ok(packed.length <= packedLimit(data.length));
      assert.equal(unpackRuns(packed, 0, packed.length, back, 0), data.length);
      assert.deepEqual(back, data);
    });
    fc.assert(property, { seed: 2 });
  });
});

describe('Scanner', () => {
  const scan = (source: string) =>
    new Scanner(source, { skip: /\s+|--.*/y, word: /[\w-]+/y, number: /\d+/y });

  it('takes a keyword from its shortest form up', () => {
    assert.deepEqual(
      ['re', 'rec', 'Recor', 'RECORD', 'records', "'REC'"].map((text) => scan(text).at('RECord')),
      [false, true, true, true, false, false],
    );
  });

  it('places an error, and offers the nearest keyword', () => {
    const scanner = scan("'it''s' -- note\n  RECROD");
    assert.equal(scanner.next().value, "it's");
    assert.throws(() => scanner.expectOneOf('RECord', 'SET'), {
      diagnostics: [
        {
          message: 'Expected RECORD or SET, but found RECROD.',
          span: { line: 2, column: 3, length: 6 },
          code: undefined,
          hint: 'Did you mean RECORD?',
        },
      ],
    });
  });
});

describe('nearestName', () => {
  it('finds what was meant, and nothing when nothing is near', () => {
    const names = ['EMP-ID-0415', 'EMP-LAST-NAME-0415', 'DEPT-NAME-0410', 'JOB'];
    const found = ['emp_id', 'LAST-NAME', 'DEPT-NAME-0401', 'JBO', 'WEATHER'].map((name) =>
      nearestName(name, names),
    );
    assert.deepEqual(found, ['EMP-ID-0415', 'EMP-LAST-NAME-0415', 'DEPT-NAME-0410', 'JOB', undefined]);
  });
});

describe('CodeBuilder', () => {
  it('keeps text out of the source', () => {
    const code = new CodeBuilder();
    const text = '"; throw new Error("${run}") //';
    code.line(`return ${code.constant(text)};`);
    assert.equal(code.run(), text);
    assert.doesNotMatch(code.source, /throw/);
  });
});
