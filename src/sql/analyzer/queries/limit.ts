/** Steps that keep some of the rows: LIMIT, OFFSET and samples. */
import { randomInt } from "node:crypto";
import { SqlError } from "../../errors.js";
import { call, lambda, sql } from "../../plan/call.js";
import { constantOf } from "../../plan/constant.js";
import { literal, named, newAttribute, ref, type Expr } from "../../plan/expr.js";
import { and, compare } from "../../plan/logic.js";
import type { Syntax } from "../../syntax/tree.js";
import { arrayOf, BIGINT, DOUBLE, field, typeSql } from "../../types/data-type.js";
import { filtered } from "../expressions/conditions.js";
import { withColumns, type Scope } from "../scope.js";
import { siteOf, type QueryOf, type Site, type Surroundings } from "../site.js";

const ROUNDING = 1e-6;

export function analyzeLimit(query: QueryOf<"limit">, around: Surroundings): Scope {
  const scope = around.analysis.query(query.input, around);
  const site = siteOf(scope, "LIMIT", around);
  const count = query.count ? rowCount(query.count, "LIMIT", site) : Infinity;
  const offset = query.offset ? rowCount(query.offset, "OFFSET", site) : 0;
  if (count !== Infinity && count + offset >= 2 ** 31) {
    throw new SqlError(
      "SUM_OF_LIMIT_AND_OFFSET_EXCEEDS_MAX_INT",
      `LIMIT and OFFSET together must be below ${2 ** 31}.`,
    );
  }
  if (count === Infinity && offset === 0) return scope;
  return { ...scope, plan: { kind: "limit", input: scope.plan, count, offset } };
}

function rowCount(syntax: Syntax, word: string, site: Site): number {
  const bound = site.analysis.bind(syntax, site);
  const value = constantOf(bound.expr);
  const refuse = (subclass: string, problem: string): SqlError =>
    new SqlError(
      `INVALID_LIMIT_LIKE_EXPRESSION.${subclass}`,
      `${word} takes a constant INT of 0 or more, but \`${bound.label()}\` is ${problem}.`,
      syntax.position,
    );
  if (value === undefined) throw refuse("IS_UNFOLDABLE", "not known before the query runs");
  if (bound.expr.type.kind !== "int") throw refuse("DATA_TYPE", typeSql(bound.expr.type));
  if (value === null) throw refuse("IS_NULL", "null");
  if ((value as number) < 0) throw refuse("IS_NEGATIVE", "negative");
  return value as number;
}

export function analyzeSample(query: QueryOf<"sample">, around: Surroundings): Scope {
  const { from, to, withReplacement, seed = randomInt(2 ** 32) } = query;
  const scope = around.analysis.query(query.input, around);
  if (!(from >= -ROUNDING && to >= from && (withReplacement ? Number.isFinite(to) : to <= 1 + ROUNDING))) {
    const range = withReplacement ? "0 or more" : "from 0 to 1";
    throw new SqlError("INVALID_FRACTION_OF_SAMPLE", `A sample's fraction must be ${range}, but is ${to - from}.`);
  }
  const drawn = named("draw", around.analysis.context.call("rand", literal(BigInt(Math.trunc(seed)), BIGINT)));
  const draw = ref(drawn.attribute);
  const input = withColumns(scope.plan, [drawn]);
  if (!withReplacement) {
    return {
      ...scope,
      plan: filtered(input, and(compare(">=", draw, literal(from, DOUBLE)), compare("<", draw, literal(to, DOUBLE)))),
    };
  }
  const output = [newAttribute(field("copy", BIGINT, false))];
  return {
    ...scope,
    plan: { kind: "generate", input, array: copies(poisson(draw, to - from)), unpack: false, outer: false, output },
  };
}

/** An array of that many elements. */
export function copies(count: Expr): Expr {
  return call("copies", [count], arrayOf(BIGINT, false), sql`range(${count})`);
}

/** Inverts Poisson's distribution: the count is how many of its cumulative chances the draw has passed. */
function poisson(draw: Expr, mean: number): Expr {
  const spread = 9 * Math.sqrt(mean) + 12;
  const least = Math.max(0, Math.floor(mean - spread));
  const weights = [1];
  for (let count = least + 1; count <= mean + spread; count++)
    weights.push((weights[weights.length - 1] * mean) / count);
  const total = weights.reduce((sum, weight) => sum + weight);
  let passed = 0;
  const chances = literal(
    weights.map((weight) => (passed += weight / total)),
    arrayOf(DOUBLE, false),
  );
  const isPassed = lambda([DOUBLE], (chance) => sql`${chance} <= ${draw}`);
  return call("poisson", [draw], BIGINT, sql`${least} + len(list_filter(${chances}, ${isPassed}))`);
}
