/** Numbers as Java 17 prints them, which is not always with the fewest digits. */
import { decimalText } from "../../types/value.js";
import { divideRounding, magnitude, tenTo } from "./decimals.js";

/** The first digit stands for ten to the power of `exponent`. */
type Scientific = readonly [digits: string, exponent: number];

const DOUBLE_FORMAT = { bits: 53, leastExponent: -1074 } as const;
const FLOAT_FORMAT = { bits: 24, leastExponent: -149 } as const;
type Format = typeof DOUBLE_FORMAT | typeof FLOAT_FORMAT;

export function doubleText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  return floatingText(value, DOUBLE_FORMAT);
}

export function floatText(value: number): string {
  return floatingText(value, FLOAT_FORMAT);
}

/** BigDecimal's text, which has an exponent below a millionth. */
export function scientificDecimalText(unscaled: bigint, scale: number): string {
  const digits = magnitude(unscaled).toString();
  const exponent = digits.length - 1 - scale;
  if (exponent >= -6) return decimalText(unscaled, scale);
  return `${decimalText(unscaled, digits.length - 1)}E${exponent}`;
}

function floatingText(value: number, format: Format): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, 0) ? "0.0" : "-0.0";
  const [padded, exponent] = digitsOf(Math.abs(value), format);
  const digits = padded.replace(/0+$/, "");
  const sign = value < 0 ? "-" : "";
  if (exponent < -3 || exponent >= 7) return `${sign}${digits[0]}.${digits.slice(1) || "0"}E${exponent}`;
  if (exponent < 0) return `${sign}0.${"0".repeat(-exponent - 1)}${digits}`;
  return `${sign}${digits.slice(0, exponent + 1).padEnd(exponent + 1, "0")}.${digits.slice(exponent + 1) || "0"}`;
}

function digitsOf(value: number, format: Format): Scientific {
  let power = Math.min(1023, Math.floor(Math.log2(value)));
  if (2 ** power > value) power--;
  if (Number.isInteger(value) && power < 63) return integerDigits(BigInt(value), power - format.bits - 1);
  const isPowerOfTwo = value === 2 ** power;
  if (format === DOUBLE_FORMAT && !isPowerOfTwo && power < 63 && power > -1000) {
    const [digits, exponent] = value.toExponential().split("e");
    return [digits.replace(".", ""), Number(exponent)];
  }
  return generatedDigits(value, Math.max(power - format.bits + 1, format.leastExponent), isPowerOfTwo);
}

/** All of a whole number's digits, but for those that lie within its `noiseBits`. */
function integerDigits(value: bigint, noiseBits: number): Scientific {
  const dropped = noiseBits > 1 ? String(2 ** noiseBits).length - 1 : 0;
  const digits = divideRounding(value, tenTo(dropped)).toString();
  return [digits, digits.length - 1 + dropped];
}

/** Takes digits until they tell the value from its neighbours, which lie two to the power of `step` away. */
function generatedDigits(value: number, step: number, isPowerOfTwo: boolean): Scientific {
  // An estimate that is one too high gives a first digit of zero, which may still round up.
  const exponent = Math.floor(Math.log10(value) + 1e-9);
  const scale = (1n << BigInt(Math.max(step, 0))) * tenTo(Math.max(-exponent, 0));
  const unit = (4n << BigInt(Math.max(-step, 0))) * tenTo(Math.max(exponent, 0));
  let rest = BigInt(value / 2 ** step) * 4n * scale;
  let margin = (isPowerOfTwo ? 1n : 2n) * scale;
  let digits = 0n;
  for (let count = 1; ; count++, rest *= 10n, margin *= 10n) {
    digits = digits * 10n + rest / unit;
    rest %= unit;
    const mayStay = rest < margin;
    const mayRise = rest + margin > unit;
    const needsSecondDigit = count === 1 && (exponent < -3 || exponent >= 8);
    if (needsSecondDigit || !(mayStay || mayRise)) continue;
    const nearest = divideRounding(digits * unit + rest, unit, "halfEven");
    const text = String(mayStay && mayRise ? nearest : mayRise ? digits + 1n : digits);
    return [text, exponent + text.length - count];
  }
}
