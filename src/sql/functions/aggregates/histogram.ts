/** Bins of uneven widths, made by merging the nearest two until few enough are left. */
import { sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import {
  arrayOf,
  DATE,
  DOUBLE,
  field,
  INT,
  isFloating,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
} from "../../types/data-type.js";
import { mapped, partsOfTuple, tuple } from "../collections/lists.js";
import { defineFunctions, type CallExtras, type Context } from "../entry.js";
import { oneOf } from "../type-classes.js";
import { constantBetween } from "./arguments.js";
import { NUMBER_OR_INTERVAL } from "./sums.js";
import { tally } from "./tallies.js";

type Bin = [center: number, height: number];

/** How many bins beyond those wanted are kept while values are added. */
const SPARE_BINS = 200;

function mergeNearest(bins: Bin[]): void {
  const gap = (at: number): number => bins[at + 1][0] - bins[at][0];
  let nearest = 0;
  for (let at = 1; at < bins.length - 1; at++) if (gap(at) < gap(nearest)) nearest = at;
  const [[a, heightA], [b, heightB]] = bins.slice(nearest, nearest + 2);
  const height = heightA + heightB;
  bins.splice(nearest, 2, [a * (heightA / height) + (b / height) * heightB, height]);
}

const binned = jsFunction("histogram", (count: number) => (points: Bin[]) => {
  const bins: Bin[] = [];
  for (const point of points) if (bins.push(point) > count + SPARE_BINS) mergeNearest(bins);
  while (bins.length > count) mergeNearest(bins);
  return bins.length > 0 ? bins : null;
});

function asNumber(value: Expr): Expr {
  const { kind } = value.type;
  if (kind === "date") return typed(DOUBLE, sql`${value} - DATE '1970-01-01'`);
  return typed(DOUBLE, kind === "timestamp" || kind === "timestamp_ntz" ? sql`epoch_us(${value})` : sql`${value}`);
}

function fromNumber(number: Expr, type: DataType): Expr {
  if (isFloating(type) || type.kind === "decimal") return typed(type, sql`${number}`);
  const whole = sql`CAST(trunc(${number}) AS BIGINT)`;
  if (type.kind === "date") return typed(type, sql`DATE '1970-01-01' + CAST(${whole} AS INTEGER)`);
  return typed(
    type,
    type.kind === "timestamp" || type.kind === "timestamp_ntz" ? sql`make_timestamp(${whole})` : whole,
  );
}

function numericHistogram([value, count]: Expr[], { name }: Context, { distinct }: CallExtras): Expr {
  const points = mapped(tally(value, distinct), (entry) => tuple(...partsOfTuple(entry).map(asNumber)));
  const type = arrayOf(structOf([field("x", DOUBLE), field("y", DOUBLE)]));
  const bins = binned(type, [points], constantBetween(count, name, "number of bins", 2));
  return mapped(bins, (bin) => ({
    ...makeStruct([
      ["x", fromNumber(fieldAt(bin, 0), value.type)],
      ["y", fieldAt(bin, 1)],
    ]),
    nullable: true,
  }));
}

export const histogramFunctions = defineFunctions({
  histogram_numeric: {
    kind: "aggregate",
    summary: "A histogram of at most nb bins of uneven widths, as their centers x and heights y.",
    usage: "expr, nb",
    args: [oneOf(NUMBER_OR_INTERVAL, DATE, TIMESTAMP, TIMESTAMP_NTZ), INT],
    bind: numericHistogram,
  },
});
