/**
 * Flat input: one file, or several that are matched on keys. The buffer holds a record of each. In a match
 * run each record is followed by a status byte, and the buffer ends with M*ID, the OR of them all.
 *
 * Files are in ascending order of their keys. Each buffer takes a record from every file whose next key is
 * the lowest. The others are blank, with numeric keys of zero, unless MB=KEEP leaves their last record there.
 */
import { BLANK } from '../../../base/ebcdic.js';
import { grouped } from '../../../base/names.js';
import { writeUnits } from '../../../base/values.js';
import { checkUnique, type Field, type InputFields, recFields, type Region } from '../check/fields.js';
import type { Scope, Use } from '../check/scope.js';
import { type Context, Emitter } from '../compile/emitter.js';
import { Selection } from '../compile/selection.js';
import type { InputCard, Program, Reference } from '../deck/syntax.js';
import { fault } from '../faults.js';
import type { Exact } from '../run/exact.js';
import { type DataSet, FlatFile } from './flat-file.js';
import { figure, type Reader, type Source } from './source.js';

const OUT_OF_SEQUENCE = 8;
const DUPLICATE = 4;
const ENDED = 1;
const MOST_FILES = 32;

/** Text is a string of its EBCDIC codes, so that `<` has the mainframe's order. */
type Key = readonly (Exact | string)[];

interface Area extends Region {
  readonly card: InputCard;
  readonly dd: string;
}

/** The DD name of each INPUT card that is read. */
export function ddNames(inputs: readonly InputCard[]): Map<InputCard, string> {
  const read = inputs.filter(({ unmatched, database }) => unmatched !== 'DUMMY' && database === undefined);
  return new Map(read.map((card, i) => [card, card.dd ?? `SYS0${10 + i}`]));
}

export function flatSource(
  program: Program,
  dataSets: ReadonlyMap<string, DataSet>,
  context: Context,
): Source {
  const { inputs, spoiled } = program;
  const { faults } = context;
  const names = ddNames(inputs);
  const matching = names.size > 1;
  if (names.size === 0) fault('Every INPUT card has MB=DUMMY, so there is nothing to read.', inputs[0].span);
  if (inputs.length > MOST_FILES) fault(`A run reads at most ${MOST_FILES} files.`, inputs[MOST_FILES].span);
  for (const { span } of [...program.paths, ...program.keys])
    faults.error({
      message: 'PATH and KEY cards are for database input.',
      span,
      hint: 'For example: IN DB SS=EMPSS01',
    });
  let size = 0;
  const areas = inputs.map((card): Area => {
    const length = card.size ?? 0;
    const offset = (size += length + Number(matching)) - length - Number(matching);
    return { card, dd: names.get(card) ?? '', offset, length, description: `the ${length}-byte record` };
  });
  const buffer = new Uint8Array(size + Number(matching)).fill(BLANK);
  const unqualified = ({ name, record, level, span }: Reference): void => {
    if ((record ?? level) !== undefined)
      fault(`Only a database field has a record or a level, and ${name} is none.`, span);
  };
  const defined = areas.flatMap((area) =>
    recFields(area.card, buffer, (name) => (unqualified(name), area), faults, spoiled),
  );
  checkUnique(defined, faults);
  const status: Field = {
    name: 'M*ID',
    origin: 'input',
    type: 'binary',
    length: 1,
    scale: 0,
    bytes: buffer,
    offset: size,
  };
  const all = matching ? [...defined, status] : defined;
  const fields: InputFields = {
    defined,
    names: all.map(({ name }) => name),
    groups: inputs.flatMap(({ groups }) => groups.map(({ id }) => id)),
    find: (reference) => (unqualified(reference), all.find(({ name }) => name === reference.name)),
  };
  const compile = (scope: Scope): Reader => {
    const files = areas
      .filter(({ dd }) => dd !== '')
      .map((area) => new InputFile(area, buffer, scope, matching, context));
    const late = inputs.flatMap(({ selects, unmatched }) =>
      selects.filter((card) => card.buffer || unmatched === 'DUMMY'),
    );
    for (const { record } of inputs.flatMap(({ selects }) => selects))
      if (record !== undefined)
        faults.error({ message: 'Only a database run selects by record name.', span: record.span });
    if (matching) faults.each(files, (file) => file.checkKeys(files[0]));
    return flatReader(
      files,
      buffer,
      new Selection(late, (each) => scope.resolve(each), context),
      dataSets,
      context,
    );
  };
  return { fields, compile };
}

function flatReader(
  files: readonly InputFile[],
  buffer: Uint8Array,
  selection: Selection,
  dataSets: ReadonlyMap<string, DataSet>,
  context: Context,
): Reader {
  for (const { dd, span } of files.filter((file) => context.profile.execute && !dataSets.has(file.dd))) {
    const hint = `Name a file on the first line, %%culprit ${dd}=PATH, or end the cell with //${dd} DD * and the records.`;
    context.faults.error({ message: `There is no data for ${dd}, which this card reads.`, span, hint });
  }
  let current = files;
  const match = (): boolean => {
    for (const file of current) {
      current = [file];
      file.advance();
    }
    const keys = files.flatMap(({ key }) => (key === undefined ? [] : [key]));
    if (keys.length === 0) return false;
    const lowest = keys.reduce((a, b) => (compareKeys(b, a) < 0 ? b : a));
    current = files.filter(({ key }) => key !== undefined && compareKeys(key, lowest) === 0);
    buffer[buffer.length - 1] = files.reduce(
      (status, file) => status | file.present(current.includes(file)),
      0,
    );
    return true;
  };
  return {
    selections: [...files.map((file) => file.selection), selection],
    read: (take) => {
      for (const file of files) file.open(dataSets);
      const next = files.length > 1 ? match : () => files[0].nextSelected();
      while (next() && !context.errors.stop) if (selection.passes() && !take()) return;
    },
    place: () => current.map(({ dd, count }) => `record ${grouped(count)} of ${dd}`).join(' and '),
    statistics: () => files.map(({ dd, count }) => figure(count, `INPUT RECORDS READ FROM ${dd}`)),
  };
}

