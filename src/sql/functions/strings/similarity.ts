/** How alike two texts are, and the words in one. */
import { sql } from "../../plan/call.js";
import { literal } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { arrayOf, DOUBLE, INT, STRING } from "../../types/data-type.js";
import { defineFunctions } from "../entry.js";
import { charactersOf } from "./code-points.js";
import { isAscii, textFunction } from "./text-function.js";

function editDistance(first: string, second: string): number {
  const [a, b] = [charactersOf(first), charactersOf(second)];
  const costs = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let row = 0; row < a.length; row++) {
    let diagonal = costs[0]++;
    for (let column = 0; column < b.length; column++) {
      const substituted = diagonal + (a[row] === b[column] ? 0 : 1);
      diagonal = costs[column + 1];
      costs[column + 1] = Math.min(substituted, diagonal + 1, costs[column] + 1);
    }
  }
  return costs[b.length];
}

/** Here Spark counts UTF-16 units. */
function jaroWinkler(first: string, second: string): number {
  if (first === second) return 1;
  const [a, b] = [first.split(""), second.split("")];
  const reach = Math.max(0, Math.floor(Math.max(a.length, b.length) / 2) - 1);
  const taken = b.map(() => false);
  const matched = a.filter((character, place) => {
    let at = b.indexOf(character, Math.max(0, place - reach));
    while (at !== -1 && taken[at]) at = b.indexOf(character, at + 1);
    return at !== -1 && at <= place + reach && (taken[at] = true);
  });
  const count = matched.length;
  if (count === 0) return 0;
  const misplaced = b.filter((_, at) => taken[at]).filter((character, at) => character !== matched[at]).length;
  const jaro = (count / a.length + count / b.length + (count - misplaced / 2) / count) / 3;
  let prefix = 0;
  while (prefix < Math.min(4, a.length) && a[prefix] === b[prefix]) prefix++;
  return jaro + prefix * 0.1 * (1 - jaro);
}

/** For A to Z. A vowel (0) separates two equal codes; H and W (-) do not. */
const SOUNDS = "0123012-02245501262301-202";

function soundex(value: string): string {
  if (!/^[a-z]/i.test(value)) return value;
  const soundOf = (letter: string): string =>
    /[a-z]/i.test(letter) ? SOUNDS[letter.toUpperCase().charCodeAt(0) - 65] : "0";
  const [first, ...rest] = Array.from(value, soundOf);
  const heard = [first, ...rest.filter((sound) => sound !== "-")];
  const codes = heard.filter((sound, at) => at > 0 && sound !== "0" && sound !== heard[at - 1]);
  return (value[0].toUpperCase() + codes.join("")).padEnd(4, "0").slice(0, 4);
}

/** The rules of Java's BreakIterator. */
const sentencesOf = jsFunction("sentences", () => {
  const closers = String.raw`[\p{Pe}\p{Pf}"']*`;
  const sentenceEnd = new RegExp(
    String.raw`(?<=[!?。！？])(?![!?.。！？])|\u2029|(?<=\.${closers}\s)(?=\s*[^\s\p{Ll}\p{Nd}])`,
    "u",
  );
  const scripts = ["Han", "Hiragana", "Katakana"].map((script) => String.raw`\p{scx=${script}}`);
  const letters = String.raw`(?:(?![${scripts.join("")}])[\p{L}\p{M}])+`;
  const word = String.raw`${letters}(?:[\p{Pd}\p{Pc}"'.]${letters})*`;
  const number = String.raw`\p{N}+(?:["',.]\p{N}+)*`;
  const tail = `(?:${number}${word})*(?:${number}[%&¢‰]?)?`;
  const runs = scripts.map((script) => String.raw`(?:(?=\p{L})${script})+`).join("|");
  const token = new RegExp(String.raw`${runs}|${word}${tail}|[\p{Sc}#.]?(?=\p{N})${tail}`, "gu");
  const wordsOf = (sentence: string): string[] =>
    (sentence.match(token) ?? []).filter((it) => /^[\p{L}\p{Nd}]/u.test(it));
  return (value: string) => value.split(sentenceEnd).filter(Boolean).map(wordsOf);
});

const NO_LIMIT = literal(2 ** 31 - 1, INT);

export const similarityFunctions = defineFunctions({
  levenshtein: textFunction("levenshtein", {
    summary: "The fewest insertions, deletions and substitutions between two texts; -1 if more than `threshold`.",
    usage: "str1, str2[, threshold]",
    args: [STRING, STRING, INT],
    defaults: [NO_LIMIT],
    label: (labels) => `levenshtein(${labels.join(", ")})`,
    returns: INT,
    compute(a: string, b: string, threshold: number) {
      const distance = editDistance(a, b);
      return distance > threshold ? -1 : distance;
    },
    duckdb: (a, b, threshold) =>
      threshold === NO_LIMIT
        ? { body: sql`levenshtein(${a}, ${b})`, when: sql`${isAscii(a)} AND ${isAscii(b)}` }
        : undefined,
  }),
  jaro_winkler_similarity: textFunction("jaro_winkler_similarity", {
    summary: "How alike two texts are, from 0 to 1, with more weight on their start.",
    usage: "str1, str2",
    args: [STRING, STRING],
    returns: DOUBLE,
    compute: jaroWinkler,
  }),
  soundex: textFunction("soundex", {
    summary: "The Soundex code of an English name.",
    usage: "str",
    args: [STRING],
    returns: STRING,
    compute: soundex,
  }),
  sentences: {
    summary: "The words of each sentence. As in Java, the rules are the same for every language but Thai.",
    usage: "str[, lang[, country]]",
    args: [STRING, STRING, STRING],
    optional: 2,
    label: ([value, language = "", country = ""]) => `sentences(${value}, ${language}, ${country})`,
    bind: ([value]) => sentencesOf(arrayOf(arrayOf(STRING, false), false), [value]),
  },
});
