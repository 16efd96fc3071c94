import { located } from '../../engine/base/errors.js';
import { saveDatabase } from '../../engine/dbms/durability.js';
import { renderMessage } from '../render/message.js';
import { required } from './arguments.js';
import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: 'PATH',
    summary: 'Writes a copy of the whole database to a file.',
    details: [
      '`%open` opens the copy. Later commits do not reach it.',
      'It replaces an earlier database of that name, but only once the copy is whole, and never a file of another kind.',
    ],
    example: '%save copy.idms',
  },
  words: 1,
  options: [],
  run(call, notebook) {
    const { text: path, span } = required(call, '%save', 'a path');
    located({ span }, () => saveDatabase(notebook.cv, path, '%save'));
    notebook.show(renderMessage(`A copy of the database was written to ${path}.`));
  },
};
