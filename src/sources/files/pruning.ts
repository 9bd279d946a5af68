/** Decides, from what is known of some rows, whether any of them can pass a filter. In doubt, they can. */
import { boundOf, type Bound } from "../../sql/optimizer/conditions.js";
import type { Expr } from "../../sql/plan/expr.js";
import { isCall } from "../../sql/plan/logic.js";
import type { Value } from "../../sql/types/value.js";

export interface ValueRange {
  readonly min?: Value;
  readonly max?: Value;
  /** Undefined if it is not known. */
  readonly nulls?: "none" | "some" | "all";
}

export function mayPass(filter: Expr, rangeOf: (id: number) => ValueRange | undefined): boolean {
  if (filter.kind === "literal") return filter.value === true;
  if (isCall(filter, "and")) return filter.args.every((arg) => mayPass(arg, rangeOf));
  if (isCall(filter, "or")) return filter.args.some((arg) => mayPass(arg, rangeOf));
  if (isCall(filter, "isnull", "isnotnull") && filter.args[0].kind === "column") {
    return rangeOf(filter.args[0].id)?.nulls !== (filter.name === "isnull" ? "none" : "all");
  }
  const bound = boundOf(filter);
  const range = bound && rangeOf(bound.column.id);
  if (!range) return true;
  return (
    range.nulls !== "all" && bound.values.some(({ value }) => value !== null && reaches(range, bound.operator, value))
  );
}

function reaches({ min, max }: ValueRange, operator: Bound["operator"], value: Value): boolean {
  const [low, high] = [order(min, value), order(max, value)];
  const isRuledOut = { in: low > 0 || high < 0, "<": low >= 0, "<=": low > 0, ">": high <= 0, ">=": high < 0 };
  return !isRuledOut[operator];
}

/** Negative if `a` comes first, and NaN if they cannot be compared. Text is ordered by its UTF-8. */
export function order(a: Value | undefined, b: Value | undefined): number {
  if (typeof a === "string" && typeof b === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (typeof a !== typeof b || typeof a === "object" || typeof b === "object" || a === undefined || b === undefined)
    return NaN;
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : NaN;
}
