/** WITH. Each mention of a common table is a copy of its plan. */
import { placingErrors, SqlError } from "../../errors.js";
import { widerType } from "../../functions/casts/coercion.js";
import { newAttribute, newId, type Attribute } from "../../plan/expr.js";
import { nodesOf } from "../../plan/plan-tree.js";
import type { Plan } from "../../plan/plan.js";
import type { CommonTable, Query } from "../../syntax/tree.js";
import { sameType, typeSql } from "../../types/data-type.js";
import { copied } from "../adoption.js";
import { attributesOf, exactPlan, sameName, scopeOf, type Scope } from "../scope.js";
import type { QueryOf, Surroundings } from "../site.js";
import { tableNames } from "../table-names.js";
import { castTo } from "./set-operations.js";
import { renamed } from "./tables.js";

const DEFAULT_ROUNDS = 100;

function withTable(around: Surroundings, name: string, read: () => Scope): Surroundings {
  return { ...around, commonTables: { name, read, outer: around.commonTables } };
}

export function analyzeWith({ tables, recursive, input }: QueryOf<"with">, outside: Surroundings): Scope {
  const { analysis } = outside;
  let around = outside;
  tables.forEach((table, at) => {
    if (tables.slice(0, at).some(({ name }) => sameName(name, table.name, analysis.settings))) {
      throw new SqlError("DUPLICATED_CTE_NAMES", `WITH defines \`${table.name}\` twice. Rename one.`, table.position);
    }
    const scope = placingErrors(table.position, () =>
      recursive && mentions(table.query, table, around)
        ? recursion(table, table.query, around)
        : named(analysis.query(table.query, around), table),
    );
    around = withTable(around, table.name, () => copied(scope));
  });
  return analysis.query(input, around);
}

function named(scope: Scope, { columns }: CommonTable): Scope {
  return columns && columns.length > 0 ? renamed(scope, columns) : scope;
}

function mentions(query: Query, { name }: CommonTable, { analysis }: Surroundings): boolean {
  return tableNames(query).some((parts) => parts.length === 1 && sameName(parts[0], name, analysis.settings));
}

function recursion(table: CommonTable, query: Query, around: Surroundings): Scope {
  const { analysis } = around;
  const [anchorQuery, stepQuery] = halvesOf(table, query, around);
  const anchor = named(analysis.query(anchorQuery, around), table);
  const name = newId();
  const fresh = (): Attribute[] =>
    attributesOf(anchor).map((attribute) => newAttribute({ ...attribute, nullable: true }));
  const readLastRound = (): Scope => scopeOf({ kind: "lastRound", name, output: fresh() });
  const step = analysis.query(stepQuery, withTable(around, table.name, readLastRound));
  const readsItself = (plan: Plan): boolean =>
    nodesOf(plan).some((node) => node.kind === "lastRound" && node.name === name);
  if (nodesOf(step.plan).flatMap(wholeInputsOf).some(readsItself)) {
    throw new SqlError(
      "INVALID_RECURSIVE_REFERENCE.PLACE",
      `\`${table.name}\` cannot read itself under an aggregate, or on the optional side of a join. Do that in the query after WITH.`,
    );
  }
  const types = attributesOf(anchor).map(({ type }) => type);
  if (step.columns.length !== types.length) {
    throw new SqlError(
      "NUM_COLUMNS_MISMATCH",
      `\`${table.name}\` starts with ${types.length} columns, but goes on with ${step.columns.length}. Select as many in each.`,
    );
  }
  attributesOf(step).forEach(({ type }, at) => {
    const wider = widerType([types[at], type], analysis.settings);
    if (wider && sameType(wider, types[at])) return;
    throw new SqlError(
      wider ? "CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE" : "INCOMPATIBLE_COLUMN_TYPE",
      `Column ${at + 1} of \`${table.name}\` starts as ${typeSql(types[at])}, but goes on as ${typeSql(type)}. Cast its first value.`,
    );
  });
  const maxRounds = table.maxRounds ?? DEFAULT_ROUNDS;
  return scopeOf({
    kind: "recursion",
    name,
    anchor: exactPlan(anchor),
    step: castTo(step, types, analysis.context),
    output: fresh(),
    maxRounds,
  });
}

function halvesOf(table: CommonTable, query: Query, around: Surroundings): [anchor: Query, step: Query] {
  if (query.kind === "with") {
    const [anchor, step] = halvesOf(table, query.input, around);
    return [
      { ...query, input: anchor },
      { ...query, input: step },
    ];
  }
  const shape = `Write it as a first query, UNION ALL, and one that reads \`${table.name}\`.`;
  if (query.kind !== "setOperation" || query.operator !== "union") {
    throw new SqlError("INVALID_RECURSIVE_CTE", `\`${table.name}\` reads itself, but is no union. ${shape}`);
  }
  if (!query.all)
    throw new SqlError(
      "UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE",
      `\`${table.name}\` reads itself through UNION. ${shape}`,
    );
  const first = query.inputs.slice(0, -1);
  const step = query.inputs[first.length];
  if (first.some((input) => mentions(input, table, around))) {
    throw new SqlError("INVALID_RECURSIVE_CTE", `\`${table.name}\` reads itself before it has any rows. ${shape}`);
  }
  return [first.length === 1 ? first[0] : { ...query, inputs: first }, step];
}

/** The inputs of which a node needs all rows at once, and not one round's. */
function wholeInputsOf(plan: Plan): Plan[] {
  if (plan.kind === "aggregate") return plan.aggregates.length > 0 ? [plan.input] : [];
  if (plan.kind !== "join" || plan.type === "inner") return [];
  return plan.type === "full" ? [plan.left, plan.right] : [plan.type === "right" ? plan.left : plan.right];
}
