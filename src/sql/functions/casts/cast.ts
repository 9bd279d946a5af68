import { call, sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { sameType, type DataType } from "../../types/data-type.js";
import type { Context } from "../entry.js";

export type CastMode = "ansi" | "legacy" | "try";

/** Gives `value` itself if it has the type already, and a literal for a literal wherever that cannot fail. */
export function cast(value: Expr, type: DataType, _mode: CastMode, _context: Context): Expr {
  if (sameType(value.type, type)) return value;
  return value.type.kind === "void" ? literal(null, type) : call("cast", [value], type, sql`${value}`);
}
