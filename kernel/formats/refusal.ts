import { IdmsError, Interrupted } from '../../engine/base/errors.js';
import { fail } from '../../engine/products/bulk/index.js';

/** Makes what a library threw the fault of the file. The engine's own errors pass through. */
export function refuseAs(name: string, format: string, error: unknown, hint?: string): never {
  if (error instanceof IdmsError || error instanceof Interrupted) throw error;
  const cause = error instanceof Error ? error.message : String(error);
  return fail(`${name} cannot be read as ${format}: ${cause.replace(/\.?$/, '.')}`, hint);
}
