/** Functions that look at or change single characters. */
import { call, sql, text } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, BOOLEAN, INT, STRING } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineFunctions, type FunctionEntry } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { lengthOf } from "./code-points.js";
import { isAscii, TEXT_OR_BYTES, textFunction, unlessNull } from "./text-function.js";

const upper = textFunction("upper", {
  summary: "The text in upper case.",
  usage: "str",
  args: [STRING],
  returns: STRING,
  compute: (value: string) => value.toUpperCase(),
  duckdb: (value) => ({ body: sql`upper(${value})`, when: isAscii(value) }),
});

const lower = textFunction("lower", {
  summary: "The text in lower case.",
  usage: "str",
  args: [STRING],
  returns: STRING,
  compute: (value: string) => value.toLowerCase(),
  duckdb: (value) => ({ body: sql`lower(${value})`, when: isAscii(value) }),
});

const chr = textFunction("chr", {
  summary: "The Latin-1 character whose code is the number modulo 256; empty for a negative number.",
  usage: "n",
  args: [BIGINT],
  returns: STRING,
  compute: (code: bigint) => (code < 0n ? "" : String.fromCharCode(Number(code % 256n))),
  duckdb: (code) => sql`CASE WHEN ${code} < 0 THEN '' ELSE chr(CAST(${code} % 256 AS INTEGER)) END`,
});

function measure(summary: string, ofText: "length" | "strlen", factor: number): FunctionEntry {
  const count = (value: string | Uint8Array): number =>
    typeof value !== "string" ? value.length : ofText === "length" ? lengthOf(value) : Buffer.byteLength(value);
  return {
    summary,
    usage: "expr",
    args: [TEXT_OR_BYTES],
    returns: INT,
    fold: unlessNull((value: string | Uint8Array) => count(value) * factor),
    duckdb(value) {
      const inText = ofText === "length" ? sql`length(${value})` : sql`strlen(${value})`;
      const size = value.type.kind === "binary" ? sql`octet_length(${value})` : inText;
      return factor === 1 ? size : sql`${size} * ${factor}`;
    },
  };
}

const length = measure("The number of characters in text, or of bytes in binary.", "length", 1);

/** The digraphs have a title case of their own. */
const TITLE_CASE: Readonly<Record<string, string>> = { ǆ: "ǅ", ǉ: "ǈ", ǌ: "ǋ", ǳ: "ǲ" };

function titleCase(letter: string): string {
  if (/\p{Script=Georgian}/u.test(letter)) return letter;
  const [first, ...rest] = TITLE_CASE[letter.toLowerCase()] ?? letter.toUpperCase();
  return first + rest.join("").toLowerCase();
}

/** A sigma's lower case depends on the letters before it, so the word is lowered whole. */
function capitalized(word: string): string {
  const [first] = word;
  return titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length);
}

function translate(value: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(value, (character) => {
    const index = sources.indexOf(character);
    return index === -1 ? character : (targets[index] ?? "");
  }).join("");
}

const MASK_PARAMETERS = ["upperChar", "lowerChar", "digitChar", "otherChar"];
const MASK_DEFAULTS = ["X", "x", "n", null];

const masked = jsFunction<Value[]>("mask", (marks) => (value: string) => {
  const kinds = /(\p{Lu})|(\p{Ll})|(\p{Nd})|[^]/gu;
  return value.replace(kinds, (character: string, capital?: string, small?: string, digit?: string) => {
    return String(marks[capital ? 0 : small ? 1 : digit ? 2 : 3] ?? character);
  });
});

function maskMark(arg: Expr, index: number): Value {
  const mark = requireConstant(arg, "mask", MASK_PARAMETERS[index]);
  if (typeof mark !== "string" || lengthOf(mark) === 1) return mark;
  throw mismatch("INPUT_SIZE_NOT_ONE", `The ${MASK_PARAMETERS[index]} of \`mask\` must be one character, or NULL.`);
}

function passesLuhn(digits: string): boolean {
  if (!/^\d+$/.test(digits)) return false;
  const weighted = [...digits].reverse().map((digit, place) => Number(digit) * (1 + (place % 2)));
  return weighted.reduce((sum, term) => sum + (term > 9 ? term - 9 : term), 0) % 10 === 0;
}

export const letterFunctions = defineFunctions({
  upper,
  ucase: upper,
  lower,
  lcase: lower,
  initcap: textFunction("initcap", {
    summary: "The text in lower case, with a capital at the start and after each space.",
    usage: "str",
    args: [STRING],
    returns: STRING,
    compute: (value: string) => value.replace(/[^ ]+/g, capitalized),
  }),
  length,
  len: length,
  char_length: length,
  character_length: length,
  octet_length: measure("The number of bytes.", "strlen", 1),
  bit_length: measure("The number of bits.", "strlen", 8),
  ascii: textFunction("ascii", {
    summary: "The code point of the first character; 0 for empty text.",
    usage: "str",
    args: [STRING],
    returns: INT,
    compute: (value: string) => value.codePointAt(0) ?? 0,
    duckdb: (value) => sql`ascii(${value})`,
  }),
  chr,
  char: chr,
  translate: textFunction("translate", {
    summary: "Replaces each character of `from` with the one at its place in `to`, or removes it if there is none.",
    usage: "input, 'from', 'to'",
    args: [STRING, STRING, STRING],
    returns: STRING,
    compute: translate,
    duckdb: (value, from, to) => sql`translate(${value}, ${from}, ${to})`,
  }),
  mask: {
    summary: "Hides capitals, small letters, digits and other characters behind a mark each. NULL keeps that kind.",
    usage: "input[, 'upperChar'[, 'lowerChar'[, 'digitChar'[, 'otherChar']]]]",
    args: [STRING, STRING, STRING, STRING, STRING],
    optional: 4,
    label: (labels) => `mask(${[...labels, ...["X", "x", "n", "NULL"].slice(labels.length - 1)].join(", ")})`,
    bind([value, ...given]) {
      const marks = MASK_DEFAULTS.map((mark, index) => maskMark(given[index] ?? literal(mark, STRING), index));
      return masked(STRING, [value], marks);
    },
  },
  quote: {
    summary: "The text in single quotes, with a backslash before each single quote in it.",
    usage: "str",
    args: [STRING],
    bind: ([value]) =>
      call("quote", [value], STRING, sql`'''' || replace(${value}, '''', ${text("\\'")}) || ''''`, {
        nullable: true,
        fold: unlessNull((it: string) => `'${it.replaceAll("'", "\\'")}'`),
      }),
  },
  luhn_check: textFunction("luhn_check", {
    summary: "Whether the text is a string of digits with a valid Luhn check digit.",
    usage: "str",
    args: [STRING],
    returns: BOOLEAN,
    compute: passesLuhn,
  }),
});
