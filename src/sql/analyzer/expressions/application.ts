/** Applies a function's entry to a call's arguments: the step that plain, aggregate and window calls share. */
import { SqlError } from "../../errors.js";
import { bindFunction, contextOf } from "../../functions/bind.js";
import type { CallExtras, FunctionEntry } from "../../functions/entry.js";
import { columnsIn, isVolatile, mapChildren, replace } from "../../plan/expr-tree.js";
import { literal, type Expr } from "../../plan/expr.js";
import { and, ifElse } from "../../plan/logic.js";
import type { CallSyntax } from "../../syntax/tree.js";
import { sameType } from "../../types/data-type.js";
import { derived, type Bound } from "../bound.js";
import type { Site } from "../site.js";
import { bindArguments, refuseSyntax } from "./arguments.js";
import { bindSortKeys, keysLabel, type BoundKey } from "./conditions.js";
import { subscriptedField } from "./fields.js";
import { withCharsPadded } from "./padding.js";

const COMMUTATIVE: ReadonlySet<string> = new Set([
  "+",
  "*",
  "=",
  "<=>",
  "and",
  "or",
  "&",
  "|",
  "^",
  "greatest",
  "least",
]);

const NULLS_LABELS: Readonly<Record<string, string>> = {
  "nth_value true": " ignore nulls",
  "collect_list false": " RESPECT NULLS",
  "collect_set false": " RESPECT NULLS",
  "array_agg false": " RESPECT NULLS",
};

const identities = new WeakMap<object, number>();
let nextIdentity = 0;

/** A signature for what is equal only to itself. */
export function identityOf(object: object): string {
  if (!identities.has(object)) identities.set(object, nextIdentity++);
  return `@${identities.get(object)}`;
}

function refuseExtras(call: CallSyntax, { kind, takes = [] }: FunctionEntry): void {
  if (call.distinct && kind !== "aggregate") throw refuseSyntax(call, "DISTINCT");
  if (call.filter && kind !== "aggregate") throw refuseSyntax(call, "FILTER");
  if (call.ignoreNulls && !takes.includes("ignoreNulls")) throw refuseSyntax(call, "IGNORE NULLS");
  if (call.withinGroup && !takes.includes("withinGroup")) throw refuseSyntax(call, "WITHIN GROUP");
  if (!takes.includes("lambdas") && call.args.some(({ kind }) => kind === "lambda")) {
    throw new SqlError(
      "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
      `\`${call.name}\` does not take a lambda. Pass a value.`,
    );
  }
}

/** The result still holds its `Aggregate`s. */
export function applyFunction(
  call: CallSyntax,
  entry: FunctionEntry,
  site: Site,
  window?: Pick<CallExtras, "ofPartition">,
): Bound {
  refuseExtras(call, entry);
  const name = call.name.toLowerCase();
  const { values, lambdas, bodies } = bindArguments(call, site);
  const args = withCharsPadded(name, values, site.analysis.context);
  const field = name === "[]" && subscriptedField(values[0], values[1], site);
  if (field) return field;
  const order = call.withinGroup && bindSortKeys(call.withinGroup, site);
  const filter = call.filter && bindFilter(site.analysis.bind(call.filter, { ...site, clause: "FILTER" }));
  const { distinct = false, ignoreNulls } = call;
  const result = bindFunction(entry, args, contextOf(site.analysis.settings, name), {
    distinct,
    ignoreNulls,
    withinGroup: order,
    isWindow: window !== undefined,
    isFiltered: filter !== undefined,
    ofPartition: window?.ofPartition,
    lambdas,
    names: values.map((value) => value.name),
  });
  const label = (): string => {
    if (call.isMinus) return `(- ${values[0].label()})`;
    if (call.isRow)
      return `named_struct(${values.map((value, at) => `${value.name ?? `col${at + 1}`}, ${value.label()}`).join(", ")})`;
    const labels = [...values, ...bodies].map((part, at) => (distinct && at === 0 ? "DISTINCT " : "") + part.label());
    // Spark forgets the longer name when it is told what to do with nulls.
    const shown = ignoreNulls === undefined ? name : name.replace(/^(first|last)_value$/, "$1");
    const own = entry.label?.(labels, shown, args) ?? `${call.entry ? call.name : name}(${labels.join(", ")})`;
    return (
      own +
      (NULLS_LABELS[`${name} ${ignoreNulls}`] ?? "") +
      (order ? orderLabel(name, order) : "") +
      (filter ? ` FILTER (WHERE ${filter.label()})` : "")
    );
  };
  const parts = [...values, ...bodies, ...(order ?? []).map(({ bound }) => bound), ...(filter ? [filter] : [])];
  const isFresh = args.every((arg) => arg.kind === "literal") && isVolatile(result);
  const operation = isFresh ? identityOf(call) : call.entry ? identityOf(entry) : name;
  const bound = derived(filter ? onlyWhere(result, filter.expr) : result, operation, parts, label);
  return COMMUTATIVE.has(operation) ? inAnyOrder(bound, operation, values) : bound;
}

/** `a + b + c` is the same key as `c + (b + a)`. */
function inAnyOrder(bound: Bound, operator: string, operands: readonly Bound[]): Bound {
  const joins = ({ chain, expr }: Bound): boolean =>
    chain?.operator === operator && sameType(expr.type, bound.expr.type);
  const terms = operands
    .flatMap((operand) => (operand.chain && joins(operand) ? operand.chain.terms : operand.signature))
    .sort();
  const chain = operator === "=" || operator === "<=>" ? undefined : { operator, terms };
  return { ...bound, signature: `${operator}(${terms.join()})`, chain };
}

/** Adds a FILTER to each aggregate in it. DuckDB computes arguments for every row, so those that may fail get a guard. */
export function onlyWhere(expr: Expr, condition: Expr): Expr {
  const guarded = (arg: Expr): Expr =>
    arg.kind === "column" || columnsIn(arg).length === 0 ? arg : ifElse(condition, arg, literal(null, arg.type));
  return replace(expr, (part) => {
    if (part.kind !== "aggregate") return undefined;
    const { filter, ...aggregate } = mapChildren(part, guarded);
    return { ...aggregate, filter: filter ? and(condition, filter) : condition };
  });
}

function bindFilter(filter: Bound): Bound {
  if (filter.expr.type.kind !== "boolean") {
    throw new SqlError(
      "INVALID_AGGREGATE_FILTER.NOT_BOOLEAN",
      `The FILTER \`${filter.label()}\` is not BOOLEAN. Compare it with something.`,
    );
  }
  if (isVolatile(filter.expr)) {
    throw new SqlError(
      "INVALID_AGGREGATE_FILTER.NON_DETERMINISTIC",
      `The FILTER \`${filter.label()}\` is random. Compute it in a subquery first.`,
    );
  }
  return filter;
}

function orderLabel(name: string, keys: readonly BoundKey[]): string {
  // Spark names the opposite direction for `mode`.
  const direction = (descending: boolean): string => (descending === (name === "mode") ? "" : " DESC");
  const brief = (): string => keys.map(({ bound, descending }) => bound.label() + direction(descending)).join(", ");
  return ` WITHIN GROUP (ORDER BY ${name === "listagg" || name === "string_agg" ? keysLabel(keys) : brief()})`;
}
