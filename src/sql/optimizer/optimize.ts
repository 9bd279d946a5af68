import { rewrite } from "../plan/expr-tree.js";
import { mapExprs, rewritePlan } from "../plan/plan-tree.js";
import type { Plan } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import { foldConstant } from "./fold-constants.js";

/** The result has the same columns in the same order. */
export function optimize(plan: Plan, _settings: SqlSettings): Plan {
  return rewritePlan(plan, (node) => mapExprs(node, (expr) => rewrite(expr, foldConstant)));
}
