/** JSON from outside is checked once, at the edge, by reading it through these. */

export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export class FieldError extends Error {
  override readonly name = 'FieldError';
}

/** Typed access to an object's fields. One that is absent or null takes its fallback, and must have one. */
export class Fields {
  readonly #source: JsonObject;

  constructor(source: JsonObject) {
    this.#source = source;
  }

  text(name: string, fallback?: string): string {
    return this.#read(name, fallback, 'a string', (value) => typeof value === 'string');
  }

  integer(name: string, fallback?: number): number {
    return this.#read(name, fallback, 'a whole number', (value): value is number => Number.isInteger(value));
  }

  flag(name: string, fallback?: boolean): boolean {
    return this.#read(name, fallback, 'true or false', (value) => typeof value === 'boolean');
  }

  object(name: string, fallback?: JsonObject): JsonObject {
    return this.#read(name, fallback, 'an object', isObject);
  }

  list(name: string, fallback?: readonly unknown[]): readonly unknown[] {
    return this.#read(name, fallback, 'a list', Array.isArray);
  }

  #read<T>(name: string, fallback: T | undefined, kind: string, fits: (value: unknown) => value is T): T {
    const value = this.#source[name] ?? fallback;
    if (fits(value)) return value;
    throw new FieldError(value === undefined ? `"${name}" is missing` : `"${name}" must be ${kind}`);
  }
}
