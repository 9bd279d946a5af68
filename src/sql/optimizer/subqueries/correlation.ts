/** What a subquery knows of the rows around it. */
import { unsupported } from "../../errors.js";
import { isVolatile, substitute } from "../../plan/expr-tree.js";
import { named, ref, type Attribute, type Expr, type SortKey } from "../../plan/expr.js";
import { equalOrBothNull, isCall } from "../../plan/logic.js";
import { exprsOf, nodesOf, renumbered } from "../../plan/plan-tree.js";
import { outputIds, outputOf, type Plan } from "../../plan/plan.js";
import { allOf, divide, filtered, idsIn, usesAny, usesOnly, type Ids } from "../conditions.js";
import { byPosition } from "../projections.js";
import { pruneColumns } from "../prune-columns.js";

/**
 * A subquery without references to the outer row. What it gave for an outer row is now the rows of `plan` that pass
 * `conditions`. It has the subquery's columns and maybe more, in any order.
 */
export interface Unnested {
  readonly plan: Plan;
  readonly conditions: readonly Expr[];
  readonly order?: readonly SortKey[];
}

/** With, for some outer columns, an inner one that has the same value. */
export interface Bound extends Unnested {
  readonly standIns: ReadonlyMap<number, Expr>;
}

export class Correlation {
  /** The outer columns that the subquery mentions. */
  readonly ids: Ids;
  readonly columns: readonly Attribute[];

  constructor(
    private readonly outer: Plan,
    subquery: Plan,
  ) {
    const mentioned = new Set(nodesOf(subquery).flatMap((node) => exprsOf(node).flatMap(idsIn)));
    this.columns = outputOf(outer).filter(({ id }) => mentioned.has(id));
    this.ids = new Set(this.columns.map(({ id }) => id));
  }

  reaches(plan: Plan): boolean {
    return this.ids.size > 0 && nodesOf(plan).some((node) => exprsOf(node).some((expr) => usesAny(expr, this.ids)));
  }

  /** The inner and the outer side of an equality between the two. */
  keyOf(condition: Expr): [inner: Expr, outer: Expr] | undefined {
    if (!isCall(condition, "=", "<=>")) return undefined;
    const [inner, outer] = usesAny(condition.args[0], this.ids) ? condition.args.toReversed() : condition.args;
    return !usesAny(inner, this.ids) && usesOnly(outer, this.ids) ? [inner, outer] : undefined;
  }

  /** Every distinct combination of the outer columns. That takes a second run of the outer query. */
  domain(): Bound {
    const input = renumbered(pruneColumns(this.outer, this.columns));
    if (nodesOf(input).some((node) => exprsOf(node).some(isVolatile))) {
      throw unsupported(
        "this subquery on rows that differ from run to run",
        "Cache the outer rows first, or correlate only by equality.",
      );
    }
    const keys = outputOf(input).map((column) => named(column.name, ref(column)));
    const plan: Plan = { kind: "aggregate", input, keys, aggregates: [] };
    const conditions = this.columns.map((column, at) => equalOrBothNull(ref(keys[at].attribute), ref(column)));
    return { plan, conditions, standIns: byPosition(this.columns, outputOf(plan)) };
  }

  /** Repeats the rows for each combination in the domain that they belong to. */
  joinDomain({ plan, conditions, order }: Unnested): Bound {
    const domain = this.domain();
    const condition = allOf(conditions.map((term) => substitute(term, domain.standIns)));
    return { ...domain, order, plan: { kind: "join", type: "inner", left: plan, right: domain.plan, condition } };
  }

  /** Finds stand-ins for the outer columns in `exprs`: from the equalities if it can, else from the domain. */
  bind(rows: Unnested, exprs: readonly Expr[]): Bound {
    const standIns = new Map<number, Expr>();
    for (const condition of rows.conditions) {
      const [inner, outer] = this.keyOf(condition) ?? [];
      if (inner && outer?.kind === "column") standIns.set(outer.id, inner);
    }
    const isEnough = exprs.flatMap(idsIn).every((id) => standIns.has(id) || !this.ids.has(id));
    return isEnough ? { ...rows, standIns } : this.joinDomain(rows);
  }

  /** As `bind`, and leaves only conditions that keep or drop whole groups of rows with the same keys. */
  bindByKeys(rows: Unnested, exprs: readonly Expr[]): Bound {
    const innerIds = outputIds(rows.plan);
    const [byKeys, others] = divide(rows.conditions, (term) => !!this.keyOf(term) || !usesAny(term, innerIds));
    const bound = this.bind(rows, [...exprs, ...others]);
    if (bound.plan !== rows.plan) return bound;
    const plan = filtered(
      rows.plan,
      others.map((term) => substitute(term, bound.standIns)),
    );
    return { ...bound, plan, conditions: byKeys };
  }
}
