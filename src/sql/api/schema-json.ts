/** Reads a schema in Spark's JSON form. */
import { invalidArgument } from "../../rdd/arguments.js";
import { parseType } from "../parser/parse.js";
import { arrayOf, field, mapOf, structOf, type DataType, type Field, type StructType } from "../types/data-type.js";
import { isPlainObject } from "./operands.js";

function fieldFrom(json: unknown): Field {
  if (!isPlainObject(json) || typeof json.name !== "string") throw invalidArgument("A field", "{ name, type }", json);
  const metadata = isPlainObject(json.metadata) && Object.keys(json.metadata).length > 0 ? json.metadata : undefined;
  return field(json.name, typeFrom(json.type), json.nullable !== false, metadata);
}

function typeFrom(json: unknown): DataType {
  if (typeof json === "string") return parseType(json);
  const parts = isPlainObject(json) ? json : {};
  if (parts.type === "array") return arrayOf(typeFrom(parts.elementType), parts.containsNull !== false);
  if (parts.type === "map")
    return mapOf(typeFrom(parts.keyType), typeFrom(parts.valueType), parts.valueContainsNull !== false);
  if (parts.type === "struct" && Array.isArray(parts.fields)) return structOf(parts.fields.map(fieldFrom));
  throw invalidArgument("A type in JSON", "a name, an array, a map or a struct", json);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalidArgument("A schema", "JSON (fromDDL reads SQL's form)", text);
  }
}

export function schemaFromJson(json: string | object): StructType {
  const type = typeFrom(typeof json === "string" ? parsed(json) : json);
  if (type.kind === "struct") return type;
  throw invalidArgument("A schema", "a struct", json);
}
