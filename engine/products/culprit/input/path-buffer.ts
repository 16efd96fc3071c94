/**
 * The input buffer of a database run, and the RECs that are generated for it from the subschema.
 *
 *     1 PATH-ID | 3 REC-NAME | 19 IDMS-STATUS | 23 LR-STATUS | 39 record | db-key | record | db-key ...
 *
 * Each record type has one place for each level: its second appearance on a path is level 2. The buffer is
 * never cleared, so a record that is not on the path in hand is still there from an earlier string. Only the
 * occurrences that a variable-length record lacks are, since they would pass for its own.
 */
import { BLANK } from '../../../base/ebcdic.js';
import { notBuilt } from '../../../base/errors.js';
import { dimensionsOf, type Field as Element } from '../../../base/layout.js';
import { listOf, suggestion } from '../../../base/names.js';
import { blankRecord, varyingCount } from '../../../base/values.js';
import type { RecordView } from '../../../dbms/subschema-view.js';
import {
  checkUnique,
  type Field,
  type InputFields,
  recFields,
  type Region,
  type Shape,
} from '../check/fields.js';
import type { Context } from '../compile/emitter.js';
import type { InputCard, Reference } from '../deck/syntax.js';
import { fault } from '../faults.js';

export const PATH_ID = { offset: 0, length: 2 };
export const REC_NAME = { offset: 2, length: 16 };
const RESERVED: Readonly<Record<string, { offset: number; length: number }>> = {
  'PATH-ID': PATH_ID,
  'REC-NAME': REC_NAME,
  'IDMS-STATUS': { offset: 18, length: 4 },
  'LR-STATUS': { offset: 22, length: 16 },
};
export const FIRST_RECORD = 38;
export const DBKEY_LENGTH = 4;
const USUAL_SIZE = 1000;

/** Where one level of one record type goes. Its db-key follows it. */
export interface Place {
  readonly view: RecordView;
  readonly name: string;
  readonly level: number;
  readonly offset: number;
  readonly length: number;
}

function dbkeyShapes({ view }: Place): Readonly<Record<string, Shape>> {
  const { radix } = view.record.area.store.geometry;
  const whole = { length: DBKEY_LENGTH, scale: 0 };
  return {
    DBKEY: { ...whole, type: 'binary' },
    'DBKEY-ALPHA': { ...whole, type: 'text' },
    'DBKEY-PAGE': { ...whole, type: 'bits', bits: { first: 0, count: 32 - radix }, digits: 10 },
    'DBKEY-LINE': { ...whole, type: 'bits', bits: { first: 32 - radix, count: radix }, digits: 4 },
  };
}

/** Groups, floats and graphics are text, as their bytes. */
function shapeOf({ kind, length, scale, signed, digits, bitOffset }: Element): Shape {
  if (kind === 'bit' && digits <= 32)
    return { type: 'bits', length, scale: 0, bits: { first: bitOffset, count: digits } };
  const numeric = kind === 'zoned' || kind === 'packed' || kind === 'binary';
  return numeric
    ? { type: kind, length, scale: Math.max(scale, 0), zeros: Math.max(-scale, 0), signed }
    : { type: 'text', length, scale: 0 };
}

export class PathBuffer implements InputFields {
  readonly bytes: Uint8Array;
  readonly defined: Field[];
  readonly groups: readonly string[];
  readonly #places: readonly Place[];
  readonly #others: readonly RecordView[];
  readonly #context: Context;

  /** `views` are all the subschema's records, for the sake of a better message. */
  constructor(
    input: InputCard,
    places: readonly Place[],
    views: readonly RecordView[],
    context: Context,
    spoiled: Set<string>,
  ) {
    const { faults } = context;
    const needed = places.reduce((sum, { length }) => sum + length + DBKEY_LENGTH, FIRST_RECORD);
    const size = input.size ?? Math.max(needed, USUAL_SIZE);
    if (size < needed)
      fault(`The paths need a buffer of ${needed} bytes, and this gives ${size}.`, input.span);
    this.bytes = new Uint8Array(size).fill(BLANK);
    for (const { view, offset, length } of places)
      this.bytes
        .fill(0, offset + length, offset + length + DBKEY_LENGTH)
        .set(blankRecord(view.layout), offset);
    this.#places = places;
    this.#others = views;
    this.#context = context;
    this.groups = input.groups.map(({ id }) => id);
    const regionOf = (name: Reference): Region => {
      if ((name.record ?? name.level) === undefined)
        return { offset: 0, length: size, description: `the ${size}-byte buffer` };
      const [place] = this.#placesOf(name);
      return { ...place, record: place, description: `the ${place.length} bytes of ${place.name}` };
    };
    this.defined = recFields(input, this.bytes, regionOf, faults, spoiled);
    checkUnique(this.defined, faults);
  }

