/**
 * Conditions as the optimizer and the planner build and read them. A call with one of these names has just this meaning,
 * and arguments of one type: `and`, `or` (two or more arguments), `not`, `=`, `<=>`, `<`, `<=`, `>`, `>=`, `in` (the
 * value, then the list), `isnull`, `isnotnull`.
 */
import { BOOLEAN } from "../types/data-type.js";
import { call, joinSql, raw, sql } from "./call.js";
import { literal, type Call, type Expr } from "./expr.js";

export const TRUE: Expr = literal(true, BOOLEAN);
export const FALSE: Expr = literal(false, BOOLEAN);

export function isCall(expr: Expr, ...names: string[]): expr is Call & { readonly named: true } {
  return expr.kind === "call" && names.includes(expr.name);
}

export function conjuncts(condition: Expr | undefined): Expr[] {
  if (!condition || (condition.kind === "literal" && condition.value === true)) return [];
  return isCall(condition, "and") ? condition.args.flatMap(conjuncts) : [condition];
}

export function disjuncts(condition: Expr): Expr[] {
  return isCall(condition, "or") ? condition.args.flatMap(disjuncts) : [condition];
}

function connect(name: "and" | "or", terms: readonly Expr[], decisive: boolean): Expr {
  if (terms.length <= 1) return terms[0] ?? literal(!decisive, BOOLEAN);
  return call(name, terms, BOOLEAN, joinSql(terms, ` ${name.toUpperCase()} `), {
    fold: (...values) => (values.includes(decisive) ? decisive : values.includes(null) ? null : !decisive),
  });
}

export function and(...terms: Expr[]): Expr {
  return connect("and", terms.flatMap(conjuncts), false);
}

export function or(...terms: Expr[]): Expr {
  return connect("or", terms.flatMap(disjuncts), true);
}

export function not(term: Expr): Expr {
  return call("not", [term], BOOLEAN, sql`NOT ${term}`, { fold: (value) => (value === null ? null : !value) });
}

/** Both sides must have one type. */
export function compare(operator: "=" | "<" | "<=" | ">" | ">=", left: Expr, right: Expr): Expr {
  return call(operator, [left, right], BOOLEAN, sql`${left} ${raw(operator)} ${right}`);
}

export function equalOrBothNull(left: Expr, right: Expr): Expr {
  return call("<=>", [left, right], BOOLEAN, sql`${left} IS NOT DISTINCT FROM ${right}`, { nullable: false });
}

export function isNull(value: Expr): Expr {
  return call("isnull", [value], BOOLEAN, sql`${value} IS NULL`, { nullable: false, fold: (it) => it === null });
}

export function isNotNull(value: Expr): Expr {
  return call("isnotnull", [value], BOOLEAN, sql`${value} IS NOT NULL`, { nullable: false, fold: (it) => it !== null });
}

/** Both results must have one type. */
export function ifElse(condition: Expr, whenTrue: Expr, otherwise: Expr): Expr {
  const body = sql`CASE WHEN ${condition} THEN ${whenTrue} ELSE ${otherwise} END`;
  return call("if", [condition, whenTrue, otherwise], whenTrue.type, body, {
    nullable: whenTrue.nullable || otherwise.nullable,
    fold: (test, a, b) => (test ? a : b),
  });
}
