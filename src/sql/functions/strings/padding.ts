/** Adding and removing characters at a text's ends. */
import { raw, sql, text } from "../../plan/call.js";
import { literal, type Literal } from "../../plan/expr.js";
import { BINARY, INT, STRING } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { lengthOf, sliceOf } from "./code-points.js";
import { TEXT_OR_BYTES, textFunction } from "./text-function.js";

type Side = "BOTH" | "LEADING" | "TRAILING";

const SPACE: Literal = literal(" ", STRING);

function trimmed(value: string, unwanted: string, side: Side): string {
  const [characters, removed] = [[...value], new Set(unwanted)];
  let [start, end] = [0, characters.length];
  while (side !== "TRAILING" && start < end && removed.has(characters[start])) start++;
  while (side !== "LEADING" && end > start && removed.has(characters[end - 1])) end--;
  return characters.slice(start, end).join("");
}

/** Takes the text first. */
function trimming(name: "trim" | "ltrim" | "rtrim", side: Side, where: string): BoundFunction {
  return textFunction(name, {
    summary: `Removes spaces, or else the characters of \`trimStr\`, from ${where}.`,
    usage: "str[, 'trimStr']",
    args: [STRING, STRING],
    defaults: [SPACE],
    label: (labels, called) => `${called}(${labels.join(", ")})`,
    returns: STRING,
    compute: (value: string, unwanted: string) => trimmed(value, unwanted, side),
    duckdb: (value, unwanted) => sql`${raw(name)}(${value}, ${unwanted})`,
  });
}

/** SQL's own forms name the characters first. */
function charactersFirst(entry: BoundFunction, side: Side): BoundFunction {
  return {
    ...entry,
    usage: "['trimStr', ]str",
    label: ([first, second], name) =>
      second === undefined ? `${name}(${first})` : `TRIM(${side} ${first} FROM ${second})`,
    bind: (args, context, extras) => entry.bind(args.toReversed(), context, extras),
  };
}

function padding(name: "lpad" | "rpad", where: string): BoundFunction {
  const entry = textFunction(name, {
    summary: `Makes it \`len\` long: cuts its end off, or repeats \`pad\` (a space, or a zero byte) ${where} it.`,
    usage: "str, len[, 'pad']",
    args: [TEXT_OR_BYTES, INT, TEXT_OR_BYTES],
    defaults: [SPACE],
    returns: STRING,
    compute(value: string, length: number, pad: string) {
      const room = length - lengthOf(value);
      if (room <= 0 || pad === "") return sliceOf(value, 0, Math.max(0, length));
      const filler = sliceOf(pad.repeat(Math.ceil(room / lengthOf(pad))), 0, room);
      return name === "lpad" ? filler + value : value + filler;
    },
    duckdb: (value, length, pad) => ({ body: sql`${raw(name)}(${value}, ${length}, ${pad})`, when: sql`${pad} <> ''` }),
  });
  return {
    ...entry,
    label: ([value, length, pad], _, args) =>
      `${name}(${value}, ${length}, ${pad ?? (args[0].type.kind === "binary" ? "X'00'" : " ")})`,
    bind([value, length, pad], context, extras) {
      const usual = value.type.kind === "binary" ? literal(Uint8Array.of(0), BINARY) : SPACE;
      return entry.bind([value, length, pad ?? usual], context, extras);
    },
  };
}

const btrim = trimming("trim", "BOTH", "both ends");

export const paddingFunctions = defineFunctions({
  trim: charactersFirst(btrim, "BOTH"),
  btrim,
  ltrim: charactersFirst(trimming("ltrim", "LEADING", "the start"), "LEADING"),
  rtrim: charactersFirst(trimming("rtrim", "TRAILING", "the end"), "TRAILING"),
  lpad: padding("lpad", "before"),
  rpad: padding("rpad", "after"),
  repeat: textFunction("repeat", {
    summary: "The text, `n` times.",
    usage: "str, n",
    args: [STRING, INT],
    returns: STRING,
    compute: (value: string, count: number) => value.repeat(Math.max(0, count)),
    duckdb: (value, count) => sql`repeat(${value}, ${count})`,
  }),
  space: textFunction("space", {
    summary: "`n` spaces.",
    usage: "n",
    args: [INT],
    returns: STRING,
    compute: (count: number) => " ".repeat(Math.max(0, count)),
    duckdb: (count) => sql`repeat(${text(" ")}, ${count})`,
  }),
});
