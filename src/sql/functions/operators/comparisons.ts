import { call, joinSql, lambda, raw, sql } from "../../plan/call.js";
import { literal, type Call, type Expr } from "../../plan/expr.js";
import { compare, equalOrBothNull, FALSE } from "../../plan/logic.js";
import { BOOLEAN, isNested, isNumeric, isOrderable, typeSql, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { constantUnlessFailing } from "../casts/cast.js";
import { comparisonType, hasSameShape, unified } from "../casts/coercion.js";
import { convert } from "../casts/convert.js";
import { withDatesMatched } from "../casts/program-dates.js";
import { isExact } from "../casts/rules.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { mismatch } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { comparisonLabel, truthTest, type Comparison } from "./comparison-labels.js";
import { besideDecimal, differentTypes, infix } from "./operands.js";
import { orderKey } from "./order-key.js";

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

/** For two values of one type. Null is least, and NaN is greatest. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === "string" || a instanceof Uint8Array) return Buffer.compare(Buffer.from(a), Buffer.from(b as string));
  if (Array.isArray(a)) {
    const other = b as Value[];
    const orders = a.slice(0, other.length).map((item, at) => compareValues(item, other[at]));
    return orders.find((order) => order !== 0) ?? a.length - other.length;
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

function requireOrder(type: DataType, name: string): void {
  if (isOrderable(type)) return;
  throw mismatch(
    "INVALID_ORDERING_TYPE",
    `\`${name}\` cannot compare values of ${typeSql(type)}. Compare their parts.`,
  );
}

/** An exact constant in `type`, if that loses nothing. The other side then needs no cast, and can prune files. */
function narrowed(value: Expr, type: DataType): Expr | undefined {
  const constant = isExact(type) && isExact(value.type) ? constantUnlessFailing(value) : undefined;
  if (constant === undefined) return undefined;
  const there = convert(constant, { from: value.type, to: type, mode: "try" });
  return convert(there, { from: type, to: value.type, mode: "try" }) === constant ? literal(there, type) : undefined;
}

/** Both sides in one type. */
function comparable(left: Expr, right: Expr, onlyEquality: boolean, context: Context): Expr[] {
  const [narrowLeft, narrowRight] = [narrowed(left, right.type), narrowed(right, left.type)];
  if (narrowRight) return [left, narrowRight];
  if (narrowLeft) return [narrowLeft, right];
  const [a, b] = withDatesMatched([besideDecimal(left, right), besideDecimal(right, left)]);
  const number = [a.type, b.type].find(isNumeric);
  const equatesBoolean = onlyEquality && !context.settings.ansi && [a, b].some(({ type }) => type.kind === "boolean");
  const type = (equatesBoolean && number) || comparisonType(a.type, b.type, context.settings);
  if (!type) throw differentTypes(context.name, a.type, b.type);
  requireOrder(type, context.name);
  return [a, b].map((side) => inType(side, type, context));
}

/** A comparison takes no account of which parts may be null. */
function inType(value: Expr, type: DataType, context: Context): Expr {
  return isNested(type) && hasSameShape(value.type, type) ? { ...value, type } : context.cast(value, type);
}

function comparison(operator: Comparison, summary: string): BoundFunction {
  return {
    summary,
    usage: "left, right",
    args: [ANY, ANY],
    label: (labels, _, args) => comparisonLabel(operator, labels, args),
    bind([left, right], context) {
      const truth = operator === "=" && !context.settings.ansi && truthTest([left, right]);
      if (truth) return truth.holds ? [left, right][truth.at] : context.call("not", [left, right][truth.at]);
      const [a, b] = comparable(left, right, operator === "=", context);
      const plain =
        operator !== "=" && isNested(a.type)
          ? call(operator, [a, b], BOOLEAN, sql`${orderKey(a)} ${raw(operator)} ${orderKey(b)}`)
          : (compare(operator, a, b) as Call);
      return { ...plain, fold: (x, y) => (x === null || y === null ? null : HOLDS[operator](compareValues(x, y))) };
    },
  };
}

const nullSafeEqual: BoundFunction = {
  summary: "As `=`, but true if both are null and false if one is.",
  usage: "left, right",
  args: [ANY, ANY],
  bind([left, right], context) {
    const [a, b] = comparable(left, right, true, context);
    return { ...(equalOrBothNull(a, b) as Call), fold: (x, y) => compareValues(x, y) === 0 };
  },
};

function isIn([value, ...list]: Expr[], context: Context): Expr {
  if (list.length === 0) return FALSE;
  const alike = list.map((item) =>
    hasSameShape(item.type, value.type) ? inType(item, value.type, context) : narrowed(item, value.type),
  );
  const all = alike.every((item) => item !== undefined) ? [value, ...alike] : unified([value, ...list], context);
  requireOrder(all[0].type, "in");
  return call("in", all, BOOLEAN, sql`${all[0]} IN (${joinSql(all.slice(1))})`, {
    fold(sought, ...items) {
      if (sought === null) return null;
      return items.some((item) => compareValues(sought, item) === 0) || (items.includes(null) ? null : false);
    },
  });
}

function extreme(name: "greatest" | "least", sign: number): BoundFunction {
  return {
    summary: `The ${name} of the values that are not null.`,
    usage: "expr, expr, ...",
    args: [ANY, ANY],
    rest: ANY,
    bind(args, context) {
      const values = unified(args, context, false);
      const { type } = values[0];
      requireOrder(type, name);
      const keyed = lambda([type], (it) => sql`struct_pack(key := ${orderKey(it)}, value := ${it})`);
      const present = sql`list_filter([${joinSql(values)}], ${lambda([type], (it) => sql`${it} IS NOT NULL`)})`;
      const body = isNested(type)
        ? sql`struct_extract(${raw(sign > 0 ? "list_max" : "list_min")}(list_transform(${present}, ${keyed})), 'value')`
        : sql`${raw(name)}(${joinSql(values)})`;
      return call(name, values, type, body, {
        nullable: values.every(({ nullable }) => nullable),
        fold: (...all) =>
          all.reduce((best, it) => (best === null || (it !== null && sign * compareValues(it, best) > 0) ? it : best)),
      });
    },
  };
}

const equal = comparison("=", "Whether the two are equal. NaN equals itself.");

export const comparisonOperators = defineFunctions({
  "=": equal,
  "==": equal,
  "<": comparison("<", "Whether the left is less than the right."),
  "<=": comparison("<=", "Whether the left is at most the right."),
  ">": comparison(">", "Whether the left is greater than the right."),
  ">=": comparison(">=", "Whether the left is at least the right."),
  "<=>": { ...nullSafeEqual, label: infix("<=>") },
  equal_null: nullSafeEqual,
  between: {
    summary: "Whether the value is at least the lower bound and at most the upper.",
    usage: "expr, lower, upper",
    args: [ANY, ANY, ANY],
    bind: ([value, low, high], { call }) => call("and", call(">=", value, low), call("<=", value, high)),
  },
  in: {
    summary: "Whether the first value equals any other. Null if it does not, and one of them is null.",
    usage: "expr, ...",
    args: [ANY],
    rest: ANY,
    label: ([value, ...list]) => `(${value} IN (${list.join(", ")}))`,
    bind: isIn,
  },
  greatest: extreme("greatest", 1),
  least: extreme("least", -1),
});
