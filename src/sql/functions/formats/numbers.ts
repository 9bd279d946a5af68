/** Numbers as Java's own parsers read them. Each gives undefined for other text. */
import type { DecimalType } from "../../types/data-type.js";
import { convert } from "../casts/convert.js";
import { parseDouble } from "../casts/parse-text.js";

const INTEGER = /^[+-]?\d+$/;
const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;

export function smallInteger(text: string, bits: number): number | undefined {
  if (!INTEGER.test(text)) return undefined;
  const value = Number(text);
  const shift = 32 - bits;
  return (value << shift) >> shift === value ? value | 0 : undefined;
}

export function longInteger(text: string): bigint | undefined {
  if (!INTEGER.test(text)) return undefined;
  const value = BigInt(text);
  return text.length < 19 || BigInt.asIntN(64, value) === value ? value : undefined;
}

export function javaDouble(text: string): number | undefined {
  if (PLAIN_NUMBER.test(text)) return Number(text);
  const value = parseDouble(text);
  // Of the words that a cast takes, Java knows two.
  return Number.isFinite(value) || /\d|NaN|Infinity/.test(text) ? value : undefined;
}

/** Commas are ignored, and surplus places rounded. */
export function decimalParser(to: DecimalType): (text: string) => bigint | undefined {
  const conversion = { from: { kind: "string" }, to, mode: "try" } as const;
  const exact = new RegExp(`^-?\\d{1,${Math.max(1, to.precision - to.scale)}}\\.\\d{${to.scale}}$`);
  const hasWholeDigits = to.precision > to.scale;
  return (text) => {
    if (hasWholeDigits && exact.test(text)) return BigInt(text.replace(".", ""));
    return /[^\deE+.,-]/.test(text)
      ? undefined
      : ((convert(text.replaceAll(",", ""), conversion) as bigint | null) ?? undefined);
  };
}
