/** Joins that bring in what subqueries give. */
import { associative, countOf } from "../../functions/aggregates/parts.js";
import { raise, sql, typed, type Sql } from "../../plan/call.js";
import {
  literal,
  named,
  newAttribute,
  ref,
  type Aggregate,
  type Attribute,
  type Expr,
  type Subquery,
} from "../../plan/expr.js";
import { and, compare, ifElse, isNull, not, or } from "../../plan/logic.js";
import { renumbered } from "../../plan/plan-tree.js";
import { outputOf, planOf, type Grouping, type Plan } from "../../plan/plan.js";
import { BIGINT, BOOLEAN, field } from "../../types/data-type.js";
import { allOf, filtered } from "../conditions.js";
import { Correlation, type Unnested } from "./correlation.js";
import { forEachRow, givesOneRow } from "./lateral.js";
import { unnest } from "./unnest.js";

const ZERO = literal(0n, BIGINT);

function totals(input: Plan, ...aggregates: Aggregate[]): Grouping {
  return { kind: "aggregate", input, keys: [], aggregates: aggregates.map((it) => named(it.name, it)) };
}

/** Mentioning an outer column also keeps DuckDB from checking the groups that no outer row asks for. */
function tooManyRows(key: Attribute | undefined): Sql {
  const where = key ? [` where \`${key.name}\` is `, sql`coalesce(CAST(${ref(key)} AS VARCHAR), 'NULL')`] : [];
  const [problem, remedy] = [
    "A subquery that stands for one value gave several rows",
    "Aggregate them, or add LIMIT 1.",
  ];
  return raise("SCALAR_SUBQUERY_TOO_MANY_ROWS", problem, ...where, `. ${remedy}`);
}

/** Subqueries' plans must be free of subqueries already. Each use takes a copy with ids of its own. */
export class SubqueryJoins {
  /** The rows that are left, with more columns. */
  plan: Plan;

  constructor(private readonly rows: Plan) {
    this.plan = rows;
  }

  /** Keeps the rows for which an EXISTS or an IN is true. */
  keep(subquery: Subquery): void {
    this.join("semi", this.matches(subquery));
  }

  /** Keeps the rows for which it is false. */
  drop(subquery: Subquery): void {
    this.join("anti", this.matches(subquery));
    const doubt = this.doubt(subquery);
    if (doubt) this.plan = filtered(this.plan, [not(doubt)]);
  }

  /** As in Spark, an IN that is not a whole condition gives false where the standard has null, and so does a NOT IN. */
  resultOf(subquery: Subquery): Expr {
    return subquery.mode === "scalar" ? this.scalar(subquery) : this.mark(this.matches(subquery));
  }

  negationOf(subquery: Subquery): Expr {
    const found = this.resultOf(subquery);
    const doubt = this.doubt(subquery);
    return not(doubt ? or(found, doubt) : found);
  }

  /** A domain taken from the first rows is cheaper, since they have none of these joins. */
  private correlation(subquery: Plan): Correlation {
    const [early, late] = [new Correlation(this.rows, subquery), new Correlation(this.plan, subquery)];
    return early.ids.size === late.ids.size ? early : late;
  }

  private join(type: "semi" | "anti", { plan, conditions }: Unnested): void {
    this.plan = { kind: "join", type, left: this.plan, right: plan, condition: allOf(conditions) };
  }

  private mark({ plan, conditions }: Unnested): Expr {
    const mark = newAttribute(field("exists", BOOLEAN, false));
    this.plan = { kind: "join", type: "mark", left: this.plan, right: plan, condition: allOf(conditions), mark };
    return ref(mark);
  }

  private matches(subquery: Subquery): Unnested {
    const inner = renumbered(planOf(subquery));
    const { plan, conditions } = unnest(inner, this.correlation(inner));
    const all = [...conditions, ...subquery.args.map((arg, at) => compare("=", arg, ref(outputOf(inner)[at])))];
    return { plan: all.length > 0 ? plan : { kind: "limit", input: plan, count: 1, offset: 0 }, conditions: all };
  }

  private scalar(subquery: Subquery): Expr {
    let plan = renumbered(planOf(subquery));
    let value: Expr = ref(outputOf(plan)[0]);
    if (!givesOneRow(plan)) {
      const [key] = this.correlation(plan).columns;
      const input: Plan = key ? plan : { kind: "limit", input: plan, count: 2, offset: 0 };
      plan = totals(input, countOf(), associative("any_value", value, value.type));
      const [rows, any] = outputOf(plan).map(ref);
      value = ifElse(compare(">", rows, literal(1n, BIGINT)), typed(any.type, tooManyRows(key)), any);
    }
    this.plan = forEachRow(this.plan, plan, this.correlation(plan));
    return value;
  }

  /** For an IN that finds no equal row: whether a null hides one that might be. Undefined if nothing can be null. */
  private doubt(subquery: Subquery): Expr | undefined {
    const { args } = subquery;
    const columns = outputOf(planOf(subquery));
    if (subquery.mode !== "in" || ![...args, ...columns].some(({ nullable }) => nullable)) return undefined;
    if (args.length > 1)
      return or(...(["inner", "outer"] as const).map((side) => this.mark(this.nearMatches(subquery, side))));
    const inner = renumbered(planOf(subquery));
    const counts = totals(inner, countOf(), countOf(ref(outputOf(inner)[0])));
    this.plan = forEachRow(this.plan, counts, this.correlation(counts));
    const [all, present] = outputOf(counts).map(ref);
    return and(compare(">", all, ZERO), or(isNull(args[0]), compare("<", present, all)));
  }

  /** Pairs that differ only where one has a null. There is no key to join them by, so one side is cut to its rows with a null. */
  private nearMatches(subquery: Subquery, side: "inner" | "outer"): Unnested {
    const inner = renumbered(planOf(subquery));
    const columns = outputOf(inner).map(ref);
    const near = subquery.args.map((arg, at) => or(compare("=", arg, columns[at]), isNull(arg), isNull(columns[at])));
    const plan = filtered(inner, [or(...(side === "inner" ? columns : subquery.args).map(isNull)), ...near]);
    const outer = this.correlation(plan);
    return side === "outer" && outer.ids.size > 0 ? outer.joinDomain(unnest(plan, outer)) : unnest(plan, outer);
  }
}
