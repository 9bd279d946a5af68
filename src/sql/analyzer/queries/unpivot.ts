import { SqlError } from "../../errors.js";
import { widerType } from "../../functions/casts/coercion.js";
import { text } from "../../plan/call.js";
import { columnsIn } from "../../plan/expr-tree.js";
import { newAttribute, ref } from "../../plan/expr.js";
import { isNotNull, or } from "../../plan/logic.js";
import type { Plan } from "../../plan/plan.js";
import { field, STRING, typeSql } from "../../types/data-type.js";
import { boundColumn, titleOf, type Bound } from "../bound.js";
import { filtered } from "../expressions/conditions.js";
import { bindAll } from "../expressions/stars.js";
import { succeeded, unqualified, type Scope } from "../scope.js";
import { inputOf, siteOf, type QueryOf, type Surroundings } from "../site.js";

interface Group {
  readonly name: string;
  readonly values: readonly Bound[];
}

export function analyzeUnpivot(query: QueryOf<"unpivot">, around: Surroundings): Scope {
  const { context, settings } = around.analysis;
  const scope = around.analysis.query(query.input, around);
  const site = siteOf(scope, "FROM", around);
  const groupOf = (values: Bound[], name: string = values.map(titleOf).join("_")): Group => ({ name, values });
  const givenIds = query.ids && bindAll(query.ids, site);
  const givenGroups = query.groups?.flatMap(({ columns, name }) => {
    const values = bindAll(columns, site);
    return columns[0]?.kind === "star" ? values.map((value) => groupOf([value])) : [groupOf(values, name)];
  });
  const ids = givenIds ?? otherColumns(scope, givenGroups?.flatMap(({ values }) => values) ?? []);
  const groups = givenGroups ?? otherColumns(scope, ids).map((value) => groupOf([value]));
  if (groups.length === 0)
    throw new SqlError("UNPIVOT_REQUIRES_VALUE_COLUMNS", "UNPIVOT has no column to turn into rows. Name at least one.");
  if (groups.some(({ values }) => values.length !== query.valueColumns.length)) {
    throw new SqlError(
      "UNPIVOT_VALUE_SIZE_MISMATCH",
      `Each item after IN must have ${query.valueColumns.length} columns, one for each value column.`,
    );
  }
  const values = query.valueColumns.map((name, at) => {
    const exprs = groups.map((group) => group.values[at].expr);
    const type = widerType(
      exprs.map((expr) => expr.type),
      settings,
      false,
    );
    if (type)
      return newAttribute(
        field(
          name,
          type,
          exprs.some((expr) => expr.nullable),
        ),
      );
    const types = [...new Set(exprs.map((expr) => typeSql(expr.type)))];
    throw new SqlError(
      "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
      `\`${name}\` would mix ${types.join(" and ")}. Cast the columns to one type.`,
    );
  });
  const idColumns = ids.map((id) => {
    const attribute = newAttribute(field(titleOf(id), id.expr.type, id.expr.nullable, id.metadata));
    return id.column ? succeeded(id.column, attribute) : { attribute, qualifier: [] };
  });
  const columns = [...idColumns, ...unqualified([newAttribute(field(query.nameColumn, STRING, false)), ...values])];
  const projections = groups.map((group) => [
    ...ids.map(({ expr }) => expr),
    text(group.name),
    ...group.values.map(({ expr }, at) => context.cast(expr, values[at].type)),
  ]);
  const plan: Plan = {
    kind: "expand",
    input: inputOf(site),
    output: columns.map(({ attribute }) => attribute),
    projections,
  };
  return {
    plan: query.includeNulls ? plan : filtered(plan, or(...values.map((value) => isNotNull(ref(value))))),
    columns,
  };
}

function otherColumns({ columns }: Scope, taken: readonly Bound[]): Bound[] {
  const ids = new Set(taken.flatMap(({ expr }) => columnsIn(expr)).map(({ id }) => id));
  return columns.filter(({ attribute }) => !ids.has(attribute.id)).map((column) => boundColumn(column));
}
