/** Spark rewrites some comparisons with a literal before it names their column. */
import type { Expr } from "../../plan/expr.js";
import { isIntegral, isNumeric } from "../../types/data-type.js";
import { rescale } from "../casts/decimals.js";
import { infix } from "./operands.js";

export type Comparison = "=" | "<" | "<=" | ">" | ">=";

/** For a boolean beside a literal 1 or 0: the boolean's place, and whether it must be true. */
export function truthTest(args: readonly Expr[]): { at: number; holds: boolean } | undefined {
  const at = args.findIndex(({ type }) => type.kind === "boolean");
  const other = args[1 - at];
  if (at < 0 || other.kind !== "literal" || other.value === null || !isNumeric(other.type)) return undefined;
  const number = Number(other.value) / 10 ** (other.type.kind === "decimal" ? other.type.scale : 0);
  return number === 0 || number === 1 ? { at, holds: number === 1 } : undefined;
}

export function comparisonLabel(operator: Comparison, labels: readonly string[], args: readonly Expr[]): string {
  const truth = operator === "=" && truthTest(args);
  if (truth) return truth.holds ? labels[truth.at] : `(NOT ${labels[truth.at]})`;
  const shown = args.map((arg, at) => {
    const isFraction = arg.kind === "literal" && !arg.isComputed && arg.value !== null;
    if (operator === "=" || !isFraction || arg.type.kind !== "decimal" || !isIntegral(args[1 - at].type)) {
      return labels[at];
    }
    const roundsUp = (operator === "<" || operator === ">=") === (at === 1);
    return String(rescale(arg.value as bigint, arg.type.scale, 0, roundsUp ? "ceiling" : "floor"));
  });
  return infix(operator)(shown);
}
