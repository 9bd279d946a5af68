/** Functions that take lambdas. */
import { SqlError } from "../../errors.js";
import { applied, call, lambdaOf, newVariable, raise, sql, typed } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { ifElse, isNull, not } from "../../plan/logic.js";
import { fieldAt } from "../../plan/structs.js";
import { arrayOf, BIGINT, BOOLEAN, field, INT, structOf, typeSql, type DataType } from "../../types/data-type.js";
import { hasSameShape } from "../casts/coercion.js";
import { defineFunctions, type BoundFunction, type Context, type OpenLambda, type Parameter } from "../entry.js";
import { mismatch, wrongArgumentCount, wrongType } from "../mistakes.js";
import { drawingFor } from "../system/draws.js";
import { ANY } from "../type-classes.js";
import { valueFor } from "./access.js";
import { ARRAY, commonType, MAP, mapTypeOf, WIDER, withKeys } from "./coercion.js";
import { arrayTypeOf, elementOf, filtered, hasNull, holding, mapped, partsOfTuple, sharing, tuple } from "./lists.js";
import { entriesOf, keysOf, makeMap, mapOfUniqueKeys, valuesOf } from "./maps.js";
import { requireOrder, sorted } from "./ordering.js";
import { union } from "./sets.js";

/** A lambda's result for these values. */
type Body = (...values: Expr[]) => Expr;

/** @param optional How many of the last values it may leave unnamed. */
function bodyOf(open: OpenLambda, { name }: Context, optional: number): Body {
  return (...values) => {
    if (open.arity > values.length || open.arity < values.length - optional) {
      const wanted = optional ? `${values.length - optional} or ${values.length}` : values.length;
      throw new SqlError(
        "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
        `This lambda of \`${name}\` names ${open.arity} of its parameters. Name ${wanted}.`,
      );
    }
    const params = values.slice(0, open.arity).map(({ type, nullable }) => newVariable(type, nullable));
    return applied(lambdaOf(params, open.bind(params)), ...values);
  };
}

interface HigherOrder extends Pick<BoundFunction, "summary" | "usage" | "label"> {
  readonly args: readonly Parameter[];
  /** The least and the most lambdas. By default, one. */
  readonly lambdas?: readonly [number, number];
  readonly passesIndex?: boolean;
  build(args: Expr[], bodies: Body[], context: Context): Expr;
}

function higherOrder(definition: HigherOrder): BoundFunction {
  const { summary, usage, label, args: required, lambdas: [least, most] = [1, 1], passesIndex } = definition;
  return {
    summary,
    usage,
    label,
    args: required,
    rest: ANY,
    takes: ["lambdas"],
    bind(given, context, { lambdas }): Expr {
      // A plain value in a lambda's place is its result for every element.
      const constants = given.slice(required.length).map((value) => (): Expr => value);
      const bodies = [...lambdas.map((open) => bodyOf(open, context, passesIndex ? 1 : 0)), ...constants];
      if (bodies.length < least || bodies.length > most) {
        throw wrongArgumentCount(context.name, usage, given.length + lambdas.length);
      }
      const args = given.slice(0, required.length);
      const result = definition.build(args, bodies, context);
      return call(context.name, args, result.type, result, { nullable: result.nullable });
    },
  };
}

function asTest(result: Expr, context: Context): Expr {
  if (result.type.kind === "boolean" || result.type.kind === "void") return context.cast(result, BOOLEAN);
  throw wrongType(context.name, 1, "a lambda that gives BOOLEAN", result.type);
}

function indexOf(place: Expr): Expr {
  return typed(INT, sql`${place} - 1`, false);
}

function anyTrue(results: Expr): Expr {
  const body = sql`list_contains(${results}, true) OR CASE WHEN ${hasNull(results)} THEN NULL ELSE false END`;
  return call("exists", [results], BOOLEAN, body, { nullable: results.nullable || arrayTypeOf(results).containsNull });
}

function allNullable(type: DataType): DataType {
  if (type.kind === "array") return arrayOf(allNullable(type.element));
  if (type.kind === "map") return { ...type, value: allNullable(type.value), valueContainsNull: true };
  return type.kind === "struct" ? structOf(type.fields.map((it) => field(it.name, allNullable(it.type)))) : type;
}

/** DuckDB folds only lists of the result's type, so each step is a pair of a result so far and an element. */
function fold([array, start]: Expr[], [merge, finish]: Body[], context: Context): Expr {
  const [noResult, noElement] = [literal(null, allNullable(start.type)), literal(null, elementOf(array))];
  const steps = mapped(array, (element) => tuple(noResult, element));
  const [done, next] = [newVariable(tuple(noResult, noElement).type, false), newVariable(elementOf(steps), false)];
  const merged = merge(fieldAt(done, 0), fieldAt(next, 1));
  if (!hasSameShape(merged.type, start.type)) {
    throw wrongType(context.name, 2, `a lambda that gives ${typeSql(start.type)}, as the start is`, merged.type);
  }
  const place = newVariable(BIGINT, false);
  const step = lambdaOf([done, next, place], tuple(drawingFor(place, merged), noElement));
  const last = typed(done.type, sql`list_reduce(list_concat([${tuple(start, noElement)}], ${steps}), ${step})`);
  const result = finish ? holding(fieldAt(last, 0), finish) : fieldAt(last, 0);
  return ifElse(isNull(array), literal(null, result.type), result);
}

