import { SqlError } from "../../sql/errors.js";
import type { SqlSettings } from "../../sql/settings.js";
import { arrayOf, mapOf, sameType, structOf, typeSql, type DataType, type Field } from "../../sql/types/data-type.js";
import { sameName } from "./discovery.js";

/** The columns of both, the first's first. */
export function mergedSchema(a: readonly Field[], b: readonly Field[], path: string, settings: SqlSettings): Field[] {
  const merged = (name: string, x: DataType, y: DataType): DataType => {
    if (x.kind === "struct" && y.kind === "struct") return structOf(mergedSchema(x.fields, y.fields, path, settings));
    if (x.kind === "array" && y.kind === "array") return arrayOf(merged(name, x.element, y.element));
    if (x.kind === "map" && y.kind === "map") return mapOf(merged(name, x.key, y.key), merged(name, x.value, y.value));
    if (x.kind === "decimal" && y.kind === "decimal" && x.scale === y.scale) return x.precision < y.precision ? y : x;
    if (sameType(x, y)) return x;
    throw new SqlError(
      "CANNOT_MERGE_SCHEMAS",
      `\`${name}\` is ${typeSql(y)} in ${path}, but ${typeSql(x)} in the files before it. Give a schema with a type that holds both, or read them apart.`,
    );
  };
  const namesake = (fields: readonly Field[], { name }: Field): Field | undefined =>
    fields.find((it) => sameName(it.name, name, settings));
  return [
    ...a.map((own) => ({ ...own, type: merged(own.name, own.type, (namesake(b, own) ?? own).type) })),
    ...b.filter((other) => !namesake(a, other)),
  ];
}
