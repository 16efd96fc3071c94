import { overviewOf } from '../../engine/dbms/overview.js';
import { renderOverview } from '../render/overview.js';
import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: '',
    summary: 'Shows what is defined, stored, open and uncommitted.',
    details: ['The counts of records and the fill of each area are taken from the pages as they are now.'],
    example: '%status',
  },
  words: 0,
  options: [],
  run: (_, notebook) => notebook.show(renderOverview(overviewOf(notebook.cv))),
};
