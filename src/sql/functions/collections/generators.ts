/** Functions that give several rows for one. Each only makes the array that the plan unnests. */
import { sql, typed } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { makeStruct } from "../../plan/structs.js";
import { field, INT, sameType, structOf, typeSql, VOID, type Field, type StructType } from "../../types/data-type.js";
import { defineFunctions, type Context, type Generated, type GeneratorFunction } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { ANY, oneOf, typeClass } from "../type-classes.js";
import { ARRAY, MAP } from "./coercion.js";
import { arrayTypeOf, makeArray, mapped, partsOfTuple, tuple } from "./lists.js";
import { entriesOf } from "./maps.js";

function generated(array: Expr, unpack: boolean, outer: boolean): Generated {
  const { element, containsNull } = arrayTypeOf(array);
  const fields = unpack ? (element as StructType).fields : [field("col", element, false)];
  const columns = fields.map((column) => ({ ...column, nullable: column.nullable || containsNull || outer }));
  return { array, unpack, outer, columns };
}

function numbered(array: Expr, isOfEntries: boolean): Expr {
  return mapped(array, (element, place) => {
    const position = ["pos", typed(INT, sql`${place} - 1`, false)] as const;
    if (!isOfEntries) return makeStruct([position, ["col", element]]);
    const [key, value] = partsOfTuple(element);
    return makeStruct([position, ["key", key], ["value", value]]);
  });
}

const IF_EMPTY = " An empty or null one gives a row of nulls.";

function explode(withPositions: boolean, outer: boolean): GeneratorFunction {
  const position = withPositions ? ", with its position from 0" : "";
  return {
    kind: "generator",
    summary: `A row for each element of an array or entry of a map${position}.${outer ? IF_EMPTY : ""}`,
    usage: "collection",
    args: [oneOf(ARRAY, MAP)],
    generate([collection]): Generated {
      const isMap = collection.type.kind === "map";
      const array = isMap ? entriesOf(collection) : collection;
      return generated(withPositions ? numbered(array, isMap) : array, isMap || withPositions, outer);
    },
  };
}

function inline(outer: boolean): GeneratorFunction {
  return {
    kind: "generator",
    summary: `A row for each struct of an array, and a column for each field.${outer ? IF_EMPTY : ""}`,
    usage: "input",
    args: [typeClass("ARRAY<STRUCT>", (type) => type.kind === "array" && type.element.kind === "struct")],
    generate: ([array]) => generated(array, true, outer),
  };
}

function stackedColumn(values: readonly Expr[], index: number): Field {
  const [type = VOID, ...others] = values.map((value) => value.type).filter(({ kind }) => kind !== "void");
  const other = others.find((it) => !sameType(it, type));
  if (!other) return field(`col${index}`, type);
  throw mismatch(
    "STACK_COLUMN_DIFF_TYPES",
    `Column ${index + 1} of \`stack\` has both ${typeSql(type)} and ${typeSql(other)}. Cast one to the other.`,
  );
}

function stack([rowCount, ...values]: Expr[], context: Context): Generated {
  const height = Number(requireConstant(rowCount, "stack", "number of rows"));
  if (height < 1) throw mismatch("VALUE_OUT_OF_RANGE", `\`stack\` cannot give ${height} rows. Ask for 1 or more.`);
  const width = Math.ceil(values.length / height);
  const columns = Array.from({ length: width }, (_, column) =>
    stackedColumn(
      values.filter((_, index) => index % width === column),
      column,
    ),
  );
  const rows = Array.from({ length: Math.ceil(values.length / width) }, (_, row) =>
    tuple(...columns.map(({ type }, at) => context.cast(values[row * width + at] ?? literal(null, type), type))),
  );
  const given = makeArray(rows, structOf(columns));
  const padded = typed({ ...arrayTypeOf(given), containsNull: true }, sql`list_resize(${given}, ${height})`, false);
  return generated(rows.length < height ? padded : given, true, false);
}

export const generators = defineFunctions({
  explode: explode(false, false),
  explode_outer: explode(false, true),
  posexplode: explode(true, false),
  posexplode_outer: explode(true, true),
  inline: inline(false),
  inline_outer: inline(true),
  stack: {
    kind: "generator",
    summary: "The values laid out in n rows.",
    usage: "n, expr, ...",
    args: [typeClass("INT", ({ kind }) => kind === "int"), ANY],
    rest: ANY,
    generate: stack,
  },
});
