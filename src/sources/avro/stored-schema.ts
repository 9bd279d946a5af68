/** The Avro schema that Spark gives to columns, with the same names for its records and decimals. */
import { SqlError } from "../../sql/errors.js";
import { typeName, typeSql, type DataType, type Field } from "../../sql/types/data-type.js";
import { SQL_TYPE_PROPERTY } from "./schema.js";

const PLAIN: Partial<Record<DataType["kind"], unknown>> = {
  void: "null",
  boolean: "boolean",
  tinyint: "int",
  smallint: "int",
  int: "int",
  bigint: "long",
  float: "float",
  double: "double",
  string: "string",
  binary: "bytes",
  date: { type: "int", logicalType: "date" },
  timestamp: { type: "long", logicalType: "timestamp-micros" },
  timestamp_ntz: { type: "long", logicalType: "local-timestamp-micros" },
};

export function isAvroName(name: string): boolean {
  return /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name);
}

/** As JSON text. */
export function storedSchema(fields: readonly Field[], name: string, namespace: string): string {
  return JSON.stringify(jsonOf({ kind: "struct", fields }, false, name, namespace));
}

function jsonOf(type: DataType, nullable: boolean, name: string, namespace: string): unknown {
  if (nullable && type.kind !== "void") return [jsonOf(type, false, name, namespace), "null"];
  const inside = namespace === "" ? name : `${namespace}.${name}`;
  switch (type.kind) {
    case "decimal": {
      const { precision, scale } = type;
      const size = Math.ceil((precision * Math.log2(10) + 1) / 8);
      return { type: "fixed", name: "fixed", namespace: inside, size, logicalType: "decimal", precision, scale };
    }
    case "yearMonth":
    case "dayTime":
      return { type: type.kind === "yearMonth" ? "int" : "long", [SQL_TYPE_PROPERTY]: typeName(type) };
    case "array":
      return { type: "array", items: jsonOf(type.element, type.containsNull, name, namespace) };
    case "map":
      if (type.key.kind !== "string")
        throw unstorable(name, type, "Cast its keys to STRING, or store map_entries of it.");
      return { type: "map", values: jsonOf(type.value, type.valueContainsNull, name, namespace) };
    case "struct": {
      const fields = type.fields.map((field) => ({
        name: checkedName(field.name),
        type: jsonOf(field.type, field.nullable, field.name, inside),
      }));
      return { type: "record", name, namespace: namespace || undefined, fields };
    }
    default:
      if (type.kind in PLAIN) return PLAIN[type.kind];
      throw unstorable(name, type, "Cast it to STRING.");
  }
}

function checkedName(name: string): string {
  if (isAvroName(name)) return name;
  throw new SqlError(
    "INVALID_COLUMN_NAME_AS_PATH",
    `Avro cannot store the name \`${name}\`: it allows letters, _, and digits after the first character. Rename it with an alias.`,
  );
}

function unstorable(name: string, type: DataType, remedy: string): SqlError {
  return new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `Avro cannot store \`${name}\`, which has a ${typeSql(type)}. ${remedy}`,
  );
}
