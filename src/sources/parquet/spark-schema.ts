/** The schema that Spark gives to Parquet files. */
import { SqlError } from "../../sql/errors.js";
import { parseType } from "../../sql/parser/parse.js";
import { arrayOf, field, mapOf, structOf, type DataType, type Field } from "../../sql/types/data-type.js";
import { SPARK_SCHEMA_KEY } from "../../sql/types/type-texts.js";
import type { Footer } from "./footer.js";
import type { Stored, StoredField } from "./stored-schema.js";

type JsonType =
  | string
  | { type: "array"; elementType: JsonType }
  | { type: "map"; keyType: JsonType; valueType: JsonType }
  | { type: "struct"; fields: { name: string; type: JsonType; metadata?: Field["metadata"] }[] }
  | { type: "udt"; sqlType: JsonType };

export function schemaOf({ columns, metadata }: Footer, path: string): readonly Field[] {
  return writtenSchema(metadata.get(SPARK_SCHEMA_KEY)) ?? fieldsOf(columns, path);
}

/** Only this tells an interval from a number. As in Spark, one that cannot be understood is passed over. */
function writtenSchema(json: string | undefined): readonly Field[] | undefined {
  try {
    const type = json === undefined ? undefined : fromJson(JSON.parse(json) as JsonType);
    return type?.kind === "struct" ? type.fields : undefined;
  } catch {
    return undefined;
  }
}

function fromJson(json: JsonType): DataType {
  if (typeof json === "string") return parseType(json);
  if (json.type === "udt") return fromJson(json.sqlType);
  if (json.type === "array") return arrayOf(fromJson(json.elementType));
  if (json.type === "map") return mapOf(fromJson(json.keyType), fromJson(json.valueType));
  return structOf(
    json.fields.map(({ name, type, metadata = {} }) =>
      field(name, fromJson(type), true, Object.keys(metadata).length > 0 ? metadata : undefined),
    ),
  );
}

function fieldsOf(fields: readonly StoredField[], path: string): Field[] {
  const typeOf = (stored: Stored, name: string): DataType => {
    if (stored.kind === "array") return arrayOf(typeOf(stored.element, name));
    if (stored.kind === "map") return mapOf(typeOf(stored.key, name), typeOf(stored.value, name));
    if (stored.kind === "struct") return structOf(fieldsOf(stored.fields, path));
    if (stored.type) return stored.type;
    throw new SqlError(
      "PARQUET_TYPE_ILLEGAL",
      `\`${name}\` in ${path} is stored as ${stored.meaning}, for which there is no SQL type. Give a schema that leaves it out.`,
    );
  };
  return fields.map(({ name, stored }) => field(name, typeOf(stored, name)));
}
