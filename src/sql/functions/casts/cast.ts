import { SqlError } from "../../errors.js";
import { constantOf } from "../../plan/constant.js";
import { literal, type Call, type Expr } from "../../plan/expr.js";
import { containsType, isNested, sameType, STRING, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Context } from "../entry.js";
import { temporalCast } from "../temporal/casts.js";
import { call, sql } from "../../plan/call.js";
import { nestedCast } from "./nested.js";
import { canCast, cannotCast, isTemporal, type CastMode } from "./rules.js";
import { scalarCast } from "./scalar.js";
import { nestedText, textBytes } from "./to-text.js";

/** Gives `value` itself if it has the type already, and a literal for a literal wherever that cannot fail. */
export function cast(value: Expr, type: DataType, mode: CastMode, context: Context): Expr {
  if (value.type === type) return value;
  if (sameType(value.type, type)) return isNested(type) ? { ...value, type } : value;
  if (!canCast(value.type, type, mode)) throw cannotCast(value.type, type, mode);
  if (value.kind === "literal" && value.value === null) return literal(null, type);
  const result = castOf(value, type, mode, context);
  const constant = value.kind === "literal" ? constantUnlessFailing(result) : undefined;
  return constant === undefined ? result : { ...literal(constant, type), nullable: result.nullable, isComputed: true };
}

/** A CAST that the user wrote. Its result never counts as a number that was written out. */
export function writtenCast(value: Expr, type: DataType, isTry: boolean, context: Context): Expr {
  const result = context.cast(value, type, isTry ? "try" : undefined);
  return result.kind === "literal" ? { ...result, isComputed: true } : result;
}

/** A failure is left to the rows that reach it. */
export function constantUnlessFailing(expr: Expr): Value | undefined {
  try {
    return constantOf(expr);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

function castOf(value: Expr, type: DataType, mode: CastMode, context: Context): Expr {
  const from = value.type;
  const castPart = (part: Expr, to: DataType): Expr => cast(part, to, mode, context);
  if (from.kind === "void") {
    // It is still computed, since raise_error has this type.
    return call("cast", [value], type, sql`CASE WHEN ${value} IS NULL THEN NULL END`, { fold: () => null });
  }
  if (type.kind === "binary" && isTextOfBytes(value)) return textBytes(value.args[0], (part) => castPart(part, STRING));
  if (isNested(type)) return nestedCast(value, type, castPart);
  if (isNested(from)) return nestedText(value, (part) => castPart(part, type));
  if (!isTemporal(from) && !isTemporal(type)) return scalarCast(value, type, mode);
  const result = temporalCast(value, type, mode, context);
  if (!result) throw cannotCast(from, type, mode);
  return result;
}

function isTextOfBytes(value: Expr): value is Call {
  if (value.kind !== "call" || value.name !== "cast" || value.type.kind !== "string") return false;
  return containsType(value.args[0].type, ({ kind }) => kind === "binary");
}
