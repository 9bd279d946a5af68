/** Tables, DataFrames, VALUES and their aliases. */
import { SqlError } from "../../errors.js";
import { widerType } from "../../functions/casts/coercion.js";
import { isVolatile } from "../../plan/expr-tree.js";
import { kept, named, newAttribute, ref } from "../../plan/expr.js";
import type { Plan } from "../../plan/plan.js";
import type { Query } from "../../syntax/tree.js";
import { field, typeSql } from "../../types/data-type.js";
import { Uses, type Bound } from "../bound.js";
import { attributesOf, oneRow, sameName, scopeOf, type Scope } from "../scope.js";
import { siteOf, type QueryOf, type Surroundings } from "../site.js";

/** Spark's classes for an alias with the wrong number of columns. */
const MISCOUNTS: Partial<Record<Query["kind"], string>> = {
  tableFunction: "NUM_TABLE_VALUE_ALIASES_MISMATCH",
  values: "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
};

export function analyzeDataFrame({ analyzed }: QueryOf<"analyzed">, { analysis }: Surroundings): Scope {
  return analysis.adopt((analyzed.scope as Scope | undefined) ?? scopeOf(analyzed.plan));
}

export function analyzeTable({ name, position }: QueryOf<"table">, { analysis, commonTables }: Surroundings): Scope {
  for (let table = commonTables; table && name.length === 1; table = table.outer) {
    if (sameName(table.name, name[0], analysis.settings)) return qualified(table.read(), name);
  }
  const { plan, qualifier = name } = analysis.environment.table(name, position);
  return qualified(analysis.adopt(scopeOf(plan)), qualifier);
}

function qualified({ plan, columns }: Scope, qualifier: readonly string[]): Scope {
  return { plan, columns: columns.map((column) => ({ ...column, qualifier })) };
}

export function analyzeAliased(query: QueryOf<"aliased">, around: Surroundings): Scope {
  const { name, columns } = query;
  let scope = around.analysis.query(query.input, around);
  if (columns && columns.length > 0) {
    scope = renamed(scope, columns, MISCOUNTS[query.input.kind]);
  } else if (query.input.kind === "analyzed") {
    // A node of its own lets a self-join tell this DataFrame's columns from those of the one that it names.
    scope = { ...scope, plan: { kind: "project", input: scope.plan, columns: attributesOf(scope).map(kept) } };
  }
  return qualified(scope, name === undefined ? [] : [name]);
}

export function checkNames(names: readonly string[], count: number, errorClass: string): void {
  if (names.length === count) return;
  throw new SqlError(errorClass, `The names (${names.join(", ")}) do not fit ${count} columns. Give one for each.`);
}

export function renamed(
  scope: Scope,
  names: readonly string[],
  errorClass: string = "ASSIGNMENT_ARITY_MISMATCH",
): Scope {
  const attributes = attributesOf(scope);
  checkNames(names, attributes.length, errorClass);
  const { plan } = scope;
  if (
    plan.kind === "values" &&
    plan.output.length === names.length &&
    plan.output.every((one, at) => one === attributes[at])
  ) {
    return scopeOf({
      ...plan,
      output: attributes.map((attribute, at) => newAttribute({ ...attribute, name: names[at] })),
    });
  }
  return scopeOf({
    kind: "project",
    input: plan,
    columns: attributes.map((attribute, at) => named(names[at], ref(attribute))),
  });
}

export function analyzeValues(query: QueryOf<"values">, around: Surroundings): Scope {
  const { context, settings, bind } = around.analysis;
  const site = siteOf(oneRow(), "VALUES", around);
  const rows = query.rows.map((row) => row.map((syntax) => constantCell(bind(syntax, site)).expr));
  const uneven = rows.findIndex((row) => row.length !== rows[0].length);
  if (uneven >= 0) {
    throw new SqlError(
      "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
      `Row ${uneven + 1} of VALUES has ${rows[uneven].length} values, but the first has ${rows[0].length}. Give each row as many.`,
      query.rows[uneven][0]?.position,
    );
  }
  const output = rows[0].map((_, at) => {
    const types = rows.map((row) => row[at].type);
    const type = widerType(types, settings, false);
    if (type)
      return newAttribute(
        field(
          `col${at + 1}`,
          type,
          rows.some((row) => row[at].nullable),
        ),
      );
    throw new SqlError(
      "INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
      `Column ${at + 1} of VALUES mixes ${[...new Set(types.map(typeSql))].join(" and ")}. Cast its values to one type.`,
    );
  });
  const plan: Plan = {
    kind: "values",
    output,
    rows: rows.map((row) => row.map((cell, at) => context.cast(cell, output[at].type))),
  };
  return scopeOf(plan);
}

function constantCell(cell: Bound): Bound {
  if (!(cell.uses & (Uses.outerColumn | Uses.subquery)) && !isVolatile(cell.expr)) return cell;
  throw new SqlError(
    cell.uses & Uses.subquery
      ? "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.SCALAR_SUBQUERY_IN_VALUES"
      : "INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE",
    `VALUES takes only constants, which \`${cell.label()}\` is not. Use SELECT and UNION ALL.`,
  );
}
