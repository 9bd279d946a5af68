/** Between a table's stored columns and the fields that queries see. */
import { sameName } from "../analyzer/scope.js";
import { SqlError } from "../errors.js";
import { parseDeclaredType, parseType } from "../parser/parse.js";
import type { SqlSettings } from "../settings.js";
import type { ColumnDefinition } from "../syntax/table-statement.js";
import { DECLARED_TYPE_KEY, field, nullableType, sameType, typeName, type Field } from "../types/data-type.js";
import { typeDdl } from "../types/type-texts.js";
import type { ColumnRecord, TableRecord } from "./records.js";

/** A column that was selected from a table keeps its length. */
export function columnRecord({ name, type, metadata = {}, default: fallback }: ColumnDefinition): ColumnRecord {
  const { [DECLARED_TYPE_KEY]: declared, ...others } = metadata;
  const sized = typeof declared === "string" && type.kind === "string" ? parseDeclaredType(declared) : type;
  return {
    name,
    type: typeDdl(nullableType(sized)),
    metadata: Object.keys(others).length > 0 ? others : undefined,
    default: fallback,
  };
}

export function fieldOf({ name, type, metadata }: ColumnRecord): Field {
  const [plain, declared] = [parseType(type), parseDeclaredType(type)];
  return field(
    name,
    plain,
    true,
    sameType(plain, declared) ? metadata : { ...metadata, [DECLARED_TYPE_KEY]: typeName(declared) },
  );
}

export function commentOf({ metadata }: Pick<Field, "metadata">): string | null {
  return typeof metadata?.comment === "string" ? metadata.comment : null;
}

export function dataColumns({ columns, partitionBy }: TableRecord): readonly ColumnRecord[] {
  return columns.slice(0, columns.length - partitionBy.length);
}

export function partitionColumns({ columns, partitionBy }: TableRecord): readonly ColumnRecord[] {
  return columns.slice(columns.length - partitionBy.length);
}

export function findColumn<Column extends { readonly name: string }>(
  columns: readonly Column[],
  name: string,
  settings: SqlSettings,
): Column | undefined {
  return columns.find((column) => sameName(column.name, name, settings));
}

export function getColumn<Column extends { readonly name: string }>(
  columns: readonly Column[],
  name: string,
  settings: SqlSettings,
  errorClass: string = "UNRESOLVED_COLUMN.WITH_SUGGESTION",
): Column {
  const found = findColumn(columns, name, settings);
  if (found) return found;
  throw new SqlError(
    errorClass,
    `\`${name}\` is not among the columns (${columns.map((column) => column.name).join(", ")}).`,
  );
}

export function checkDistinct(names: readonly string[], settings: SqlSettings): void {
  const keys = names.map((name) => (settings.caseSensitive ? name : name.toLowerCase()));
  const repeated = names.find((_, at) => keys.indexOf(keys[at]) < at);
  if (repeated !== undefined)
    throw new SqlError("COLUMN_ALREADY_EXISTS", `Two columns are named \`${repeated}\`. Rename one.`);
}
