import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: '[TOPIC]',
    summary: 'Explains a magic, a DML verb, a status or a term.',
    details: [
      'With no topic it lists them. A cell that is only `TOPIC?` shows the same, and so does Shift-Tab on a word.',
    ],
    example: '%help currency',
  },
  words: 4,
  options: [],
  async run({ words }, notebook) {
    notebook.show(await notebook.helpOn(words.map(({ text }) => text).join(' '), words.at(0)?.span));
  },
};
