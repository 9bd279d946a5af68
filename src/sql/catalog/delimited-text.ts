/** Hive's ROW FORMAT DELIMITED: a line for each row, with a separator for each level of nesting and no quotes. */
import { SqlError, unsupported } from "../errors.js";
import type { Context } from "../functions/entry.js";
import { call, joinSql, lambda, raise, sql, text } from "../plan/call.js";
import { literal, type Expr } from "../plan/expr.js";
import { ifElse, isNull } from "../plan/logic.js";
import { fieldAt, makeStruct } from "../plan/structs.js";
import type { Properties } from "../syntax/table-statement.js";
import {
  arrayOf,
  field,
  isNested,
  STRING,
  structOf,
  type DataType,
  type Field,
  type MapType,
} from "../types/data-type.js";

export interface Delimiters {
  /** Between fields, then between the parts of each deeper level. */
  readonly separators: readonly string[];
  readonly nullText: string;
}

/** By their names in USING hive and in SERDEPROPERTIES. */
const SEPARATORS = [
  ["fielddelim", "field.delim"],
  ["collectiondelim", "collection.delim"],
  ["mapkeydelim", "mapkey.delim"],
];
const LEVELS = 8;
const NULL_FORMAT = "serialization.null.format";

export function delimitersOf(given: Properties): Delimiters {
  const known = [...SEPARATORS.flat(), NULL_FORMAT, "fileformat", "linedelim", "compression"];
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  const remedy = "Use a table USING csv, with options such as header, quote and escape.";
  if (unknown) throw unsupported(`${unknown === "escapedelim" ? "ESCAPED BY" : unknown} in a delimited table`, remedy);
  if ((given.linedelim ?? "\n") !== "\n") throw unsupported("lines that end in anything but \\n", remedy);
  const separators = Array.from(
    { length: LEVELS },
    (_, level) => SEPARATORS[level]?.map((key) => given[key]).find(Boolean) ?? String.fromCharCode(level + 1),
  );
  return { separators, nullText: given[NULL_FORMAT] ?? "\\N" };
}

function separatorAt({ separators }: Delimiters, level: number): Expr {
  if (level < LEVELS) return text(separators[level]);
  throw new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `Delimited text nests at most ${LEVELS} levels. Use Parquet.`,
  );
}

function entryType({ key, value }: MapType): DataType {
  return structOf([field("key", key), field("value", value)]);
}

function transformed(list: Expr, from: DataType, to: DataType, change: (item: Expr) => Expr): Expr {
  return call("transform", [list], arrayOf(to), sql`list_transform(${list}, ${lambda([from], change)})`);
}

/** As in Hive, a field that is missing or has no value of its type is null. */
export function fieldsOfLine(
  line: Expr,
  fields: readonly Field[],
  delimiters: Delimiters,
  context: Context,
  level: number = 0,
): Expr[] {
  const separator = separatorAt(delimiters, level);
  return fields.map(({ type }, at) => {
    const part = call("field", [line], STRING, sql`string_split(${line}, ${separator})[${at + 1}]`, { nullable: true });
    return decoded(part, type, delimiters, context, level + 1);
  });
}

function decoded(given: Expr, type: DataType, delimiters: Delimiters, context: Context, level: number): Expr {
  const value = context.call("nullif", given, text(delimiters.nullText));
  if (type.kind === "binary") return context.call("unbase64", value);
  if (!isNested(type)) return context.cast(value, type, "try");
  if (type.kind === "struct") {
    const parts = fieldsOfLine(value, type.fields, delimiters, context, level);
    return ifElse(isNull(value), literal(null, type), {
      ...makeStruct(parts.map((part, at) => [type.fields[at].name, part])),
      type,
    });
  }
  const split = sql`CASE WHEN ${value} = '' THEN [] ELSE string_split(${value}, ${separatorAt(delimiters, level)}) END`;
  const element = type.kind === "array" ? type.element : entryType(type);
  const items = transformed(call("split", [value], arrayOf(STRING), split), STRING, element, (item) =>
    decoded(item, element, delimiters, context, level + 1),
  );
  return type.kind === "array" ? items : context.call("map_from_entries", items);
}

export function lineOfFields(
  values: readonly Expr[],
  delimiters: Delimiters,
  context: Context,
  level: number = 0,
): Expr {
  const parts = values.map((value) => encoded(value, delimiters, context, level + 1));
  return context.call("concat_ws", separatorAt(delimiters, level), ...parts);
}

function encoded(value: Expr, delimiters: Delimiters, context: Context, level: number): Expr {
  const { type } = value;
  let whole: Expr;
  if (type.kind === "struct") {
    whole = lineOfFields(
      type.fields.map((_, at) => fieldAt(value, at)),
      delimiters,
      context,
      level,
    );
  } else if (type.kind === "array" || type.kind === "map") {
    const [list, element] =
      type.kind === "array" ? [value, type.element] : [context.call("map_entries", value), entryType(type)];
    const items = transformed(list, element, STRING, (item) => encoded(item, delimiters, context, level + 1));
    whole = context.call("array_join", items, separatorAt(delimiters, level));
  } else {
    const plain =
      type.kind === "binary" ? call("base64", [value], STRING, sql`base64(${value})`) : context.cast(value, STRING);
    whole = unbroken(plain, delimiters, level);
  }
  return ifElse(isNull(value), text(delimiters.nullText), whole);
}

/** Hive writes such a value as it is, and the row then reads back wrong. */
function unbroken(value: Expr, { separators }: Delimiters, level: number): Expr {
  const tests = ["\n", "\r", ...separators.slice(0, level)].map((mark) => sql`contains(${value}, ${text(mark)})`);
  const remedy =
    "' holds a line break or a delimiter, which a delimited table cannot quote. Use another delimiter, or USING csv.";
  const failure = raise("UNSUPPORTED_VALUE_FOR_DATASOURCE", "The value '", sql`left(${value}, 80)`, remedy);
  return call("delimited", [value], STRING, sql`CASE WHEN ${joinSql(tests, " OR ")} THEN ${failure} ELSE ${value} END`);
}
