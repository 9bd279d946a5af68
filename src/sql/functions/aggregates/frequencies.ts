/** Aggregates of how often values occur. */
import { SqlError } from "../../errors.js";
import { call, sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import { BIGINT, BOOLEAN, INT, isNested, typeSql } from "../../types/data-type.js";
import { itemAt, mapped, orEmpty, partsOfTuple, tuple } from "../collections/lists.js";
import { comparable, sorted } from "../collections/ordering.js";
import { defineFunctions, type CallExtras, type Context } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { orderedValues, presentConstant, withinGroupMistake } from "./arguments.js";
import { aggregate, wherePresent } from "./parts.js";
import { tally } from "./tallies.js";

const MOST_TRACKED = 1_000_000;

/** The commonest first. Ties go to the least value, or the greatest. */
function byFrequency(counts: Expr, prefersGreatest: boolean): Expr {
  const ranked = mapped(counts, (entry) => {
    const [value, count] = partsOfTuple(entry);
    return tuple(prefersGreatest ? count : typed(BIGINT, sql`-${count}`, false), { ...value, nullable: false }, count);
  });
  return sorted(ranked, prefersGreatest);
}

function mode(args: Expr[], { name }: Context, extras: CallExtras): Expr {
  if (args.length > 0 && extras.withinGroup?.length) {
    throw withinGroupMistake("WRONG_NUM_ORDERINGS", "`mode` takes an argument or WITHIN GROUP. Remove one of them.");
  }
  if (extras.distinct) throw withinGroupMistake("DISTINCT_UNSUPPORTED", "`mode` counts repeats. Leave out DISTINCT.");
  if (args[1]) requireConstant(args[1], name, "second argument");
  const { expr, descending } = args.length > 0 ? { expr: args[0], descending: false } : orderedValues(extras, name);
  if (!extras.isWindow) return fieldAt(itemAt(byFrequency(tally(expr, false), descending), 1), 1);
  // A tally for each row would be too slow. DuckDB's own gives ties to the value that it meets first.
  const orderBy = [{ expr: comparable(expr), descending, nullsFirst: false }];
  const wrapped = wherePresent(tuple(expr), expr);
  return fieldAt(aggregate("mode", [wrapped], wrapped.type, { orderBy }), 0);
}

function commonest([value, k, tracked]: Expr[], { name }: Context, { distinct }: CallExtras): Expr {
  if (isNested(value.type) || ["binary", "interval", "yearMonth", "dayTime"].includes(value.type.kind)) {
    throw mismatch(
      "TYPE_CHECK_FAILURE_WITH_HINT",
      `\`${name}\` cannot count ${typeSql(value.type)}. Cast it to STRING.`,
    );
  }
  const wanted = k ? Number(presentConstant(k, name, "k")) : 5;
  const most = tracked ? Number(presentConstant(tracked, name, "maxItemsTracked")) : 10_000;
  const checks = [
    ["NON_POSITIVE_ARG", wanted > 0 && most > 0],
    ["MAX_ITEMS_TRACKED_EXCEEDS_LIMIT", most <= MOST_TRACKED],
    ["MAX_ITEMS_TRACKED_LESS_THAN_K", wanted <= most],
  ] as const;
  const [failed] = checks.find(([, holds]) => !holds) ?? [];
  if (failed) {
    const rule = `1 <= k <= maxItemsTracked <= ${MOST_TRACKED}`;
    throw new SqlError(`APPROX_TOP_K_${failed}`, `\`${name}\` was given ${wanted} and ${most}. Keep to ${rule}.`);
  }
  const ranked = byFrequency(tally(value, distinct, true), false);
  const top = call(name, [ranked], ranked.type, sql`list_slice(${ranked}, 1, ${wanted})`);
  const entry = (each: Expr): Expr =>
    makeStruct([
      ["item", { ...fieldAt(each, 1), nullable: true }],
      ["count", fieldAt(each, 2)],
    ]);
  return orEmpty(mapped(top, entry));
}

export const frequencyFunctions = defineFunctions({
  mode: {
    kind: "aggregate",
    summary: "The commonest value. Of several, it gives the least, or the first in the order of WITHIN GROUP.",
    usage: "[col[, deterministic]]",
    args: [ANY, BOOLEAN],
    optional: 2,
    takes: ["withinGroup"],
    label: ([value = "", isDeterministic]) =>
      isDeterministic === "true" ? `mode() WITHIN GROUP (ORDER BY ${value} DESC)` : `mode(${value})`,
    bind: mode,
  },
  approx_top_k: {
    kind: "aggregate",
    summary: "The k commonest values, with their counts, which are exact.",
    usage: "expr[, k[, maxItemsTracked]]",
    args: [ANY, INT, INT],
    optional: 2,
    label: ([value, k = "5", tracked = "10000"]) => `approx_top_k(${value}, ${k}, ${tracked})`,
    bind: commonest,
  },
});
