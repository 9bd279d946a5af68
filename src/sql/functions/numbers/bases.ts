/** Numbers and bytes as digits in other bases. */
import { SqlError } from "../../errors.js";
import { sql } from "../../plan/call.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, BINARY, INT, STRING } from "../../types/data-type.js";
import { defineFunctions } from "../entry.js";
import { oneOf } from "../type-classes.js";

const ALL_ONES = 2n ** 64n - 1n;

/** Reads up to the first character that is no digit. */
function parseUnsigned(digits: string, base: number, ansi: boolean): bigint {
  let value = 0n;
  for (const character of digits) {
    const digit = parseInt(character, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value <= ALL_ONES) continue;
    if (!ansi) return ALL_ONES;
    throw new SqlError(
      "ARITHMETIC_OVERFLOW",
      `\`conv\` works in 64 bits, and '${digits}' needs more. Convert it in parts.`,
    );
  }
  return value;
}

const changeBase = jsFunction("conv", (ansi: boolean) => (given: string, from: number, to: number) => {
  const text = given.replace(/^ +/, "");
  if (text === "" || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return null;
  const hasMinus = text.startsWith("-");
  const value = parseUnsigned(text.slice(hasMinus ? 1 : 0), from, ansi);
  const signed = BigInt.asIntN(64, value);
  const digitsOf = (number: bigint): string => BigInt.asUintN(64, number).toString(Math.abs(to)).toUpperCase();
  if (to > 0) return digitsOf(!hasMinus ? value : signed < 0n ? ALL_ONES : -value);
  return `${hasMinus || signed < 0n ? "-" : ""}${digitsOf(signed < 0n ? -signed : value)}`;
});

export const baseFunctions = defineFunctions({
  bin: {
    summary: "The binary digits of a bigint, in two's complement.",
    usage: "expr",
    args: [BIGINT],
    returns: STRING,
    duckdb: (value) => sql`bin(${value})`,
  },
  hex: {
    summary: "The hexadecimal digits of a bigint, of bytes, or of text in UTF-8.",
    usage: "expr",
    args: [oneOf(BIGINT, BINARY, STRING)],
    returns: STRING,
    duckdb: (value) => sql`hex(${value})`,
  },
  unhex: {
    summary: "The bytes that hexadecimal digits stand for; null if there is any other character.",
    usage: "expr",
    args: [STRING],
    returns: BINARY,
    nullable: true,
    duckdb: (digits) => sql`CASE WHEN regexp_full_match(${digits}, '[0-9a-fA-F]*') THEN unhex(${digits}) END`,
  },
  conv: {
    summary: "The digits of a 64-bit number in another base, from 2 to 36. With a negative `toBase`, it has a sign.",
    usage: "num, fromBase, toBase",
    args: [STRING, INT, INT],
    bind: (args, { settings }) => changeBase(STRING, args, settings.ansi),
  },
});
