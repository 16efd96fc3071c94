/** Runs a deck in a notebook, and picks its reports out of the outputs. */
import assert from 'node:assert/strict';
import type { TestNotebook } from '../../../support/notebook.js';

/** The lines of each report, without its title, its closing line and blank lines. */
export async function reportsOf(notebook: TestNotebook, cell: string) {
  const { bundles, failure, text } = await notebook.run(cell);
  assert.equal(failure, undefined, text);
  return bundles
    .map((bundle) => bundle['text/plain'].split('\n'))
    .filter((lines) => lines.at(-1)?.startsWith('C750009'))
    .map((lines) => lines.slice(0, -1).filter((line) => line !== '' && !line.startsWith('REPORT NO.')));
}

export const collapsed = (line: string) => line.trim().replace(/ +/g, ' ');
