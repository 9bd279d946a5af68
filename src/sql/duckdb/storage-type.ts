/**
 * How DuckDB holds each of Spark's types. Every one of these survives Parquet, which exchanges rely on.
 *
 * A timestamp is a zoneless TIMESTAMP that shows UTC, so no statement depends on DuckDB's time zone. Intervals are counts
 * of months or microseconds. A struct's fields are f0, f1 and so on: Spark's names may repeat or differ only in case.
 */
import { BIGINT, INT, VOID, type DataType } from "../types/data-type.js";

const SIMPLE = {
  void: "INTEGER",
  boolean: "BOOLEAN",
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "VARCHAR",
  binary: "BLOB",
  date: "DATE",
  timestamp: "TIMESTAMP",
  timestamp_ntz: "TIMESTAMP",
  yearMonth: "INTEGER",
  dayTime: "BIGINT",
} as const;

export function fieldName(index: number): string {
  return `f${index}`;
}

/** The fields of a type that DuckDB holds as a struct. DuckDB has no empty one, so that gets a null. */
export function storedFields(type: Extract<DataType, { kind: "struct" | "interval" }>): DataType[] {
  if (type.kind === "interval") return [INT, INT, BIGINT];
  return type.fields.length === 0 ? [VOID] : type.fields.map((field) => field.type);
}

export function storageType(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "array":
      return `${storageType(type.element)}[]`;
    case "map":
      return `MAP(${storageType(type.key)}, ${storageType(type.value)})`;
    case "struct":
    case "interval": {
      const fields = storedFields(type).map((inner, index) => `${fieldName(index)} ${storageType(inner)}`);
      return `STRUCT(${fields.join(", ")})`;
    }
    default:
      return SIMPLE[type.kind];
  }
}
