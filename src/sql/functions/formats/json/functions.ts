import { text } from "../../../plan/call.js";
import type { Expr } from "../../../plan/expr.js";
import { jsFunction } from "../../../plan/js-function.js";
import {
  arrayOf,
  field,
  INT,
  isNested,
  STRING,
  structOf,
  typeSql,
  VOID,
  type DataType,
} from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { makeArray } from "../../collections/lists.js";
import { defineFunctions, type Context, type Generated } from "../../entry.js";
import { mismatch } from "../../mistakes.js";
import { ANY } from "../../type-classes.js";
import {
  firstLabelOnly,
  malformedRecord,
  optionsArgument,
  requireKeptRows,
  sampleArgument,
  schemaArgument,
} from "../arguments.js";
import { corruptPlace } from "../options.js";
import { JsonCursor, JsonFault, unlessMalformed } from "./cursor.js";
import { finalType, NO_FIELDS, typeWidener } from "./infer.js";
import { JSON_OPTIONS, jsonOptions, type JsonOptions } from "./options.js";
import { extract, parsePath } from "./path.js";
import { JsonReader } from "./read.js";
import { toJsonInJs } from "./record-sql.js";
import { copied } from "./write.js";

interface Typed {
  readonly type: DataType;
  readonly options: JsonOptions;
}

/** For the functions that take no options. */
const hiveCursor = (): JsonCursor => new JsonCursor({ allowSingleQuotes: true, allowUnquotedControlChars: true });

const getObject = jsFunction("get_json_object", () => {
  const cursor = hiveCursor();
  let last = { path: "", steps: parsePath("") };
  return (json: string, path: string) => {
    if (path !== last.path) last = { path, steps: parsePath(path) };
    const { steps } = last;
    return steps ? unlessMalformed(() => extract(cursor.start(json), steps)) : null;
  };
});

const tupleOf = jsFunction(
  "json_tuple",
  () => {
    const cursor = hiveCursor();
    const valuesOf = (json: string, names: Value[]): Map<Value, string> => {
      const values = new Map<Value, string>();
      for (let more = cursor.start(json).peek() === "object" && cursor.open(); more; more = cursor.moreFields()) {
        const [name, kind] = [cursor.name(), cursor.peek()];
        if (kind === "null" || !names.includes(name)) cursor.skip();
        else values.set(name, kind === "string" ? cursor.string() : copied(cursor));
      }
      return values;
    };
    return (json: string | null, ...names: Value[]) => {
      const values = unlessMalformed(() => valuesOf(json ?? "", names));
      return names.map((name) => values?.get(name) ?? null);
    };
  },
  { seesNulls: true },
);

/** An object's names, or an array's length. */
const outlineOf = jsFunction<"object" | "array">("json_outline", (kind) => {
  const cursor = hiveCursor();
  return (json: string) =>
    unlessMalformed(() => {
      if (cursor.start(json).peek() !== kind) return null;
      const names: string[] = [];
      for (let more = cursor.open(); more; more = kind === "object" ? cursor.moreFields() : cursor.moreElements()) {
        names.push(kind === "object" ? cursor.name() : "");
        cursor.skip();
      }
      return kind === "object" ? names : names.length;
    });
});

function valueParser({ type, options }: Typed): (json: string) => Value {
  const reader = new JsonReader(options, false);
  const corrupt = type.kind === "struct" ? corruptPlace(type.fields, options) : -1;
  const root =
    type.kind === "struct"
      ? reader.struct(type.fields, "", corrupt)
      : type.kind === "array" && type.element.kind === "struct"
        ? reader.rows(type.element.fields)
        : reader.value(type, "");
  return (json) => {
    const value = reader.read(json, root) ?? null;
    if (!reader.fault) return value;
    if (options.mode === "FAILFAST") throw malformedRecord(json, reader.fault.message);
    if (type.kind !== "struct") return value;
    return type.fields.map((_, place) => (place === corrupt ? json : ((value as Value[] | null)?.[place] ?? null)));
  };
}

