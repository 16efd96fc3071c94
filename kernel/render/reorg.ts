/** Reorg's audit report, with a section for each step, and the measurements from before and after. */
import { counted, grouped, listOf } from '../../engine/base/names.js';
import type { AuditReport, Comparison, Measures, ReorgResult } from '../../engine/products/reorg/index.js';
import type { Bundle } from './bundle.js';
import { badge, folded, markup, output, panel, STYLE, visible } from './html.js';
import { type Grid, gridHtml, gridText } from './table.js';

const LABELS: Readonly<Record<keyof Measures, string>> = {
  records: 'Records',
  pages: 'Pages',
  pagesUsed: 'Pages used',
  calcOverflow: 'CALC records off their target page',
  viaOverflow: 'VIA records off their target page',
  fragments: 'Fragments',
  logicallyDeleted: 'Logically deleted records',
  sr8s: 'Index records (SR8)',
  pagesPerCalcLookup: 'Pages requested per CALC lookup',
  pagesPerViaWalk: 'Pages requested per VIA set walk',
  pagesPerSetWalk: 'Pages requested per set walk',
};

export function renderReorg(result: ReorgResult): Bundle {
  return result.kind === 'audit' ? renderAudit(result) : renderComparison(result);
}

function condition(code: number): string {
  return `CC=${String(code).padStart(4, '0')}`;
}

function renderAudit({ conditionCode, steps }: AuditReport): Bundle {
  const accent = conditionCode === 0 ? 'good' : 'bad';
  const verdict =
    conditionCode === 0
      ? 'The reorganization is complete.'
      : `The run stopped in ${steps[steps.length - 1].step}, and changed nothing.`;
  const texts = steps.map(({ lines }) => lines.map((line) => visible(line).trimEnd()).join('\n'));
  const sections = steps.map((log, i) =>
    folded(
      markup`<span style="${STYLE.mono};white-space:pre">${log.step.padEnd(10)}${condition(log.conditionCode)}</span>`,
      markup`<div style="${STYLE.frame};margin:4px 0"><pre style="${STYLE.pre}">${texts[i]}</pre></div>`,
    ),
  );
  return {
    'text/plain': [`DB REORG AUDIT REPORT  ${condition(conditionCode)}  ${verdict}`, ...texts].join('\n\n'),
    'text/html': output([
      panel(
        accent,
        markup`<b>DB Reorg audit report</b> ${badge(accent, condition(conditionCode))} ${verdict}`,
      ),
      sections,
    ]),
  };
}

function renderComparison({ areas, moved, changedPage, before, after }: Comparison): Bundle {
  const rows = (Object.keys(LABELS) as (keyof Measures)[]).flatMap((name) => {
    const [was, is] = [before[name], after[name]];
    if (was === undefined && is === undefined) return [];
    const shown = (value: number | undefined): string =>
      value === undefined ? '' : name.startsWith('pagesPer') ? value.toFixed(2) : grouped(value);
    const change = was === undefined || is === undefined ? 0 : Number(is.toFixed(2)) - Number(was.toFixed(2));
    return [
      [
        LABELS[name],
        shown(was),
        shown(is),
        change === 0 ? '' : (change > 0 ? '+' : '-') + shown(Math.abs(change)),
      ],
    ];
  });
  const grid: Grid = {
    caption: `${listOf(areas, 'and')}, before and after`,
    columns: [
      { name: 'Measure', type: 'text' },
      ...['Before', 'After', 'Change'].map((name) => ({ name, type: 'decimal' as const })),
    ],
    rows,
  };
  const summary = `${counted(moved, 'record')} moved, ${grouped(changedPage)} of them to another page. These measurements are an addition to the audit report.`;
  return {
    'text/plain': `${gridText(grid)}\n${summary}`,
    'text/html': output([gridHtml(grid), markup`<div style="${STYLE.small}">${summary}</div>`]),
  };
}
