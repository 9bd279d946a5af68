/** The columns that tell of a row's file. No `*` gives them, but a name finds them from anywhere above the scan. */
import type { Attribute } from "../plan/expr.js";
import { inputsOf, nodesOf } from "../plan/plan-tree.js";
import type { Plan, Scan } from "../plan/plan.js";
import type { ScopeColumn } from "./bound.js";
import type { Scope } from "./scope.js";

/** Those of each scan whose rows reach the scope one by one. They have the qualifier of the scan's other columns. */
export function fileColumnsOf({ plan, columns }: Scope): ScopeColumn[] {
  const found: ScopeColumn[] = [];
  const pending = [{ step: plan, isPadded: false }];
  for (const { step, isPadded } of pending) {
    for (const input of rowSourcesOf(step))
      pending.push({ step: input, isPadded: isPadded || (step.kind === "join" && step.type !== "inner") });
    if (step.kind !== "scan") continue;
    const own = columns.find(({ attribute }) => step.output.some(({ id }) => id === attribute.id));
    const { qualifier = [] } = own ?? (plan.kind === "join" ? {} : (columns.at(0) ?? {}));
    for (const attribute of ofFile(step)) found.push({ attribute: { ...attribute, nullable: isPadded }, qualifier });
  }
  return found;
}

export function readsFiles(plan: Plan): boolean {
  return nodesOf(plan).some((step) => step.kind === "scan" && ofFile(step).length > 0);
}

function ofFile({ output, columns, relation }: Scan): Attribute[] {
  return output.filter((_, at) => columns[at] >= relation.schema.length);
}

function rowSourcesOf(plan: Plan): readonly Plan[] {
  if (plan.kind === "aggregate" || plan.kind === "union" || plan.kind === "recursion") return [];
  if (plan.kind === "join" && ["semi", "anti", "mark"].includes(plan.type)) return [plan.left];
  return inputsOf(plan);
}
