import type { Expr } from "../plan/expr.js";
import { outputIds, type Join, type JoinType, type Plan } from "../plan/plan.js";
import { presentColumns } from "./inference.js";

/** An outer join need not pad a side whose nulls the filters above would drop. */
export function joinTypeUnder({ type, left, right }: Join, filters: readonly Expr[]): JoinType {
  if (type !== "left" && type !== "right" && type !== "full") return type;
  const present = filters.flatMap(presentColumns);
  const mayBeNull = (side: Plan): boolean => {
    const ids = outputIds(side);
    return !present.some(({ id }) => ids.has(id));
  };
  const keepsLeft = type !== "right" && mayBeNull(right);
  const keepsRight = type !== "left" && mayBeNull(left);
  return keepsLeft ? (keepsRight ? "full" : "left") : keepsRight ? "right" : "inner";
}
