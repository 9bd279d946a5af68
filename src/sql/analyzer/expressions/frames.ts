/** ROWS and RANGE. */
import { SqlError } from "../../errors.js";
import { mismatch } from "../../functions/mistakes.js";
import { sql, typed } from "../../plan/call.js";
import { constantOf, isConstant } from "../../plan/constant.js";
import { literal, type Expr, type SortKey } from "../../plan/expr.js";
import type { Frame, FrameBound } from "../../plan/plan.js";
import type { BoundSyntax, WindowSyntax } from "../../syntax/tree.js";
import {
  BIGINT,
  BOOLEAN,
  isIntegral,
  isNumeric,
  TIMESTAMP_NTZ,
  typeSql,
  type DataType,
} from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Site } from "../site.js";
import { plainKeys, type BoundKey } from "./conditions.js";

export const RUNNING_ROWS = "ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW";

const DAY_MICROS = 86_400_000_000n;

const FIXED_EDGES = {
  unboundedPreceding: { bound: { kind: "unbounded" }, label: "UNBOUNDED PRECEDING", place: -Infinity },
  current: { bound: { kind: "current" }, label: "CURRENT ROW", place: 0 },
  unboundedFollowing: { bound: { kind: "unbounded" }, label: "UNBOUNDED FOLLOWING", place: Infinity },
} as const;

interface Edge {
  readonly bound: FrameBound;
  readonly label: string;
  /** Its distance from the current row, for comparing the two edges. */
  readonly place: number;
  readonly offsetType?: DataType;
  /** The current row, as a distance of none in the same direction. */
  readonly zero?: FrameBound;
  /** Whether it is whole days or months, which are counted on the session's calendar. */
  readonly followsCalendar?: boolean;
}

interface Framed {
  readonly frame?: Frame;
  readonly orderBy: SortKey[];
  readonly label: string;
}

export function bindFrame(syntax: WindowSyntax["frame"], keys: readonly BoundKey[], site: Site): Framed {
  const orderBy = plainKeys(keys);
  if (!syntax) {
    const whole = "ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING";
    return { orderBy, label: keys.length > 0 ? "RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW" : whole };
  }
  const { unit } = syntax;
  const isWhole = syntax.start.kind === "unboundedPreceding" && syntax.end.kind === "unboundedFollowing";
  if (unit === "range" && !isWhole && keys.length === 0) {
    throw mismatch("RANGE_FRAME_WITHOUT_ORDER", "A RANGE frame needs an order. Add ORDER BY to the window.");
  }
  const [start, end] = [syntax.start, syntax.end].map((edge) => bindEdge(edge, unit, keys, site));
  const label = `${unit.toUpperCase()} BETWEEN ${start.label} AND ${end.label}`;
  if (start.offsetType && end.offsetType && start.offsetType.kind !== end.offsetType.kind) {
    throw mismatch("SPECIFIED_WINDOW_FRAME_DIFF_TYPES", `The two ends of ${label} must have one type.`);
  }
  const isBackwards = start.offsetType && end.offsetType && start.place > end.place;
  if (isBackwards || start.place === Infinity || end.place === -Infinity) {
    throw mismatch("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", `${label} ends before it starts. Swap its ends.`);
  }
  const offsets = [start, end].filter((edge) => edge.offsetType);
  if (offsets.length > 0 && offsets.every((edge) => edge.followsCalendar) && keys[0].expr.type.kind === "timestamp") {
    orderBy[0] = { ...orderBy[0], expr: site.analysis.context.cast(keys[0].expr, TIMESTAMP_NTZ) };
  }
  // An empty frame such as 1 FOLLOWING AND CURRENT ROW has to be written as 1 FOLLOWING AND 0 FOLLOWING for DuckDB.
  const boundOf = (edge: Edge, other: Edge): FrameBound =>
    (start.place > end.place && edge.place === 0 && other.zero) || edge.bound;
  return { frame: { unit, start: boundOf(start, end), end: boundOf(end, start) }, orderBy, label };
}

