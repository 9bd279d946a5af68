/**
 * The quick way for much JSON: a copy with a record on each line, for DuckDB's own reader. Records that are not plain are
 * read as Spark reads them, and written again.
 */
import { open } from "node:fs/promises";
import { quoteName, quoteText } from "../../sql/duckdb/literal.js";
import { fieldName, storageType } from "../../sql/duckdb/storage-type.js";
import { columnName } from "../../sql/duckdb/task-statement.js";
import type { DataType, Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { hasPlainValues } from "./plain-records.js";

const WRITE_CHARACTERS = 512 * 1024;
const LEAST_BUFFER_BYTES = 2 * 1024 * 1024;

/** DuckDB's names cannot be empty, or differ only in case. */
export function canCopy(fields: readonly Field[]): boolean {
  const names = new Set(fields.map(({ name }) => name.toLowerCase()));
  const isFit = (type: DataType): boolean =>
    type.kind === "struct" ? canCopy(type.fields) : type.kind === "array" ? isFit(type.element) : hasPlainValues(type);
  return (
    fields.length > 0 &&
    names.size === fields.length &&
    fields.every(({ name, type }) => /^\P{Cc}+$/u.test(name) && isFit(type))
  );
}

export function recordOf(row: readonly Value[], fields: readonly Field[]): string {
  return `{${fields.map(({ name, type }, place) => `${JSON.stringify(name)}:${spelt(row[place], type)}`).join()}}`;
}

function spelt(value: Value, type: DataType): string {
  if (value === null) return "null";
  if (type.kind === "struct") return recordOf(value as Value[], type.fields);
  if (type.kind === "array") return `[${(value as Value[]).map((item) => spelt(item, type.element)).join()}]`;
  if (type.kind === "double") return Object.is(value, -0) ? "-0.0" : (value as number).toExponential();
  return typeof value === "string" ? JSON.stringify(value.toWellFormed()) : String(value);
}

/** Gives what to put after FROM. */
export async function writeCopy(
  path: string,
  fields: readonly Field[],
  batches: AsyncIterable<string[]>,
): Promise<string> {
  let [pending, longest] = ["", 0];
  const file = await open(path, "w");
  try {
    for await (const records of batches) {
      for (const record of records) longest = Math.max(longest, record.length);
      pending += `${records.join("\n")}\n`;
      if (pending.length < WRITE_CHARACTERS) continue;
      await file.writeFile(pending);
      pending = "";
    }
    await file.writeFile(pending);
  } finally {
    await file.close();
  }
  const settings = [
    `columns = {${fields.map(({ name, type }) => `${quoteText(name)}: ${quoteText(namedType(type))}`).join(", ")}}`,
    `maximum_object_size = ${Math.max(LEAST_BUFFER_BYTES, 4 * longest)}`,
    `format = 'newline_delimited', records = true, hive_partitioning = false, compression = 'uncompressed'`,
  ];
  const scan = `read_json(${quoteText(path.replace(/[[*?]/g, "[$&]"))}, ${settings.join(", ")})`;
  const items = fields.map(({ type }, place) => `${stored(`j${place}`, type, 0)} AS ${columnName(place)}`);
  return `(SELECT ${items.join(", ")} FROM ${scan} AS copied(${fields.map((_, place) => `j${place}`).join(", ")}))`;
}

function namedType(type: DataType): string {
  if (type.kind === "array") return `${namedType(type.element)}[]`;
  if (type.kind !== "struct") return storageType(type);
  return `STRUCT(${type.fields.map((field) => `${quoteName(field.name)} ${namedType(field.type)}`).join(", ")})`;
}

/** With the fields of its structs under their stored names. */
function stored(value: string, type: DataType, depth: number): string {
  if (namedType(type) === storageType(type)) return value;
  if (type.kind === "array")
    return `list_transform(${value}, lambda e${depth}: ${stored(`e${depth}`, type.element, depth + 1)})`;
  const fields = (type.kind === "struct" ? type.fields : []).map(
    (field, place) =>
      `${fieldName(place)} := ${stored(`struct_extract_at(${value}, ${place + 1})`, field.type, depth)}`,
  );
  return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(", ")}) END`;
}
