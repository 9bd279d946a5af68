/** The functions that take a regular expression in Java's dialect. */
import { SqlError } from "../../errors.js";
import { lambda, sql, text, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { arrayOf, BOOLEAN, INT, STRING } from "../../types/data-type.js";
import { defineFunctions } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { charactersOf, positionAt, sliceOf } from "./code-points.js";
import { compiledRegex, type JavaRegex } from "./regex/java-regex.js";
import { mayBeEmpty, nodesOf, plainText } from "./regex/pattern.js";
import { re2Condition, re2Source } from "./regex/to-re2.js";
import { constantNumber, constantText, textFunction, type Native } from "./text-function.js";

/** RE2 is given the patterns that are constant. For `every` match, it must not match nothing: it steps on differently. */
function inRe2(
  value: Expr,
  pattern: Expr,
  matches: "first" | "every",
  build: (source: Expr, regex: JavaRegex) => Sql | undefined,
): Native | undefined {
  const written = constantText(pattern);
  if (written === undefined) return undefined;
  const regex = compiledRegex(written);
  const { root } = regex.parsed;
  const source = matches === "every" && mayBeEmpty(root) ? undefined : re2Source(root);
  const body = source === undefined ? undefined : build(text(source), regex);
  return body && { body, when: re2Condition(root, value) };
}

/** DuckDB names groups with one digit. */
function isNativeGroup(index: number | undefined, { parsed }: JavaRegex): index is number {
  return index !== undefined && index >= 0 && index <= Math.min(9, parsed.groupCount);
}

function firstGroup(value: string, pattern: string, index: number): string {
  const regex = compiledRegex(pattern);
  const match = regex.first(value);
  return match ? regex.group(match, index) : "";
}

function everyGroup(value: string, pattern: string, index: number): string[] {
  const regex = compiledRegex(pattern);
  return regex.all(value).map((match) => regex.group(match, index));
}

function replaceAll(value: string, pattern: string, written: string, position: number): string {
  const kept = position > 1 ? sliceOf(value, 0, position - 1) : "";
  if (position > 1 && kept === value) return value;
  const [regex, rest] = [compiledRegex(pattern), value.slice(kept.length)];
  const matches = regex.all(rest);
  if (matches.length === 0) return value;
  const parts = regex.replacement(written);
  if (parts instanceof SqlError) throw parts;
  let [result, done] = [kept, 0];
  for (const match of matches) {
    result += rest.slice(done, match.start);
    for (const part of parts) result += typeof part === "string" ? part : regex.group(match, part);
    done = match.end;
  }
  return result + rest.slice(done);
}

function replaceInRe2(value: Expr, pattern: Expr, replacement: Expr, position: Expr): Native | undefined {
  const start = requireConstant(position, "regexp_replace", "position") as number | null;
  if (start !== null && start <= 0) {
    throw mismatch("VALUE_OUT_OF_RANGE", `The position of \`regexp_replace\` counts from 1, but is ${start}.`);
  }
  const written = constantText(replacement);
  return inRe2(value, pattern, "every", (source, regex) => {
    const parts = written === undefined || start !== 1 ? undefined : regex.replacement(written);
    if (!parts || parts instanceof SqlError || parts.some((part) => typeof part === "number" && part > 9))
      return undefined;
    const rewrite = parts.map((part) => (typeof part === "number" ? `\\${part}` : part.replaceAll("\\", "\\\\")));
    return sql`regexp_replace(${value}, ${source}, ${text(rewrite.join(""))}, 'g')`;
  });
}

function split(value: string, pattern: string, limit: number): string[] {
  const cuts = limit > 0 ? limit - 1 : Infinity;
  if (pattern === "" && value !== "") {
    const characters = [...charactersOf(value)];
    return characters.length > cuts ? [...characters.slice(0, cuts), characters.slice(cuts).join("")] : characters;
  }
  const separators = compiledRegex(pattern)
    .all(value)
    .filter(({ end }) => end > 0)
    .slice(0, cuts);
  const starts = [0, ...separators.map(({ end }) => end)];
  return starts.map((start, index) => value.slice(start, separators.at(index)?.start));
}

const rlike = textFunction("rlike", {
  summary: "Whether a regular expression matches some part of the text.",
  usage: "str, regexp",
  args: [STRING, STRING],
  label: (labels, name) => `${name.toUpperCase()}(${labels.join(", ")})`,
  returns: BOOLEAN,
  compute: (value: string, pattern: string) => compiledRegex(pattern).first(value) !== undefined,
  duckdb: (value, pattern) => inRe2(value, pattern, "first", (source) => sql`regexp_matches(${value}, ${source})`),
});

export const regexpFunctions = defineFunctions({
  rlike,
  regexp: rlike,
  regexp_like: rlike,
  regexp_extract: textFunction("regexp_extract", {
    summary: "A group of the first match, by default group 1; empty if there is none.",
    usage: "str, 'regexp'[, idx]",
    args: [STRING, STRING, INT],
    defaults: [literal(1, INT)],
    returns: STRING,
    compute: firstGroup,
    duckdb: (value, pattern, index) =>
      inRe2(value, pattern, "first", (source, regex) => {
        const group = constantNumber(index);
        return isNativeGroup(group, regex) ? sql`regexp_extract(${value}, ${source}, ${group})` : undefined;
      }),
  }),
  regexp_extract_all: textFunction("regexp_extract_all", {
    summary: "A group of every match, by default group 1.",
    usage: "str, regexp[, idx]",
    args: [STRING, STRING, INT],
    defaults: [literal(1, INT)],
    returns: arrayOf(STRING),
    compute: everyGroup,
    duckdb: (value, pattern, index) =>
      inRe2(value, pattern, "every", (source, regex) => {
        const group = constantNumber(index);
        if (!isNativeGroup(group, regex)) return undefined;
        const orEmpty = lambda([STRING], (found) => sql`coalesce(${found}, '')`);
        return sql`list_transform(regexp_extract_all(${value}, ${source}, ${group}), ${orEmpty})`;
      }),
  }),
  regexp_substr: textFunction("regexp_substr", {
    summary: "The first match; null if there is none, or if it is empty.",
    usage: "str, regexp",
    args: [STRING, STRING],
    returns: STRING,
    nullable: true,
    compute: (value: string, pattern: string) => firstGroup(value, pattern, 0) || null,
    duckdb: (value, pattern) =>
      inRe2(value, pattern, "first", (source) => sql`nullif(regexp_extract(${value}, ${source}), '')`),
  }),
  regexp_count: textFunction("regexp_count", {
    summary: "The number of matches.",
    usage: "str, regexp",
    args: [STRING, STRING],
    returns: INT,
    compute: (value: string, pattern: string) => compiledRegex(pattern).all(value).length,
    duckdb: (value, pattern) =>
      inRe2(value, pattern, "every", (source) => sql`len(regexp_extract_all(${value}, ${source}))`),
  }),
  regexp_instr: textFunction("regexp_instr", {
    summary: "The position of the first match, counted from 1; 0 if there is none. As in Spark, `idx` changes nothing.",
    usage: "str, regexp[, idx]",
    args: [STRING, STRING, INT],
    defaults: [literal(0, INT)],
    returns: INT,
    compute: (value: string, pattern: string) => positionAt(value, compiledRegex(pattern).first(value)?.start ?? -1),
  }),
  regexp_replace: textFunction("regexp_replace", {
    summary: "Replaces every match from `position` on. In the replacement, `$1` is the first group.",
    usage: "str, 'regexp', 'rep'[, position]",
    args: [STRING, STRING, STRING, INT],
    defaults: [literal(1, INT)],
    returns: STRING,
    compute: replaceAll,
    duckdb: replaceInRe2,
  }),
  split: textFunction("split", {
    summary: "The parts between the matches of a regular expression; no more than `limit` if that is positive.",
    usage: "str, 'regex'[, limit]",
    args: [STRING, STRING, INT],
    defaults: [literal(-1, INT)],
    returns: arrayOf(STRING, false),
    compute: split,
    duckdb: (value, pattern, limit) =>
      inRe2(value, pattern, "every", (source, { parsed: { root } }) => {
        // DuckDB searches each rest as if it were the whole text.
        if ((constantNumber(limit) ?? 1) > 0 || nodesOf(root).some(({ kind }) => kind === "anchor")) return undefined;
        const plain = plainText(root);
        return plain ? sql`string_split(${value}, ${text(plain)})` : sql`regexp_split_to_array(${value}, ${source})`;
      }),
  }),
});
