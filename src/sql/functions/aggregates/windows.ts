/** Functions that have a meaning only over a window. */
import { call, raise, sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { DOUBLE, INT, isNumeric, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from "../../types/data-type.js";
import { implicitTarget } from "../casts/coercion.js";
import { tuple } from "../collections/lists.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { ANY, oneOf, typeClass } from "../type-classes.js";
import { constantBetween, presentConstant } from "./arguments.js";
import { aggregate, wherePresent } from "./parts.js";

function numbering(summary: string, type: DataType): BoundFunction {
  return {
    kind: "window",
    summary,
    usage: "",
    args: [],
    bind: (_, { name }) => aggregate(name, [], type, { nullable: false }),
  };
}

/** Spark takes arguments here, and ignores them. */
function ranking(summary: string, type: DataType): BoundFunction {
  return { ...numbering(summary, type), rest: ANY, label: (_, name) => `${name.toUpperCase()}()` };
}

function shifting(summary: string, forward: "lag" | "lead", backward: "lag" | "lead"): BoundFunction {
  return {
    kind: "window",
    summary,
    usage: "input[, offset[, 'default']]",
    args: [ANY, INT, ANY],
    optional: 2,
    takes: ["ignoreNulls"],
    label: ([value, offset = "1", otherwise = "NULL"], name) => `${name}(${value}, ${offset}, ${otherwise})`,
    bind([value, offset, otherwise = literal(null, value.type)], context, { ignoreNulls }): Expr {
      const rows = offset ? Number(presentConstant(offset, forward, "offset")) : 1;
      const type = implicitTarget(otherwise.type, value.type, context.settings);
      if (!type) throw wrongType(forward, 2, value.type, otherwise.type);
      const args = [value, literal(Math.abs(rows), INT), context.cast(otherwise, value.type)];
      return aggregate(rows < 0 ? backward : forward, args, value.type, {
        ignoreNulls: ignoreNulls && rows !== 0,
        nullable: value.nullable || args[2].nullable,
      });
    },
  };
}

function counterDifference([value, start = literal(null, TIMESTAMP)]: Expr[]): Expr {
  const reading = wherePresent(tuple(value, start), value);
  const previous = aggregate("lag", [reading], reading.type, { ignoreNulls: true });
  const [valueBefore, startBefore] = [fieldAt(previous, 0), fieldAt(previous, 1)];
  const negative = raise("COUNTER_DIFF_NEGATIVE_COUNTER_VALUE", "A counter is ", value, ". Filter out negative ones.");
  const earlier = raise(
    "COUNTER_DIFF_START_TIME_DECREASED",
    "A counter's start time went back. Order the rows by time.",
  );
  const body = sql`CASE WHEN ${value} IS NULL THEN NULL WHEN ${value} < 0 THEN ${negative}
    WHEN ${start} < ${startBefore} THEN ${earlier}
    WHEN ${start} > ${startBefore} OR ${value} < ${valueBefore} THEN NULL ELSE ${value} - ${valueBefore} END`;
  return call("counter_diff", [value, start, previous], value.type, body);
}

export const windowFunctions = defineFunctions({
  row_number: numbering("The row's place in its partition, from 1.", INT),
  rank: ranking("One more than the number of rows that sort before this one.", INT),
  dense_rank: ranking("One more than the number of distinct sort keys before this row's.", INT),
  percent_rank: ranking("The share of the other rows that sort before this one.", DOUBLE),
  cume_dist: numbering("The share of the rows that sort before this one or with it.", DOUBLE),
  ntile: {
    kind: "window",
    summary: "Which of n nearly equal runs of rows this one is in, from 1.",
    usage: "[n]",
    args: [typeClass("INT", ({ kind }) => kind === "int")],
    optional: 1,
    label: ([count = "1"]) => `ntile(${count})`,
    bind([count], { name }): Expr {
      const runs = count ? constantBetween(count, name, "number of buckets", 1) : 1;
      return aggregate(name, [literal(runs, INT)], INT, { nullable: false });
    },
  },
  lag: shifting("The value of an earlier row, or a default if there is none.", "lag", "lead"),
  lead: shifting("The value of a later row, or a default if there is none.", "lead", "lag"),
  nth_value: {
    kind: "window",
    summary: "The value of the frame's nth row, from 1.",
    usage: "input, offset",
    args: [ANY, INT],
    takes: ["ignoreNulls"],
    bind([value, offset], { name }, { ignoreNulls }): Expr {
      const place = literal(constantBetween(offset, name, "offset", 1), INT);
      return aggregate(name, [value, place], value.type, { ignoreNulls });
    },
  },
  counter_diff: {
    kind: "window",
    summary: "How much a counter has grown since the row before; null for the first row and after a reset.",
    usage: "value[, start_time]",
    args: [typeClass("NUMERIC", isNumeric, DOUBLE), oneOf(TIMESTAMP, TIMESTAMP_NTZ)],
    optional: 1,
    bind: counterDifference,
  },
});
