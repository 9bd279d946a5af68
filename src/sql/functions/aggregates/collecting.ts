/** Aggregates that gather their values. */
import { call, sql, text, typed } from "../../plan/call.js";
import { keyOf } from "../../plan/expr-tree.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { BINARY, containsType, STRING, typeSql, type DataType } from "../../types/data-type.js";
import { ARRAY } from "../collections/coercion.js";
import { flattened, mapped, orEmpty, withoutNulls } from "../collections/lists.js";
import { comparable, requireOrder, sorted } from "../collections/ordering.js";
import { distinctElements } from "../collections/sets.js";
import { defineFunctions, type BoundFunction, type CallExtras, type Context } from "../entry.js";
import { mismatch, requireConstant, wrongType } from "../mistakes.js";
import { ANY, oneOf } from "../type-classes.js";
import { refuseMovingFrame, withinGroupMistake } from "./arguments.js";
import { aggregate, listOf, partial, skippingNulls } from "./parts.js";
import { distinctValues } from "./tallies.js";

function refuseMaps(type: DataType, { name }: Context): void {
  if (!containsType(type, ({ kind }) => kind === "map")) return;
  throw mismatch("UNSUPPORTED_INPUT_TYPE", `\`${name}\` cannot compare ${typeSql(type)}. Use map_entries on the maps.`);
}

const collectList: BoundFunction = {
  kind: "aggregate",
  summary: "An array of the values. Nulls are left out, unless it says RESPECT NULLS.",
  usage: "expr",
  args: [ANY],
  takes: ["ignoreNulls"],
  label: ([value]) => `collect_list(${value})`,
  bind([value], _, { distinct, ignoreNulls = true }): Expr {
    if (distinct) return distinctValues(value, !ignoreNulls);
    return orEmpty(ignoreNulls ? listOf({ ...value, nullable: false }, skippingNulls(value)) : listOf(value));
  },
};

/** Bytes are joined as their hexadecimal text. */
function joinedValues([given, givenDelimiter]: Expr[], context: Context, extras: CallExtras): Expr {
  const { name, settings } = context;
  const type = oneOf(STRING, BINARY).accept(given.type, settings);
  if (!type) throw wrongType(name, 0, "(STRING or BINARY)", given.type);
  const between = givenDelimiter ? requireConstant(context.cast(givenDelimiter, type), name, "delimiter") : null;
  const delimiter = text(between instanceof Uint8Array ? Buffer.from(between).toString("hex") : String(between ?? ""));
  const textOf = (value: Expr): Expr =>
    type.kind === "binary" ? typed(STRING, sql`hex(${value})`) : context.cast(value, STRING);
  const keys = extras.withinGroup ?? [];
  if (keys.length > 0) refuseMovingFrame(extras, name);
  keys.forEach(({ expr }) => requireOrder(expr.type, name));
  const joined = extras.distinct
    ? typed(STRING, sql`list_aggregate(${mapped(inOrder(given, keys, name), textOf)}, 'string_agg', ${delimiter})`)
    : aggregate("string_agg", [textOf(given), delimiter], STRING, {
        orderBy: keys.length > 0 ? keys.map((key) => ({ ...key, expr: comparable(key.expr) })) : undefined,
        split: (self) => aggregate("string_agg", [partial(self), delimiter], STRING),
      });
  return type.kind === "binary" ? call(name, [joined], BINARY, sql`unhex(${joined})`) : joined;
}

function inOrder(value: Expr, keys: readonly SortKey[], name: string): Expr {
  if (keys.some(({ expr }) => keyOf(expr) !== keyOf(value))) {
    throw withinGroupMistake(
      "MISMATCH_WITH_DISTINCT_INPUT",
      `With DISTINCT, \`${name}\` can sort only by the values that it joins. Order by its first argument.`,
    );
  }
  return sorted(distinctValues(value), keys[0]?.descending);
}

const listagg: BoundFunction = {
  kind: "aggregate",
  summary: "The values joined into one text, in the order of WITHIN GROUP if it is given.",
  usage: "expr[, 'delimiter']",
  args: [ANY, oneOf(STRING, BINARY)],
  optional: 1,
  takes: ["withinGroup"],
  label: ([value, delimiter = "NULL"], name) => `${name}(${value}, ${delimiter})`,
  bind: joinedValues,
};

export const collectingFunctions = defineFunctions({
  collect_list: collectList,
  array_agg: collectList,
  collect_set: {
    kind: "aggregate",
    summary: "An array of the distinct values. Null is left out, unless it says RESPECT NULLS.",
    usage: "expr",
    args: [ANY],
    takes: ["ignoreNulls"],
    bind([value], context, { ignoreNulls = true }): Expr {
      refuseMaps(value.type, context);
      return distinctValues(value, !ignoreNulls);
    },
  },
  collect_union: {
    kind: "aggregate",
    summary: "An array of the distinct elements of all the arrays.",
    usage: "expr",
    args: [ARRAY],
    takes: ["ignoreNulls"],
    bind([array], context, { ignoreNulls = true }): Expr {
      refuseMaps(array.type, context);
      const elements = flattened(distinctValues(array));
      return sorted(distinctElements(ignoreNulls ? withoutNulls(elements) : elements));
    },
  },
  listagg,
  string_agg: listagg,
});
