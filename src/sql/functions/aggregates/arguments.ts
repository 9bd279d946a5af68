/** Checks of the arguments that set up an aggregate. */
import { SqlError } from "../../errors.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import type { Value } from "../../types/value.js";
import type { CallExtras } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";

export function presentConstant(arg: Expr, name: string, parameter: string): NonNullable<Value> {
  const value = requireConstant(arg, name, parameter);
  if (value !== null) return value;
  throw mismatch("UNEXPECTED_NULL", `The ${parameter} of \`${name}\` is null. Give a value.`);
}

export function requireBetween(value: number, name: string, parameter: string, least: number, most: number): number {
  if (value >= least && value <= most) return value;
  throw mismatch(
    "VALUE_OUT_OF_RANGE",
    `The ${parameter} of \`${name}\` is ${value}. Give one from ${least} to ${most}.`,
  );
}

export function constantBetween(
  arg: Expr,
  name: string,
  parameter: string,
  least: number,
  most: number = 2 ** 31 - 1,
): number {
  return requireBetween(Number(presentConstant(arg, name, parameter)), name, parameter, least, most);
}

export function withinGroupMistake(subclass: string, message: string): SqlError {
  return new SqlError(`INVALID_WITHIN_GROUP_EXPRESSION.${subclass}`, message);
}

export function refuseMovingFrame({ isWindow, ofPartition }: CallExtras, name: string): void {
  if (!isWindow || ofPartition) return;
  throw new SqlError(
    "INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC",
    `\`${name}\` takes only a whole partition as its window. Leave ORDER BY and the frame out of OVER.`,
  );
}

/** For a function whose values are those of WITHIN GROUP. */
export function orderedValues({ withinGroup, distinct }: CallExtras, name: string): SortKey {
  const remedy = "Give it WITHIN GROUP (ORDER BY expr), with one expression.";
  if (!withinGroup?.length) throw withinGroupMistake("WITHIN_GROUP_MISSING", `\`${name}\` has no values. ${remedy}`);
  if (withinGroup.length > 1) {
    throw withinGroupMistake("WRONG_NUM_ORDERINGS", `\`${name}\` has ${withinGroup.length} sort keys. ${remedy}`);
  }
  if (distinct) {
    throw withinGroupMistake("DISTINCT_UNSUPPORTED", `\`${name}\` cannot take DISTINCT. Remove repeats in a subquery.`);
  }
  return withinGroup[0];
}
