/** Calls with OVER. */
import { SqlError } from "../../errors.js";
import type { FunctionEntry } from "../../functions/entry.js";
import { constantOf } from "../../plan/constant.js";
import type { CallSyntax, WindowSyntax } from "../../syntax/tree.js";
import { isOrderable, typeSql } from "../../types/data-type.js";
import { derived, labelsOf, Uses, type Bound } from "../bound.js";
import { normalized } from "../keys.js";
import { sameName } from "../scope.js";
import type { Site } from "../site.js";
import type { WindowCalls } from "../window-calls.js";
import { applyFunction, identityOf } from "./application.js";
import { bindSortKeys, keysLabel } from "./conditions.js";
import { bindFrame, RUNNING_ROWS } from "./frames.js";

/** The frames that window functions bring with them, where that is not all rows up to the current one. */
const OWN_FRAMES: Readonly<Record<string, (offset: number) => string>> = {
  lag: (offset) => `ROWS BETWEEN ${-offset} FOLLOWING AND ${-offset} FOLLOWING`,
  lead: (offset) => `ROWS BETWEEN ${offset} FOLLOWING AND ${offset} FOLLOWING`,
  cume_dist: () => "RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW",
};

export function bindWindowCall(call: CallSyntax, over: WindowSyntax, entry: FunctionEntry, around: Site): Bound {
  const windows = windowsAt(call, entry, around);
  const site = { ...around, inWindow: true, variables: undefined };
  const name = call.name.toLowerCase();
  const window = definitionOf(over, windows, site);
  const partitionBy = window.partitionBy.map((key) => partitionKey(site.analysis.bind(key, site)));
  const orderBy = bindSortKeys(window.orderBy, site);
  if (entry.kind === "window" && orderBy.length === 0) {
    throw new SqlError(
      "WINDOW_FUNCTION_FRAME_NOT_ORDERED",
      `\`${name}\` needs rows in an order. Add ORDER BY to its window.`,
    );
  }
  const partitionKeys = partitionBy.map((key) => normalized(key.expr));
  const isWhole = window.frame
    ? window.frame.start.kind === "unboundedPreceding" && window.frame.end.kind === "unboundedFollowing"
    : orderBy.length === 0;
  const result = applyFunction(call, entry, site, {
    ofPartition: isWhole ? (inner) => windows.lift(inner, { partitionBy: partitionKeys, orderBy: [] }) : undefined,
  });
  const framed = bindFrame(window.frame, orderBy, site);
  const hasOwnFrame = entry.kind === "window" && name !== "nth_value";
  const offset = (): number => Number(call.args[1] ? constantOf(site.analysis.bind(call.args[1], site).expr) : 1);
  const frameLabel = hasOwnFrame ? (OWN_FRAMES[name]?.(offset()) ?? RUNNING_ROWS) : framed.label;
  if (hasOwnFrame && window.frame && framed.label !== frameLabel) {
    const errorClass = name === "lag" || name === "lead" ? "_LEGACY_ERROR_TEMP_1035" : "_LEGACY_ERROR_TEMP_1036";
    throw new SqlError(errorClass, `\`${name}\` has a frame of its own. Leave ROWS or RANGE out of its window.`);
  }
  const frame = hasOwnFrame ? undefined : framed.frame;
  const expr = windows.lift(result.expr, {
    partitionBy: partitionKeys,
    orderBy: framed.orderBy,
    frame,
  });
  const label = (): string => {
    const partitions = partitionBy.length > 0 ? `PARTITION BY ${labelsOf(partitionBy)} ` : "";
    const order = orderBy.length > 0 ? `ORDER BY ${keysLabel(orderBy)} ` : "";
    return `${result.label()} OVER (${partitions}${order}${frameLabel})`;
  };
  const bound = derived(expr, identityOf(call), [result, ...partitionBy, ...orderBy.map((key) => key.bound)], label);
  return { ...bound, uses: bound.uses | Uses.window };
}

function windowsAt(
  { name, distinct }: CallSyntax,
  { kind }: FunctionEntry,
  { windows, clause, inAggregate }: Site,
): WindowCalls {
  const remedy = "Compute it in a subquery, and use its column.";
  if (kind !== "window" && kind !== "aggregate") {
    throw new SqlError(
      "UNSUPPORTED_EXPR_FOR_WINDOW",
      `\`${name}\` is neither an aggregate nor a window function, so it takes no OVER.`,
    );
  }
  if (inAggregate)
    throw new SqlError("_LEGACY_ERROR_TEMP_1031", `A window function cannot stand inside an aggregate. ${remedy}`);
  if (!windows) {
    const errorClass =
      clause === "WHERE" || clause === "HAVING"
        ? "WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE"
        : "UNSUPPORTED_EXPR_FOR_OPERATOR";
    throw new SqlError(errorClass, `A window function cannot stand in ${clause}. ${remedy}`);
  }
  if (distinct) {
    throw new SqlError(
      "DISTINCT_WINDOW_FUNCTION_UNSUPPORTED",
      `\`${name}\` cannot take both DISTINCT and OVER. Use collect_set over the window.`,
    );
  }
  return windows;
}

function definitionOf(over: WindowSyntax, { definitions }: WindowCalls, { analysis }: Site): WindowSyntax {
  let window = over;
  for (let steps = 0; window.name !== undefined; steps++) {
    const { name } = window;
    const found = definitions.find(([defined]) => sameName(defined, name, analysis.settings));
    if (!found || steps > definitions.length) {
      throw new SqlError(
        "MISSING_WINDOW_SPECIFICATION",
        `There is no window \`${name}\`. Define it with WINDOW ${name} AS (...).`,
      );
    }
    window = found[1];
  }
  return window;
}

function partitionKey(key: Bound): Bound {
  if (isOrderable(key.expr.type)) return key;
  throw new SqlError(
    "EXPRESSION_TYPE_IS_NOT_ORDERABLE",
    `A window cannot be partitioned by \`${key.label()}\`, which is ${typeSql(key.expr.type)}. Use a part of it.`,
  );
}
