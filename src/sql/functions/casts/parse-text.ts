/** What a cast accepts as text. Each gives undefined for anything else. */
import { parseDigits, type Digits } from "./decimals.js";

const BOOLEANS = new Map<string, boolean>([
  ...["t", "true", "y", "yes", "1"].map((word) => [word, true] as const),
  ...["f", "false", "n", "no", "0"].map((word) => [word, false] as const),
]);

const SPECIAL_NUMBERS = new Map<string, number>([
  ...["inf", "+inf", "infinity", "+infinity"].map((word) => [word, Infinity] as const),
  ...["-inf", "-infinity"].map((word) => [word, -Infinity] as const),
  ["nan", NaN],
]);

const DELETE = 0x7f;

/** Without spaces and control characters at its ends. */
function trimmed(text: string, alsoDelete: boolean = false): string {
  const isBlank = (at: number): boolean =>
    text.charCodeAt(at) <= 0x20 || (alsoDelete && text.charCodeAt(at) === DELETE);
  let [start, end] = [0, text.length];
  while (start < end && isBlank(start)) start++;
  while (start < end && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

export function parseBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(trimmed(text, true).toLowerCase());
}

export function parseInteger(text: string, dropsFraction: boolean): bigint | undefined {
  const [, sign, whole, fraction] = /^([+-]?)(\d*)(\.\d*)?$/.exec(trimmed(text, true)) ?? [];
  const isValid = fraction === undefined ? !!whole : dropsFraction;
  return isValid ? BigInt(`${sign}0${whole}`) : undefined;
}

export function parseDecimal(text: string): Digits | undefined {
  return parseDigits(trimmed(text));
}

export function parseDouble(text: string): number | undefined {
  const core = trimmed(text);
  const plain = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[df]?$/i.exec(core);
  if (plain) return Number(plain[1]);
  if (/^[+-]NaN$/.test(core)) return NaN;
  const [, sign, whole = "", fraction = "", power] =
    /^([+-]?)0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i.exec(core) ?? [];
  if (whole + fraction === "") return SPECIAL_NUMBERS.get(core.toLowerCase());
  return Number(`${sign}1`) * Number(`0x${whole}${fraction}`) * 2 ** (Number(power) - 4 * fraction.length);
}