  get names(): string[] {
    const elements = this.#places.flatMap(({ view }) => view.layout.names);
    return [
      ...this.defined.map(({ name }) => name),
      ...elements,
      ...Object.keys({ ...RESERVED, ...dbkeyShapes(this.#places[0]) }),
    ];
  }

  find(reference: Reference): Field | undefined {
    const { name, span } = reference;
    const qualified = (reference.record ?? reference.level) !== undefined;
    const places = this.#placesOf(reference);
    const named = this.defined.filter((field) => field.name === name);
    const plain = qualified ? undefined : named.find(({ record }) => record === undefined);
    if (plain !== undefined) return plain;
    const own = this.#own(reference, places[0]);
    const namesake = places.find(
      (place) => place.view.layout.field(name) ?? named.find(({ record }) => record === place),
    );
    if (own !== undefined && namesake === undefined) return own;
    if (own !== undefined && namesake !== undefined && !qualified) {
      const message = `${name} alone is Culprit's own field. For the element of that name, write ${name} (${namesake.name}).`;
      this.#context.faults.warn(message, span, 'urgent');
      return own;
    }
    const found = places.flatMap(
      (place) => named.find(({ record }) => record === place) ?? this.#generate(reference, place) ?? [],
    );
    if (found.length > 1) {
      const records = found.map(({ record }) => record?.name ?? '');
      fault(`${name} is in ${listOf(records, 'and')}.`, span, `Say which: ${name} (${records[0]})`);
    }
    const home =
      found.length === 0 ? this.#others.find(({ layout }) => layout.field(name) !== undefined) : undefined;
    if (home !== undefined) {
      const why = qualified ? 'and not of the record or level that is named' : 'which is on no PATH card';
      fault(`${name} is a field of ${home.record.name}, ${why}.`, span);
    }
    return found.at(0);
  }

  /** A field that every database run has. A db-key is that of `place`. */
  #own({ name, record, level }: Reference, place: Place): Field | undefined {
    const base = { name, origin: 'input', bytes: this.bytes } as const;
    const dbkeys = dbkeyShapes(place);
    if (name in dbkeys)
      return { ...base, ...dbkeys[name], offset: place.offset + place.length, record: place };
    const plain = name in RESERVED && (record ?? level) === undefined;
    return plain ? { ...base, type: 'text', scale: 0, ...RESERVED[name] } : undefined;
  }

  /** The places that a reference's record and level allow. With no level, the first. */
  #placesOf({ record, level = 1, span }: Reference): Place[] {
    const named = this.#places.filter(({ name }) => name === (record ?? name));
    if (record !== undefined && named.length === 0)
      fault(
        `${record} is on no PATH card.`,
        span,
        suggestion(
          record,
          this.#places.map(({ name }) => name),
        ),
      );
    const places = named.filter((place) => place.level === level);
    if (places.length === 0)
      fault(`No path reaches ${record ?? 'a record'} ${level} times, so there is no level ${level}.`, span);
    return places;
  }

  /** For a table that DEPENDS ON a count. */
  #watch({ view: { layout }, offset }: Place, table: Element): ((index: number) => number) | undefined {
    if (layout.varying?.group !== table) return undefined;
    const counter = layout.varying.counter.name;
    const note = `An occurrence of ${table.name} beyond its count was used, and is blanks and zeros. On a mainframe it would hold an earlier record's data: test ${counter} first.`;
    return (index) => {
      if (index >= (varyingCount(layout, this.bytes, offset) ?? 0)) this.#context.notes.set(table, note);
      return index;
    };
  }

  #generate({ name, span }: Reference, place: Place): Field | undefined {
    const element = place.view.layout.field(name);
    if (element === undefined) return undefined;
    const [dimension, second] = dimensionsOf(element);
    if (second !== undefined) throw notBuilt(`A generated REC for ${name}, which has two subscripts,`, span);
    if (element.kind === 'float')
      this.#context.faults.warn(
        `${name} is floating point, which Culprit reads only as bytes.`,
        span,
        'urgent',
      );
    const repeats = dimension && {
      stride: dimension.length,
      count: dimension.element.occurs ?? 1,
      watch: this.#watch(place, dimension),
    };
    const offset = place.offset + element.offset;
    const field: Field = {
      ...shapeOf(element),
      name,
      origin: 'input',
      bytes: this.bytes,
      offset,
      repeats,
      record: place,
    };
    this.defined.push(field);
    return field;
  }
}
