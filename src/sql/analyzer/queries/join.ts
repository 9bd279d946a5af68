import { SqlError } from "../../errors.js";
import { isVolatile } from "../../plan/expr-tree.js";
import { named, ref, type Expr } from "../../plan/expr.js";
import { and } from "../../plan/logic.js";
import type { Join, Plan } from "../../plan/plan.js";
import type { Syntax } from "../../syntax/tree.js";
import type { Bound, ScopeColumn } from "../bound.js";
import { findFunction } from "../expressions/arguments.js";
import { columnsNamed, findColumn } from "../expressions/columns.js";
import { conditionOf } from "../expressions/conditions.js";
import { exposing, succeeded, withColumns, type Scope } from "../scope.js";
import { siteOf, type QueryOf, type Reference, type Site, type Surroundings } from "../site.js";
import { withGenerated } from "./generators.js";
import { checkNames } from "./tables.js";

type JoinQuery = QueryOf<"join">;

export function analyzeJoin(query: JoinQuery, around: Surroundings): Scope {
  const { analysis } = around;
  const type = query.type === "cross" ? "inner" : query.type;
  const first = analysis.query(query.left, around);
  const generated = query.lateral && asLateralView(query, first, around);
  if (generated) return generated;
  const site = siteOf(first, "FROM", around);
  const references: Bound[] = [];
  const right = analysis.query(query.right, query.lateral ? { ...around, outer: { site, references } } : around);
  const left = withSide({ ...first, plan: exposing(first.plan, site.needs.hidden) }, right);
  const lateral = references.length > 0 || undefined;
  if (query.lateral && type !== "inner" && type !== "left") {
    throw new SqlError(
      "INVALID_LATERAL_JOIN_TYPE",
      `A LATERAL join must be inner, cross or left, but this is ${type}.`,
    );
  }
  const join: Join = { kind: "join", type, left: left.plan, right: right.plan, lateral };
  if (query.using) return usingJoin(join, left, right, query.using, around);
  return joined(query.on ? withCondition(join, left, right, query.on, around) : join, left, right);
}

/** `, LATERAL explode(a)` needs no join. */
function asLateralView({ type, right, on, using }: JoinQuery, left: Scope, around: Surroundings): Scope | undefined {
  const source = right.kind === "aliased" ? right.input : right;
  if (source.kind !== "tableFunction" || findFunction(source.call, around)?.kind !== "generator") return undefined;
  const isUnconditional = !using && (!on || (on.kind === "literal" && on.value === true));
  if (!isUnconditional || !["inner", "cross", "left"].includes(type)) return undefined;
  const { name = "", columns = [] } = right.kind === "aliased" ? right : {};
  const scope = withGenerated(left, { call: source.call, name, columns: [], outer: type === "left" }, around);
  if (columns.length === 0) return scope;
  const added = scope.columns.slice(left.columns.length);
  checkNames(columns, added.length, "NUM_TABLE_VALUE_ALIASES_MISMATCH");
  const aliased = added.map((column, at) => ({ ...column, attribute: { ...column.attribute, name: columns[at] } }));
  return { ...scope, columns: [...left.columns, ...aliased] };
}

/** If the right side is a copy, the left's columns record their side too, so that `df.col` can choose. */
function withSide(left: Scope, right: Scope): Scope {
  if (!right.columns.some(({ origins }) => origins?.some(({ side }) => side))) return left;
  const marked = (column: ScopeColumn): ScopeColumn =>
    column.origins?.some(({ side }) => side) ? column : succeeded(column, column.attribute, left.plan);
  return { ...left, columns: left.columns.map(marked), hidden: left.hidden?.map(marked) };
}

function joined(plan: Join, left: Scope, right: Scope): Scope {
  const { type } = plan;
  if (type === "semi" || type === "anti") return { plan, columns: left.columns, hidden: left.hidden };
  const both = (first: readonly ScopeColumn[] = [], second: readonly ScopeColumn[] = []): ScopeColumn[] => [
    ...(type === "right" || type === "full" ? first.map(padded) : first),
    ...(type === "left" || type === "full" ? second.map(padded) : second),
  ];
  return { plan, columns: both(left.columns, right.columns), hidden: both(left.hidden, right.hidden) };
}

