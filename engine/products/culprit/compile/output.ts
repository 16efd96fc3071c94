/**
 * The output phase of one report: comparing sort keys, adding totals, type 8 logic, and editing every line.
 * The input is gone by then, so a name means something new. At a control break it is
 *
 *     the total                    of a numeric field that is on a type 5 card, or else
 *     the key of the group         of a field that is on the SORT card, or else
 *     the present value            of a work field.
 *
 * On a header it is the key of the group about to print, or else the value that the last HEAD extracted.
 */
import { compareBytes } from '../../../base/bytes.js';
import { printedSize } from '../check/fields.js';
import type { Scope, Use } from '../check/scope.js';
import { isWord } from '../deck/operands.js';
import type { EditCard, Reference, ReportCards } from '../deck/syntax.js';
import { Consequence, fault } from '../faults.js';
import { add, type Exact } from '../run/exact.js';
import { HEAD } from '../run/items.js';
import { cellOf, lineSource, UNTOTALLED } from './cells.js';
import { type Context, describe, Emitter, type Names, type Value } from './emitter.js';
import { type Extraction, isPageOrDate, type Slot } from './extract.js';
import { arrange, type Cell, headingLines, type Line } from './layout.js';
import { hasStatement, writeLogic } from './logic.js';

/** What the compiled code reads as it runs. Rows are numbers in the extracted items. */
export interface OutputState {
  /** Of the break in hand. */
  totals: readonly Exact[];
  level: number;
  last: number;
  next: number;
  /** -1 before the first HEAD. */
  head: number;
  page: number;
}

export type Print = (text: string, spacing: string) => void;

export interface OutputCode {
  readonly compareKeys: (a: number, b: number) => number;
  /** The highest level that breaks between two rows; 0 for none. */
  readonly breakLevel: (a: number, b: number) => number;
  /** Adds a row to the totals, and prints it. */
  readonly detail: (row: number, totals: Exact[]) => void;
  /** Type 8 logic, and the total lines that it selects. */
  readonly logic: () => void;
  readonly headers: (print: Print) => void;
}

export interface Output {
  readonly lineSize: number;
  readonly totalCount: number;
  /** For each level, from the most minor. */
  readonly breakCodes: readonly string[];
  readonly headings: readonly string[];
  /** A header shows the page number, so the title does not. */
  readonly numbersPages: boolean;
  /** Call it only if no card is faulty. */
  readonly link: (state: OutputState, print: Print) => OutputCode;
}

const MOST_HEADERS = 8;

