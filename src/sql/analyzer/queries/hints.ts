/** Hints, and the repartitioning that some of them ask for. As in Spark, one that means nothing here is passed over. */
import { SqlError } from "../../errors.js";

import type { SortKey } from "../../plan/expr.js";
import type { Hint, Repartition } from "../../plan/plan.js";
import type { SqlSettings } from "../../settings.js";
import type { HintSyntax, Query, Syntax } from "../../syntax/tree.js";
import { isIntegral } from "../../types/data-type.js";
import type { Bound } from "../bound.js";
import { plainKeys, sortKey } from "../expressions/conditions.js";
import { bindAll } from "../expressions/stars.js";
import { normalized } from "../keys.js";
import { sameName, type Scope } from "../scope.js";
import type { QueryOf, Surroundings } from "../site.js";
import { reachedInput, reachingSite } from "./order-by.js";

const STRATEGIES: ReadonlyMap<string, Hint["strategy"]> = new Map([
  ["broadcast", "broadcast"],
  ["broadcastjoin", "broadcast"],
  ["mapjoin", "broadcast"],
  ["merge", "shuffle"],
  ["mergejoin", "shuffle"],
  ["shuffle_merge", "shuffle"],
  ["shuffle_hash", "shuffle"],
]);

const MODES: ReadonlyMap<string, Repartition["mode"]> = new Map([
  ["coalesce", "coalesce"],
  ["repartition", "hash"],
  ["rebalance", "hash"],
  ["repartition_by_range", "range"],
]);

function partsOf(arg: Syntax): readonly string[] | undefined {
  if (arg.kind === "name") return arg.parts;
  return arg.kind === "literal" && typeof arg.value === "string" ? [arg.value] : undefined;
}

/** Moves each hint that names tables down to those tables. */
export function withJoinHints(from: Query, hints: readonly HintSyntax[], settings: SqlSettings): Query {
  if (hints.length === 0) return from;
  if (from.kind === "join") {
    return {
      ...from,
      left: withJoinHints(from.left, hints, settings),
      right: withJoinHints(from.right, hints, settings),
    };
  }
  const name = from.kind === "table" ? from.name.at(-1) : from.kind === "aliased" ? from.name : undefined;
  if (name === undefined)
    return "input" in from ? { ...from, input: withJoinHints(from.input, hints, settings) } : from;
  const namesIt = (arg: Syntax): boolean => sameName(partsOf(arg)?.at(-1) ?? "", name, settings);
  const hint = hints.find((one) => STRATEGIES.has(one.name.toLowerCase()) && one.args.some(namesIt));
  return hint ? { kind: "hint", input: from, hint: { ...hint, args: [] } } : from;
}

export function analyzeHint({ input, hint }: QueryOf<"hint">, around: Surroundings): Scope {
  const { query, settings } = around.analysis;
  return withHints(query(withJoinHints(input, [hint], settings), around), [hint], around);
}

export function withHints(first: Scope, hints: readonly HintSyntax[], around: Surroundings): Scope {
  return hints.reduceRight((scope, hint): Scope => {
    const name = hint.name.toLowerCase();
    const strategy = STRATEGIES.get(name);
    if (strategy && hint.args.length === 0) return { ...scope, plan: { kind: "hint", input: scope.plan, strategy } };
    const mode = MODES.get(name);
    return mode ? repartitioned(scope, hintedPartitioning(hint, mode), around) : scope;
  }, first);
}

type Partitioning = Pick<QueryOf<"repartition">, "mode" | "keys" | "count">;

function hintedPartitioning({ name, args, position }: HintSyntax, mode: Repartition["mode"]): Partitioning {
  const count = args[0]?.kind === "literal" && isIntegral(args[0].type) ? Number(args[0].value) : undefined;
  const hasCount = count !== undefined;
  const keys = args.slice(hasCount ? 1 : 0).map((arg): Syntax => {
    const parts = partsOf(arg);
    return parts ? { kind: "name", parts, position: arg.position } : arg;
  });
  const isValid = mode !== "coalesce" || (hasCount && keys.length === 0);
  if (isValid && keys.every(({ kind }) => kind !== "literal")) {
    return { mode: mode !== "coalesce" && keys.length === 0 ? "roundRobin" : mode, keys, count };
  }
  const wanted =
    mode === "coalesce" ? "a number of partitions" : "a number of partitions if you wish, and then columns";
  throw new SqlError("INVALID_HINT_PARAMETER", `The hint ${name} takes ${wanted}.`, position);
}

export function analyzeRepartition(query: QueryOf<"repartition">, around: Surroundings): Scope {
  return repartitioned(around.analysis.query(query.input, around), query, around);
}

function repartitioned(scope: Scope, { mode, keys: given, count }: Partitioning, around: Surroundings): Scope {
  if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
    throw new SqlError(
      "INVALID_PARTITION_COUNT",
      `The number of partitions must be a whole number above zero, but is ${count}.`,
    );
  }
  const site = reachingSite(scope, "ORDER BY", around);
  const read: Bound[] = [];
  const keys = given.flatMap((key): SortKey[] => {
    const values = bindAll([key.kind === "sort" ? key.expr : key], site);
    read.push(...values);
    if (mode === "range")
      return plainKeys(values.map((value) => sortKey(value, key.kind === "sort" ? key : { descending: false })));
    return values.map(({ expr }) => ({ expr: normalized(expr), descending: false, nullsFirst: true }));
  });
  return { ...scope, plan: { kind: "repartition", input: reachedInput(site, read), mode, keys, count } };
}
