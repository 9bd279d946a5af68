import { inspect } from "node:util";
import { invalidArgument } from "../../rdd/arguments.js";
import { decimalText } from "../types/value.js";

export type DecimalLike = Decimal | string | number | bigint;

const DIGITS = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i;

const power = (digits: number): bigint => 10n ** BigInt(digits);

/** Halves round away from zero, as in SQL. */
function divided(dividend: bigint, divisor: bigint): bigint {
  const twice = (dividend * 2n) / divisor;
  return (twice + (twice < 0n ? -1n : 1n)) / 2n;
}

/** An exact decimal number: what a DECIMAL is in a row. It is `unscaled / 10 ** scale`. */
export class Decimal {
  readonly unscaled: bigint;
  readonly scale: number;

  constructor(value: DecimalLike);
  constructor(unscaled: bigint, scale: number);
  constructor(value: DecimalLike, scale?: number) {
    if (scale !== undefined) {
      if (typeof value !== "bigint" || !Number.isInteger(scale) || scale < 0) {
        throw invalidArgument("A Decimal with a scale", "a bigint and a whole number", [value, scale]);
      }
      this.unscaled = value;
      this.scale = scale;
      return;
    }
    const parts = DIGITS.exec(String(value).trim());
    if (!parts) throw invalidArgument("A Decimal", 'a finite number, or text such as "12.50"', value);
    const [, sign, whole, fraction, exponent = "0"] = parts;
    const places = fraction.length - Number(exponent);
    this.unscaled = BigInt(sign + whole + fraction) * power(Math.max(0, -places));
    this.scale = Math.max(0, places);
  }

  static from(value: DecimalLike): Decimal {
    return value instanceof Decimal ? value : new Decimal(value);
  }

  /** The digits that its type needs. */
  get precision(): number {
    return Math.max(String(this.unscaled).replace("-", "").length, this.scale);
  }

  /** With exactly `scale` digits after the point. Halves round away from zero. */
  round(scale: number = 0): Decimal {
    const more = scale - this.scale;
    return new Decimal(more >= 0 ? this.unscaled * power(more) : divided(this.unscaled, power(-more)), scale);
  }

  plus(other: DecimalLike): Decimal {
    const that = Decimal.from(other);
    const scale = Math.max(this.scale, that.scale);
    return new Decimal(this.round(scale).unscaled + that.round(scale).unscaled, scale);
  }

  minus(other: DecimalLike): Decimal {
    return this.plus(Decimal.from(other).times(-1));
  }

  times(other: DecimalLike): Decimal {
    const that = Decimal.from(other);
    return new Decimal(this.unscaled * that.unscaled, this.scale + that.scale);
  }

  dividedBy(other: DecimalLike, scale: number = Math.max(6, this.scale)): Decimal {
    const that = Decimal.from(other);
    return new Decimal(divided(this.unscaled * power(that.scale + scale), that.unscaled * power(this.scale)), scale);
  }

  /** -1, 0 or 1. */
  compareTo(other: DecimalLike): number {
    return Math.sign(Number(this.minus(other).unscaled));
  }

  equals(other: DecimalLike): boolean {
    return this.compareTo(other) === 0;
  }

  /** The nearest double. */
  toNumber(): number {
    return Number(this.toString());
  }

  valueOf(): number {
    return this.toNumber();
  }

  toFixed(scale: number = 0): string {
    return this.round(scale).toString();
  }

  toString(): string {
    return decimalText(this.unscaled, this.scale);
  }

  toJSON(): string {
    return this.toString();
  }

  [inspect.custom](): string {
    return `Decimal(${this.toString()})`;
  }
}
