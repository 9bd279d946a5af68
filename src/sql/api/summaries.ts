/** `describe` and `summary`: one pass over the rows, whose one result is turned into a row for each statistic. */
import { preview } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { aliasOf, callOf, castOf, textOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { DOUBLE, isNumeric, STRING } from "../types/data-type.js";
import type { Frame } from "./frame-handle.js";
import { valueSyntax } from "./operands.js";

export const DESCRIBED: readonly string[] = ["count", "mean", "stddev", "min", "max"];
export const SUMMARIZED: readonly string[] = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];

/** @param number The column, or what its text is as a number. */
type Statistic = (column: Syntax, number: Syntax) => Syntax;

const STATISTICS = new Map<string, Statistic>([
  ["count", (column) => callOf("count", [column])],
  ["count_distinct", (column) => ({ ...callOf("count", [column]), distinct: true })],
  ["approx_count_distinct", (column) => callOf("approx_count_distinct", [column])],
  ["mean", (_, number) => callOf("avg", [number])],
  ["stddev", (_, number) => callOf("stddev", [number])],
  ["min", (column) => callOf("min", [column])],
  ["max", (column) => callOf("max", [column])],
]);

function statisticsOf(names: readonly string[]): Statistic[] {
  const percentages = names.filter((name) => /^(\d+\.?\d*|\.\d+)%$/.test(name) && Number.parseFloat(name) <= 100);
  const fractions = callOf(
    "array",
    percentages.map((name) => castOf(valueSyntax(Number.parseFloat(name) / 100), DOUBLE)),
  );
  return names.map((name) => {
    const place = percentages.indexOf(name);
    if (place >= 0)
      return (_, number) => callOf("[]", [callOf("percentile_approx", [number, fractions]), valueSyntax(place)]);
    const found = typeof name === "string" && STATISTICS.get(name.toLowerCase());
    if (found) return found;
    const known = `${[...STATISTICS.keys()].join(", ")} or a percentage such as 75%`;
    throw new SqlError("UNRECOGNIZED_STATISTIC", `summary has no statistic ${preview(name)}. Use ${known}.`);
  });
}

/** Of the columns of numbers and of text. */
export function summarized(source: Frame, names: readonly string[]): Frame {
  const statistics = statisticsOf(names);
  const chosen = source.output.filter(({ type }) => isNumeric(type) || type.kind === "string");
  const lists = chosen.map((attribute) => {
    const column = source.column(attribute);
    const number = isNumeric(attribute.type) ? column : castOf(column, DOUBLE, true);
    const texts = statistics.map((statistic) => castOf(statistic(column, number), STRING));
    return aliasOf(callOf("array", texts), "values");
  });
  const labels = aliasOf(valueSyntax(names.slice()), "labels");
  const one = source.derive({
    kind: "select",
    items: [labels, ...lists],
    from: source.query,
    groupBy: [],
    fromApi: true,
  });
  const rows = names.map((_, place) =>
    callOf(
      "named_struct",
      one.columns.flatMap((list, at) => [textOf(`c${at}`), callOf("get", [list, valueSyntax(place)])]),
    ),
  );
  const table = one.select([callOf("inline", [callOf("array", rows)])]);
  return table.select(table.columns.map((column, at) => aliasOf(column, at === 0 ? "summary" : chosen[at - 1].name)));
}
