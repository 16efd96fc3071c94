/**
 * A db-key is a record's address for as long as it lives: 32 bits, a page number and then a line number.
 * The radix, the number of bits for the line, is 2 to 12 and comes from the segment. Db-keys are held unsigned.
 */
export type DbKey = number & { readonly brand: 'DbKey' };

/** All ones, which programs see as -1. */
export const NULL_DBKEY = 0xffff_ffff as DbKey;

export function dbkeyOf(page: number, line: number, radix: number): DbKey {
  return (((page << radix) | line) >>> 0) as DbKey;
}

export function pageOf(dbkey: DbKey, radix: number): number {
  return dbkey >>> radix;
}

export function lineOf(dbkey: DbKey, radix: number): number {
  return dbkey & ((1 << radix) - 1);
}

/** The db-key that a signed or unsigned fullword holds. */
export function toDbKey(fullword: number): DbKey {
  return (fullword >>> 0) as DbKey;
}

/** `75008:1`. */
export function formatDbKey(dbkey: DbKey, radix: number): string {
  return dbkey === NULL_DBKEY ? 'null' : `${pageOf(dbkey, radix)}:${lineOf(dbkey, radix)}`;
}
