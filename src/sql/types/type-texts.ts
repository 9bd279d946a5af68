/** The forms in which Spark prints and stores a schema. */
import { quoteIfNeeded, typeName, typeSql, type DataType, type Field, type StructType } from "./data-type.js";

const LONG_NAMES: Partial<Record<DataType["kind"], string>> = {
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
  array: "array",
  map: "map",
  struct: "struct",
};

export function longName(type: DataType): string {
  return LONG_NAMES[type.kind] ?? typeName(type);
}

/** Unlike `typeSql`, it keeps NOT NULL and comments. */
export function typeDdl(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${typeDdl(type.element)}>`;
  if (type.kind === "map") return `MAP<${typeDdl(type.key)}, ${typeDdl(type.value)}>`;
  return type.kind === "struct"
    ? `STRUCT<${type.fields.map((inner) => definition(inner, ": ")).join(", ")}>`
    : typeSql(type);
}

function definition({ name, type, nullable, metadata }: Field, separator: string): string {
  const comment =
    typeof metadata?.comment === "string" ? ` COMMENT '${metadata.comment.replace(/['\\]/g, "\\$&")}'` : "";
  return `${quoteIfNeeded(name)}${separator}${typeDdl(type)}${nullable ? "" : " NOT NULL"}${comment}`;
}

export function fieldDdl(field: Field): string {
  return definition(field, " ");
}

/** Under this key, a Parquet file holds its schema as JSON. */
export const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

export function jsonValue(type: DataType): unknown {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: jsonValue(type.element), containsNull: type.containsNull };
    case "map": {
      const { key, value, valueContainsNull } = type;
      return { type: "map", keyType: jsonValue(key), valueType: jsonValue(value), valueContainsNull };
    }
    case "struct": {
      const fields = type.fields.map(({ name, type, nullable, metadata = {} }) => ({
        name,
        type: jsonValue(type),
        nullable,
        metadata,
      }));
      return { type: "struct", fields };
    }
    default:
      return longName(type);
  }
}

function branches(type: DataType): (readonly [name: string, type: DataType, note?: string])[] {
  if (type.kind === "array") return [["element", type.element, `containsNull = ${type.containsNull}`]];
  if (type.kind === "map")
    return [
      ["key", type.key],
      ["value", type.value, `valueContainsNull = ${type.valueContainsNull}`],
    ];
  return type.kind === "struct"
    ? type.fields.map((field) => [field.name, field.type, `nullable = ${field.nullable}`])
    : [];
}

/** What printSchema prints. */
export function treeString(schema: StructType, levels: number): string {
  const lines = (type: DataType, margin: string, level: number): string[] =>
    level > levels && levels > 0
      ? []
      : branches(type).flatMap(([name, inner, note]) => [
          `${margin}-- ${name}: ${longName(inner)}${note ? ` (${note})` : ""}\n`,
          ...lines(inner, `${margin}    |`, level + 1),
        ]);
  return `root\n${lines(schema, " |", 1).join("")}`;
}
