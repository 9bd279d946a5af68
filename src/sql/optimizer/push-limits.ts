/** Brings a limit next to its sort, which makes a top-k, and into inputs whose first rows are enough. */
import { isVolatile } from "../plan/expr-tree.js";
import { conjuncts } from "../plan/logic.js";
import { exprsOf, mapInputs } from "../plan/plan-tree.js";
import type { Filter, Limit, Plan } from "../plan/plan.js";
import { identityOf } from "./conditions.js";

export function pushLimits(plan: Plan): Plan {
  return plan.kind === "limit" ? push(plan) : mapInputs(plan, pushLimits);
}

function push(limit: Limit): Plan {
  const { input, count, offset } = limit;
  if (input.kind === "limit") {
    return push({ ...input, count: Math.max(0, Math.min(count, input.count - offset)), offset: input.offset + offset });
  }
  if (input.kind === "project" && !exprsOf(input).some(isVolatile))
    return { ...input, input: push({ ...limit, input: input.input }) };
  return { ...limit, input: pushLimits(Number.isFinite(count) ? withFewerRows(input, count + offset) : input) };
}

function withFewerRows(plan: Plan, count: number): Plan {
  const first = (input: Plan): Plan =>
    input.kind === "hint" ? mapInputs(input, first) : { kind: "limit", input, count, offset: 0 };
  if (plan.kind === "scan") return { ...plan, limit: count };
  if (plan.kind === "filter" && isAppliedByScan(plan)) return { ...plan, input: withFewerRows(plan.input, count) };
  if (plan.kind === "union") return mapInputs(plan, first);
  if (plan.kind !== "join") return plan;
  if (plan.type === "left" || plan.type === "mark") return { ...plan, left: first(plan.left) };
  return plan.type === "right" ? { ...plan, right: first(plan.right) } : plan;
}

function isAppliedByScan({ input, condition }: Filter): boolean {
  if (input.kind !== "scan" || !input.relation.appliesFilters?.({ ...input, attributes: input.output })) return false;
  const applied = new Set(input.filters.map(identityOf));
  return conjuncts(condition).every((term) => applied.has(identityOf(term)));
}
