import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: '',
    summary: 'Clears what this cell has shown so far.',
    details: ['It keeps the messages of set-up magics out of a lesson. The database is not touched.'],
    example: '%reset\n%clear\nSELECT COUNT(*) FROM EMPLOYEE;',
  },
  words: 0,
  options: [],
  run: (_, notebook) => notebook.clear(),
};
