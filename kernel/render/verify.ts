/** What `%verify` checked, a row for each segment, and then its verdict or its faults. */
import { counted, grouped } from '../../engine/base/names.js';
import type { Counts, Verification } from '../../engine/products/utilities/index.js';
import type { Bundle } from './bundle.js';
import { markup, output, panel, STYLE } from './html.js';
import { renderMessage } from './message.js';
import { type Grid, gridHtml, gridText } from './table.js';

const HEADINGS: Readonly<Record<keyof Counts, string>> = {
  pages: 'Pages',
  records: 'Records',
  logicallyDeleted: 'Deleted',
  fragments: 'Fragments',
  calcChains: 'CALC chains',
  chains: 'Chains',
  indexes: 'Indexes',
  sr8s: 'SR8s',
  memberships: 'Members',
  orphans: 'Orphans',
};

const SOUND = 'No damage: every page, chain, index and fragment is sound.';

/** `maxRows` caps the faults that are listed; 0 lists all that were kept. */
export function renderVerification({ segments, faults, faultCount }: Verification, maxRows: number): Bundle {
  if (segments.length === 0) return renderMessage('Nothing is stored yet, so there is nothing to verify.');
  const names = Object.keys(HEADINGS) as (keyof Counts)[];
  const checked: Grid = {
    columns: [
      { name: 'Segment', type: 'text' },
      ...names.map((name) => ({ name: HEADINGS[name], type: 'integer' as const })),
    ],
    rows: segments.map(({ segment, counts }) => [segment, ...names.map((name) => grouped(counts[name]))]),
  };
  if (faultCount === 0) {
    return {
      'text/plain': `${gridText(checked)}\n${SOUND}`,
      'text/html': output([gridHtml(checked), panel('good', SOUND)]),
    };
  }
  const shown = maxRows === 0 ? faults : faults.slice(0, maxRows);
  const damage: Grid = {
    caption: 'Faults',
    columns: ['Area', 'Place', 'Kind', 'Fault'].map((name) => ({ name, type: 'text' })),
    rows: shown.map(({ segment, area, place, kind, message }) => [
      `${segment}.${area}`,
      place,
      kind,
      message,
    ]),
  };
  let count = counted(faultCount, 'fault');
  if (shown.length < faultCount)
    count += `, of which the last ${grouped(faultCount - shown.length)} are left out.`;
  if (shown.length < faults.length) {
    count += ` %config maxrows=0 shows ${faults.length < faultCount ? `the first ${grouped(faults.length)}` : 'them all'}.`;
  }
  return {
    'text/plain': `${gridText(checked)}\n\n${gridText(damage)}\n${count}`,
    'text/html': output([
      gridHtml(checked),
      gridHtml(damage, true),
      markup`<div style="${STYLE.small}">${count}</div>`,
    ]),
  };
}
