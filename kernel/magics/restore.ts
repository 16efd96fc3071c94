import { IdmsError } from '../../engine/base/errors.js';
import { unknownName } from '../../engine/base/names.js';
import { restoreSnapshot } from '../../engine/dbms/durability.js';
import { renderMessage } from '../render/message.js';
import { required } from './arguments.js';
import { checkpointsOf } from './checkpoint.js';
import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: 'NAME',
    summary: 'Returns the whole database to a checkpoint.',
    details: [
      'All that was committed since is undone, in the file too if `%open` has one open. The checkpoint must then be of that file, or of the database that it was made from. The checkpoint stays, and can be restored again.',
      'Idle run units are ended. One with uncommitted updates must commit or roll back first.',
    ],
    example: '%checkpoint lesson\n%restore lesson',
  },
  words: 1,
  options: [],
  run(call, notebook) {
    const { text, span } = required(call, '%restore', 'the name of a checkpoint');
    const [name, checkpoints] = [text.toUpperCase(), checkpointsOf(notebook)];
    const checkpoint = checkpoints.get(name);
    if (checkpoint === undefined) throw unknownName('checkpoint', name, checkpoints.keys(), span);
    const open = notebook.cv.storage.file?.name;
    if (open !== undefined && open !== checkpoint.file && !checkpoint.heirs.has(open))
      throw new IdmsError({
        message: `Checkpoint ${name} is of ${checkpoint.file ?? 'a database in memory'}, and restoring it would replace all that ${open} holds.`,
        hint: `Run %reset first, which closes ${open}. If you do mean to replace it, %save ${open} afterwards.`,
        span,
      });
    restoreSnapshot(notebook.cv, checkpoint.snapshot, '%restore');
    notebook.show(renderMessage(`The database is as it was at checkpoint ${name}.`));
  },
};
