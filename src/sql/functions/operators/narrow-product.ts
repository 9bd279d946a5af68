/**
 * The type of a product of decimals soon has more than 18 digits, though its values rarely do. DuckDB multiplies more
 * than ten times faster while it stays within them.
 */
import { joinSql, sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { isCall } from "../../plan/logic.js";
import { decimalType, type DecimalType } from "../../types/data-type.js";
import { hasWholeDigitsSql, NARROW_PRECISION } from "../casts/decimals.js";
import { isExact } from "../casts/rules.js";

/** The whole digits allowed to a factor such as `1 - discount`. The other factors share what is left. */
const RATIO_DIGITS = 2;

/** For each row, at most one of the two is not null. That one is the product. */
export function splitProduct(product: Expr): [narrow: Expr, wide: Expr] | undefined {
  const { precision, scale } = product.type as DecimalType;
  const factors = factorsOf(product);
  const isNarrow = (factor: Expr): boolean => (factor.type as DecimalType).precision <= NARROW_PRECISION;
  if (precision <= NARROW_PRECISION || !factors.every((factor) => isNarrow(factor) && isCheap(factor)))
    return undefined;
  const ratios = factors.filter((it) => isCall(it, "+", "-") && it.args.some(({ kind }) => kind === "literal"));
  const spare = NARROW_PRECISION - scale - RATIO_DIGITS * ratios.length;
  if (spare < factors.length) return undefined;
  const digitsOf = (factor: Expr): number =>
    ratios.includes(factor) ? RATIO_DIGITS : Math.floor(spare / (factors.length - ratios.length));
  const fits = joinSql(
    factors.map((factor) => hasWholeDigitsSql(factor, digitsOf(factor))),
    " AND ",
  );
  return [
    typed(decimalType(NARROW_PRECISION, scale), sql`CASE WHEN ${fits} THEN ${joinSql(factors, " * ")} END`),
    typed(product.type, sql`CASE WHEN ${fits} THEN NULL ELSE ${product} END`),
  ];
}

/** A product that rounds counts as one factor. */
function factorsOf(value: Expr): Expr[] {
  const scaleOf = ({ type }: Expr): number => (type as DecimalType).scale;
  const isExactProduct = isCall(value, "*") && scaleOf(value) === scaleOf(value.args[0]) + scaleOf(value.args[1]);
  return isExactProduct ? value.args.flatMap(factorsOf) : [value];
}

/** A factor is computed several times. */
function isCheap(value: Expr): boolean {
  if (value.kind === "column" || value.kind === "literal") return isExact(value.type);
  return isCall(value, "+", "-", "cast") && value.args.every(isCheap);
}
