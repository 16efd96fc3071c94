/** A printed report: its lines in their exact columns, and in HTML each page as a sheet. */
import { counted } from '../../engine/base/names.js';
import type { Report } from '../../engine/base/results.js';
import type { Bundle } from './bundle.js';
import { folded, markup, output, STYLE, visible } from './html.js';

const MOST_LINES = 2000;

/** Unless `whole`, a report that is too long for a notebook is cut, and says so. */
export function renderReport(report: Report, whole: boolean): Bundle {
  let room = whole ? Infinity : MOST_LINES;
  const pages: string[] = [];
  for (const lines of report.pages) {
    if (room > 0)
      pages.push(
        lines
          .slice(0, room)
          .map((line) => visible(line).trimEnd())
          .join('\n'),
      );
    room -= lines.length;
  }
  const cut =
    room < 0 && `${counted(-room, 'more line')} left out. %config maxrows=0 shows the whole report.`;
  // A parser drops a line feed that comes straight after <pre>, so each page gets one to lose.
  const sheets = pages.map(
    (page) =>
      markup`<div style="${STYLE.frame};margin:4px 0"><pre style="${STYLE.pre}">${`\n${page}`}</pre></div>`,
  );
  const body = [sheets, cut && markup`<div style="${STYLE.small}">${cut}</div>`];
  const title = markup`<div style="${STYLE.small}">${report.title}</div>`;
  return {
    'text/plain': [...pages, ...(cut ? [cut] : [])].join('\n'),
    'text/html': output(report.folded ? folded(report.title, body) : [title, body]),
  };
}
