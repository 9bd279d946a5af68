/** Keeps a plan that was analyzed earlier in step with the data that it reads. */
import { partsOf, rewrite } from "./expr-tree.js";
import { ref } from "./expr.js";
import { exprsOf, mapExprs, mapInputs, nodesOf, renumbered } from "./plan-tree.js";
import { outputOf, planOf, type Plan, type Scan, type ScanSource } from "./plan.js";

/** Also those in subqueries. */
export function sourcesOf(plan: Plan): ScanSource[] {
  return nodesOf(plan).flatMap((node) => [
    ...(node.kind === "scan" && node.source ? [node.source] : []),
    ...exprsOf(node).flatMap((expr) => partsOf(expr, "subquery").flatMap((subquery) => sourcesOf(planOf(subquery)))),
  ]);
}

/** Each scan reads what its source has now. Two scans of one table see the same files. */
export async function upToDate(root: Plan): Promise<Plan> {
  const current = new Map<object, Plan | undefined>();
  for (const source of sourcesOf(root)) if (!current.has(source.key)) current.set(source.key, await source.current());
  if (![...current.values()].some(Boolean)) return root;
  const replaced = (scan: Scan, plan: Plan): Plan => {
    const input = renumbered(plan);
    const columns = scan.output.map((attribute, at) => ({ attribute, expr: ref(outputOf(input)[scan.columns[at]]) }));
    return { kind: "project", input, columns };
  };
  const update = (plan: Plan): Plan => {
    const fresh = plan.kind === "scan" && plan.source && current.get(plan.source.key);
    if (fresh) return replaced(plan, fresh);
    return mapExprs(mapInputs(plan, update), (expr) =>
      rewrite(expr, (part) => (part.kind === "subquery" ? { ...part, plan: update(planOf(part)) } : part)),
    );
  };
  return update(root);
}
