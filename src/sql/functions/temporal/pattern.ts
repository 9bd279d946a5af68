/** Java's patterns for dates and times, as far as Spark allows them. */
import { SqlError } from "../../errors.js";
import { DAY_NAMES, MONTH_NAMES } from "./calendar.js";

export interface Letters {
  readonly kind: "letters";
  readonly letter: string;
  readonly count: number;
}

export type PatternPart =
  | Letters
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "optional"; readonly parts: readonly PatternPart[] };

/** How often each letter may repeat. */
const COUNTS: Readonly<Record<string, readonly number[]>> = Object.fromEntries(
  Object.entries({
    aF: [1],
    V: [2],
    Ov: [1, 4],
    dhHkKms: [1, 2],
    D: [1, 2, 3],
    GMLEQqz: [1, 2, 3, 4],
    XxZ: [1, 2, 3, 4, 5],
    y: [1, 2, 3, 4, 5, 6],
    Sg: [1, 2, 3, 4, 5, 6, 7, 8, 9],
  }).flatMap(([letters, counts]) => [...letters].map((letter) => [letter, counts])),
);
const MAX_OPTIONAL_DEPTH = 100;

/** The words for a field's values, from its least. Undefined if it is written as a number. */
export function wordsOf({ letter, count }: Letters): readonly string[] | undefined {
  const sized = (names: readonly string[]): readonly string[] =>
    names.map((name) => (count === 4 ? name : name.slice(0, 3)));
  if (letter === "a") return ["AM", "PM"];
  if (letter === "G") return count === 4 ? ["Before Christ", "Anno Domini"] : ["BC", "AD"];
  if (letter === "E") return sized(DAY_NAMES);
  if (count < 3) return undefined;
  if ("ML".includes(letter)) return sized(MONTH_NAMES);
  if (!"Qq".includes(letter)) return undefined;
  return ["1st", "2nd", "3rd", "4th"].map((nth) => (count === 4 ? `${nth} quarter` : `Q${nth[0]}`));
}

export function hasLetter(parts: readonly PatternPart[], letter: string): boolean {
  return parts.some((part) =>
    part.kind === "optional" ? hasLetter(part.parts, letter) : part.kind === "letters" && part.letter === letter,
  );
}

export function readPattern(pattern: string, purpose: "format" | "parse"): PatternPart[] {
  const open: PatternPart[][] = [[]];
  for (const [token, letter, quoted] of pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gs)) {
    const parts = open[open.length - 1];
    if (letter) {
      const fault = letterFault(letter, token.length, purpose);
      if (fault) throw badPattern(pattern, fault);
      parts.push({ kind: "letters", letter, count: token.length });
    } else if (quoted !== undefined) {
      parts.push({ kind: "text", text: quoted.replaceAll("''", "'") || "'" });
    } else if (token === "[" && open.length < MAX_OPTIONAL_DEPTH) {
      open.push([]);
      parts.push({ kind: "optional", parts: open[open.length - 1] });
    } else if (token === "]" && open.length > 1) {
      open.pop();
    } else if ("'[]{}#".includes(token)) {
      throw badPattern(pattern, `${token} is unpaired or reserved. Put plain text in single quotes`);
    } else {
      parts.push({ kind: "text", text: token });
    }
  }
  return open[0];
}

function letterFault(letter: string, count: number, purpose: "format" | "parse"): string | undefined {
  if ("YWwuec".includes(letter))
    return `${letter} depends on a locale's weeks. Use y for the year, or extract(WEEK FROM ...)`;
  if (!COUNTS[letter]) return `${letter} is no pattern letter. Put plain text in single quotes`;
  if (purpose === "parse" && "EFQq".includes(letter))
    return `${letter} can be written but not read. Cut that part from the text`;
  return COUNTS[letter].includes(count)
    ? undefined
    : `${letter} must stand ${COUNTS[letter].join(" or ")} times, not ${count}`;
}

/** Spark has a class apart for the patterns that its version 2 took. */
function badPattern(pattern: string, fault: string): SqlError {
  const unquoted = pattern.replace(/'[^']*'/g, " ");
  let errorClass = "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION";
  if (/[ABCIJNOPQRTUVbcefgijlnopqrtvx']|XXXX/.test(unquoted)) {
    errorClass = /[YWwuec]/.test(unquoted.split("'")[0])
      ? "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN"
      : "INVALID_DATETIME_PATTERN.WITH_SUGGESTION";
  }
  return new SqlError(errorClass, `In the pattern "${pattern}", ${fault}.`);
}

/** Days from the start of the modified Julian count to 1970. */
export const JULIAN_DAYS_BEFORE_1970 = 40_587;
