/** Column's methods that only call an operator or a function. A string given to one is a value, never a name. */
import { callOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";

/** By the method's name: the function's, and how many arguments it takes besides the column. */
export const CONDITIONS = {
  equalTo: ["=", 1],
  eq: ["=", 1],
  notEqual: ["!=", 1],
  neq: ["!=", 1],
  eqNullSafe: ["<=>", 1],
  gt: [">", 1],
  geq: [">=", 1],
  gte: [">=", 1],
  lt: ["<", 1],
  leq: ["<=", 1],
  lte: ["<=", 1],
  and: ["and", 1],
  or: ["or", 1],
  not: ["not", 0],
  isNull: ["isnull", 0],
  isNotNull: ["isnotnull", 0],
  isNaN: ["isnan", 0],
  like: ["like", 1],
  ilike: ["ilike", 1],
  rlike: ["rlike", 1],
  contains: ["contains", 1],
  startsWith: ["startswith", 1],
  startswith: ["startswith", 1],
  endsWith: ["endswith", 1],
  endswith: ["endswith", 1],
} as const;

export const CALCULATIONS = {
  plus: ["+", 1],
  minus: ["-", 1],
  multiply: ["*", 1],
  divide: ["/", 1],
  mod: ["%", 1],
  pow: ["power", 1],
  negate: ["negative", 0],
  bitwiseAND: ["&", 1],
  bitwiseOR: ["|", 1],
  bitwiseXOR: ["^", 1],
  substr: ["substr", 2],
  getItem: ["[]", 1],
} as const;

export const ORDERINGS = {
  asc: { descending: false },
  asc_nulls_first: { descending: false, nullsFirst: true },
  ascNullsFirst: { descending: false, nullsFirst: true },
  asc_nulls_last: { descending: false, nullsFirst: false },
  ascNullsLast: { descending: false, nullsFirst: false },
  desc: { descending: true },
  desc_nulls_first: { descending: true, nullsFirst: true },
  descNullsFirst: { descending: true, nullsFirst: true },
  desc_nulls_last: { descending: true, nullsFirst: false },
  descNullsLast: { descending: true, nullsFirst: false },
} as const;

/** A chain of `and` or of `or` stays one node, however long. */
export function operation(name: string, operands: readonly Syntax[]): Syntax {
  if (name === "!=") return callOf("not", [callOf("=", operands)]);
  const isChain = name === "and" || name === "or";
  return callOf(
    name,
    operands.flatMap((arg) => (isChain && arg.kind === "call" && arg.name === name ? arg.args : [arg])),
  );
}
