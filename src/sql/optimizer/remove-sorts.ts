/** Drops each sort whose order nothing above can see. */
import { isVolatile } from "../plan/expr-tree.js";
import type { Aggregate } from "../plan/expr.js";
import { exprsOf, mapInputs } from "../plan/plan-tree.js";
import type { Plan } from "../plan/plan.js";
import { isFloating } from "../types/data-type.js";

const ORDERLESS = new Set(["count", "count_star", "min", "max", "bool_and", "bool_or", "sum"]);

export function removeSorts(plan: Plan, isOrderSeen: boolean = true): Plan {
  if (plan.kind === "sort" && !isOrderSeen) return removeSorts(plan.input, false);
  if (!("input" in plan)) return mapInputs(plan, (input) => removeSorts(input, plan.kind !== "join" && isOrderSeen));
  const input = removeSorts(plan.input, seesOrder(plan, isOrderSeen) || exprsOf(plan).some(isVolatile));
  return input === plan.input ? plan : { ...plan, input };
}

function seesOrder(plan: Plan, isOwnOrderSeen: boolean): boolean {
  switch (plan.kind) {
    case "limit":
    case "window":
      return true;
    case "sort":
      return !plan.global;
    case "aggregate":
      return !plan.aggregates.every(({ expr }) => isOrderless(expr));
    default:
      return isOwnOrderSeen;
  }
}

/** A sum of floating-point numbers rounds differently in another order. */
function isOrderless({ name, type }: Aggregate): boolean {
  return ORDERLESS.has(name) && !(name === "sum" && isFloating(type));
}
