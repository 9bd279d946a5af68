import type { DataType } from "../types/data-type.js";
import { decimalText, type Value } from "../types/value.js";
import { fieldName, storageType, storedFields } from "./storage-type.js";

/** A statement is a C string, so a zero cannot stand in it. */
export function quoteText(text: string): string {
  const quoted = `'${text.toWellFormed().replaceAll("'", "''")}'`;
  return text.includes("\0") ? `(${quoted.replaceAll("\0", "' || chr(0) || '")})` : quoted;
}

export function quoteName(name: string): string {
  return `"${name.toWellFormed().replaceAll('"', '""').replaceAll("\0", "\uFFFD")}"`;
}

/** SQL for a value, of exactly its storage type. */
export function literalSql(value: Value, type: DataType): string {
  const cast = (sql: string): string => `CAST(${sql} AS ${storageType(type)})`;
  if (value === null) return cast("NULL");
  const items = value as Value[];
  switch (type.kind) {
    case "boolean":
      return String(value);
    case "string":
      return cast(quoteText(value as string));
    case "binary":
      return `unhex('${Buffer.from(value as Uint8Array).toString("hex")}')`;
    case "float":
    case "double":
      return cast(`'${Object.is(value, -0) ? "-0.0" : String(value)}'`);
    case "decimal":
      return cast(`'${decimalText(value as bigint, type.scale)}'`);
    case "date":
      return `(DATE '1970-01-01' + CAST(${String(value)} AS INTEGER))`;
    case "timestamp":
    case "timestamp_ntz":
      return `make_timestamp(CAST(${String(value)} AS BIGINT))`;
    case "array":
      return cast(`[${items.map((item) => literalSql(item, type.element)).join(", ")}]`);
    case "map": {
      const side = (index: number, inner: DataType): string =>
        items.map((entry) => literalSql((entry as Value[])[index], inner)).join(", ");
      return cast(`MAP([${side(0, type.key)}], [${side(1, type.value)}])`);
    }
    case "struct":
    case "interval": {
      const fields = storedFields(type).map(
        (inner, at) => `${fieldName(at)} := ${literalSql(items[at] ?? null, inner)}`,
      );
      return `struct_pack(${fields.join(", ")})`;
    }
    default:
      return cast(String(value));
  }
}
