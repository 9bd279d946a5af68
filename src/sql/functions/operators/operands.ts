/** How the two sides of an operator get their types. */
import type { SqlError } from "../../errors.js";
import { literal, type Expr } from "../../plan/expr.js";
import { decimalType, DOUBLE, isIntegral, typeSql, type DataType } from "../../types/data-type.js";
import { comparisonType } from "../casts/coercion.js";
import { asDecimalType, magnitude } from "../casts/decimals.js";
import { isExact } from "../casts/rules.js";
import type { Context } from "../entry.js";
import { mismatch } from "../mistakes.js";

export function infix(symbol: string): (labels: readonly string[]) => string {
  return (labels) => labels.reduce((left, right) => `(${left} ${symbol} ${right})`);
}

export function differentTypes(name: string, a: DataType, b: DataType): SqlError {
  const message = `\`${name}\` cannot combine ${typeSql(a)} with ${typeSql(b)}. Cast one side to the other's type.`;
  return mismatch("BINARY_OP_DIFF_TYPES", message);
}

export function wrongOperands(name: string, wanted: string, given: DataType): SqlError {
  return mismatch("BINARY_OP_WRONG_TYPE", `\`${name}\` takes ${wanted}, not ${typeSql(given)}. Cast its operands.`);
}

/** Beside a decimal, an integer that was written out counts with just the digits that it has. */
export function besideDecimal(value: Expr, other: Expr): Expr {
  const isWritten = value.kind === "literal" && !value.isComputed && value.value !== null;
  if (!isWritten || other.type.kind !== "decimal" || !isIntegral(value.type) || value.type.kind === "tinyint") {
    return value;
  }
  const whole = BigInt(value.value as bigint);
  return literal(whole, decimalType(magnitude(whole).toString().length, 0));
}

/** Two decimals, which may differ, or else two values of one type. Two bare NULLs become `forNulls`. */
export function arithmeticOperands(args: readonly Expr[], forNulls: DataType, context: Context): Expr[] {
  const { settings } = context;
  const [a, b] = args.map((arg, at) =>
    arg.type.kind === "string" && !settings.ansi ? context.cast(arg, DOUBLE) : besideDecimal(arg, args[1 - at]),
  );
  if (isExact(a.type) && isExact(b.type) && (a.type.kind === "decimal" || b.type.kind === "decimal")) {
    return [a, b].map((side) => context.cast(side, asDecimalType(side.type)));
  }
  const type = comparisonType(a.type, b.type, settings);
  if (!type) throw differentTypes(context.name, a.type, b.type);
  return [a, b].map((side) => context.cast(side, type.kind === "void" ? forNulls : type));
}
