/**
 * Prints one report from its extracted items. Totals are kept for each level: a row is added to the most
 * minor, and each break hands its totals up to the next. The grand total is one more level, at the end.
 */
import type { Report } from '../../../base/results.js';
import type { Context } from '../compile/emitter.js';
import type { Output, OutputState } from '../compile/output.js';
import type { ReportCards } from '../deck/syntax.js';
import { unlessAbandoned } from './data-errors.js';
import { add, type Exact } from './exact.js';
import { HEAD, type Items } from './items.js';
import { Printer, titleLine } from './printer.js';

/** `stamp` is the date, and perhaps the time, for the title. */
export function writeReport(
  cards: ReportCards,
  items: Items,
  output: Output,
  stamp: string,
  context: Context,
): Report {
  const { number, title } = cards;
  const { errors, profile, poll } = context;
  const { breakCodes, headings } = output;
  const state: OutputState = { totals: [], level: 0, last: 0, next: 0, head: -1, page: 0 };
  const printer = new Printer(cards.output?.pageLines ?? profile.pageLines, (print) => {
    state.page++;
    if (print === undefined) return;
    const right = output.numbersPages ? stamp : `${stamp}  PAGE ${String(state.page).padStart(4)}`;
    if (title !== undefined) print(titleLine(`REPORT NO. ${number}`, title, right, output.lineSize), '');
    if (items.count === 0) return;
    code.headers(print);
    if (headings.length > 0) for (const line of [...headings, '']) print(line, '');
  });
  const code = output.link(state, printer.print);
  const sums = Array.from({ length: breakCodes.length + 2 }, () => Array<Exact>(output.totalCount).fill(0));
  const breakAt = (level: number): void => {
    const [totals, above] = [sums[level - 1], sums[level]];
    state.level = level;
    state.totals = totals;
    unlessAbandoned(code.logic);
    for (const [i, total] of totals.entries()) above[i] = add(above[i], total);
    totals.fill(0);
  };
  errors.stop = false;
  errors.place = () =>
    `${state.level > breakCodes.length ? 'the grand total' : `a level ${state.level} break`} of report ${number}`;

  const rows = items.order(cards.sort?.sorted ? code.compareKeys : undefined, poll);
  state.last = state.next = rows.at(0) ?? 0;
  for (const row of rows) {
    poll();
    const highest = code.breakLevel(state.last, row);
    if (highest > 0) {
      for (let level = 1; level <= highest; level++) breakAt(level);
      printer.space(breakCodes[highest - 1]);
      state.next = row;
    }
    if (errors.stop) break;
    if (items.line(row) === HEAD) state.head = row;
    else code.detail(row, sums[0]);
    state.last = row;
  }
  if (rows.length > 0 && !errors.stop) {
    for (let level = 1; level <= breakCodes.length; level++) breakAt(level);
    // The grand total stays on the last page.
    printer.space(breakCodes.at(-1)?.replace('1', '0') ?? '+');
    breakAt(breakCodes.length + 1);
  }
  if (rows.length === 0) printer.print('NO RECORDS SELECTED FOR THIS REPORT', '');

  const pages = printer.pages.length > 0 ? printer.pages : [[]];
  pages[pages.length - 1].push('', `C750009 RECORDS WRITTEN FOR REPORT ${number} -- ${printer.written}`);
  return { kind: 'report', title: `Report ${number}${title === undefined ? '' : `: ${title}`}`, pages };
}
