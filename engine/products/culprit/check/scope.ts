/** What names mean: a report sees its own work fields, the global ones, and the input buffer. */
import type { Span } from '../../../base/errors.js';
import { counted, unknownName } from '../../../base/names.js';
import type { ImpliedSubscript, Reference } from '../deck/syntax.js';
import { Consequence, fault, type Faults } from '../faults.js';
import { checkUnique, type Field, type InputFields } from './fields.js';

/** A reference, resolved. */
export interface Use {
  readonly field: Field;
  readonly subscript?: number | Use;
  /** Added to a subscript that is a field. */
  readonly increment: number;
  /** The same for any two references to the same thing. In the output phase it names a total or a sort key. */
  readonly key: string;
  readonly span: Span;
}

/** Reserved words that have a value, though not everywhere. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  LEVL: 'on type 6 and type 8 cards',
  PAGE: 'on type 4 cards',
  DATE: 'on type 4 cards',
  'M*ID': 'in a run that matches files',
};

export class Scope {
  readonly #input: InputFields;
  readonly #work: readonly Field[];
  readonly #implied: readonly ImpliedSubscript[];
  readonly #spoiled: ReadonlySet<string>;

  constructor(
    input: InputFields,
    spoiled: ReadonlySet<string>,
    work: readonly Field[] = [],
    implied: readonly ImpliedSubscript[] = [],
  ) {
    this.#input = input;
    this.#spoiled = spoiled;
    this.#work = work;
    this.#implied = implied;
  }

  /** This scope with more work fields and type 15 cards, which are checked. */
  with(work: readonly Field[], implied: readonly ImpliedSubscript[], faults: Faults): Scope {
    const scope = new Scope(
      this.#input,
      this.#spoiled,
      [...this.#work, ...work],
      [...implied, ...this.#implied],
    );
    const coded = this.#input.defined.filter(
      (field) => field.span !== undefined && field.record === undefined,
    );
    checkUnique([...coded, ...scope.#work], faults);
    faults.each(implied, (card) => {
      if (card.kind === 'group') {
        if (!this.#input.groups.includes(card.id)) throw unknownName('group', card.id, this.#input.groups);
        if (typeof card.subscript === 'object') scope.#subscript(card.subscript);
      } else if (
        [...coded, ...scope.#work].some(({ name }) => name === card.name) ||
        scope.#alias(card.name) !== card
      ) {
        fault(`${card.name} is defined twice.`);
      } else scope.#use(card.base, card.increment);
    });
    return scope;
  }

  resolve(reference: Reference): Use {
    const { name, span, subscript } = reference;
    const alias = this.#alias(name);
    if (alias === undefined) return this.#use(reference, 0);
    if (subscript !== undefined) fault(`${name} has an implied subscript, so it takes no other.`, span);
    return { ...this.#use(alias.base, alias.increment), span };
  }

  #alias(name: string): Extract<ImpliedSubscript, { kind: 'alias' }> | undefined {
    return this.#implied.filter((card) => card.kind === 'alias').find((card) => card.name === name);
  }

  #field(reference: Reference): Field {
    const { name, record, level, span } = reference;
    const work =
      (record ?? level) === undefined ? this.#work.find((field) => field.name === name) : undefined;
    const field = work ?? this.#input.find(reference);
    if (field !== undefined) return field;
    if (this.#spoiled.has(name)) throw new Consequence();
    if (name in ELSEWHERE) fault(`${name} has a value only ${ELSEWHERE[name]}.`, span);
    const aliases = this.#implied.flatMap((card) => (card.kind === 'alias' ? card.name : []));
    throw unknownName(
      'field',
      name,
      [...this.#work.map((each) => each.name), ...aliases, ...this.#input.names],
      span,
    );
  }

  #use(reference: Reference, increment: number): Use {
    const { name, span } = reference;
    const field = this.#field(reference);
    const { repeats, record } = field;
    const group = this.#implied
      .filter((card) => card.kind === 'group')
      .find(({ id }) => id === repeats?.group);
    if (group !== undefined && reference.subscript !== undefined)
      fault(`A type 15 card subscripts all of group ${group.id}, so ${name} takes no subscript.`, span);
    const given = group?.subscript ?? reference.subscript;
    const key = record === undefined ? name : `${name}(${record.name},${record.level})@${field.offset}`;
    if (repeats === undefined) {
      if (given !== undefined) fault(`${name} does not repeat, so it takes no subscript.`, span);
      return { field, increment, key, span };
    }
    const has = `${name} has ${counted(repeats.count, 'occurrence')}`;
    if (given === undefined) fault(`${has}, so it needs a subscript.`, span, `For example: ${name}.1`);
    if (typeof given === 'object') {
      const subscript = this.#subscript(given);
      return { field, subscript, increment, key: `${key}.${subscript.key}+${increment}`, span };
    }
    const subscript = given + increment;
    if (subscript < 1 || subscript > repeats.count)
      fault(`${has}, so there is no ${name}.${subscript}.`, span);
    return { field, subscript, increment: 0, key: `${key}.${subscript}`, span };
  }

  #subscript(reference: Reference): Use {
    const { type, scale, repeats } = this.#field(reference);
    if (type === 'text' || scale > 0 || repeats !== undefined)
      fault(
        `${reference.name} cannot be a subscript, which is a single number with no decimals.`,
        reference.span,
      );
    return this.#use(reference, 0);
  }
}
