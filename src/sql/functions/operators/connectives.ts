import { call, raw, sql } from "../../plan/call.js";
import { contains } from "../../plan/expr-tree.js";
import type { Call, Expr } from "../../plan/expr.js";
import { and, isNotNull, isNull, not, or } from "../../plan/logic.js";
import { BOOLEAN, isIntegral } from "../../types/data-type.js";
import { constantUnlessFailing } from "../casts/cast.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { ANY } from "../type-classes.js";
import { differentTypes, infix, wrongOperands } from "./operands.js";

const OVERFLOWING = ["+", "-", "*", "negative", "abs"];

function mayFail(expr: Expr): boolean {
  return contains(expr, (part) => {
    if (part.kind === "js") return true;
    if (part.kind !== "call") return false;
    const raises = part.body.some((piece) => (typeof piece === "string" ? piece.includes("error(") : mayFail(piece)));
    const overflows = OVERFLOWING.includes(part.name) && isIntegral(part.type);
    return (raises || overflows) && constantUnlessFailing(part) === undefined;
  });
}

/** DuckDB computes every term of a selected AND or OR. Spark stops at the first that decides, and so avoids errors. */
function shortCircuit(name: "and" | "or", terms: Expr[]): Expr {
  const connect = name === "and" ? and : or;
  const risky = terms.findIndex((term, at) => at > 0 && mayFail(term));
  if (risky < 0) return connect(...terms);
  // Halves keep a long chain shallow.
  const split = Math.max(risky, terms.length >> 1);
  const [first, rest] = [shortCircuit(name, terms.slice(0, split)), shortCircuit(name, terms.slice(split))];
  const decisive = raw(String(name === "or"));
  const body = sql`CASE WHEN ${first} = ${decisive} THEN ${decisive} ELSE ${first} ${raw(name)} ${rest} END`;
  return call(name, [first, rest], BOOLEAN, body, { fold: (connect(first, rest) as Call).fold });
}

function asConditions(terms: Expr[], context: Context): Expr[] {
  const isCondition = ({ type }: Expr): boolean => type.kind === "boolean" || type.kind === "void";
  const takesText = context.settings.ansi && terms.slice(0, 2).some(({ type }) => type.kind === "boolean");
  const wrong = terms.find((term) => !isCondition(term) && !(takesText && term.type.kind === "string"));
  if (!wrong) return terms.map((term) => context.cast(term, BOOLEAN));
  throw terms.some(isCondition)
    ? differentTypes(context.name, BOOLEAN, wrong.type)
    : wrongOperands(context.name, "booleans", wrong.type);
}

function connective(name: "and" | "or", summary: string): BoundFunction {
  return {
    summary,
    usage: "condition, ...",
    args: [ANY, ANY],
    rest: ANY,
    label: infix(name.toUpperCase()),
    bind: (terms, context) => shortCircuit(name, asConditions(terms, context)),
  };
}

const negation: BoundFunction = {
  summary: "The opposite of a condition. Null stays null.",
  usage: "condition",
  args: [BOOLEAN],
  label: ([condition]) => `(NOT ${condition})`,
  bind: ([condition]) => not(condition),
};

export const connectives = defineFunctions({
  and: connective("and", "False if any condition is, else null if any is, else true."),
  or: connective("or", "True if any condition is, else null if any is, else false."),
  not: negation,
  "!": negation,
  isnull: {
    summary: "Whether the value is null.",
    usage: "expr",
    args: [ANY],
    label: ([value]) => `(${value} IS NULL)`,
    bind: ([value]) => isNull(value),
  },
  isnotnull: {
    summary: "Whether the value is not null.",
    usage: "expr",
    args: [ANY],
    label: ([value]) => `(${value} IS NOT NULL)`,
    bind: ([value]) => isNotNull(value),
  },
});
