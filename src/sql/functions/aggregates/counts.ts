/** Aggregates that count, or that combine truths or bits. */
import { sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { BOOLEAN } from "../../types/data-type.js";
import { tuple } from "../collections/lists.js";
import { defineFunctions, type BoundFunction, type Parameter } from "../entry.js";
import { ANY, INTEGRAL } from "../type-classes.js";
import { associative, countOf, wherePresent } from "./parts.js";

export function countRows(values: readonly Expr[], distinct: boolean): Expr {
  const [first] = values;
  if (distinct) return countOf(values.length === 1 ? first : wherePresent(tuple(...values), ...values), true);
  // Anything but a column or a literal still has to be computed, since it may fail.
  const isSure = ({ kind, nullable }: Expr): boolean => !nullable && (kind === "literal" || kind === "column");
  return values.every(isSure) ? countOf() : countOf(wherePresent(first, ...values));
}

function combining(summary: string, name: string, parameter: Parameter): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "expr",
    args: [parameter],
    bind: ([value], _, { distinct }) => associative(name, value, value.type, distinct && name === "bit_xor"),
  };
}

const every = combining("Whether every value is true.", "bool_and", BOOLEAN);
const some = combining("Whether some value is true.", "bool_or", BOOLEAN);

export const countFunctions = defineFunctions({
  count: {
    kind: "aggregate",
    summary: "The number of rows in which no argument is null.",
    usage: "expr, ...",
    args: [ANY],
    rest: ANY,
    bind: (values, _, { distinct }) => countRows(values, distinct),
  },
  count_if: {
    kind: "aggregate",
    summary: "The number of true values.",
    usage: "expr",
    args: [BOOLEAN],
    bind: ([test], _, { distinct }) => countOf(typed(BOOLEAN, sql`CASE WHEN ${test} THEN true END`), distinct),
  },
  bool_and: every,
  every,
  bool_or: some,
  some,
  any: some,
  bit_and: combining("The bits that every value has.", "bit_and", INTEGRAL),
  bit_or: combining("The bits that some value has.", "bit_or", INTEGRAL),
  bit_xor: combining("The bits that an odd number of values have.", "bit_xor", INTEGRAL),
});
