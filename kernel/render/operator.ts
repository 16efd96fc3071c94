/** An operator's display: a titled table. */
import { counted } from '../../engine/base/names.js';
import type { Display } from '../../engine/products/operator/index.js';
import type { Bundle } from './bundle.js';
import { markup, output, STYLE } from './html.js';
import { gridHtml, gridText, renderTable } from './table.js';

export function renderDisplay({ title, table }: Display, json: boolean): Bundle {
  const grid = { ...table, caption: title };
  const unseen = table.rowCount - table.rows.length;
  const cut = unseen > 0 && `${counted(unseen, 'more row')} left out. %config maxrows=0 shows every row.`;
  return {
    ...renderTable(table, { json }),
    'text/plain': gridText(grid) + (cut ? `\n${cut}` : ''),
    'text/html': output([gridHtml(grid), cut && markup`<div style="${STYLE.small}">${cut}</div>`]),
  };
}
