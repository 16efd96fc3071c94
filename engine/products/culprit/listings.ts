/** What a run prints besides its reports: the two parameter listings, and the run time messages. */
import { counted } from '../../base/names.js';
import type { Report } from '../../base/results.js';
import { DATA_TYPES, type Field } from './check/fields.js';
import { inSequence } from './compile/logic.js';
import type { Piece } from './deck/cards.js';
import type { Profile, Program } from './deck/syntax.js';
import type { Warning } from './faults.js';
import { figure, type Reader } from './input/source.js';
import type { DataErrors } from './run/data-errors.js';
import { titleLine } from './run/printer.js';

const WIDTH = 88;

export interface Stamps {
  readonly date: string;
  /** The date, with the time where PROFILE asks for it. */
  readonly sequential: string;
  readonly input: string;
  readonly title: string;
}

export function stampsAt(time: number, { dateStyle, timeStamps }: Profile): Stamps {
  const [year, month, day, hour, minute] = new Date(time).toISOString().slice(2).split(/\D/);
  const date = ({ E: [day, month, year], C: [year, month, day] }[dateStyle] ?? [month, day, year]).join('/');
  const [sequential, input, title] = [0, 1, 2].map((i) =>
    timeStamps[i] ? `${date} ${hour}:${minute}` : date,
  );
  return { date, sequential, input, title };
}

function page(stamp: string, title: string, lines: readonly string[]): string[] {
  return [titleLine(stamp, title, '', WIDTH).trimEnd(), '', ...lines];
}

function fieldLine({ name, offset, length, type, scale, repeats, record, span, origin }: Field): string {
  const code = type === 'text' ? '' : DATA_TYPES.indexOf(type);
  const figures = [offset + 1, length, code, scale || '', repeats?.count ?? ''].map((each) =>
    String(each).padStart(7),
  );
  const source = record === undefined ? '' : `${record.name},${record.level}`;
  const generated = origin === 'input' && span === undefined ? '$$ GENERATED' : '';
  return `${figures.join('')}  ${name.padEnd(32)} ${source.padEnd(19)} ${generated}`.trimEnd();
}

function fieldSection(title: string, fields: readonly Field[]): string[] {
  if (fields.length === 0) return [];
  const lines = fields.toSorted((a, b) => a.offset - b.offset).map(fieldLine);
  return [title, '  START   SIZE   TYPE     DP OCCURS  FIELD-NAME', ...lines, ''];
}

export interface Compiled {
  readonly program: Program;
  readonly typed: readonly Piece[];
  readonly inputFields: readonly Field[];
  /** By report number, or GW. */
  readonly workFields: ReadonlyMap<string, readonly Field[]>;
  readonly warnings: readonly Warning[];
}

/** Cards are numbered by their line in the deck. Passwords are never listed. */
export function parameterListing(
  { program, typed, inputFields, workFields, warnings }: Compiled,
  stamps: Stamps,
): Report {
  const listed = (line: number): boolean =>
    !program.unlisted.some(({ from, to }) => line > from && line < to);
  const cards = new Map(
    typed.map(({ line, text }) => {
      const safe = text.replaceAll('\t', ' ').replace(/(\bPW[\s,]*=[\s,]*)('[^']*'|[^\s,]+)/gi, '$1********');
      return [line, `${String(line).padStart(5)}  ${safe}`];
    }),
  );
  const sequential = [...cards].flatMap(([line, text]) => {
    const own = warnings.filter(({ span }) => span.line === line).map(({ message }) => `    W  ${message}`);
    return listed(line) || own.length > 0 ? [text, ...own] : [];
  });
  const reports = [...program.reports.values()].sort((a, b) => Number(a.number) - Number(b.number));
  const logic = reports.flatMap(({ number, inputLogic, breakLogic }) => {
    const lines = [...inSequence(inputLogic), ...inSequence(breakLogic)]
      .map(({ span }) => span.line)
      .filter(listed);
    return lines.length === 0
      ? []
      : [`PROCESS ${number}, IN SEQUENCE`, ...lines.map((line) => cards.get(line) ?? ''), ''];
  });
  const shown = (fields: readonly Field[]): Field[] => fields.filter(({ span }) => listed(span?.line ?? 0));
  const input = [
    ...fieldSection('REC', shown(inputFields)),
    ...[...workFields].flatMap(([owner, fields]) => fieldSection(`WORK ${owner}`, shown(fields))),
    ...logic,
    program.profile.execute ? 'EXTRACT WILL BE PERFORMED' : 'EXTRACT NOT PERFORMED: EX=NO',
  ];
  return {
    kind: 'report',
    title: `Parameter listings${warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : ''}`,
    pages: [
      page(stamps.sequential, 'SEQUENTIAL PARAMETER LISTING', sequential),
      page(stamps.input, 'INPUT PARAMETER LISTING', input),
    ],
    folded: program.profile.execute,
  };
}

export function runTimeMessages(reader: Reader, buffers: number, errors: DataErrors, stamps: Stamps): Report {
  const selections = reader.selections
    .filter(({ cards }) => cards.length > 0)
    .sort((a, b) => a.cards[0].span.line - b.cards[0].span.line)
    .map(({ cards, tested, met }) =>
      [cards[0].span.line, tested, met, tested - met].map((n) => String(n).padStart(10)).join(''),
    );
  const lines = [
    ...(errors.total > 0 ? [...errors.listing, figure(errors.total, 'DATA ERRORS'), ''] : []),
    ...reader.statistics(),
    figure(buffers, 'INPUT BUFFERS PASSED TO THE REPORTS'),
    ...(selections.length > 0
      ? ['', 'SELECTION SPECIFICATION STATISTICS', '      CARD    TESTED      TRUE     FALSE', ...selections]
      : []),
  ];
  const title = `Run time messages: ${errors.total > 0 ? counted(errors.total, 'data error') : counted(buffers, 'input buffer')}`;
  return {
    kind: 'report',
    title,
    pages: [page(stamps.date, 'RUN TIME MESSAGES', lines)],
    folded: errors.total === 0,
  };
}
