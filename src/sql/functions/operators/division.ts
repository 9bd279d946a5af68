/** What the dividing operators share. */
import { SqlError } from "../../errors.js";
import { raise, sql, type Sql, type SqlPart } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { constantUnlessFailing } from "../casts/cast.js";
import type { CastMode } from "../casts/rules.js";

export type Operator = "+" | "-" | "*" | "/" | "div" | "%" | "pmod";

function zeroError(operator: Operator): [errorClass: string, message: string] {
  return operator === "/" || operator === "div"
    ? ["DIVIDE_BY_ZERO", "A divisor is zero. Use try_divide or nullif(divisor, 0) to get NULL."]
    : ["REMAINDER_BY_ZERO", "The divisor of a remainder is zero. Use try_mod or nullif(divisor, 0) to get NULL."];
}

export function byZero(operator: Operator, mode: CastMode): null {
  if (mode === "ansi") throw new SqlError(...zeroError(operator));
  return null;
}

export function unlessZeroSql(operator: Operator, dividend: Expr, divisor: Expr, mode: CastMode, result: Sql): Sql {
  const constant = constantUnlessFailing(divisor);
  if (constant !== undefined && Number(constant) !== 0) return result;
  if (mode !== "ansi") return sql`CASE WHEN ${divisor} <> 0 THEN ${result} END`;
  const fails = dividend.nullable ? sql`${divisor} = 0 AND ${dividend} IS NOT NULL` : sql`${divisor} = 0`;
  return sql`CASE WHEN ${fails} THEN ${raise(...zeroError(operator))} ELSE ${result} END`;
}

export function positiveRemainderSql(a: SqlPart, b: SqlPart): Sql {
  return sql`CASE WHEN ${a} % ${b} < 0 THEN (${a} % ${b} + ${b}) % ${b} ELSE ${a} % ${b} END`;
}
