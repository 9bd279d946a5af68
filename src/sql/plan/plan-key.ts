import { identityOf, keyWith, valueKey } from "./expr-tree.js";
import type { Attribute, Expr } from "./expr.js";
import { renumbered } from "./plan-tree.js";
import { planOf, type Plan } from "./plan.js";

const keys = new WeakMap<Plan, string>();

/** Equal for two plans that differ only in their columns' ids and names. */
export function planKey(plan: Plan): string {
  let nextId = -1;
  const key = keys.get(plan) ?? structureOf(renumbered(plan, new Map(), () => nextId--));
  keys.set(plan, key);
  return key;
}

function structureOf(plan: Plan): string {
  return JSON.stringify(plan, function (this: Partial<Plan>, name: string, part: unknown) {
    if (typeof part === "bigint" || typeof part === "number") return valueKey(part);
    if (name === "source" && this.kind === "scan") return undefined;
    if (name === "relation" || name === "node" || (name === "rows" && this.kind === "local"))
      return identityOf(part as object);
    if (typeof part !== "object" || part === null || !("nullable" in part)) return part;
    return "kind" in part ? keyWith(part as Expr, (subquery) => structureOf(planOf(subquery))) : (part as Attribute).id;
  });
}
