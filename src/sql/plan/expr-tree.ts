/** Walking and rewriting expressions. A call's body and a subquery's plan are not children. */
import { typeName } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { ColumnRef, Expr, Subquery, UserCode } from "./expr.js";

export function childrenOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "lambda") return [expr.body];
  if (expr.kind !== "aggregate") return "args" in expr ? expr.args : [];
  return [...expr.args, ...(expr.filter ? [expr.filter] : []), ...(expr.orderBy ?? []).map((key) => key.expr)];
}

/** Gives `expr` itself if nothing changes. */
export function mapChildren<E extends Expr>(expr: E, change: (child: Expr) => Expr): E {
  const before = childrenOf(expr);
  const after = before.map((child) => change(child));
  if (after.every((child, index) => child === before[index])) return expr;
  if (expr.kind === "lambda") return { ...expr, body: after[0] };
  if (expr.kind !== "aggregate") return { ...expr, args: after };
  const args = after.splice(0, expr.args.length);
  const filter = expr.filter && after.shift();
  return { ...expr, args, filter, orderBy: expr.orderBy?.map((key, index) => ({ ...key, expr: after[index] })) };
}

/** Top down. What `change` returns is put in place and not entered. */
export function replace(expr: Expr, change: (expr: Expr) => Expr | undefined): Expr {
  return change(expr) ?? mapChildren(expr, (child) => replace(child, change));
}

/** Bottom up. */
export function rewrite(expr: Expr, change: (expr: Expr) => Expr): Expr {
  return change(mapChildren(expr, (child) => rewrite(child, change)));
}

export function contains(expr: Expr, test: (expr: Expr) => boolean): boolean {
  return test(expr) || childrenOf(expr).some((child) => contains(child, test));
}

/** The outermost parts of one kind. */
export function partsOf<Kind extends Expr["kind"]>(expr: Expr, kind: Kind): Extract<Expr, { kind: Kind }>[] {
  if (expr.kind === kind) return [expr as Extract<Expr, { kind: Kind }>];
  return childrenOf(expr).flatMap((child) => partsOf(child, kind));
}

export function columnsIn(expr: Expr): ColumnRef[] {
  return partsOf(expr, "column");
}

/** Puts expressions in place of columns, by id. */
export function substitute(expr: Expr, columns: ReadonlyMap<number, Expr>): Expr {
  return replace(expr, (part) => (part.kind === "column" ? columns.get(part.id) : undefined));
}

/** True if its value depends on more than its row. */
export function isVolatile(expr: Expr): boolean {
  return contains(expr, (part) =>
    part.kind === "ambient" ? part.what !== "now" : "volatile" in part && !!part.volatile,
  );
}

const identities = new WeakMap<object, number>();
let nextIdentity = 0;

export function identityOf(object: object): number {
  if (!identities.has(object)) identities.set(object, nextIdentity++);
  return identities.get(object) as number;
}

export function valueKey(value: unknown): string {
  return JSON.stringify(value ?? null, (_, part: Value) => {
    if (typeof part === "bigint") return `${part}n`;
    return typeof part === "number" && (!Number.isFinite(part) || Object.is(part, -0))
      ? [`${1 / part}`, `${part}`]
      : part;
  });
}

/** Equal for two expressions that compute the same thing in the same way. */
export function keyOf(root: Expr): string {
  return keyWith(root, ({ plan }) => String(identityOf(plan as object)));
}

export function keyWith(root: Expr, planKey: (subquery: Subquery) => string): string {
  const variables = new Map<number, string>();
  const list = (exprs: readonly Expr[]): string => `(${exprs.map(key).join(",")})`;
  function key(expr: Expr): string {
    switch (expr.kind) {
      case "column":
        return `#${expr.id}`;
      case "literal":
        return `${valueKey(expr.value)}:${typeName(expr.type)}`;
      case "argument":
        return `$${expr.index}`;
      case "variable":
        return variables.get(expr.id) ?? `v${expr.id}`;
      case "ambient":
        return expr.what;
      case "lambda":
        for (const { id } of expr.params) variables.set(id, variables.get(id) ?? `p${variables.size}`);
        return `${list(expr.params)}->${key(expr.body)}`;
      case "call":
        return `{${expr.body.map((piece) => (typeof piece === "string" ? piece : key(piece))).join("")}}:${typeName(expr.type)}${list(expr.args)}`;
      case "js":
        return `${expr.name}${expr.code.kind === "user" ? expr.code.id : valueKey(expr.code.setup)}:${typeName(expr.type)}${list(expr.args)}`;
      case "aggregate": {
        const order = expr.orderBy?.map(({ descending, nullsFirst }) => [descending, nullsFirst]);
        const shape = [
          expr.args.length,
          !!expr.distinct,
          !!expr.filter,
          !!expr.ignoreNulls,
          order,
          expr.condenser?.id,
        ].join();
        return `${expr.name}[${shape}]:${typeName(expr.type)}${list(childrenOf(expr))}`;
      }
      case "subquery":
        return `${expr.mode}@${planKey(expr)}${list(expr.args)}`;
    }
  }
  return key(root);
}

/** Also that within lambdas, which lie in the bodies of calls. */
export function userCodeIn(expr: Expr): UserCode[] {
  const body = expr.kind === "call" ? expr.body.filter((piece) => typeof piece !== "string") : [];
  const inner = [...childrenOf(expr), ...body].flatMap(userCodeIn);
  return expr.kind === "js" && expr.code.kind === "user" ? [expr.code, ...inner] : inner;
}
