/** A run unit's currencies in words. The real terminal hides them, though they decide what every verb does. */
import type { Current, SetCurrent } from '../../dbms/currency.js';
import type { RunUnit } from '../../dbms/run-unit.js';
import { pageLine } from './operands.js';
import type { CurrencyRow } from './results.js';

/** Every currency of the subschema. Those that differ from an earlier list are marked. */
export function currenciesOf(
  { currency, view, database }: RunUnit,
  before?: readonly CurrencyRow[],
): CurrencyRow[] {
  const describe = (current: Current | SetCurrent | undefined): string | undefined => {
    if (current === undefined) return undefined;
    const dbkey = pageLine(current.dbkey, database.radix);
    if ('gap' in current && current.gap) return `gap before ${dbkey}`;
    return `${'erased' in current && current.erased ? 'erased ' : ''}${current.record?.name ?? 'record'} ${dbkey}`;
  };
  const rows: CurrencyRow[] = [];
  const add = (of: CurrencyRow['of'], name: string, state: Current | SetCurrent | undefined): void => {
    const current = describe(state);
    rows.push({
      of,
      name,
      current,
      changed: before !== undefined && before.at(rows.length)?.current !== current,
    });
  };
  add('run unit', '', currency.runUnit);
  for (const [name, { record }] of view.records) {
    const dbkey = currency.records.get(record);
    add('record', name, dbkey === undefined ? undefined : { dbkey, record, erased: false });
  }
  for (const [name, { set }] of view.sets) add('set', name, currency.sets.get(set));
  for (const [name, { area }] of view.areas) add('area', name, currency.areas.get(area));
  return rows;
}
