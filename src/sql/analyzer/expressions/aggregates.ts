import { SqlError } from "../../errors.js";
import type { FunctionEntry } from "../../functions/entry.js";
import { wrongArgumentCount } from "../../functions/mistakes.js";
import { call as callSql, sql } from "../../plan/call.js";
import { isVolatile } from "../../plan/expr-tree.js";
import { ref } from "../../plan/expr.js";
import type { CallSyntax } from "../../syntax/tree.js";
import { TINYINT } from "../../types/data-type.js";
import { derived, labelsOf, Uses, type Bound } from "../bound.js";
import type { Clause, Site } from "../site.js";
import { applyFunction } from "./application.js";
import { fromOuter } from "./names.js";

const MISPLACED: Partial<Record<Clause, readonly [errorClass: string, remedy: string]>> = {
  WHERE: ["INVALID_WHERE_CONDITION", "Filter groups with HAVING."],
  "GROUP BY": ["GROUP_BY_AGGREGATE", "Aggregate in a subquery, and group its rows."],
  VALUES: ["INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE", "Use SELECT."],
  LIMIT: ["INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE", "Give a number."],
};

export function bindAggregate(call: CallSyntax, entry: FunctionEntry, site: Site): Bound {
  const { groups, outer } = site;
  if (site.clause === "FILTER" && site.inAggregate) {
    throw new SqlError(
      "INVALID_AGGREGATE_FILTER.AGGREGATE",
      "A FILTER looks at single rows, so it cannot hold an aggregate. Use HAVING.",
    );
  }
  const referencesBefore = outer?.references.length ?? 0;
  const bound = applyFunction(call, entry, { ...site, inAggregate: true, variables: undefined });
  const isOuter = (bound.uses & (Uses.column | Uses.outerColumn)) === Uses.outerColumn;
  if (outer && isOuter) {
    // An aggregate of nothing but an outer query's columns belongs to that query.
    if (outer.site.clause === "SELECT") {
      throw new SqlError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE",
        `\`${bound.label()}\` aggregates only the outer query's columns, which a subquery may do only in HAVING. Aggregate in the outer query.`,
      );
    }
    outer.references.length = referencesBefore;
    return fromOuter(bindAggregate(call, entry, outer.site), site);
  }
  if (bound.uses & Uses.item) {
    throw new SqlError(
      "MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT",
      `\`${bound.label()}\` aggregates an alias of the select list, which is computed later. Repeat its expression.`,
    );
  }
  if (site.inAggregate) {
    throw new SqlError(
      "NESTED_AGGREGATE_FUNCTION",
      `\`${bound.label()}\` puts one aggregate inside another. Compute the inner one in a subquery.`,
    );
  }
  if (!groups) {
    const [errorClass, remedy] = MISPLACED[site.clause] ?? [
      "UNSUPPORTED_EXPR_FOR_OPERATOR",
      "Compute it in a select list first.",
    ];
    throw new SqlError(errorClass, `The aggregate \`${bound.label()}\` cannot stand in ${site.clause} here. ${remedy}`);
  }
  if (isVolatile(bound.expr)) {
    throw new SqlError(
      "AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION",
      `\`${bound.label()}\` aggregates a random value. Compute that in a subquery first.`,
    );
  }
  return { ...bound, expr: groups.lift(bound.expr), uses: bound.uses | Uses.aggregate, loose: undefined };
}

/** `grouping(key)` and `grouping_id(keys)`. */
export function bindGrouping(call: CallSyntax, site: Site): Bound {
  const name = call.name.toLowerCase();
  if (name === "grouping" && call.args.length !== 1) throw wrongArgumentCount(name, "col", call.args.length);
  const args = call.args.map((arg) => site.analysis.bind(arg, { ...site, inAggregate: true }));
  const { groups } = site;
  if (!groups?.groupingId) {
    throw new SqlError(
      "UNSUPPORTED_GROUPING_EXPRESSION",
      `\`${name}\` needs GROUP BY with ROLLUP, CUBE or GROUPING SETS.`,
    );
  }
  const places = args.map((arg) => groups.placeOf(arg));
  const id = ref(groups.groupingId);
  const label = (): string => `${name}(${labelsOf(args)})`;
  const bound = { ...derived(id, name, args, label), uses: Uses.aggregate, loose: undefined };
  if (name === "grouping_id") {
    if (args.length === 0 || (args.length === groups.keys.length && places.every((place, at) => place === at)))
      return bound;
    throw new SqlError(
      "GROUPING_ID_COLUMN_MISMATCH",
      `\`${label()}\` must list all the keys of GROUP BY in their order, or none.`,
    );
  }
  if (places[0] === undefined) {
    throw new SqlError(
      "GROUPING_COLUMN_MISMATCH",
      `\`${labelsOf(args)}\` is not a key of GROUP BY, so \`grouping\` cannot take it.`,
    );
  }
  return { ...bound, expr: callSql(name, [id], TINYINT, sql`(${id} >> ${groups.keys.length - 1 - places[0]}) & 1`) };
}
