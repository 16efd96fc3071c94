/** The names of data types, as CAST takes them. */
import { MAX_DIGITS } from '../../../base/decimal.js';
import { notBuilt } from '../../../base/errors.js';
import type { Scanner } from '../../../base/scanner.js';
import { char, exact, FLOAT, INTEGER, MAX_TEXT_LENGTH, type SqlType, varchar } from '../types.js';

export type CastTarget = SqlType;

const UNBUILT = ['DATE', 'TIME', 'TIMESTAMP', 'BINARY', 'GRAPHIC', 'VARGRAPHIC', 'UNSIGNED'];

export function parseDataType(scanner: Scanner): SqlType {
  const { span } = scanner.peek();
  const unbuilt = scanner.acceptOneOf(...UNBUILT);
  if (unbuilt !== undefined) throw notBuilt(`CAST to ${unbuilt}`, span);
  const size = (what: string, most: number, usual: number): number => {
    if (!scanner.accept('(')) return usual;
    const given = scanner.expectInteger(what, 1, most);
    scanner.expect(')');
    return given;
  };
  const name = scanner.expectOneOf(
    ...(['CHARacter', 'VARCHAR', 'SMALLINT', 'INTeger', 'LONGINT', 'BIGINT'] as const),
    ...(['DECimal', 'NUMeric', 'REAL', 'FLOAT', 'DOUBLE'] as const),
  );
  switch (name) {
    case 'CHARACTER':
      return char(size('a length', MAX_TEXT_LENGTH, 1));
    case 'VARCHAR':
      return varchar(size('a length', MAX_TEXT_LENGTH, MAX_TEXT_LENGTH));
    case 'SMALLINT':
      return exact(5, 0, true);
    case 'INTEGER':
      return INTEGER;
    case 'LONGINT':
    case 'BIGINT':
      return exact(19, 0, true);
    case 'DECIMAL':
    case 'NUMERIC': {
      if (!scanner.accept('(')) return exact(MAX_DIGITS, 0);
      const digits = scanner.expectInteger('a precision', 1, MAX_DIGITS);
      const scale = scanner.accept(',') ? scanner.expectInteger('a scale', 0, digits) : 0;
      scanner.expect(')');
      return exact(digits, scale);
    }
    case 'DOUBLE':
      scanner.accept('PRECISION');
      return FLOAT;
    case 'REAL':
    case 'FLOAT':
      return FLOAT;
  }
}
