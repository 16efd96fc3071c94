/** Node words a failed system call for programmers: `ENOENT: no such file or directory, open '/a/b'`. */
import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../protocol/log.js';

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** The cause alone, to follow a colon: `no such file or directory`. */
export function causeOf(error: unknown): string {
  const code = codeOf(error);
  if (code === 'EISDIR') return 'it is a folder';
  const known = [...getSystemErrorMap().values()].find(([name]) => name === code);
  return known?.[1] ?? messageOf(error);
}
