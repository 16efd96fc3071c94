/** Exact decimal numbers: a whole number of units, and how many of its digits follow the point. */

/** The most digits that a stored decimal has. */
export const MAX_DIGITS = 31;
/** Whole numbers of this many digits are exact in a double. */
export const EXACT_DOUBLE_DIGITS = 15;

/** `round` takes a half away from zero. */
export type Rounding = 'truncate' | 'round';

const POWERS: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  return (POWERS[exponent] ??= 10n ** BigInt(exponent));
}

export function divideUnits(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  if (rounding === 'truncate') return dividend / divisor;
  const doubled = (dividend * 2n) / divisor;
  return (doubled + (doubled < 0n ? -1n : 1n)) / 2n;
}

/** Prints units of a given scale, such as 1250 and 2, as `12.50`. */
export function formatUnits(units: bigint | number, scale: number): string {
  const digits = (units < 0 ? -units : units).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  return (units < 0 ? '-' : '') + digits.slice(0, point) + (scale > 0 ? `.${digits.slice(point)}` : '');
}

export class Decimal {
  readonly units: bigint;
  /** Never negative. */
  readonly scale: number;

  constructor(units: bigint | number, scale = 0) {
    this.units = scale < 0 ? BigInt(units) * powerOfTen(-scale) : BigInt(units);
    this.scale = Math.max(scale, 0);
  }

  /** Reads `12`, `-0.50`, `+.5` or `3.`; anything else gives undefined. */
  static parse(text: string): Decimal | undefined {
    const match = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text);
    if (match === null) return undefined;
    const [, sign, whole, fraction = ''] = match;
    if (whole + fraction === '') return undefined;
    const units = BigInt(whole + fraction);
    return new Decimal(sign === '-' ? -units : units, fraction.length);
  }

  /** The shortest decimal that reads back as this finite double. */
  static fromNumber(value: number): Decimal {
    const [mantissa, exponent] = value.toExponential().split('e');
    const fraction = mantissa.split('.')[1] ?? '';
    return new Decimal(BigInt(mantissa.replace('.', '')), fraction.length - Number(exponent));
  }

  /** The value as a whole number of units of another scale, which may be negative. */
  unitsAt(scale: number, rounding: Rounding = 'truncate'): bigint {
    if (scale >= this.scale) return this.units * powerOfTen(scale - this.scale);
    return divideUnits(this.units, powerOfTen(this.scale - scale), rounding);
  }

  rescale(scale: number, rounding: Rounding = 'truncate'): Decimal {
    return new Decimal(this.unitsAt(scale, rounding), scale);
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.unitsAt(scale) + other.unitsAt(scale), scale);
  }

  subtract(other: Decimal): Decimal {
    return this.add(other.negate());
  }

  multiply(other: Decimal): Decimal {
    return new Decimal(this.units * other.units, this.scale + other.scale);
  }

  /** The divisor must not be zero: each product has its own rule for that. */
  divide(divisor: Decimal, scale: number, rounding: Rounding = 'truncate'): Decimal {
    const dividend = this.units * powerOfTen(scale + divisor.scale);
    return new Decimal(divideUnits(dividend, divisor.units * powerOfTen(this.scale), rounding), scale);
  }

  negate(): Decimal {
    return new Decimal(-this.units, this.scale);
  }

  compare(other: Decimal): number {
    const difference = this.subtract(other).units;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  /** How many digits the units have. */
  get digits(): number {
    return (this.units < 0n ? -this.units : this.units).toString().length;
  }

  toNumber(): number {
    return Number(this.toString());
  }

  toString(): string {
    return formatUnits(this.units, this.scale);
  }
}
