import { createContext, runInContext, type Context } from "node:vm";
import { constantOf } from "../plan/constant.js";
import { literal, type Expr } from "../plan/expr.js";
import type { Value } from "../types/value.js";

/** A larger value would cost more to write into a statement than to compute there. */
const LARGEST_LITERAL = 4096;
/** The driver can do nothing else meanwhile. What takes longer is left to a task, which can be cancelled. */
const LONGEST_MATCH_MS = 50;

let timed: Context | undefined;

/** Such text may be a regular expression, which can backtrack for hours. */
function hasQuantifier(arg: Expr): boolean {
  return arg.kind === "literal" && typeof arg.value === "string" && /[*+?{]/.test(arg.value);
}

function constantInTime(expr: Expr): Value | undefined {
  timed ??= createContext();
  timed.compute = (): Value | undefined => constantOf(expr);
  return runInContext("compute()", timed, { timeout: LONGEST_MATCH_MS }) as Value | undefined;
}

/** A constant that fails stays as it is: it fails the query only if a row reaches it. */
export function foldConstant(expr: Expr): Expr {
  if ((expr.kind !== "call" && expr.kind !== "js") || expr.args.some((arg) => arg.kind !== "literal")) return expr;
  try {
    const value = expr.args.length > 1 && expr.args.some(hasQuantifier) ? constantInTime(expr) : constantOf(expr);
    return value === undefined || sizeOf(value) > LARGEST_LITERAL ? expr : literal(value, expr.type);
  } catch {
    return expr;
  }
}

function sizeOf(value: Value): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + 16 + sizeOf(item), 0);
  return typeof value === "string" || value instanceof Uint8Array ? value.length : 1;
}
