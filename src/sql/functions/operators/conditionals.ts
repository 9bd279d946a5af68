/** Each branch is mentioned once in its SQL, so that it is computed only for the rows that reach it. */
import { call, joinSql, sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { ifElse, isNotNull } from "../../plan/logic.js";
import { BOOLEAN, DOUBLE, FLOAT, INT, VOID } from "../../types/data-type.js";
import { unified } from "../casts/coercion.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { ANY, oneOf, typeClass } from "../type-classes.js";

const FLOATING = oneOf(DOUBLE, FLOAT);
const ZERO = literal(0, INT);

function asCondition(condition: Expr, index: number, context: Context): Expr {
  if (condition.type.kind === "boolean") return condition;
  if (condition.type.kind === "void" && context.name === "if") return context.cast(condition, BOOLEAN);
  throw wrongType(context.name, index, BOOLEAN, condition.type);
}

function caseWhen(args: Expr[], context: Context): Expr {
  const padded = args.length % 2 === 0 ? [...args, literal(null, VOID)] : args;
  const isCondition = (at: number): boolean => at % 2 === 0 && at < padded.length - 1;
  const conditions = padded.flatMap((arg, at) => (isCondition(at) ? [asCondition(arg, at, context)] : []));
  const results = unified(
    padded.filter((_, at) => !isCondition(at)),
    context,
  );
  const otherwise = results[conditions.length];
  const branches = conditions.map((condition, at) => sql`WHEN ${condition} THEN ${results[at]}`);
  const body = sql`CASE ${joinSql(branches, " ")} ELSE ${otherwise} END`;
  return call("case", [...conditions, ...results], otherwise.type, body, {
    nullable: results.some(({ nullable }) => nullable),
    fold(...values) {
      const chosen = values.slice(0, conditions.length).indexOf(true);
      return values[chosen < 0 ? values.length - 1 : conditions.length + chosen];
    },
  });
}

function caseLabel(labels: readonly string[]): string {
  const word = (at: number): string => (at % 2 === 1 ? "THEN" : at === labels.length - 1 ? "ELSE" : "WHEN");
  return `CASE ${labels.map((label, at) => `${word(at)} ${label}`).join(" ")} END`;
}

function choose(condition: Expr, results: Expr[], context: Context): Expr {
  const [whenTrue, otherwise] = unified(results, context);
  return ifElse(condition, whenTrue, otherwise);
}

function coalesce(args: Expr[], context: Context): Expr {
  const values = unified(args, context);
  return call("coalesce", values, values[0].type, sql`COALESCE(${joinSql(values)})`, {
    nullable: values.every(({ nullable }) => nullable),
    fold: (...all) => all.find((value) => value !== null) ?? null,
  });
}

function nullIf(value: Expr, other: Expr, context: Context): Expr {
  const choice = ifElse(context.call("=", value, other), literal(null, value.type), value);
  return call("nullif", [value, other], value.type, choice, { nullable: true });
}

function isNan(value: Expr): Expr {
  return call("isnan", [value], BOOLEAN, sql`COALESCE(isnan(${value}), false)`, {
    nullable: false,
    fold: Number.isNaN,
  });
}

const ifNull: BoundFunction = {
  summary: "The value, or the fallback if it is null.",
  usage: "expr, fallback",
  args: [ANY, ANY],
  bind: coalesce,
};

export const conditionals = defineFunctions({
  case: {
    summary: "The result after the first true condition, else the last value, else null.",
    usage: "condition, result, ...",
    args: [ANY, ANY],
    rest: ANY,
    label: caseLabel,
    bind: caseWhen,
  },
  if: {
    summary: "The second argument if the condition is true, else the third.",
    usage: "condition, whenTrue, otherwise",
    args: [ANY, ANY, ANY],
    label: (labels) => `(IF(${labels.join(", ")}))`,
    bind: ([condition, ...results], context) => choose(asCondition(condition, 0, context), results, context),
  },
  coalesce: {
    summary: "The first value that is not null.",
    usage: "expr, ...",
    args: [ANY],
    rest: ANY,
    bind: coalesce,
  },
  nvl: ifNull,
  ifnull: ifNull,
  nvl2: {
    summary: "The second argument if the first is not null, else the third.",
    usage: "expr, whenPresent, whenNull",
    args: [ANY, ANY, ANY],
    bind: ([value, ...results], context) => choose(isNotNull(value), results, context),
  },
  nullif: {
    summary: "Null if the two are equal, else the first.",
    usage: "expr, other",
    args: [ANY, ANY],
    bind: ([value, other], context) => nullIf(value, other, context),
  },
  nullifzero: {
    summary: "Null if the value is zero, else the value.",
    usage: "expr",
    args: [ANY],
    bind: ([value], context) => nullIf(value, ZERO, context),
  },
  zeroifnull: {
    summary: "Zero if the value is null, else the value.",
    usage: "expr",
    args: [ANY],
    bind: ([value], context) => coalesce([value, ZERO], context),
  },
  isnan: {
    summary: "Whether the value is NaN. False for null.",
    usage: "expr",
    args: [FLOATING],
    bind: ([value]) => isNan(value),
  },
  nanvl: {
    summary: "The value, or the fallback if it is NaN.",
    usage: "expr, fallback",
    args: [
      FLOATING,
      oneOf(
        typeClass("NULL", ({ kind }) => kind === "void"),
        FLOATING,
      ),
    ],
    bind(args, context) {
      const [value, fallback] = unified(args, context);
      return call("nanvl", [value, fallback], value.type, ifElse(isNan(value), fallback, value));
    },
  },
});
