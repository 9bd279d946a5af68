/** Values as keys: those that Spark counts as one group get one form. */
import { SqlError } from "../errors.js";
import { fieldName } from "../duckdb/storage-type.js";
import { call, joinSql, lambda, raw, sql, typed } from "../plan/call.js";
import { kept, named, ref, type Attribute, type Expr, type Named } from "../plan/expr.js";
import { fieldAt } from "../plan/structs.js";
import { arrayOf, containsType, isFloating, typeSql, type DataType } from "../types/data-type.js";

function hasMap(type: DataType): boolean {
  return containsType(type, ({ kind }) => kind === "map");
}

function hasSeveralForms(type: DataType): boolean {
  return hasMap(type) || containsType(type, isFloating);
}

/** Makes -0.0 zero, and sorts a map's entries. */
export function normalized(value: Expr): Expr {
  const { type } = value;
  if (!hasSeveralForms(type)) return value;
  const each = (element: DataType): Expr => lambda([element], normalized);
  switch (type.kind) {
    case "array":
      return call("normalize", [value], type, sql`list_transform(${value}, ${each(type.element)})`);
    case "struct": {
      const fields = type.fields.map((_, at) => sql`${raw(fieldName(at))} := ${normalized(fieldAt(value, at))}`);
      return call(
        "normalize",
        [value],
        type,
        sql`CASE WHEN ${value} IS NOT NULL THEN struct_pack(${joinSql(fields)}) END`,
      );
    }
    case "map": {
      const keys = normalized(typed(arrayOf(type.key), sql`map_keys(${value})`));
      const values = normalized(typed(arrayOf(type.value), sql`map_values(${value})`));
      return call("normalize", [value], type, sql`map_from_entries(list_sort(map_entries(map(${keys}, ${values}))))`);
    }
    default:
      return call("normalize", [value], type, sql`${value} + 0`);
  }
}

/** For a value that is only compared: DuckDB already takes -0.0 for zero. */
export function withSortedMaps(value: Expr): Expr {
  return hasMap(value.type) ? normalized(value) : value;
}

/** A grouping key. A column that needs no normalizing keeps its id. */
export function keyColumn(attribute: Attribute): Named {
  return hasSeveralForms(attribute.type) ? named(attribute.name, normalized(ref(attribute))) : kept(attribute);
}

export function refuseMaps(attributes: readonly Attribute[], operation: string): void {
  const map = attributes.find(({ type }) => hasMap(type));
  if (!map) return;
  throw new SqlError(
    "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE",
    `${operation} cannot compare \`${map.name}\`, which is ${typeSql(map.type)}. Turn the map into an array with map_entries.`,
  );
}
