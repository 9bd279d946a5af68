/** Functions that give rows: in a select list, in a LATERAL VIEW and in FROM. */
import { SqlError } from "../../errors.js";
import { bindGenerator, contextOf } from "../../functions/bind.js";
import { wrongArgumentCount } from "../../functions/mistakes.js";
import { constantOf } from "../../plan/constant.js";
import { newAttribute } from "../../plan/expr.js";
import type { Generate, Plan } from "../../plan/plan.js";
import type { CallSyntax, Syntax } from "../../syntax/tree.js";
import { BIGINT, field, isNumeric } from "../../types/data-type.js";
import { derived, labelsOf, type Bound } from "../bound.js";
import {
  bindArguments,
  findFunction,
  findSqlFunction,
  refuseSyntax,
  unknownFunction,
} from "../expressions/arguments.js";
import { analyzeSqlFunction } from "../expressions/sql-functions.js";
import { oneRow, scopeOf, type Scope } from "../scope.js";
import { inputOf, siteOf, type QueryOf, type Site, type Surroundings } from "../site.js";

/** The item of a select list as a generator's call, if it is one. */
export function generatorOf(
  item: Syntax | undefined,
  around: Surroundings,
): { call: CallSyntax; names: readonly string[] } | undefined {
  const call = item?.kind === "alias" ? item.expr : item;
  if (call?.kind !== "call" || call.over || findFunction(call, around)?.kind !== "generator") return undefined;
  return { call, names: item?.kind === "alias" ? item.names : [] };
}

export function bindGeneratorCall(
  call: CallSyntax,
  names: readonly string[],
  site: Site,
  isOuter: boolean = false,
): { bound: Bound; step: Omit<Generate, "input"> } {
  const entry = findFunction(call, site);
  if (!entry) throw unknownFunction(call, site);
  if (entry.kind !== "generator") {
    throw new SqlError(
      "UNSUPPORTED_GENERATOR.NOT_GENERATOR",
      `\`${call.name}\` gives a value, not rows. Use a generator such as \`explode\`.`,
    );
  }
  if (call.distinct || call.filter) throw refuseSyntax(call, call.distinct ? "DISTINCT" : "FILTER");
  const name = call.name.toLowerCase();
  const { values } = bindArguments(call, site);
  const generated = bindGenerator(
    entry,
    values.map(({ expr }) => expr),
    contextOf(site.analysis.settings, name),
  );
  const { array, unpack, columns } = generated;
  if (names.length > 0 && names.length !== columns.length) {
    throw new SqlError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `\`${name}\` gives ${columns.length} columns here, but has ${names.length} names. Give one for each.`,
    );
  }
  const outer = isOuter || generated.outer;
  const output = columns.map((column, at) =>
    newAttribute({ ...column, name: names[at] ?? column.name, nullable: column.nullable || outer }),
  );
  return {
    bound: derived(array, name, values, () => `${name}(${labelsOf(values)})`),
    step: { kind: "generate", array, unpack, outer, output },
  };
}

/** Each row of `scope`, joined to those that the call gives for it. */
export function withGenerated(
  scope: Scope,
  { call, columns, outer, name }: Pick<QueryOf<"lateralView">, "call" | "columns" | "outer" | "name">,
  around: Surroundings,
): Scope {
  const site = siteOf(scope, "FROM", around);
  const { step } = bindGeneratorCall(call, columns, site, outer);
  const added = step.output.map((attribute) => ({ attribute, qualifier: name ? [name] : [] }));
  return { plan: { ...step, input: inputOf(site) }, columns: [...scope.columns, ...added], hidden: scope.hidden };
}

export function analyzeLateralView(view: QueryOf<"lateralView">, around: Surroundings): Scope {
  return withGenerated(around.analysis.query(view.input, around), view, around);
}

export function analyzeTableFunction({ call }: QueryOf<"tableFunction">, around: Surroundings): Scope {
  const defined = findSqlFunction(call, around);
  if (defined) return analyzeSqlFunction(call, defined, around);
  if (call.name.toLowerCase() === "range") return scopeOf(range(call, around));
  if (findFunction(call, around)?.kind === "generator")
    return withGenerated(oneRow(), { call, columns: [], outer: false, name: "" }, around);
  throw new SqlError(
    findFunction(call, around) ? "NOT_A_TABLE_FUNCTION" : "UNRESOLVABLE_TABLE_VALUED_FUNCTION",
    `\`${call.name}\` is not a function that gives rows. FROM takes \`range\`, and generators such as \`explode\`.`,
  );
}

function range(call: CallSyntax, around: Surroundings): Plan {
  const { values } = bindArguments(call, siteOf(oneRow(), "FROM", around));
  if (values.length < 1 || values.length > 4)
    throw wrongArgumentCount("range", "[start, ]end[, step[, partitions]]", values.length);
  const numbers = values.map(({ expr, label }) => {
    const fits = isNumeric(expr.type) || expr.type.kind === "string";
    const value = fits ? constantOf(around.analysis.context.cast(expr, BIGINT)) : null;
    if (typeof value === "bigint") return value;
    throw new SqlError(
      value === undefined ? "NON_FOLDABLE_ARGUMENT" : "UNEXPECTED_INPUT_TYPE",
      `\`range\` takes constant numbers, which \`${label()}\` is not.`,
    );
  });
  const [start, end, step = 1n, partitions] = numbers.length === 1 ? [0n, numbers[0]] : numbers;
  if (step === 0n || (partitions !== undefined && partitions < 1n)) {
    throw new SqlError("FAILED_FUNCTION_CALL", "`range` needs a step other than zero, and at least one partition.");
  }
  const output = [newAttribute(field("id", BIGINT, false))];
  return {
    kind: "range",
    output,
    start,
    end,
    step,
    partitions: partitions === undefined ? undefined : Number(partitions),
  };
}