/** Places each element by how many come before it. Like Spark's sort, it asks only whether the later of two is less. */
function sortedBy(given: Expr, compare: Body): Expr {
  const isLess = (later: Expr, earlier: Expr): Expr => {
    const order = compare(later, earlier);
    if (order.type.kind !== "int") {
      throw mismatch("UNEXPECTED_RETURN_TYPE", `The comparator gives ${typeSql(order.type)}. Make it give an INT.`);
    }
    const unknown = raise("COMPARATOR_RETURNS_NULL", "The comparator gave null. Make it give -1, 0 or 1 for any pair.");
    return typed(BOOLEAN, sql`coalesce(${order}, ${unknown}) < 0`);
  };
  return holding(given, (array) => {
    const ranks = mapped(array, (element, place) => {
      const before = filtered(array, (other, at) =>
        typed(
          BOOLEAN,
          sql`CASE WHEN ${at} < ${place} THEN NOT ${isLess(element, other)}
            WHEN ${at} > ${place} THEN ${isLess(other, element)} END`,
        ),
      );
      return typed(BIGINT, sql`len(${before})`);
    });
    return call("array_sort", [array], array.type, sql`list_select(${array}, list_grade_up(${ranks}))`);
  });
}

function perEntry(map: Expr, body: Body): Expr {
  return mapped(entriesOf(map), (entry) => body(...partsOfTuple(entry)));
}

const VARIABLE = "namedlambdavariable()";
const DEFAULT_COMPARATOR = [
  "lambdafunction((IF(((# IS NULL) AND (# IS NULL)), 0, (IF((# IS NULL), 1, (IF((# IS NULL), -1, ",
  "(IF((# < #), -1, (IF((# > #), 1, 0)))))))))), #, #)",
]
  .join("")
  .replaceAll("#", VARIABLE);

const aggregate = higherOrder({
  summary: "Folds an array into one value, from a start and with a lambda, then passes it to another if there is one.",
  usage: "array, start, merge[, finish]",
  args: [ARRAY, ANY],
  lambdas: [1, 2],
  label: ([array, start, merge, finish = `lambdafunction(${VARIABLE}, ${VARIABLE})`], name) =>
    `${name}(${array}, ${start}, ${merge}, ${finish})`,
  build: fold,
});

export const lambdaFunctions = defineFunctions({
  transform: higherOrder({
    summary: "The results of a lambda for each element and, if it asks, the index.",
    usage: "array, func",
    args: [ARRAY],
    passesIndex: true,
    build: ([array], [change]) => mapped(array, (element, place) => change(element, indexOf(place))),
  }),
  filter: higherOrder({
    summary: "The elements for which a lambda of the element and, if it asks, the index is true.",
    usage: "array, func",
    args: [ARRAY],
    passesIndex: true,
    build: ([array], [test], context) =>
      filtered(array, (element, place) => asTest(test(element, indexOf(place)), context)),
  }),
  exists: higherOrder({
    summary: "Whether a lambda is true for some element.",
    usage: "array, pred",
    args: [ARRAY],
    build: ([array], [test], context) => anyTrue(mapped(array, (element) => asTest(test(element), context))),
  }),
  forall: higherOrder({
    summary: "Whether a lambda is true for every element.",
    usage: "array, pred",
    args: [ARRAY],
    build: ([array], [test], context) => not(anyTrue(mapped(array, (element) => not(asTest(test(element), context))))),
  }),
  aggregate,
  reduce: aggregate,
  zip_with: higherOrder({
    summary: "The results of a lambda for two arrays' elements in pairs. Nulls fill up the shorter.",
    usage: "left, right, func",
    args: [ARRAY, ARRAY],
    build: ([left, right], [combine], context) =>
      mapped(context.call("arrays_zip", left, right), (pair) => combine(...partsOfTuple(pair))),
  }),
  array_sort: higherOrder({
    summary: "An array in order, nulls last, or in the order of a lambda that gives -1, 0 or 1 for two elements.",
    usage: "array[, func]",
    args: [ARRAY],
    lambdas: [0, 1],
    label: ([array, comparator = DEFAULT_COMPARATOR]) => `array_sort(${array}, ${comparator})`,
    build([array], [compare], { name }): Expr {
      if (compare) return sortedBy(array, compare);
      requireOrder(array.type, name);
      return sorted(array, false, false);
    },
  }),
  map_filter: higherOrder({
    summary: "The entries for which a lambda of the key and the value is true.",
    usage: "map, func",
    args: [MAP],
    build([map], [test], context): Expr {
      const kept = filtered(entriesOf(map), (entry) => asTest(test(...partsOfTuple(entry)), context));
      return call("map_filter", [map], map.type, sql`map_from_entries(${kept})`);
    },
  }),
  transform_keys: higherOrder({
    summary: "A map whose keys are a lambda's results for each key and value.",
    usage: "map, func",
    args: [MAP],
    build: ([map], [change], context) => makeMap(perEntry(map, change), valuesOf(map), context),
  }),
  transform_values: higherOrder({
    summary: "A map whose values are a lambda's results for each key and value.",
    usage: "map, func",
    args: [MAP],
    build: ([map], [change]) => mapOfUniqueKeys(keysOf(map), perEntry(map, change)),
  }),
  map_zip_with: higherOrder({
    summary: "A map of two maps' keys, whose values are a lambda's results for each key and its two values.",
    usage: "map1, map2, func",
    args: [MAP, MAP],
    build([first, second], [combine], context): Expr {
      const [a, b] = [mapTypeOf(first).key, mapTypeOf(second).key];
      const type = commonType(a, b, context, "MAP_ZIP_WITH_DIFF_TYPES", WIDER);
      const zipped = (left: Expr, right: Expr): Expr =>
        sharing(union(keysOf(left), keysOf(right)), (keys) => {
          const values = mapped(keys, (key) => combine(key, valueFor(left, key), valueFor(right, key)));
          return mapOfUniqueKeys(keys, values);
        });
      return holding(withKeys(first, type, context), (left) =>
        holding(withKeys(second, type, context), (right) => zipped(left, right)),
      );
    },
  }),
});