function bindEdge(syntax: BoundSyntax, unit: Frame["unit"], keys: readonly BoundKey[], site: Site): Edge {
  if (!("offset" in syntax)) return FIXED_EDGES[syntax.kind];
  const given = site.analysis.bind(syntax.offset, site);
  if (!isConstant(given.expr)) {
    throw new SqlError(
      "INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND",
      `The frame's end \`${given.label()}\` must be a constant.`,
    );
  }
  const expr = unit === "rows" ? rowCount(given.expr) : rangeOffset(given.expr, keys, site);
  const value = constantOf(expr);
  if (value === undefined || value === null) {
    throw mismatch(
      "SPECIFIED_WINDOW_FRAME_WITHOUT_FOLDABLE",
      `The frame's end \`${given.label()}\` must be a literal other than null.`,
    );
  }
  const { type } = expr;
  const amount = Array.isArray(value)
    ? Number(value[0]) * 31 + Number(value[1]) + Number(value[2]) / Number(DAY_MICROS)
    : Number(value);
  const place = syntax.kind === "preceding" ? -amount : amount;
  const size = amount < 0 ? negated(value) : value;
  const isTemporalKey = unit === "range" && /^(date|timestamp)/.test(keys[0].expr.type.kind);
  const moved = (by: Value): FrameBound => ({
    kind: place < 0 ? "preceding" : "following",
    offset: isTemporalKey ? duration(by, type) : literal(by, type),
  });
  return {
    bound: place === 0 ? { kind: "current" } : moved(size),
    zero: moved(Array.isArray(size) ? [0, 0, 0n] : typeof size === "bigint" ? 0n : 0),
    label: `${given.label()} ${syntax.kind.toUpperCase()}`,
    place,
    offsetType: type,
    followsCalendar:
      unit === "range" &&
      (type.kind === "yearMonth" || (type.kind === "dayTime" && (value as bigint) % DAY_MICROS === 0n)),
  };
}

function negated(value: Value): Value {
  return Array.isArray(value) ? value.map(negated) : -(value as number | bigint);
}

function rowCount(offset: Expr): Expr {
  if (!isIntegral(offset.type)) {
    throw mismatch(
      "SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE",
      `ROWS counts whole rows, but is given ${typeSql(offset.type)}. Use RANGE for a distance.`,
    );
  }
  const value = constantOf(offset);
  return value === undefined || value === null ? offset : literal(BigInt(value as number | bigint), BIGINT);
}

function rangeOffset(offset: Expr, keys: readonly BoundKey[], { analysis }: Site): Expr {
  if (keys.length > 1) {
    throw mismatch(
      "RANGE_FRAME_MULTI_ORDER",
      "A RANGE frame with a distance needs exactly one sort key. Use ROWS, or sort by one.",
    );
  }
  const { type } = keys[0].expr;
  const { kind } = offset.type;
  if (type.kind === kind && (kind === "yearMonth" || kind === "dayTime")) return offset;
  if (isNumeric(type) && (isNumeric(offset.type) || kind === "string")) return analysis.context.cast(offset, type);
  const isInterval = kind === "yearMonth" || kind === "dayTime" || kind === "interval";
  if (type.kind === "date" && isIntegral(offset.type)) return analysis.context.cast(offset, { kind: "int" });
  if (/^(date|timestamp)/.test(type.kind) && isInterval) return offset;
  throw mismatch(
    "RANGE_FRAME_INVALID_TYPE",
    `A RANGE frame cannot measure ${typeSql(type)} in ${typeSql(offset.type)}. Use a number for numbers, and an interval for dates and times.`,
  );
}

/** As DuckDB's own INTERVAL. No type of Spark's is stored as that, so it poses as a boolean, which gets no cast. */
function duration(value: Value, type: DataType): Expr {
  if (type.kind === "int") return literal(value, type);
  const parts = type.kind === "interval" ? value : type.kind === "yearMonth" ? [value, 0, 0] : [0, 0, value];
  const [months, days, micros] = parts as (number | bigint)[];
  return typed(BOOLEAN, sql`to_months(${months}) + to_days(${days}) + to_microseconds(${micros})`, false);
}
