import type { Value } from "../types/value.js";
import { contains } from "./expr-tree.js";
import type { Expr } from "./expr.js";
import { createBuiltIn } from "./js-function.js";

/** True if it is the same for every row, whether or not the driver can compute it. */
export function isConstant(expr: Expr): boolean {
  return !contains(expr, (part) => {
    if (part.kind === "call") return !!part.volatile;
    if (part.kind === "js") return !!part.volatile || part.code.kind === "user";
    return part.kind === "ambient" ? part.what !== "now" : part.kind !== "literal";
  });
}

/** Its value, if the driver can compute that. Throws what the computation throws. */
export function constantOf(expr: Expr, outer: readonly Value[] = []): Value | undefined {
  if (expr.kind === "literal") return expr.value;
  if (expr.kind === "argument") return outer[expr.index];
  if ((expr.kind !== "call" && expr.kind !== "js") || expr.volatile) return undefined;
  const values: Value[] = [];
  for (const arg of expr.args) {
    const value = constantOf(arg, outer);
    if (value === undefined) return undefined;
    values.push(value);
  }
  if (expr.kind === "js") {
    if (expr.code.kind === "user") return undefined;
    if (!expr.seesNulls && values.includes(null)) return null;
    return createBuiltIn(expr.code.name, expr.code.setup)(...(values as never[]));
  }
  if (expr.fold) return expr.fold(...values);
  const [only, ...more] = expr.body.filter((piece) => piece !== "");
  return typeof only === "object" && more.length === 0 ? constantOf(only, values) : undefined;
}
