/**
 * What is wrong with a deck. Culprit checks every card before it reads any data, so a fault ends the work on
 * one card only. An E-level fault cancels the run; a W-level one is a line in the parameter listing.
 */
import { type Diagnostic, IdmsError, type Span } from '../../base/errors.js';

/** Ends the work on a card that depends on another card, whose fault is already known. */
export class Consequence extends Error {}

export function fault(message: string, span?: Span, hint?: string): never {
  throw new IdmsError({ message, span, hint });
}

export interface Warning {
  readonly message: string;
  readonly span: Span;
  /** The report is unlikely to be what was meant, so the listing alone is not enough. */
  readonly urgent: boolean;
}

export class Faults {
  readonly #errors = new Map<string, Diagnostic>();
  readonly #warnings = new Map<string, Warning>();

  /** Gives undefined if the work finds a fault. `span` is for a fault that has no place of its own. */
  attempt<T>(work: () => T, span?: Span): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof IdmsError) {
        for (const each of error.withDefaults({ span }).diagnostics) this.error(each);
      } else if (!(error instanceof Consequence)) throw error;
      return undefined;
    }
  }

  /** The results for those items that have no fault. */
  each<T extends { readonly span: Span }, R>(items: readonly T[], work: (item: T) => R): R[] {
    return items.flatMap((item) => this.attempt(() => [work(item)], item.span) ?? []);
  }

  error(diagnostic: Diagnostic): void {
    this.#errors.set(identity(diagnostic), { ...diagnostic, code: 'E-level' });
  }

  warn(message: string, span: Span, urgency?: 'urgent'): void {
    this.#warnings.set(identity({ message, span }), { message, span, urgent: urgency !== undefined });
  }

  get warnings(): Warning[] {
    return inCardOrder(this.#warnings.values());
  }

  /** Throws all the errors, if there are any. */
  settle(): void {
    const [first, ...more] = inCardOrder(this.#errors.values());
    if (first !== undefined) throw new IdmsError(first, ...more);
  }
}

function identity({ message, span }: Diagnostic): string {
  return `${span?.line ?? 0} ${span?.column ?? 0} ${message}`;
}

function inCardOrder<T extends Diagnostic>(diagnostics: Iterable<T>): T[] {
  return [...diagnostics].sort((a, b) => (a.span?.line ?? 0) - (b.span?.line ?? 0));
}
