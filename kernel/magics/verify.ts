import { IdmsError } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/names.js';
import { verify } from '../../engine/products/utilities/index.js';
import { renderVerification } from '../render/verify.js';
import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: '',
    summary: 'Checks every page, chain, index and fragment, and fails on damage.',
    details: [
      'It reads the pages of every segment as they are now, uncommitted changes included, and changes nothing.',
      'The table counts what was checked. `Deleted` are logically deleted records that a chain still leads through, and `Orphans` are members whose index entry has moved in a split. Neither is damage.',
      'Each fault is listed with its area and its page or db-key.',
    ],
    example: '%verify',
  },
  words: 0,
  options: [],
  run(_call, notebook) {
    const verification = verify(notebook.cv);
    notebook.show(renderVerification(verification, notebook.display.maxRows));
    if (verification.faultCount === 0) return;
    throw new IdmsError({
      message: `The database is damaged: %verify found ${counted(verification.faultCount, 'fault')}.`,
      hint: 'FORMAT SEGMENT in %%sql empties a segment, and %reset starts afresh.',
    });
  },
};
