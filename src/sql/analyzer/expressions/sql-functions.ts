/** A function that SQL defines is written out in the place of its call. */
import { SqlError } from "../../errors.js";
import { contextOf } from "../../functions/bind.js";
import { call as callOf } from "../../plan/call.js";
import { isVolatile } from "../../plan/expr-tree.js";
import { named, ref } from "../../plan/expr.js";
import type { CallSyntax, Query, Syntax } from "../../syntax/tree.js";
import type { StructType } from "../../types/data-type.js";
import { derived, labelsOf, Uses, type Bound } from "../bound.js";
import type { SqlFunction } from "../environment.js";
import { attributesOf, oneRow, sameName, scopeOf, type Scope } from "../scope.js";
import { siteOf, type Site, type Surroundings } from "../site.js";
import { inPosition, refuseSyntax } from "./arguments.js";
import { withFields } from "./fields.js";

/** The arguments, and a site in which the parameters' names stand for them. */
function entered(
  call: CallSyntax,
  { name, parameters, environment }: SqlFunction,
  site: Site,
): { args: Bound[]; inside: Site } {
  if (call.over || call.distinct || call.filter) throw refuseSyntax(call, "OVER, DISTINCT or FILTER");
  const given = inPosition(
    call,
    Object.fromEntries(parameters.map((parameter) => [parameter.name, parameter.default])),
  );
  if (given.length > parameters.length || parameters.slice(given.length).some((parameter) => !parameter.default)) {
    const message = `\`${name}\` takes (${parameters.map((parameter) => parameter.name).join(", ")}), but is given ${given.length} arguments.`;
    throw new SqlError("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", message);
  }
  const { settings } = environment;
  const analysis = { ...site.analysis, environment, settings, context: contextOf(settings) };
  const args = parameters.map((parameter, at) => site.analysis.bind(given[at] ?? parameter.default, site));
  const find: Site["find"] = (reference, where) => {
    if (reference.kind !== "name") return undefined;
    const isQualified =
      reference.parts.length > 1 && sameName(reference.parts[0], name.slice(name.lastIndexOf(".") + 1), settings);
    const [first, ...fields] = reference.parts.slice(isQualified ? 1 : 0);
    const at = parameters.findIndex((parameter) => sameName(parameter.name, first, settings));
    if (at < 0) return undefined;
    const value = analysis.context.cast(args[at].expr, parameters[at].type);
    const parameter: Bound = { expr: value, signature: args[at].signature, label: () => first, name: first, uses: 0 };
    return withFields(parameter, fields, where);
  };
  return { args, inside: { ...siteOf(oneRow(), "SELECT", { analysis }), find } };
}

export function bindSqlFunction(call: CallSyntax, defined: SqlFunction, site: Site): Bound {
  if (defined.givesRows)
    throw new SqlError("NOT_A_SCALAR_FUNCTION", `\`${defined.name}\` gives rows. Call it in FROM.`);
  const { args, inside } = entered(call, defined, site);
  const body = inside.analysis.bind(defined.body as Syntax, inside);
  const result = defined.returns ? inside.analysis.context.cast(body.expr, defined.returns) : body.expr;
  const values = args.map(({ expr }) => expr);
  // A call computes each argument once, however often its body mentions it.
  const expr = values.some(isVolatile) ? callOf(defined.name, values, result.type, result, { nullable: true }) : result;
  const bound = derived(
    expr,
    `sql ${defined.name}`,
    args,
    () => `${defined.name}(${labelsOf(call.argNames?.some(Boolean) ? args : args.slice(0, call.args.length))})`,
  );
  return { ...bound, uses: bound.uses | (body.uses & Uses.subquery) };
}

export function analyzeSqlFunction(call: CallSyntax, defined: SqlFunction, around: Surroundings): Scope {
  if (!defined.givesRows)
    throw new SqlError("NOT_A_TABLE_FUNCTION", `\`${defined.name}\` gives a value. Call it in SELECT.`);
  const { inside } = entered(call, defined, siteOf(oneRow(), "FROM", around));
  const { analysis } = inside;
  const scope = analysis.query(defined.body as Query, { analysis, outer: { site: inside, references: [] } });
  const found = attributesOf(scope);
  const wanted = (defined.returns as StructType | undefined)?.fields ?? found;
  if (wanted.length !== found.length) {
    const message = `\`${defined.name}\` returns ${wanted.length} columns, but its query gives ${found.length}.`;
    throw new SqlError("USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH", message);
  }
  const columns = wanted.map(({ name, type }, at) => named(name, analysis.context.cast(ref(found[at]), type)));
  return scopeOf({ kind: "project", input: scope.plan, columns });
}
