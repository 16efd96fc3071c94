/** A run unit's currencies, with those that a command changed named and marked. */
import type { CurrencyRow } from '../../engine/products/dmlo/index.js';
import { ACCENT, folded, type Markup, markup, STYLE } from './html.js';

const KINDS = ['run unit', 'record', 'set', 'area'] as const;
const CELL = 'padding:1px 10px;text-align:left;white-space:pre';

/** `run unit; record JOB; sets JOB-EMPOSITION, JOB-TITLE-NDX`. */
function named(rows: readonly CurrencyRow[]): string {
  return KINDS.flatMap((kind) => {
    const names = rows.filter((row) => row.of === kind).map((row) => row.name);
    return names.length === 0 ? [] : `${kind}${names.length > 1 ? 's' : ''} ${names.join(', ')}`.trim();
  }).join('; ');
}

/** A line for each place to which some currencies have moved. */
export function currencyChanges(rows: readonly CurrencyRow[]): string[] {
  const changed = rows.filter((row) => row.changed);
  return [...new Set(changed.map((row) => row.current))].map(
    (current) =>
      `Currency -> ${current ?? 'null'}: ${named(changed.filter((row) => row.current === current))}`,
  );
}

export function currencyHtml(rows: readonly CurrencyRow[]): Markup {
  const changed = rows.filter((row) => row.changed);
  const shown = rows.filter((row) => row.changed || row.current !== undefined);
  if (shown.length === 0) return markup`<div style="${STYLE.small}">Every currency is null.</div>`;
  const head = ['Current of', 'Name', 'Is', ''].map(
    (name) => markup`<th scope="col" style="${STYLE.heading};${CELL}">${name}</th>`,
  );
  const body = shown.map(
    ({
      of,
      name,
      current,
      changed,
    }) => markup`<tr style="background:${changed ? `rgba(${ACCENT.info},.14)` : 'none'}">
      <td style="${CELL}">${of}</td>
      <td style="${CELL};${STYLE.mono}">${name}</td>
      <td style="${CELL};${STYLE.mono}">${current ?? 'null'}</td>
      <td style="${CELL}">${changed && 'changed'}</td>
    </tr>`,
  );
  return folded(changed.length === 0 ? 'Currency: no change' : `Currency changed: ${named(changed)}`, [
    markup`<table style="${STYLE.table};font-size:12px;margin:4px 0"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`,
    shown.length < rows.length && markup`<div style="${STYLE.small}">The others are null.</div>`,
  ]);
}