export class OutputCompiler {
  readonly #report: ReportCards;
  readonly #scope: Scope;
  readonly #extraction: Extraction;
  readonly #emitter: Emitter;
  readonly #date: string;
  /** One for each numeric field of each detail line. */
  readonly #totals: (Slot & { readonly line: number })[];
  readonly #atBreak: Names = {
    value: (reference) => this.#breakValue(reference),
    storage: (reference) => this.#storage(this.#scope.resolve(reference)),
  };

  constructor(report: ReportCards, scope: Scope, extraction: Extraction, date: string, context: Context) {
    this.#report = report;
    this.#scope = scope;
    this.#extraction = extraction;
    this.#date = date;
    this.#emitter = new Emitter(context, 'OE', `REPORT ${report.number}`);
    this.#totals = [...extraction.slots].flatMap(([line, slots]) =>
      [...slots.values()]
        .filter(({ use }) => line !== HEAD && use.field.type !== 'text')
        .map((slot) => ({ ...slot, line })),
    );
  }

  compile(): Output {
    const { edits, output, breakLogic, incomplete } = this.#report;
    const emitter = this.#emitter;
    const { code, context } = emitter;
    const lineSize = output?.size ?? context.profile.lineSize;
    const cells = context.faults.each(edits, (card) => this.#cell(card));
    const automatic = !edits.some(({ type }) => type === 'total');
    const coded = arrange(cells, lineSize, context.faults);
    const lines = automatic ? [...coded, ...coded.flatMap((line) => this.#automaticTotals(line))] : coded;
    const headings = headingLines(coded);
    this.#checkHeaders(cells, coded.filter(({ type }) => type === 'header').length + headings.length);
    const printing = (type: Line['type']): Line[] =>
      lines.filter((line) => line.type === type && (type === 'header' || (output?.only ?? type) === type));
    const print = (line: Line): string =>
      `print(${lineSource(emitter, line)}, ${code.constant(line.spacing)});`;
    code.block('return (state, print) =>', () => {
      code.line(`const { bytes, numbers } = ${code.constant(this.#extraction.items)};`);
      this.#writeComparisons();
      code.block('function detail(row, totals)', () => {
        code.line(`const line = ${code.constant(this.#extraction.items)}.line(row);`);
        for (const [i, total] of this.#totals.entries())
          code.line(
            `if (line === ${total.line}) totals[${i}] = ${emitter.call(add, `totals[${i}]`, this.#number('row', total))};`,
          );
        code.line(...printing('detail').map((line) => `if (line === ${line.number}) ${print(line)}`));
      });
      code.block('function headers(print)', () => code.line(...printing('header').map(print)));
      code.block('function emit(picked)', () =>
        code.line(...printing('total').map((line) => `if (picked & ${1 << line.number}) ${print(line)}`)),
      );
      const known = edits
        .filter(({ type }) => type === (automatic ? 'detail' : 'total'))
        .map(({ line }) => line);
      const phase = {
        lines: incomplete ? undefined : known,
        lineType: 6,
        emit: 'emit',
        page: 'state.page',
      } as const;
      writeLogic(emitter, breakLogic, { ...this.#atBreak, ...phase });
      code.line('return { compareKeys, breakLevel, detail, headers, logic };');
    });
    return {
      lineSize,
      totalCount: this.#totals.length,
      breakCodes: this.#extraction.keys.flatMap(({ breakCode }) => breakCode ?? []).reverse(),
      headings,
      numbersPages: edits.some((card) => isPageOrDate(card) && describe(card.value) === 'PAGE'),
      link: (state, printer) => (code.run() as Output['link'])(state, printer),
    };
  }

  #writeComparisons(): void {
    const emitter = this.#emitter;
    const { code } = emitter;
    const { keys } = this.#extraction;
    const orders = keys.map((key) => {
      const [a, b] = [this.#stored('a', key), this.#stored('b', key)];
      if (a.type === 'text' && b.type === 'text')
        return emitter.call(compareBytes, a.bytes, a.at, b.bytes, b.at, a.length);
      const [x, y] = [this.#number('a', key), this.#number('b', key)];
      return `(${x} < ${y} ? -1 : ${x} > ${y} ? 1 : 0)`;
    });
    const signed = orders.map((order, i) => (keys[i].descending ? `-${order}` : order));
    code.line(`const compareKeys = (a, b) => ${[...signed, '0'].join(' || ')};`);
    code.block('function breakLevel(a, b)', () => {
      // A change in any key breaks every level from that key down.
      for (const [i, order] of orders.entries()) {
        const level = keys.slice(i).filter(({ breakCode }) => breakCode !== undefined).length;
        if (level > 0) code.line(`if (${order} !== 0) return ${level};`);
      }
      code.line('return 0;');
    });
  }

  #number(row: string, { at }: Slot): string {
    return `numbers[${row} * ${this.#extraction.items.width.numbers} + ${at}]`;
  }

  #stored(row: string, slot: Slot): Value {
    const { type, length } = slot.use.field;
    if (type !== 'text') return numberLike(slot.use, this.#number(row, slot));
    return {
      type,
      bytes: 'bytes',
      at: `${row} * ${this.#extraction.items.width.bytes} + ${slot.at}`,
      length,
    };
  }

  #keyOf({ key }: Use): Slot | undefined {
    return this.#extraction.keys.find(({ use }) => use.key === key);
  }

  #totalsOf({ key }: Use, line?: number): string[] {
    return this.#totals.flatMap((total, i) =>
      total.use.key === key && (line ?? total.line) === total.line ? `state.totals[${i}]` : [],
    );
  }

  #breakValue(reference: Reference): Value {
    if (isWord(reference, 'LEVL')) return { type: 'number', units: 'state.level', scale: 0, digits: 2 };
    const use = this.#scope.resolve(reference);
    const [totals, key] = [this.#totalsOf(use), this.#keyOf(use)];
    if (totals.length > 1)
      this.#emitter.context.faults.warn(
        `${reference.name} is on ${totals.length} detail lines, and its total counts each.`,
        use.span,
      );
    if (totals.length > 0)
      return numberLike(
        use,
        totals.reduce((sum, total) => this.#emitter.call(add, sum, total)),
      );
    return key === undefined ? this.#emitter.read(this.#storage(use)) : this.#stored('state.last', key);
  }

  /** A work field that is still itself at a control break. */
  #storage(use: Use): Use {
    const { field, subscript, span } = use;
    const role = this.#totalsOf(use).length > 0 ? 'a total' : this.#keyOf(use) && 'a sort key';
    if (role !== undefined) {
      const hint = 'Use a work field that is on no type 5 card and not on the SORT card.';
      fault(
        `At a control break ${field.name} is ${role}, and cannot be a result or a subscript.`,
        span,
        hint,
      );
    }
    if (field.origin === 'input') {
      if (this.#report.incomplete) throw new Consequence();
      const hint = `Put it on the SORT card${field.type === 'text' ? '' : ', or on a type 5 card to total it: column 0000 does not print'}.`;
      fault(
        `${field.name} has no value at a control break, since it is neither a total nor a sort key.`,
        span,
        hint,
      );
    }
    if (typeof subscript === 'object') this.#storage(subscript);
    return use;
  }

  #cell(card: EditCard): Cell {
    const { type, value, line, column } = card;
    const emitter = this.#emitter;
    if (type === 'header' && card.heading !== undefined) fault('A header line has no auto-headers.');
    if (type === 'total' && this.#report.output?.only === 'detail')
      emitter.context.faults.warn(
        'The OUTPUT card asks for details only, so this does not print.',
        card.span,
      );
    if (column === 0 && type !== 'detail')
      fault('Column 0 is for a type 5 field that is totalled and not printed.');
    if (isPageOrDate(card)) return this.#pageOrDate(card);
    if (value.kind !== 'reference')
      return cellOf(emitter, card, emitter.operand(value, this.#atBreak), this.#headings(card));
    if (type === 'total') return cellOf(emitter, card, this.#breakValue(value), this.#headings(card));
    const use = this.#scope.resolve(value);
    const slot = this.#extraction.slots.get(type === 'header' ? HEAD : line)?.get(use.key);
    if (slot === undefined) throw new Consequence();
    if (type === 'detail') return cellOf(emitter, card, this.#stored('row', slot), this.#headings(card));
    if (this.#keyOf(use) !== undefined) return cellOf(emitter, card, this.#stored('state.next', slot));
    if (!hasStatement(this.#report.inputLogic, ({ kind }) => kind === 'HEAD')) {
      const message = `${value.name} prints as blanks: a header shows only sort keys, and values that HEAD extracts.`;
      emitter.context.faults.warn(message, card.span, 'urgent');
    }
    const cell = cellOf(emitter, card, this.#stored('state.head', slot));
    return { ...cell, source: `(state.head < 0 ? ' '.repeat(${cell.width}) : ${cell.source})` };
  }

  #pageOrDate(card: EditCard): Cell {
    const emitter = this.#emitter;
    const name = describe(card.value);
    if (name === 'DATE')
      return cellOf(
        emitter,
        card,
        emitter.operand({ kind: 'text', text: this.#date, span: card.span }, this.#atBreak),
      );
    const plain = { ...card, format: card.format ?? { text: 'F0', span: card.span } };
    return cellOf(emitter, plain, { type: 'number', units: 'state.page', scale: 0, digits: 6 });
  }

  #headings({ heading = [], value, span }: EditCard): readonly string[] {
    if (typeof heading === 'object') return heading;
    if (value.kind !== 'reference') return [value.text];
    const headers = heading === 'HR' ? (this.#scope.resolve(value).field.headers ?? []) : [value.name];
    if (headers.length > 0) return headers;
    this.#emitter.context.faults.warn(
      `${value.name} has no heading on a REC card, so HR prints its name.`,
      span,
    );
    return [value.name];
  }

  #checkHeaders(cells: readonly Cell[], count: number): void {
    const { faults } = this.#emitter.context;
    const { output, span } = this.#report;
    const headed = cells.filter(({ headings }) => headings.length > 0).map(({ card }) => card);
    const onTotal = headed.find(({ type }) => type === 'total');
    if (onTotal !== undefined && (output?.only !== 'total' || headed.some(({ type }) => type === 'detail'))) {
      const message =
        'A type 6 card has auto-headers only in a totals-only report whose type 5 cards have none.';
      faults.error({ message, span: onTotal.span });
    }
    if (count > MOST_HEADERS)
      faults.error({ message: `This report has ${count} header lines, and 8 is the most.`, span });
  }

  /** With no type 6 card, each numeric field of a detail line is totalled in its own place and format. */
  #automaticTotals(line: Line): Line[] {
    if (line.type !== 'detail') return [];
    const cells = line.cells.flatMap((cell) => {
      const { value, format } = cell.card;
      if (!cell.numeric || value.kind !== 'reference' || UNTOTALLED.includes(format?.text ?? '')) return [];
      const use = this.#scope.resolve(value);
      const [total] = this.#totalsOf(use, line.number);
      return {
        ...cell,
        source: cellOf(this.#emitter, { ...cell.card, type: 'total' }, numberLike(use, total)).source,
      };
    });
    return cells.length === 0 ? [] : [{ type: 'total', number: line.number, spacing: '', cells }];
  }
}

function numberLike({ field }: Use, units: string): Value {
  return { type: 'number', units, scale: field.scale, digits: printedSize(field) };
}
