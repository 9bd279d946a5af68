/** What inference does with numbers, in JSON and in CSV. */
import { decimalType, DOUBLE, isNumeric, MAX_PRECISION, type DataType } from "../../types/data-type.js";
import { asDecimalType, magnitude, parseDigits, wholeDigits } from "../casts/decimals.js";

/** The decimal type of exactly these digits, if there is one. */
export function decimalTypeOf(text: string): DataType | undefined {
  const digits = parseDigits(text);
  if (!digits || digits.scale < 0) return undefined;
  const precision = Math.max(String(magnitude(digits.unscaled)).length, digits.scale);
  return precision <= MAX_PRECISION ? decimalType(precision, digits.scale) : undefined;
}

/** The type that holds two different types, if both are numbers. */
export function widerNumber(a: DataType, b: DataType): DataType | undefined {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (a.kind === "double" || b.kind === "double") return DOUBLE;
  if (a.kind !== "decimal" && b.kind !== "decimal") return a.kind === "bigint" ? a : b;
  const [left, right] = [asDecimalType(a), asDecimalType(b)];
  const scale = Math.max(left.scale, right.scale);
  const precision = Math.max(wholeDigits(left), wholeDigits(right)) + scale;
  if (a.kind === "decimal" && a.precision === precision && a.scale === scale) return a;
  return precision > MAX_PRECISION ? DOUBLE : decimalType(precision, scale);
}