const parsed = jsFunction("from_json", valueParser);

function optionsOf(arg: Expr | undefined, { name, settings }: Context): JsonOptions {
  return jsonOptions(optionsArgument(arg, name, JSON_OPTIONS), settings);
}

function requireNested(type: DataType, name: string): DataType {
  if (isNested(type) || (type.kind === "void" && name === "to_json")) return type;
  throw mismatch(
    "INVALID_JSON_SCHEMA",
    `\`${name}\` works on a struct, an array or a map, but not on ${typeSql(type)}.`,
  );
}

function typeOfSample(sample: string, options: JsonOptions): DataType {
  try {
    const found = typeWidener(new JsonCursor(options).start(sample), options)(VOID);
    const isRows = found.kind === "array" && found.element.kind === "struct";
    return finalType(found, options) ?? (found.kind === "struct" ? NO_FIELDS : isRows ? arrayOf(NO_FIELDS) : STRING);
  } catch (error) {
    throw error instanceof JsonFault ? malformedRecord(sample, error.message) : error;
  }
}

export const jsonFunctions = defineFunctions({
  get_json_object: {
    summary: "The part of a JSON text at a path such as `$.a[0].b`; null if there is none.",
    usage: "json_txt, 'path'",
    args: [STRING, STRING],
    bind: (args) => getObject(STRING, args),
  },
  json_tuple: {
    kind: "generator",
    summary: "One row, with a column for each of the named fields of a JSON object.",
    usage: "jsonStr, 'p1', ...",
    args: [ANY, ANY],
    rest: ANY,
    generate(args): Generated {
      if (args.some(({ type }) => type.kind !== "string")) {
        throw mismatch("NON_STRING_TYPE", "Every argument of `json_tuple` must be a STRING. Cast those that are not.");
      }
      const columns = args.slice(1).map((_, index) => field(`c${index}`, STRING));
      const row = { ...tupleOf(structOf(columns), args), nullable: false };
      return { array: makeArray([row], row.type), unpack: true, outer: false, columns };
    },
  },
  json_array_length: {
    summary: "The number of elements in a JSON array; null for anything else.",
    usage: "jsonArray",
    args: [STRING],
    bind: (args) => outlineOf(INT, args, "array"),
  },
  json_object_keys: {
    summary: "The names in a JSON object; null for anything else.",
    usage: "json_object",
    args: [STRING],
    bind: (args) => outlineOf(arrayOf(STRING), args, "object"),
  },
  from_json: {
    summary: "Reads JSON as a struct, an array or a map.",
    usage: "jsonStr, 'schema'[, options]",
    args: [STRING, ANY, ANY],
    optional: 1,
    label: (labels, name) => (/^\s*map\s*</i.test(labels[1]) ? "entries" : firstLabelOnly(labels, name)),
    bind([json, schema, given], context) {
      const type = requireNested(schemaArgument(schema, "from_json"), "from_json");
      const setup = { type, options: optionsOf(given, context) };
      requireKeptRows(setup.options, "from_json");
      // Refuses a schema that it cannot read before the query runs.
      valueParser(setup);
      return parsed(type, [json], setup);
    },
  },
  to_json: {
    summary: "A struct, an array or a map as JSON.",
    usage: "expr[, options]",
    args: [ANY, ANY],
    optional: 1,
    label: firstLabelOnly,
    bind: ([value, given], context) =>
      toJsonInJs(STRING, [value], { type: requireNested(value.type, "to_json"), options: optionsOf(given, context) }),
  },
  schema_of_json: {
    summary: "The type of a sample of JSON, as `from_json` takes it.",
    usage: "'json'[, options]",
    args: [STRING, ANY],
    optional: 1,
    label: firstLabelOnly,
    bind: ([sample, given], context) =>
      text(typeSql(typeOfSample(sampleArgument(sample, context.name), optionsOf(given, context)))),
  },
});
