import { call, raise, sql, typed, type Sql, type SqlPart } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import {
  arrayOf,
  BIGINT,
  INT,
  INTERVAL,
  isIntegral,
  TIMESTAMP_NTZ,
  typeSql,
  type DataType,
} from "../../types/data-type.js";
import { widerType } from "../casts/coercion.js";
import { isDatetime } from "../casts/rules.js";
import { defineFunctions, type Context } from "../entry.js";
import { mismatch } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { whenTooLong } from "./arrays.js";
import { condition, filtered, holding, mapped, partsOfTuple, tuple } from "./lists.js";

const DAY = 86_400_000_000;
/** What the shortest month has, so that no element is missed. */
const MONTH = 28 * DAY;

/** `elements`, if steps of about `stride` lead over `distance`. */
function checked(distance: Sql, stride: SqlPart, elements: SqlPart): Sql {
  const astray = raise("ILLEGAL_SEQUENCE_BOUNDARIES", "A sequence's step does not lead to its end. Change its sign.");
  return sql`CASE WHEN ${distance} IS NULL OR ${stride} IS NULL THEN NULL
    WHEN ${distance} <> 0 AND sign(${distance}) <> sign(${stride}) THEN ${astray}
    ${whenTooLong(sql`${distance} // nullif(${stride}, 0)`, "sequence")} ELSE ${elements} END`;
}

function ofIntegers(args: Expr[]): Expr {
  const [start, stop, step] = args;
  const stride = step ?? sql`(CASE WHEN ${start} <= ${stop} THEN 1 ELSE -1 END)`;
  const elements = sql`generate_series(${start}, ${stop}, coalesce(nullif(${stride}, 0), 1))`;
  const distance = sql`(CAST(${stop} AS HUGEINT) - ${start})`;
  return call("sequence", args, arrayOf(start.type, false), checked(distance, stride, elements));
}

/** Months, days and microseconds. */
function partsOfStep(step: Expr): Expr {
  const part = (type: DataType, body: Sql): Expr => typed(type, body, step.nullable);
  if (step.type.kind === "yearMonth") return tuple(part(INT, sql`${step}`), literal(0, INT), literal(0n, BIGINT));
  if (step.type.kind === "dayTime") {
    return tuple(literal(0, INT), part(INT, sql`${step} // ${DAY}`), part(BIGINT, sql`${step} % ${DAY}`));
  }
  return tuple(part(INT, sql`${step}.f0`), part(INT, sql`${step}.f1`), part(BIGINT, sql`${step}.f2`));
}

/** Each element is the start plus a multiple of the step, so that a short month does not shift those after it. */
function ofInstants(start: Expr, stop: Expr, step: Expr, context: Context): Expr {
  const [months, days, micros] = partsOfTuple(step);
  const stride = sql`(CAST(${months} AS HUGEINT) * ${MONTH} + CAST(${days} AS HUGEINT) * ${DAY} + ${micros})`;
  const distance = sql`(CAST(epoch_us(${stop}) AS HUGEINT) - epoch_us(${start}))`;
  // One more than fit, since a change of the clocks can shorten a day.
  const last = sql`CAST(coalesce(${distance} // nullif(${stride}, 0) + 1, 0) AS BIGINT)`;
  const candidates = mapped(typed(arrayOf(BIGINT, false), sql`generate_series(0, ${last})`), (times) => {
    const parts = sql`f0 := ${months} * ${times}, f1 := ${days} * ${times}, f2 := ${micros} * ${times}`;
    return context.call("+", start, typed(INTERVAL, sql`struct_pack(${parts})`));
  });
  const elements = filtered(candidates, (instant) =>
    condition(sql`CASE WHEN ${stride} > 0 THEN ${instant} <= ${stop} ELSE ${instant} >= ${stop} END`),
  );
  return typed(arrayOf(start.type, false), checked(distance, stride, elements));
}

function ofDatetimes(args: Expr[], context: Context): Expr {
  const [start, stop, step] = args;
  const isOfDates = start.type.kind === "date";
  const instant = (value: Expr): Expr => (isOfDates ? typed(TIMESTAMP_NTZ, sql`${value}`) : value);
  const oneDay = typed(INT, sql`CASE WHEN ${start} <= ${stop} THEN 1 ELSE -1 END`);
  const parts = step ? partsOfStep(step) : tuple(literal(0, INT), oneDay, literal(0n, BIGINT));
  const instants = holding(tuple(instant(start), instant(stop), parts), (held) => {
    const [from, to, by] = partsOfTuple(held);
    const elements = ofInstants(from, to, by, context);
    if (!isOfDates) return elements;
    const [months, days] = partsOfTuple(by);
    const tooShort = raise("_LEGACY_ERROR_TEMP_3242", "A step between dates is under a day. Cast them to timestamps.");
    return typed(elements.type, sql`CASE WHEN ${months} = 0 AND ${days} = 0 THEN ${tooShort} ELSE ${elements} END`);
  });
  return call("sequence", args, arrayOf(start.type, false), instants);
}

function sequence(args: Expr[], context: Context): Expr {
  const hasInterval = ["interval", "yearMonth", "dayTime"].includes(args[2]?.type.kind);
  const alike = hasInterval ? args.slice(0, 2) : args;
  const types = alike.map(({ type }) => type);
  const type = widerType(types, context.settings);
  const coerced = (to: DataType): Expr[] => args.map((arg, at) => (at < alike.length ? context.cast(arg, to) : arg));
  if (type && isIntegral(type) && !hasInterval) return ofIntegers(coerced(type));
  if (type && isDatetime(type) && alike.length === 2) return ofDatetimes(coerced(type), context);
  throw mismatch(
    "SEQUENCE_WRONG_INPUT_TYPES",
    `\`sequence\` was given ${args.map((arg) => typeSql(arg.type)).join(", ")}. Pass integers, or two dates or timestamps and an interval.`,
  );
}

export const sequenceFunctions = defineFunctions({
  sequence: {
    summary: "An array of integers, dates or timestamps from a start to a stop, in steps of 1 or a day by default.",
    usage: "start, stop[, step]",
    args: [ANY, ANY, ANY],
    optional: 1,
    bind: sequence,
  },
});
