/** The extract phase of one report: its type 7 logic, and the code that writes a row of items for a line. */
import type { Scope, Use } from '../check/scope.js';
import { isWord } from '../deck/operands.js';
import type { EditCard, ReportCards } from '../deck/syntax.js';
import { BUFFER, HEAD, Items, LINE, type Width } from '../run/items.js';
import { type Context, Emitter } from './emitter.js';
import { hasStatement, testsEof, writeLogic } from './logic.js';

/** What the reports of a run know of the input. */
export interface InputState {
  buffers: number;
  eof: boolean;
  /** STOP-RUN has been met. */
  stop: boolean;
}

/** Where a field's value is in a row: at an offset in its bytes, or an index in its numbers. */
export interface Slot {
  readonly use: Use;
  readonly at: number;
}

export interface KeySlot extends Slot {
  readonly breakCode?: string;
  readonly descending: boolean;
}

export interface Extraction {
  readonly items: Items;
  readonly keys: readonly KeySlot[];
  /** By line number, with HEAD as 0, and then by the key of the use. */
  readonly slots: ReadonlyMap<number, ReadonlyMap<string, Slot>>;
  /** Gives the function that takes one input buffer. Call it only if no card is faulty. */
  readonly link: () => () => void;
}

/** On any line but a header, these words can only be elements of a record. */
export function isPageOrDate({ type, value }: EditCard): boolean {
  return type === 'header' && (isWord(value, 'PAGE') || isWord(value, 'DATE'));
}

function allot(use: Use, width: Width): Slot {
  return {
    use,
    at: use.field.type === 'text' ? (width.bytes += use.field.length) - use.field.length : width.numbers++,
  };
}

export function compileExtract(
  report: ReportCards,
  scope: Scope,
  input: InputState,
  context: Context,
): Extraction {
  const { faults } = context;
  const keyWidth = { bytes: 0, numbers: 2 };
  const keys = faults.each(report.sort?.keys ?? [], (key) => ({
    ...key,
    ...allot(scope.resolve(key.field), keyWidth),
  }));
  const slots = new Map<number, Map<string, Slot>>([[HEAD, new Map()]]);
  const widths = new Map<number, Width>();
  faults.each(report.edits, (card) => {
    if (card.type === 'total' || isPageOrDate(card)) return;
    const line = card.type === 'header' ? HEAD : card.line;
    const [known, width] = [slots.get(line) ?? new Map<string, Slot>(), widths.get(line) ?? { ...keyWidth }];
    slots.set(line, known);
    widths.set(line, width);
    if (card.value.kind !== 'reference') return;
    const use = scope.resolve(card.value);
    if (!known.has(use.key))
      known.set(use.key, keys.find((key) => key.use.key === use.key) ?? allot(use, width));
  });
  const widest = (store: keyof Width): number =>
    Math.max(...[keyWidth, ...widths.values()].map((width) => width[store]));
  const items = new Items({ bytes: widest('bytes'), numbers: widest('numbers') });

  const emitter = new Emitter(context, 'EE', `REPORT ${report.number}`);
  const { code } = emitter;
  const state = code.constant(input);
  for (const [line, values] of slots)
    writeRow(emitter, items, line, [...new Set([...keys, ...values.values()])], state);
  const lines = [...slots.keys()].filter((line) => line !== HEAD).sort();
  code.block('function emit(picked)', () =>
    code.line(...lines.map((line) => `if (picked & ${1 << line}) row${line}();`)),
  );
  code.line('let stopped = false;');
  writeLogic(emitter, report.inputLogic, {
    value: (reference) => emitter.read(scope.resolve(reference)),
    storage: (reference) => scope.resolve(reference),
    eof: `${state}.eof`,
    lines: report.incomplete ? undefined : lines,
    lineType: 5,
    emit: 'emit',
    actions: {
      HEAD: `row${HEAD}();`,
      'STOP-RUN': `${state}.stop = true; return;`,
      'STOP-RPT': 'stopped = true; return;',
    },
  });
  // At the end of the input, only logic that tests for it is entered.
  const wantsEof = hasStatement(report.inputLogic, (each) => each.kind === 'if' && testsEof(each.condition));
  code.line(`return () => { if (${state}.eof ? ${String(wantsEof)} : !stopped) logic(); };`);
  return { items, keys, slots, link: () => code.run() as () => void };
}

function writeRow(emitter: Emitter, items: Items, line: number, slots: readonly Slot[], state: string): void {
  const { code } = emitter;
  const store = code.constant(items);
  code.block(`function row${line}()`, () => {
    code.line(
      `const row = ${store}.reserve(), { bytes, numbers } = ${store};`,
      `const b = row * ${items.width.bytes}, n = row * ${items.width.numbers};`,
      `numbers[n + ${LINE}] = ${line}; numbers[n + ${BUFFER}] = ${state}.buffers;`,
    );
    for (const { use, at } of slots) {
      const value = emitter.read(use);
      if (value.type === 'number') code.line(`numbers[n + ${at}] = ${value.units};`);
      else code.line(emitter.moveText(value, { ...value, bytes: 'bytes', at: `b + ${at}` }));
    }
    code.line(`${store}.count++;`);
  });
}
