/** What functions say about arguments that they cannot take. */
import { SqlError } from "../errors.js";
import { constantOf, isConstant } from "../plan/constant.js";
import type { Expr } from "../plan/expr.js";
import { typeSql, type DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { Parameter } from "./entry.js";

/** @param subclass One of Spark's under DATATYPE_MISMATCH. */
export function mismatch(subclass: string, message: string): SqlError {
  return new SqlError(`DATATYPE_MISMATCH.${subclass}`, message);
}

export function wrongType(name: string, index: number, expected: Parameter | string, given: DataType): SqlError {
  const wanted =
    typeof expected === "string" ? expected : "accept" in expected ? expected.description : typeSql(expected);
  return mismatch(
    "UNEXPECTED_INPUT_TYPE",
    `Argument ${index + 1} of \`${name}\` must be ${wanted}, but is ${typeSql(given)}. Cast it, or pass another.`,
  );
}

export function wrongArgumentCount(name: string, usage: string, given: number): SqlError {
  return new SqlError(
    "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
    `\`${name}\` was given ${given} ${given === 1 ? "argument" : "arguments"}. Call it as ${name}(${usage.replaceAll("'", "")}).`,
  );
}

/** The value of an argument that decides the result's type or the SQL. */
export function requireConstant(
  arg: Expr,
  name: string,
  parameter: string,
  errorClass: string = "DATATYPE_MISMATCH.NON_FOLDABLE_INPUT",
): Value {
  const value = constantOf(arg);
  if (value !== undefined) return value;
  throw isConstant(arg)
    ? new SqlError(
        "UNSUPPORTED_FEATURE",
        `Firesteel cannot compute the ${parameter} of \`${name}\` before the query runs. Give a literal.`,
      )
    : new SqlError(errorClass, `The ${parameter} of \`${name}\` must be the same for every row. Give a literal.`);
}
