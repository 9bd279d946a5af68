/** Moves each condition as near to the data as it can go. Those of inner filters stay first. */
import { childrenOf, isVolatile, substitute } from "../plan/expr-tree.js";
import type { Expr } from "../plan/expr.js";
import { conjuncts, isCall } from "../plan/logic.js";
import { exprsOf, inputsOf, mapInputs } from "../plan/plan-tree.js";
import { outputIds, outputOf, type Filter, type Join, type Plan } from "../plan/plan.js";
import { allOf, divide, filtered, identityOf, idsIn, remembering, usesOnly, withoutRepeats } from "./conditions.js";
import { profileOf } from "./estimate.js";
import { boundsOf, impliedFor, type Term } from "./inference.js";
import { isCheap, isTrivial } from "./merge-projects.js";
import { joinTypeUnder } from "./outer-joins.js";
import { byPosition, definitions, noRows } from "./projections.js";
import { simplify } from "./simplify.js";

/** Below this share of nulls, an implied IS NOT NULL costs more than it saves. */
const FEW_NULLS = 0.1;

/** A condition grows with each computed column that it passes. Without a limit, long chains take minutes to plan. */
const DEEPEST_GROWING = 12;

const depthOf: (expr: Expr) => number = remembering((expr) =>
  childrenOf(expr).reduce((most, child) => Math.max(most, 1 + depthOf(child)), 1),
);

export function pushFilters(plan: Plan): Plan {
  return push(plan, []);
}

function push(plan: Plan, terms: readonly Term[]): Plan {
  if (terms.some((term) => term.kind === "literal" && term.value !== true)) return noRows(outputOf(plan));
  if (plan.kind === "filter") return throughFilter(plan, terms);
  if (inputsOf(plan).length === 0) return ontoLeaf(plan, terms);
  if (plan.kind === "join") return throughJoin(plan, terms);
  if (terms.length === 0) return mapInputs(plan, pushFilters);
  if (plan.kind === "union") {
    return mapInputs(plan, (input) => push(input, restated(terms, byPosition(plan.output, outputOf(input)))));
  }
  const columns = exprsOf(plan).some(isVolatile) ? undefined : columnsFromBelow(plan);
  if (!columns) return above(mapInputs(plan, pushFilters), terms);
  const [passing, staying] = divide(terms, (term) => {
    const isInlined = term.isImplied || depthOf(term) > DEEPEST_GROWING ? isTrivial : isCheap;
    return idsIn(term).every((id) => columns.has(id) && isInlined(columns.get(id) as Expr));
  });
  return above(
    mapInputs(plan, (input) => push(input, restated(passing, columns))),
    staying,
  );
}

/** The columns that a filter may as well test below the node, as they are computed there. */
function columnsFromBelow(plan: Plan): Map<number, Expr> | undefined {
  switch (plan.kind) {
    case "project":
      return definitions(plan.columns);
    case "aggregate":
      return plan.keys.length === 0 ? undefined : definitions(plan.keys);
    case "window":
      return new Map(plan.partitionBy.flatMap((key) => (key.kind === "column" ? [[key.id, key]] : [])));
    case "expand": {
      const [first] = plan.projections;
      const isFixed = (at: number): boolean =>
        plan.projections.every((row) => identityOf(row[at]) === identityOf(first[at]));
      return new Map(plan.output.flatMap(({ id }, at) => (isFixed(at) ? [[id, first[at]]] : [])));
    }
    case "generate":
    case "sort":
    case "repartition":
    case "hint":
      return byPosition(outputOf(plan.input), outputOf(plan.input));
    default:
      return undefined;
  }
}

function restated(terms: readonly Term[], columns: ReadonlyMap<number, Expr>): Term[] {
  return terms.flatMap((term) => conjuncts(simplify(substitute(term, columns))));
}

function required(terms: readonly Term[]): Expr[] {
  return withoutRepeats(terms.filter((term) => !term.isImplied));
}

function above(plan: Plan, terms: readonly Term[]): Plan {
  return filtered(plan, required(terms));
}

function throughFilter({ input, condition }: Filter, terms: readonly Term[]): Plan {
  const own = conjuncts(condition);
  const first = own.findIndex(isVolatile);
  if (first < 0) return push(input, [...own, ...terms]);
  // A volatile condition has to see the same rows, but that is not worth leaving a join without its keys.
  const [staying, passing] = input.kind === "join" ? divide(own, isVolatile) : [own.slice(first), own.slice(0, first)];
  return above(filtered(push(input, passing), staying), terms);
}

function ontoLeaf(plan: Plan, terms: readonly Term[]): Plan {
  const isWorthwhile = (term: Term): boolean =>
    !isCall(term, "isnotnull") || (profileOf(plan).columns.get(idsIn(term)[0])?.nullShare ?? 1) > FEW_NULLS;
  const all = withoutRepeats([...required(terms), ...terms.filter((term) => term.isImplied && isWorthwhile(term))]);
  return filtered(plan.kind === "scan" ? { ...plan, filters: all } : plan, all);
}

function throughJoin(plan: Join, terms: readonly Term[]): Plan {
  const type = joinTypeUnder(plan, terms);
  const [volatile, own] = divide(conjuncts(plan.condition), isVolatile);
  const [matching, fromAbove]: (readonly Term[])[] = type === "inner" ? [[...own, ...terms], []] : [own, terms];
  const moved = new Set<Term>();
  const sideWith = (side: Plan, other: Plan, isPadded: boolean, dropsUnmatched: boolean): Plan => {
    const [ids, otherIds] = [outputIds(side), outputIds(other)];
    const passing = [...(dropsUnmatched ? matching : []), ...(isPadded ? [] : fromAbove)].filter((term) =>
      usesOnly(term, ids),
    );
    passing.forEach((term) => moved.add(term));
    const known = [...boundsOf(other), ...fromAbove.filter((term) => usesOnly(term, otherIds))];
    return push(
      side,
      withoutRepeats([...required(passing), ...passing, ...(dropsUnmatched ? impliedFor(side, matching, known) : [])]),
    );
  };
  const left = sideWith(
    plan.left,
    plan.right,
    type === "right" || type === "full",
    ["inner", "right", "semi"].includes(type),
  );
  const right = sideWith(
    plan.right,
    plan.left,
    type !== "inner" && type !== "right",
    type !== "right" && type !== "full",
  );
  const unmoved = (all: readonly Term[]): Term[] => all.filter((term) => !moved.has(term));
  const condition = allOf([...required(unmoved(matching)), ...volatile]);
  return above({ ...plan, type, left, right, condition }, unmoved(fromAbove));
}
