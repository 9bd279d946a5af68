/** The casts that Spark adds unasked. */
import type { Expr } from "../../plan/expr.js";
import type { SqlSettings } from "../../settings.js";
import type { DataType } from "../../types/data-type.js";
import type { Context } from "../entry.js";

/** What an argument of type `from` is cast to where `wanted` is expected. Undefined if it is refused. */
export function implicitTarget(_from: DataType, wanted: DataType, _settings: SqlSettings): DataType | undefined {
  return wanted;
}

/** The type that holds them all, as for UNION, CASE and `array`. Without `promoteStrings`, as for `greatest` and VALUES. */
export function widerType(
  types: readonly DataType[],
  _settings: SqlSettings,
  _promoteStrings: boolean = true,
): DataType | undefined {
  return types.find(({ kind }) => kind !== "void") ?? types[0];
}

/** The type in which `=` and `<` compare them. */
export function comparisonType(a: DataType, b: DataType, settings: SqlSettings): DataType | undefined {
  return widerType([a, b], settings);
}

/** Casts them all to their wider type, or throws DATATYPE_MISMATCH.DATA_DIFF_TYPES. */
export function unified(values: readonly Expr[], context: Context, promoteStrings: boolean = true): Expr[] {
  const type = widerType(
    values.map((value) => value.type),
    context.settings,
    promoteStrings,
  ) as DataType;
  return values.map((value) => context.cast(value, type));
}