function compareKeys(a: Key, b: Key): number {
  const i = a.findIndex((part, at) => part !== b[at]);
  return i < 0 ? 0 : a[i] < b[i] ? -1 : 1;
}

class InputFile {
  readonly dd: string;
  readonly span: InputCard['span'];
  readonly selection: Selection;
  /** Of the record that waits to be matched. Undefined at the end of the file. */
  key: Key | undefined;
  readonly #area: Area;
  readonly #buffer: Uint8Array;
  /** Its part of the buffer. */
  readonly #record: Uint8Array;
  readonly #waiting: Uint8Array;
  /** What shows when it has no record for a key. */
  readonly #unmatched: Uint8Array;
  readonly #keys: readonly Use[];
  readonly #context: Context;
  #readKey: () => Key = () => [];
  #status = 0;
  #file: FlatFile | undefined;

  constructor(area: Area, buffer: Uint8Array, scope: Scope, matching: boolean, context: Context) {
    const { card, offset, length } = area;
    const own = (reference: Reference): Use => {
      const use = scope.resolve(reference);
      if (use.field.origin === 'work' || (use.field.offset >= offset && use.field.offset < offset + length))
        return use;
      return fault(
        `${reference.name} is not in this file.`,
        reference.span,
        'SELECT BUFFER tests the matched records together.',
      );
    };
    this.dd = area.dd;
    this.span = card.span;
    this.selection = new Selection(
      card.selects.filter((each) => !each.buffer),
      own,
      context,
    );
    this.#area = area;
    this.#buffer = buffer;
    this.#context = context;
    this.#record = buffer.subarray(offset, offset + length);
    this.#waiting = new Uint8Array(matching ? length : 0);
    this.#unmatched = this.#record.slice();
    this.#keys = context.faults.each(card.matchKeys, own);
    for (const { field } of this.#keys) {
      const { type, origin, repeats } = field;
      const at = field.offset - offset;
      if (origin === 'work' || repeats !== undefined)
        context.faults.error({
          message: `A match key is a single field of its file, and ${field.name} is not.`,
          span: card.span,
        });
      else if (type === 'zoned' || type === 'packed')
        writeUnits(
          { kind: type, length: field.length, digits: 0, scale: 0, signed: false },
          this.#unmatched,
          at,
          0n,
        );
      else if (type !== 'text') this.#unmatched.fill(0, at, at + field.length);
    }
  }

  get count(): number {
    return this.#file?.count ?? 0;
  }

  checkKeys(first: InputFile): void {
    const form = (file: InputFile): string =>
      file.#keys
        .map(({ field }) => (field.type === 'text' ? `text ${field.length}` : `number ${field.scale}`))
        .join();
    const complete = [this, first].every((file) => file.#keys.length === file.#area.card.matchKeys.length);
    if (this.#area.card.matchKeys.length === 0)
      fault('With several files, each INPUT card names its keys with MK=.');
    if (complete && first.#keys.length > 0 && form(this) !== form(first))
      fault("These match keys differ from the first file's in number, type, length or decimals.");
  }

  open(dataSets: ReadonlyMap<string, DataSet>): void {
    const dataSet = dataSets.get(this.dd);
    this.#file = dataSet && new FlatFile(dataSet, this.#area.card.format, this.#context.codePage);
    const emitter = new Emitter(this.#context, 'ME', 'MATCHING');
    const parts = this.#keys.map((use) => {
      const value = emitter.read(use);
      return value.type === 'number'
        ? value.units
        : `String.fromCharCode(...${value.bytes}.subarray(${value.at}, ${value.at} + ${value.length}))`;
    });
    emitter.code.line(`return () => [${parts.join(', ')}];`);
    this.#readKey = emitter.code.run() as () => Key;
  }

  /** Reads into the buffer until a record passes the file's own selection. */
  nextSelected(): boolean {
    while (!this.#context.errors.stop && this.#file?.next(this.#record)) {
      this.#context.poll();
      if (this.selection.passes()) return true;
    }
    return false;
  }

  /** Reads the next record to be matched. */
  advance(): void {
    const previous = this.key;
    this.key = this.nextSelected() ? this.#readKey() : undefined;
    const order = previous === undefined || this.key === undefined ? 1 : compareKeys(this.key, previous);
    this.#status = order < 0 ? OUT_OF_SEQUENCE : order === 0 ? DUPLICATE : 0;
    this.#waiting.set(this.#record);
  }

  /** Puts its waiting record, or the lack of one, into the buffer, and gives its status. */
  present(matched: boolean): number {
    const { card, offset, length } = this.#area;
    this.#record.set(matched ? this.#waiting : this.#unmatched);
    if (matched && card.unmatched === 'KEEP') this.#unmatched.set(this.#waiting);
    return (this.#buffer[offset + length] = matched ? this.#status : this.key === undefined ? ENDED : 0);
  }
}
