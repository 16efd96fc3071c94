import { IdmsError } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/names.js';
import { splitLines } from '../../engine/base/text.js';
import { keepFile, namedFile } from '../../engine/products/bulk/index.js';
import { renderMessage } from '../render/message.js';
import { required } from './arguments.js';
import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: 'NAME',
    summary: 'Keeps the body as a named file inside the database.',
    details: [
      '`%load`, `SYS010=NAME` in `%%culprit` and `file=NAME` on any cell magic look for a named file first and then on disk. So a notebook can carry its own input.',
      'The body is kept as it is, and is saved with the database. Letter case in the name is free. A second cell of the same name replaces the file, and one with no body drops it.',
    ],
    example: '%%file skills.csv\nskill_id,skill_name\n9001,BEEKEEPING',
  },
  words: 1,
  options: [],
  run(call, notebook) {
    const { cv } = notebook;
    const { text: name, span } = required(call, '%%file', 'a name');
    const known = namedFile(cv, name) !== undefined;
    const text = call.body.trim() === '' ? undefined : call.body.replace(/\n?$/, '\n');
    if (text === undefined && !known)
      throw new IdmsError({
        message: `There is nothing to keep as ${name}: the text of the file starts on the next line.`,
        span,
      });
    keepFile(cv, name, text);
    const done =
      text === undefined
        ? 'was dropped'
        : `${known ? 'now ' : ''}holds ${counted(splitLines(text).length, 'line')}`;
    notebook.show(renderMessage(`Named file ${name} ${done}.`));
  },
};
