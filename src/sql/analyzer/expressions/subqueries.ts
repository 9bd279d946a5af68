import { SqlError } from "../../errors.js";
import { hasSameShape, widerType } from "../../functions/casts/coercion.js";
import { mismatch } from "../../functions/mistakes.js";
import { named, ref, type Expr, type Subquery } from "../../plan/expr.js";
import { outputOf, type Plan } from "../../plan/plan.js";
import { fieldAt } from "../../plan/structs.js";
import { BOOLEAN, isOrderable, typeSql } from "../../types/data-type.js";
import { derived, labelsOf, Uses, type Bound } from "../bound.js";
import { exactPlan } from "../scope.js";
import type { Site, SyntaxOf } from "../site.js";
import { identityOf } from "./application.js";

export function bindSubquery(syntax: SyntaxOf<"subquery">, site: Site): Bound {
  const { analysis, commonTables, variables } = site;
  if (variables) {
    throw new SqlError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION",
      "A subquery cannot stand in a lambda. Select it as a column first.",
    );
  }
  const { mode } = syntax;
  const args = syntax.args.map((arg) => analysis.bind(arg, site));
  const references: Bound[] = [];
  const plan = exactPlan(analysis.query(syntax.query, { analysis, commonTables, outer: { site, references } }));
  const expr: Subquery =
    mode === "in"
      ? membership(args, plan, site)
      : mode === "scalar"
        ? scalar(plan)
        : { kind: "subquery", mode, plan, args: [], type: BOOLEAN, nullable: false };
  const label = (): string => {
    const outer = labelsOf(references);
    if (mode !== "in") return `${mode === "scalar" ? "scalarsubquery" : "exists"}(${outer})`;
    const fields = args.map((arg, at) => `'${arg.name ?? `_${at}`}', ${arg.label()}`);
    return `(${args.length === 1 ? args[0].label() : `named_struct(${fields.join(", ")})`} IN (listquery(${outer})))`;
  };
  const { position } = syntax;
  const identity = position ? JSON.stringify(position.text.slice(position.start, position.end)) : identityOf(syntax);
  const bound = derived(expr, identity, [...args, ...references], label);
  const isUngrouped = mode === "scalar" && references.length > 0 && site.clause === "SELECT" && !site.inAggregate;
  const loose = isUngrouped ? { name: label(), position, isSubquery: true } : bound.loose;
  return { ...bound, uses: bound.uses | Uses.subquery, loose };
}

function scalar(plan: Plan): Subquery {
  const output = outputOf(plan);
  if (output.length === 1)
    return { kind: "subquery", mode: "scalar", plan, args: [], type: output[0].type, nullable: true };
  throw new SqlError(
    "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN",
    `A subquery that stands for a value must give one column, but gives ${output.length}. Select one, or a struct.`,
  );
}

function membership(given: readonly Bound[], input: Plan, { analysis: { context, settings } }: Site): Subquery {
  const output = outputOf(input).map(ref);
  const values = matchedInShape(
    given.map(({ expr }) => expr),
    output,
  );
  if (values.length !== output.length) {
    throw mismatch(
      "IN_SUBQUERY_LENGTH_MISMATCH",
      `IN has ${values.length} values on its left, but its subquery gives ${output.length} columns. Make them as many.`,
    );
  }
  const types = values.map((value, at) => {
    const other = output[at].type;
    const type = widerType([value.type, other], settings) ?? (hasSameShape(value.type, other) ? value.type : undefined);
    if (type && isOrderable(type)) return type;
    throw mismatch(
      "IN_SUBQUERY_DATA_TYPE_MISMATCH",
      `IN cannot compare ${typeSql(value.type)} with the subquery's ${typeSql(output[at].type)}. Cast one of them.`,
    );
  });
  const args = values.map((value, at) => context.cast(value, types[at]));
  const columns = output.map((column, at) => named(column.name, context.cast(column, types[at])));
  const isCast = columns.some(({ expr }, at) => expr !== output[at]);
  const plan: Plan = isCast ? { kind: "project", input, columns } : input;
  return {
    kind: "subquery",
    mode: "in",
    plan,
    args,
    type: BOOLEAN,
    nullable: [...args, ...output].some((part) => part.nullable),
  };
}

/** `(a, b)` may be one struct or two values: the subquery's columns decide. */
function matchedInShape(values: Expr[], columns: readonly Expr[]): Expr[] {
  const [first] = values;
  if (values.length === 1 && columns.length > 1 && first.kind === "call" && first.type.kind === "struct") {
    return first.type.fields.map((_, at) => fieldAt(first, at));
  }
  return values;
}
