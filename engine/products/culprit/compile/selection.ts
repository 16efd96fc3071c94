/** SELECT and BYPASS. The cards that apply to one thing are joined by OR, and count what they are asked. */
import type { Scope } from '../check/scope.js';
import type { Reference, SelectCard } from '../deck/syntax.js';
import { fault } from '../faults.js';
import { unlessAbandoned } from '../run/data-errors.js';
import { type Context, Emitter } from './emitter.js';

export class Selection {
  readonly cards: readonly SelectCard[];
  tested = 0;
  /** How often a condition was true, whether that selects or bypasses. */
  met = 0;
  readonly #link: () => () => boolean;
  #test: (() => boolean) | undefined;

  /** `resolve` may refuse a field that has not been read when the cards are tested. */
  constructor(cards: readonly SelectCard[], resolve: Scope['resolve'], context: Context) {
    const emitter = new Emitter(context, 'SE', 'SELECTION');
    const names = { storage: resolve, value: (reference: Reference) => emitter.read(resolve(reference)) };
    const conditions = context.faults.each(cards, ({ bypass, condition }) => {
      if (bypass !== cards[0].bypass) fault('One file or record has SELECT cards or BYPASS cards, not both.');
      return emitter.condition(condition, names);
    });
    emitter.code.line(`return () => ${conditions.join(' || ')};`);
    this.cards = cards;
    this.#link = () => emitter.code.run() as () => boolean;
  }

  /** Whether what is in the buffer is wanted. With no cards, everything is. */
  passes(): boolean {
    if (this.cards.length === 0) return true;
    const met = unlessAbandoned((this.#test ??= this.#link())) === true;
    this.tested++;
    if (met) this.met++;
    return met !== this.cards[0].bypass;
  }
}
