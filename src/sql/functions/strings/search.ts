/** Finding one text in another. */
import { SqlError } from "../../errors.js";
import { raw, sql } from "../../plan/call.js";
import { literal } from "../../plan/expr.js";
import { ifElse, isNull } from "../../plan/logic.js";
import { BOOLEAN, INT, STRING } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { lengthOf, positionAt, sliceOf } from "./code-points.js";
import { constantNumber, TEXT_OR_BYTES, textFunction } from "./text-function.js";

const ONE = literal(1, INT);

/** Matches may overlap. */
function occurrenceOf(value: string, part: string, start: number, occurrence: number): number {
  if (occurrence <= 0) {
    throw new SqlError(
      "INVALID_PARAMETER_VALUE.OCCURRENCE",
      `The occurrence of \`instr\` counts from 1, but is ${occurrence}.`,
    );
  }
  if (start === 0) return 0;
  if (part === "") return 1;
  const first = start > 0 ? start - 1 : lengthOf(value) + start;
  if (first < 0) return 0;
  let at = sliceOf(value, 0, first).length - Math.sign(start);
  for (let left = occurrence; left > 0; left--) {
    at = start > 0 ? value.indexOf(part, at + 1) : at === 0 ? -1 : value.lastIndexOf(part, at - 1);
    if (at === -1) return 0;
  }
  return positionAt(value, at);
}

const locateFrom = textFunction("locate", {
  summary: "The position of the first match at or after `pos`, counted from 1; 0 if there is none.",
  usage: "'substr', str[, pos]",
  args: [STRING, STRING, INT],
  defaults: [ONE],
  returns: INT,
  compute: (part: string, value: string, start: number) => occurrenceOf(value, part, Math.max(0, start), 1),
  duckdb: (part, value, start) => (constantNumber(start) === 1 ? sql`strpos(${value}, ${part})` : undefined),
});

const locate: BoundFunction = {
  ...locateFrom,
  bind(args, context, extras) {
    const found = locateFrom.bind(args, context, extras);
    return args[2]?.nullable ? ifElse(isNull(args[2]), literal(0, INT), found) : found;
  },
};

function test(
  name: string,
  duckdbName: string,
  verb: string,
  compute: (a: string, b: string) => boolean,
): BoundFunction {
  return textFunction(name, {
    summary: `Whether the first ${verb} the second.`,
    usage: "left, right",
    args: [TEXT_OR_BYTES, TEXT_OR_BYTES],
    returns: BOOLEAN,
    compute,
    duckdb: (value, part) => sql`${raw(duckdbName)}(${value}, ${part})`,
  });
}

export const searchFunctions = defineFunctions({
  instr: textFunction("instr", {
    summary: "The position of a match, counted from 1; 0 if there is none. A negative `start` searches backwards.",
    usage: "str, 'substr'[, start[, occurrence]]",
    args: [STRING, STRING, INT, INT],
    defaults: [ONE, ONE],
    label: (labels) => `instr(${[...labels, ...(labels.length === 3 ? ["1"] : [])].join(", ")})`,
    returns: INT,
    compute: occurrenceOf,
    duckdb: (value, part, start, occurrence) =>
      constantNumber(start) === 1 && constantNumber(occurrence) === 1 ? sql`strpos(${value}, ${part})` : undefined,
  }),
  locate,
  position: { ...locate, usage: "substr, str[, pos]" },
  contains: test("contains", "contains", "contains", (value, part) => value.includes(part)),
  startswith: test("startswith", "prefix", "starts with", (value, part) => value.startsWith(part)),
  endswith: test("endswith", "suffix", "ends with", (value, part) => value.endsWith(part)),
  find_in_set: textFunction("find_in_set", {
    summary: "The place of the text in a list with commas, counted from 1; 0 if it is not there.",
    usage: "str, str_array",
    args: [STRING, STRING],
    returns: INT,
    compute: (item: string, list: string) => list.split(",").indexOf(item) + 1,
  }),
  replace: textFunction("replace", {
    summary: "Replaces every match of a text; by default, with nothing.",
    usage: "str, search[, replace]",
    args: [STRING, STRING, STRING],
    defaults: [literal("", STRING)],
    returns: STRING,
    compute: (value: string, part: string, other: string) =>
      part === "" ? value : value.replaceAll(part, () => other),
    duckdb: (value, part, other) => sql`replace(${value}, ${part}, ${other})`,
  }),
});
