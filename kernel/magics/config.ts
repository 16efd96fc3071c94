import { codePage } from '../../engine/base/ebcdic.js';
import { IdmsError, located } from '../../engine/base/errors.js';
import type { Column } from '../../engine/base/results.js';
import { output } from '../render/html.js';
import { gridHtml, gridText } from '../render/table.js';
import { choice, wholeNumber } from './arguments.js';
import type { Argument, Magic, Notebook } from './magic.js';

interface Setting {
  readonly meaning: string;
  show(notebook: Notebook): string;
  /** Checks the value, and returns the change without making it. */
  prepare(value: Argument, notebook: Notebook): () => unknown;
}

const SETTINGS: Readonly<Record<string, Setting>> = {
  maxrows: {
    meaning: 'The most rows that a table shows; 0 shows every row, and all of a long report',
    show: ({ display }) => String(display.maxRows),
    prepare(value, { display }) {
      const rows = wholeNumber(value, 'maxrows=');
      return () => (display.maxRows = rows);
    },
  },
  json: {
    meaning: 'Whether a table also carries its rows as JSON',
    show: ({ display }) => (display.json ? 'on' : 'off'),
    prepare(value, { display }) {
      const on = choice(value, 'json=', ['on', 'off']) === 'on';
      return () => (display.json = on);
    },
  },
  clock: {
    meaning: 'The time in reports: the wall clock, or a set time that advances by work done',
    show: ({ settings: { clock } }) =>
      clock.setTo === undefined ? 'wall' : new Date(clock.setTo).toISOString().replace(/(\.000)?Z/, ''),
    prepare(value, { settings }) {
      const time = value.text.toLowerCase() === 'wall' ? undefined : parseTime(value);
      return () => settings.clock.set(time);
    },
  },
  user: {
    meaning: 'The user that the journal records',
    show: ({ settings }) => settings.user,
    prepare({ text, span }, { settings }) {
      if (!/^[\w#$@-]{1,18}$/.test(text))
        throw new IdmsError({ message: 'user= takes a name of 1 to 18 letters and digits.', span });
      return () => (settings.user = text.toUpperCase());
    },
  },
  codepage: {
    meaning: 'The EBCDIC code page in which stored bytes are shown and typed',
    show: ({ settings }) => settings.codePage.name,
    prepare({ text, span }, { settings }) {
      const page = located({ span }, () => codePage(text));
      return () => (settings.codePage = page);
    },
  },
};

/** A time with no zone is UTC, so that it means the same on every machine. */
function parseTime({ text, span }: Argument): number {
  const [, date, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(
      text.toUpperCase(),
    ) ?? [];
  const parsed = Date.parse(`${date}T${time}${zone}`);
  // Date.parse takes 30 February for a day in March.
  if (!Number.isNaN(parsed) && new Date(`${date}T00:00Z`).toISOString().startsWith(date)) return parsed;
  throw new IdmsError({
    message: `clock= takes wall, or a time such as 2026-03-02T09:00:00, not '${text}'.`,
    span,
  });
}

export const magic: Magic = {
  help: {
    usage: '[maxrows=N] [json=on|off] [clock=ISO-TIME|wall] [user=NAME] [codepage=N]',
    summary: 'Changes settings or, with no option, shows them.',
    details: [
      ...Object.entries(SETTINGS).map(([name, { meaning }]) => `\`${name}\`: ${meaning}.`),
      'Settings outlast `%reset`. If one value is bad, none is changed.',
    ],
    example: '%config maxrows=20 clock=2026-03-02T09:00:00',
  },
  words: 0,
  options: Object.keys(SETTINGS),
  run({ options }, notebook) {
    const changes = [...options].map(([name, value]) => SETTINGS[name].prepare(value, notebook));
    for (const change of changes) change();
    if (changes.length > 0) return;
    const columns = ['Setting', 'Value', 'Meaning'].map((name): Column => ({ name, type: 'text' }));
    const rows = Object.entries(SETTINGS).map(([name, setting]) => [
      name,
      setting.show(notebook),
      setting.meaning,
    ]);
    notebook.show({
      'text/plain': gridText({ columns, rows }),
      'text/html': output(gridHtml({ columns, rows }, true)),
    });
  },
};
