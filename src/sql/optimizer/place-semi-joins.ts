/** A semi or anti join is a filter that costs something for each row. It goes where the fewest rows pass. */
import { isVolatile } from "../plan/expr-tree.js";
import { exprsOf, inputsOf, mapInputs, rewritePlan } from "../plan/plan-tree.js";
import { outputIds, type Join, type Plan } from "../plan/plan.js";
import { idsIn } from "./conditions.js";
import { profileOf } from "./estimate.js";
import { onlyPicks } from "./projections.js";

export function placeSemiJoins(plan: Plan): Plan {
  return rewritePlan(plan, (node) => {
    const isFilter = node.kind === "join" && (node.type === "semi" || node.type === "anti");
    return isFilter && node.condition && !exprsOf(node).some(isVolatile) ? place(node, idsIn(node.condition)) : node;
  });
}

function place(join: Join, mentioned: readonly number[]): Plan {
  const leftIds = outputIds(join.left);
  const needed = mentioned.filter((id) => leftIds.has(id));
  const path = [join.left];
  for (const step of path) {
    if (!onlyPicks(step) && !(step.kind === "join" && step.type === "inner")) break;
    const next = inputsOf(step).find((input) => needed.every((id) => outputIds(input).has(id)));
    if (next && next.kind !== "hint") path.push(next);
  }
  const best = path.reduce((fewest, step) => (profileOf(step).rows <= profileOf(fewest).rows ? step : fewest));
  const rebuilt = (step: Plan): Plan => {
    if (step === best) return { ...join, left: step };
    return path.includes(step) ? mapInputs(step, rebuilt) : step;
  };
  return rebuilt(join.left);
}
