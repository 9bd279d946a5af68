import { constantOf } from "../plan/constant.js";
import { literal, type Expr } from "../plan/expr.js";
import type { Value } from "../types/value.js";

/** A larger value would cost more to write into a statement than to compute there. */
const LARGEST_LITERAL = 4096;

/** A constant that fails stays as it is: it fails the query only if a row reaches it. */
export function foldConstant(expr: Expr): Expr {
  if ((expr.kind !== "call" && expr.kind !== "js") || expr.args.some((arg) => arg.kind !== "literal")) return expr;
  try {
    const value = constantOf(expr);
    return value === undefined || sizeOf(value) > LARGEST_LITERAL ? expr : literal(value, expr.type);
  } catch {
    return expr;
  }
}

function sizeOf(value: Value): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + 16 + sizeOf(item), 0);
  return typeof value === "string" || value instanceof Uint8Array ? value.length : 1;
}
