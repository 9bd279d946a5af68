import type { Plan } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import { removeEmptyInputs } from "./empty-inputs.js";
import { mergeProjects } from "./merge-projects.js";
import { orderJoins } from "./order-joins.js";
import { placeSemiJoins } from "./place-semi-joins.js";
import { pruneColumns } from "./prune-columns.js";
import { pushFilters } from "./push-filters.js";
import { pushLimits } from "./push-limits.js";
import { removeSorts } from "./remove-sorts.js";
import { restrictAggregates } from "./restrict-aggregates.js";
import { simplifyExpressions } from "./simplify.js";
import { removeSubqueries } from "./subqueries/remove-subqueries.js";

/** Each runs once, and keeps the columns of every plan that it changes. */
const RULES: readonly ((plan: Plan) => Plan)[] = [
  removeSubqueries,
  pruneColumns,
  simplifyExpressions,
  pushFilters,
  removeEmptyInputs,
  orderJoins,
  restrictAggregates,
  placeSemiJoins,
  removeSorts,
  pushLimits,
  pruneColumns,
  mergeProjects,
];

/** The result has the same columns in the same order, and neither a subquery nor a lateral join. */
export function optimize(plan: Plan, _settings: SqlSettings): Plan {
  return RULES.reduce((current, rule) => rule(current), plan);
}