function padded(column: ScopeColumn): ScopeColumn {
  return { ...column, attribute: { ...column.attribute, nullable: true } };
}

function withCondition(join: Join, left: Scope, right: Scope, on: Syntax, around: Surroundings): Join {
  const sides = new Map<Syntax, Scope>();
  const syntax = splitSelfEqualities(on, (first, second) => void sides.set(first, left).set(second, right));
  const find = (reference: Reference, at: Site): Bound | undefined => {
    const side = sides.get(reference);
    return (side && findColumn(reference, at, side)) ?? findColumn(reference, at);
  };
  const site = { ...siteOf(joined({ ...join, type: "inner" }, left, right), "ON", around), find };
  const bound = around.analysis.bind(syntax, site);
  const condition = conditionOf(bound, on, site);
  if (isVolatile(condition) || site.needs.timeWindow) {
    throw new SqlError(
      "INVALID_NON_DETERMINISTIC_EXPRESSIONS",
      `A join cannot compute \`${bound.label()}\`. Select its random or \`window\` part on one side first.`,
      on.position,
    );
  }
  return {
    ...join,
    left: exposing(join.left, site.needs.hidden),
    right: exposing(join.right, site.needs.hidden),
    condition,
  };
}

/** In `df.join(df, df.col("a").eq(df.col("a")))`, one column is meant to be the left's and one the right's. */
function splitSelfEqualities(syntax: Syntax, assign: (left: Syntax, right: Syntax) => void): Syntax {
  if (syntax.kind !== "call") return syntax;
  const [a, b] = syntax.args;
  const isEquality = syntax.name === "=" || syntax.name === "<=>";
  if (isEquality && a.kind === "attribute" && b.kind === "attribute" && a.attribute.id === b.attribute.id) {
    const args = [{ ...a }, { ...b }];
    assign(args[0], args[1]);
    return { ...syntax, args };
  }
  return ["and", "or"].includes(syntax.name)
    ? { ...syntax, args: syntax.args.map((arg) => splitSelfEqualities(arg, assign)) }
    : syntax;
}

function usingJoin(
  join: Join,
  left: Scope,
  right: Scope,
  using: readonly string[] | "natural",
  { analysis }: Surroundings,
): Scope {
  const { context, settings } = analysis;
  const isShared = (name: string): boolean => columnsNamed(right.columns, name, settings).length > 0;
  const names =
    using === "natural" ? [...new Set(left.columns.map(({ attribute }) => attribute.name))].filter(isShared) : using;
  const keyOn = ({ columns }: Scope, name: string, side: string): ScopeColumn => {
    const [column] = columnsNamed(columns, name, settings);
    if (column) return column;
    const known = columns.map(({ attribute }) => attribute.name).join(", ");
    throw new SqlError(
      "UNRESOLVED_USING_COLUMN_FOR_JOIN",
      `The join's ${side} side has no column \`${name}\`. It has: ${known}.`,
    );
  };
  const pairs = names.map((name) => [keyOn(left, name, "left"), keyOn(right, name, "right")]);
  const refs = (pair: readonly ScopeColumn[]): Expr[] => pair.map(({ attribute }) => ref(attribute));
  const condition = pairs.length > 0 ? and(...pairs.map((pair) => context.call("=", ...refs(pair)))) : undefined;
  const all = joined({ ...join, condition }, left, right);
  const merged =
    join.type === "full"
      ? pairs.map((pair) => named(pair[0].attribute.name, context.call("coalesce", ...refs(pair.map(padded)))))
      : [];
  const keys = pairs.map((pair, at): ScopeColumn =>
    merged[at] ? { attribute: merged[at].attribute, qualifier: [] } : pair[join.type === "right" ? 1 : 0],
  );
  const idsOf = (columns: readonly ScopeColumn[]): Set<number> => new Set(columns.map(({ attribute }) => attribute.id));
  const [used, shown] = [idsOf(pairs.flat()), idsOf(keys)];
  const plan: Plan = withColumns(all.plan, merged);
  return {
    plan,
    columns: [...keys, ...all.columns.filter(({ attribute }) => !used.has(attribute.id))],
    hidden: [
      ...all.columns.filter(({ attribute }) => used.has(attribute.id) && !shown.has(attribute.id)),
      ...(all.hidden ?? []),
    ],
  };
}
