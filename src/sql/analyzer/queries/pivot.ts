import { SqlError } from "../../errors.js";
import { constantOf, isConstant } from "../../plan/constant.js";
import { columnsIn, replace } from "../../plan/expr-tree.js";
import { kept, literal, named, ref, type Expr, type Named } from "../../plan/expr.js";
import { equalOrBothNull, ifElse } from "../../plan/logic.js";
import type { Plan } from "../../plan/plan.js";
import type { Syntax } from "../../syntax/tree.js";
import { isNumeric, isOrderable, typeSql } from "../../types/data-type.js";
import { boundColumn, titleOf, Uses, type Bound } from "../bound.js";
import { onlyWhere } from "../expressions/application.js";
import { findColumn } from "../expressions/columns.js";
import { valueText } from "../expressions/literals.js";
import { bindAll } from "../expressions/stars.js";
import { Groups } from "../groups.js";
import { scopeOf, succeeded, type Scope } from "../scope.js";
import { inputOf, siteOf, type QueryOf, type Reference, type Site, type Surroundings } from "../site.js";

export function analyzePivot(query: QueryOf<"pivot">, around: Surroundings): Scope {
  const { bind, context } = around.analysis;
  const scope = around.analysis.query(query.input, around);
  const site = siteOf(scope, "GROUP BY", around);
  // Noted as they are found, since a call may drop its argument, as the count of what is never null does.
  const used = new Set<number>();
  const find = (reference: Reference, at: Site): Bound | undefined => {
    const found = findColumn(reference, at);
    for (const { id } of found ? columnsIn(found.expr) : []) used.add(id);
    return found;
  };
  const column = bind(query.column, { ...site, find });
  if (!isOrderable(column.expr.type)) {
    throw new SqlError(
      "INCOMPARABLE_PIVOT_COLUMN",
      `\`${column.label()}\` is ${typeSql(column.expr.type)}, which cannot be compared. Pivot on a part of it.`,
    );
  }
  const cells = new Groups();
  const measures = query.aggregates.map((syntax) =>
    measureOf(bind(syntax, { ...site, clause: "SELECT", groups: cells, find })),
  );
  for (const { id } of cells.aggregates.flatMap(({ expr }) => columnsIn(expr))) used.add(id);
  const keys = query.groupBy
    ? bindAll(query.groupBy, site)
    : scope.columns.filter(({ attribute }) => !used.has(attribute.id)).map((one) => boundColumn(one));
  const values = query.values.map((syntax) => pivotValue(syntax, column, site));

  // Numbers are aggregated for each value first. So, as in Spark, a cell without rows is null even for a count.
  const inTwoSteps = measures.every(({ expr: { type } }) => isNumeric(type) || type.kind === "boolean");
  const rows = new Groups();
  let input = inputOf(site);
  let [rowKeys, pivoted] = [keys, column];
  if (inTwoSteps) {
    for (const key of [...keys, column]) cells.addKey(key);
    const read = (key: Bound): Bound =>
      boundColumn({ attribute: cells.keys[cells.addKey(key)].attribute, qualifier: [] });
    [input, rowKeys, pivoted] = [cells.plan(input), keys.map(read), read(column)];
  }
  const calls = new Map(cells.aggregates.map(({ attribute, expr }) => [attribute.id, expr]));
  // DuckDB keeps a copy of all aggregates' arguments for each FILTER, so a wide pivot does without where it can.
  const aggregated = (measure: Expr, isCell: Expr): Expr =>
    inTwoSteps
      ? context.call("max", ifElse(isCell, measure, literal(null, measure.type)))
      : onlyWhere(
          replace(measure, (part) => (part.kind === "column" ? calls.get(part.id) : undefined)),
          isCell,
        );
  const keyColumns = rowKeys.map((key, at): Named => {
    const { attribute } = rows.keys[rows.addKey(key)];
    const isRepeat = rowKeys.slice(0, at).some(({ signature }) => signature === key.signature);
    return isRepeat ? named(titleOf(keys[at]), ref(attribute)) : kept({ ...attribute, name: titleOf(keys[at]) });
  });
  const cellColumns = values.flatMap(({ name, expr }) =>
    measures.map((measure) => {
      const cell = rows.lift(aggregated(measure.expr, equalOrBothNull(pivoted.expr, expr)));
      return named(measures.length === 1 ? name : `${name}_${titleOf(measure)}`, cell);
    }),
  );
  const plan: Plan = { kind: "project", input: rows.plan(input), columns: [...keyColumns, ...cellColumns] };
  const columns = scopeOf(plan).columns.map((one, at) =>
    keys[at]?.column ? succeeded(keys[at].column, one.attribute) : one,
  );
  return { plan, columns };
}

function measureOf(bound: Bound): Bound {
  if (!bound.loose && bound.uses & Uses.aggregate) return bound;
  throw new SqlError(
    "_LEGACY_ERROR_TEMP_1006",
    `PIVOT needs an aggregate, but \`${bound.label()}\` uses a column outside any. Put it in one, such as \`first\`.`,
  );
}

function pivotValue(syntax: Syntax, column: Bound, site: Site): { name: string; expr: Expr } {
  const { context, bind } = site.analysis;
  const bound = bind(syntax, site);
  const value = constantOf(bound.expr);
  if (!isConstant(bound.expr)) {
    throw new SqlError(
      "NON_LITERAL_PIVOT_VALUES",
      `PIVOT takes constants after IN, which \`${bound.label()}\` is not.`,
      syntax.position,
    );
  }
  const { type } = column.expr;
  const name =
    syntax.kind === "alias" || value === undefined ? titleOf(bound) : valueText(value, bound.expr.type, context);
  try {
    return { name, expr: context.cast(bound.expr, type) };
  } catch (error) {
    if (!(error instanceof SqlError) || !error.errorClass.startsWith("DATATYPE_MISMATCH")) throw error;
    throw new SqlError(
      "PIVOT_VALUE_DATA_TYPE_MISMATCH",
      `The value \`${bound.label()}\` cannot be cast to the pivot column's ${typeSql(type)}.`,
      syntax.position,
    );
  }
}
