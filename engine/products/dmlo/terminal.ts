/**
 * One session of DML Online: a run unit, and the storage that a program would have round it.
 *
 * Areas are readied at the first verb that needs them, so that a READY typed before then decides their modes.
 */
import { listOf, suggestion } from '../../base/names.js';
import type { CentralVersion } from '../../dbms/central-version.js';
import type { BoundSet } from '../../dbms/database.js';
import type { RunUnit } from '../../dbms/run-unit.js';
import type { RecordView } from '../../dbms/subschema-view.js';
import type { UsageMode } from '../../dictionary/subschema.js';
import { fault } from './messages.js';
import type { Place } from './places.js';
import type { Name } from './syntax.js';

export interface Binding {
  readonly subschema: string;
  /** Left out, it is shared update, unless READY comes first. */
  readonly mode: UsageMode | undefined;
  readonly dbname: string | undefined;
  readonly program: string;
}

const FALLBACK_MODES: readonly UsageMode[] = [
  'SHARED RETRIEVAL',
  'PROTECTED RETRIEVAL',
  'PROTECTED UPDATE',
  'EXCLUSIVE RETRIEVAL',
  'EXCLUSIVE UPDATE',
];

export class Terminal {
  readonly cv: CentralVersion;
  readonly binding: Binding;
  runUnit: RunUnit;
  /** Whether the user has ended the run unit. It may also be ended from outside. */
  signedOff = false;
  readonly options = { AUTOHEX: true, LOWERCASE: false };
  /** The most passes that a REPEAT UNTIL may make. 0 is no limit. */
  passLimit = 0;
  /** KEY0 to KEY9 and PGR0 to PGR9, a fullword each, from their first use. */
  readonly keypads = new Map<string, Uint8Array>();
  lastKeypad = 'KEY0';
  /** The record types that commands have named. A field's name is looked for in these first. */
  readonly loaded = new Set<string>();
  /** HEX or NATIVE, as last asked for, by record and field name. */
  readonly formats = new Map<string, 'HEX' | 'NATIVE'>();
  lastShown: Place | undefined;

  constructor(cv: CentralVersion, binding: Binding) {
    this.cv = cv;
    this.binding = binding;
    this.runUnit = this.#bind();
  }

  get radix(): number {
    return this.runUnit.database.radix;
  }

  /** Binds a new run unit if the last has ended. The buffers keep their contents, as a program's would. */
  bindAgain(): void {
    const old = this.runUnit;
    if (!old.session.ended) return;
    this.runUnit = this.#bind();
    this.signedOff = false;
    this.lastShown = undefined;
    for (const [name, { buffer, layout }] of this.runUnit.view.records) {
      const before = old.view.records.get(name);
      const elements = (of: RecordView['layout']): string =>
        JSON.stringify(of.fields.map((field) => field.element));
      if (before !== undefined && elements(before.layout) === elements(layout)) buffer.set(before.buffer);
    }
  }

  /** Readies every area, unless some are ready already. One whose subschema forbids the mode gets another. */
  readyAreas(): void {
    const { view, session } = this.runUnit;
    for (const { area } of view.areas.values()) if (session.modeOf(area) !== undefined) return;
    const wanted = this.binding.mode ?? 'SHARED UPDATE';
    const areas = [...view.areas.values()].map(({ area, forbidden, defaultMode }) => ({
      area,
      mode: [wanted, defaultMode ?? wanted, ...FALLBACK_MODES].find((mode) => !forbidden.includes(mode)),
    }));
    for (const mode of new Set(areas.map((each) => each.mode))) {
      if (mode === undefined) continue;
      const group = areas.filter((each) => each.mode === mode).map(({ area }) => area);
      session.ready(group, mode);
      if (mode === wanted) continue;
      const names = listOf(
        group.map(({ name }) => name),
        'and',
      );
      this.cv.host.note(
        `${view.subschema.name} does not allow ${wanted} of ${names}, so the mode there is ${mode}.`,
      );
    }
  }

  /** These three check a name against the subschema, before the DBMS is called. */
  record(name: Name): RecordView {
    const { records } = this.runUnit.view;
    const view = records.get(name.value);
    if (view === undefined) throw this.#unknown('record', name, [...records.keys()]);
    this.loaded.add(name.value);
    return view;
  }

  set(name: Name): BoundSet {
    return this.runUnit.view.set(this.known(name, 'set'));
  }

  known(name: Name, ...kinds: readonly ('record' | 'set' | 'area')[]): string {
    const things = kinds.map((kind) => this.runUnit.view[`${kind}s`]);
    if (things.some((each) => each.has(name.value))) return name.value;
    throw this.#unknown(
      listOf(kinds, 'or'),
      name,
      things.flatMap((each) => [...each.keys()]),
    );
  }

  #unknown(kind: string, { value, span }: Name, names: readonly string[]): Error {
    const { view } = this.runUnit;
    const other = (['record', 'set', 'area'] as const).find((each) => view[`${each}s`].has(value));
    const hint =
      other === undefined
        ? suggestion(value, names)
        : `${value} is ${other === 'area' ? 'an' : 'a'} ${other}.`;
    return fault(
      kind === 'record' ? 'unknownRecord' : 'invalidOperand',
      `Subschema ${view.subschema.name} has no ${kind} ${value}.`,
      span,
      hint,
    );
  }

  #bind(): RunUnit {
    const { subschema, program, dbname } = this.binding;
    return this.cv.bind(subschema, { program, holder: '%%dmlo' }, dbname);
  }
}
