import { type Snapshot, takeSnapshot } from '../../engine/dbms/durability.js';
import { renderMessage } from '../render/message.js';
import { required } from './arguments.js';
import type { Magic, Notebook } from './magic.js';

interface Checkpoint {
  readonly snapshot: Snapshot;
  /** The file that was open when it was taken. */
  readonly file: string | undefined;
  /** The files that have been made from that database since. */
  readonly heirs: Set<string>;
}

const kept = new WeakMap<Notebook, Map<string, Checkpoint>>();

/** By name, in capitals. They belong to the kernel, not to one Central Version. */
export function checkpointsOf(notebook: Notebook): Map<string, Checkpoint> {
  const checkpoints = kept.get(notebook) ?? new Map<string, Checkpoint>();
  kept.set(notebook, checkpoints);
  return checkpoints;
}

export const magic: Magic = {
  help: {
    usage: 'NAME',
    summary: 'Marks the whole database, so that `%restore` can return to it.',
    details: [
      'It takes every definition and every record. All updates must be committed first.',
      'Checkpoints are kept in memory until the kernel ends, and outlast `%reset` and `%open`. `%save` makes one that lasts.',
    ],
    example: '%checkpoint lesson',
  },
  words: 1,
  options: [],
  run(call, notebook) {
    const name = required(call, '%checkpoint', 'a name').text.toUpperCase();
    const { cv } = notebook;
    checkpointsOf(notebook).set(name, {
      snapshot: takeSnapshot(cv, '%checkpoint'),
      file: cv.storage.file?.name,
      heirs: new Set(),
    });
    notebook.show(renderMessage(`Checkpoint ${name} is taken.`));
  },
};
