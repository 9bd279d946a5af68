/** Keeps each id defined in one place, however often a query reads one table or DataFrame. */
import { partsOf } from "../plan/expr-tree.js";
import { exprsOf, inputsOf, renumbered } from "../plan/plan-tree.js";
import { planOf, type Plan } from "../plan/plan.js";
import { checkReads } from "../syntax/limits.js";
import type { ScopeColumn } from "./bound.js";
import { succeeded, type Scope } from "./scope.js";

const knownLeaves = new WeakMap<Plan, readonly Plan[]>();

/** Two plans that share an id share a leaf. */
function leavesOf(root: Plan): readonly Plan[] {
  const leaves: Plan[] = [];
  const pending = [root];
  for (const plan of pending) {
    const known = knownLeaves.get(plan);
    if (known) {
      for (const leaf of known) leaves.push(leaf);
      continue;
    }
    const inputs = inputsOf(plan);
    if (inputs.length === 0) leaves.push(plan);
    for (const input of inputs) pending.push(input);
    for (const expr of exprsOf(plan)) pending.push(...partsOf(expr, "subquery").map(planOf));
  }
  knownLeaves.set(root, leaves);
  return leaves;
}

export function copied(scope: Scope): Scope {
  checkReads(leavesOf(scope.plan).length);
  const ids = new Map<number, number>();
  const plan = renumbered(scope.plan, ids);
  const copy = (column: ScopeColumn): ScopeColumn => ({
    ...succeeded(column, { ...column.attribute, id: ids.get(column.attribute.id) as number }, scope.plan),
    repeats: column.repeats === undefined ? undefined : ids.get(column.repeats),
  });
  return { plan, columns: scope.columns.map(copy), hidden: scope.hidden?.map(copy) };
}

/** The first plan is not walked until a second comes, so a step over one DataFrame costs nothing here. */
export function newAdopter(): (scope: Scope) => Scope {
  let first: Plan | undefined;
  let taken: Set<Plan> | undefined;
  return (scope) => {
    if (!first) {
      first = scope.plan;
      return scope;
    }
    const known = (taken ??= new Set(leavesOf(first)));
    const leaves = leavesOf(scope.plan);
    if (leaves.some((leaf) => known.has(leaf))) return copied(scope);
    for (const leaf of leaves) known.add(leaf);
    return scope;
  };
}
