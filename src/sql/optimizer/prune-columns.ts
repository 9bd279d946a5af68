/** Leaves out the columns that nothing uses, and drops used-up ones before any node that holds or moves rows. */
import type { Attribute, Named } from "../plan/expr.js";
import { exprsOf, mapInputs } from "../plan/plan-tree.js";
import { outputOf, type Plan } from "../plan/plan.js";
import { idsIn, type Ids } from "./conditions.js";
import { oneRow, picked } from "./projections.js";

const HOLDS_ROWS = new Set<Plan["kind"]>(["join", "sort", "window", "repartition", "generate"]);

export function pruneColumns(plan: Plan, wanted: readonly Attribute[] = outputOf(plan)): Plan {
  return picked(prune(plan, new Set(wanted.map(({ id }) => id))), wanted);
}

/** The result may have more columns than are needed. */
function prune(original: Plan, needed: Ids): Plan {
  if (original.kind === "recursion") return mapInputs(original, pruneColumns);
  const plan = withoutOwnColumns(original, needed);
  if (plan.kind === "union") return plan;
  if (plan.kind === "window" && plan.columns.length === 0) return prune(plan.input, needed);
  if (plan.kind === "join" && plan.mark && !needed.has(plan.mark.id)) return prune(plan.left, needed);
  if (plan.kind === "aggregate" && outputOf(plan).length === 0) return oneRow();

  const below = new Set(plan.kind === "project" || plan.kind === "aggregate" || plan.kind === "expand" ? [] : needed);
  for (const expr of exprsOf(plan)) for (const id of idsIn(expr)) below.add(id);
  return mapInputs(plan, (input) =>
    HOLDS_ROWS.has(plan.kind) ? narrowed(prune(input, below), below) : prune(input, below),
  );
}

/** A hint stays on top, where its join looks for it. */
function narrowed(plan: Plan, needed: Ids): Plan {
  if (plan.kind === "hint") return { ...plan, input: narrowed(plan.input, needed) };
  return picked(
    plan,
    outputOf(plan).filter(({ id }) => needed.has(id)),
  );
}

function withoutOwnColumns(plan: Plan, needed: Ids): Plan {
  const isNeeded = ({ attribute }: Named): boolean => needed.has(attribute.id);
  const atNeededPlaces = <Item>(items: readonly Item[]): Item[] =>
    items.filter((_, at) => needed.has(outputOf(plan)[at].id));
  switch (plan.kind) {
    case "project":
      return { ...plan, columns: plan.columns.filter(isNeeded) };
    case "window":
      return { ...plan, columns: plan.columns.filter(isNeeded) };
    case "aggregate":
      return { ...plan, aggregates: plan.aggregates.filter(isNeeded) };
    case "scan":
    case "rdd":
      return { ...plan, output: atNeededPlaces(plan.output), columns: atNeededPlaces(plan.columns) };
    case "values":
      return { ...plan, output: atNeededPlaces(plan.output), rows: plan.rows.map(atNeededPlaces) };
    case "expand":
      return { ...plan, output: atNeededPlaces(plan.output), projections: plan.projections.map(atNeededPlaces) };
    case "union": {
      const inputs = plan.inputs.map((input) => pruneColumns(input, atNeededPlaces(outputOf(input))));
      return { ...plan, output: atNeededPlaces(plan.output), inputs };
    }
    default:
      return plan;
  }
}
