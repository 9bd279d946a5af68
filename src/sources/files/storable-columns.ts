import { SqlError } from "../../sql/errors.js";
import { innerTypes, typeSql, type DataType, type Field } from "../../sql/types/data-type.js";

/** Throws unless a format that stores a schema can keep these names and types, at any depth. */
export function requireStorable(format: string, fields: readonly Field[], lacks: readonly DataType["kind"][]): void {
  if (fields.length === 0) {
    throw new SqlError(
      "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE",
      `${format} needs a field in every struct. Select one.`,
    );
  }
  const names = new Set<string>();
  for (const { name, type } of fields) {
    if (name === "" || name.includes("\0") || !name.isWellFormed()) {
      throw new SqlError(
        "INVALID_COLUMN_NAME_AS_PATH",
        `${format} cannot be written with a column named ${JSON.stringify(name)}. Rename it.`,
      );
    }
    if (names.has(name.toLowerCase()))
      throw new SqlError("COLUMN_ALREADY_EXISTS", `Two columns are named \`${name}\`. Rename one before writing.`);
    names.add(name.toLowerCase());
    const check = (inner: DataType): void => {
      if (inner.kind === "struct") return requireStorable(format, inner.fields, lacks);
      if (!lacks.includes(inner.kind)) return innerTypes(inner).forEach(check);
      throw new SqlError(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        `${format} cannot hold \`${name}\`, which is ${typeSql(type)}. Cast it or drop it.`,
      );
    };
    check(type);
  }
}
