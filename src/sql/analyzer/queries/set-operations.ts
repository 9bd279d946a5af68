/** UNION, INTERSECT, EXCEPT and DISTINCT, from unions, joins and aggregates. */
import { SqlError } from "../../errors.js";
import { hasSameShape, widerType } from "../../functions/casts/coercion.js";
import type { Context } from "../../functions/entry.js";
import { call, sql } from "../../plan/call.js";
import { kept, literal, named, newAttribute, ref, type Attribute } from "../../plan/expr.js";
import { and, equalOrBothNull } from "../../plan/logic.js";
import { outputOf, type Plan } from "../../plan/plan.js";
import { BIGINT, field, INT, typeSql, type DataType } from "../../types/data-type.js";
import { Groups } from "../groups.js";
import { keyColumn, refuseMaps } from "../keys.js";
import { attributesOf, exactPlan, succeeded, withColumns, type Scope } from "../scope.js";
import type { Analysis, QueryOf, Surroundings } from "../site.js";
import { copies } from "./limit.js";

export function distinct(scope: Scope, operation: string): Scope {
  const attributes = attributesOf(scope);
  refuseMaps(attributes, operation);
  if (attributes.length === 0) return { columns: [], plan: { kind: "limit", input: scope.plan, count: 1, offset: 0 } };
  const keys = attributes.map(keyColumn);
  return {
    plan: { kind: "aggregate", input: scope.plan, keys, aggregates: [] },
    columns: scope.columns.map((column, at) => succeeded(column, keys[at].attribute)),
  };
}

export function analyzeSetOperation({ operator, all, inputs }: QueryOf<"setOperation">, around: Surroundings): Scope {
  const { analysis } = around;
  const word = operator.toUpperCase();
  const scopes = inputs.map((input) => analysis.query(input, around));
  const types = commonTypes(scopes, word, analysis);
  const plans = scopes.map((scope) => castTo(scope, types, analysis.context));
  const likeFirst = (plan: Plan): Scope => ({
    plan,
    columns: scopes[0].columns.map((column, at) => ({ ...succeeded(column, outputOf(plan)[at]), repeats: undefined })),
  });
  if (operator === "union") return all ? likeFirst(union(plans)) : distinct(likeFirst(union(plans)), word);
  refuseMaps(outputOf(plans[0]), word);
  const combined = likeFirst(
    plans.reduce((left, right) =>
      all ? counted(left, right, operator, analysis.context) : matched(left, right, operator),
    ),
  );
  const result = all ? combined : distinct(combined, word);
  const columns = result.columns.map((column, at) => {
    const nullable = (operator === "except" ? [plans[0]] : plans).every((plan) => outputOf(plan)[at].nullable);
    return { ...column, attribute: { ...column.attribute, nullable } };
  });
  return { ...result, columns };
}

function commonTypes(scopes: readonly Scope[], word: string, { settings }: Analysis): DataType[] {
  const width = scopes[0].columns.length;
  const uneven = scopes.findIndex(({ columns }) => columns.length !== width);
  if (uneven >= 0) {
    throw new SqlError(
      "NUM_COLUMNS_MISMATCH",
      `Input ${uneven + 1} of ${word} has ${scopes[uneven].columns.length} columns, but the first has ${width}. Select as many in each.`,
    );
  }
  return scopes[0].columns.map(({ attribute }, at) => {
    const types = scopes.map(({ columns }) => columns[at].attribute.type);
    const type =
      widerType(types, settings) ?? (types.every((one) => hasSameShape(one, types[0])) ? types[0] : undefined);
    if (type) return type;
    throw new SqlError(
      "INCOMPATIBLE_COLUMN_TYPE",
      `Column ${at + 1} of ${word} (\`${attribute.name}\`) mixes ${[...new Set(types.map(typeSql))].join(" and ")}. Cast it to one type.`,
    );
  });
}

export function castTo(scope: Scope, types: readonly DataType[], context: Context): Plan {
  const columns = attributesOf(scope).map((attribute, at) => {
    const value = ref(attribute);
    const result = context.cast(value, types[at]);
    return result === value ? kept(attribute) : named(attribute.name, result);
  });
  const isCast = columns.some(({ attribute }, at) => attribute !== scope.columns[at].attribute);
  return isCast ? { kind: "project", input: scope.plan, columns } : exactPlan(scope);
}

export function union(plans: readonly Plan[]): Plan {
  if (plans.length === 1) return plans[0];
  const output = outputOf(plans[0]).map((attribute, at) =>
    newAttribute({ ...attribute, nullable: plans.some((plan) => outputOf(plan)[at].nullable) }),
  );
  return { kind: "union", inputs: plans.flatMap((plan) => (plan.kind === "union" ? plan.inputs : [plan])), output };
}

function matched(left: Plan, right: Plan, operator: "intersect" | "except"): Plan {
  const condition = and(
    ...outputOf(left).map((attribute, at) => equalOrBothNull(ref(attribute), ref(outputOf(right)[at]))),
  );
  return { kind: "join", type: operator === "intersect" ? "semi" : "anti", left, right, condition };
}

/** Counts each row on both sides, and gives it as often as the counts say. */
function counted(left: Plan, right: Plan, operator: "intersect" | "except", context: Context): Plan {
  const marked = (plan: Plan, ...marks: number[]): Plan =>
    withColumns(
      plan,
      marks.map((mark) => named("mark", literal(mark, INT))),
    );
  const input = union([marked(left, 1, 0), marked(right, 0, 1)]);
  const keys = outputOf(input).slice(0, -2).map(keyColumn);
  const groups = new Groups();
  const [inLeft, inRight] = outputOf(input)
    .slice(-2)
    .map((mark) => groups.lift(context.call("sum", ref(mark))));
  const count = call(
    "count",
    [inLeft, inRight],
    BIGINT,
    operator === "intersect" ? sql`least(${inLeft}, ${inRight})` : sql`${inLeft} - ${inRight}`,
  );
  const counts: Plan = { kind: "aggregate", input, keys, aggregates: groups.aggregates };
  const output: Attribute[] = [newAttribute(field("copy", BIGINT, false))];
  const repeated: Plan = { kind: "generate", input: counts, array: copies(count), unpack: false, outer: false, output };
  return { kind: "project", input: repeated, columns: keys.map(({ attribute }) => kept(attribute)) };
}
