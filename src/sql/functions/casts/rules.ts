/** Which casts exist, and which of them may give null. */
import {
  isFloating,
  isIntegral,
  isNumeric,
  sameType,
  typeSql,
  type DataType,
  type DayTimeType,
  type YearMonthType,
} from "../../types/data-type.js";
import type { SqlError } from "../../errors.js";
import { mismatch } from "../mistakes.js";
import { asDecimalType, wholeDigits } from "./decimals.js";

export type CastMode = "ansi" | "legacy" | "try";

export function isDatetime({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp" || kind === "timestamp_ntz";
}

export function isAnsiInterval(type: DataType): type is YearMonthType | DayTimeType {
  return type.kind === "yearMonth" || type.kind === "dayTime";
}

export function isTemporal(type: DataType): boolean {
  return isDatetime(type) || isAnsiInterval(type) || type.kind === "interval";
}

export function isExact(type: DataType): boolean {
  return isIntegral(type) || type.kind === "decimal";
}

export function canCast(from: DataType, to: DataType, mode: CastMode): boolean {
  if (from.kind === "void" || to.kind === "string") return true;
  const inner = (a: DataType, mayBeNull: boolean, b: DataType, takesNull: boolean): boolean =>
    canCast(a, b, mode) && (takesNull || !(mayBeNull || (mode !== "ansi" && mayGiveNull(a, b))));
  switch (to.kind) {
    case "array":
      return from.kind === "array" && inner(from.element, from.containsNull, to.element, to.containsNull);
    case "map":
      return (
        from.kind === "map" &&
        inner(from.key, false, to.key, false) &&
        inner(from.value, from.valueContainsNull, to.value, to.valueContainsNull)
      );
    case "struct":
      return (
        from.kind === "struct" &&
        from.fields.length === to.fields.length &&
        from.fields.every(({ type, nullable }, at) => inner(type, nullable, to.fields[at].type, to.fields[at].nullable))
      );
    default:
      return canCastScalar(from, to) || (mode === "legacy" && canCastOnlyWithoutAnsi(from, to));
  }
}

function canCastScalar(from: DataType, to: DataType): boolean {
  if (from.kind === to.kind) return true;
  if (from.kind === "string") return to.kind !== "void";
  const bothWays = (test: (a: DataType, b: DataType) => boolean): boolean => test(from, to) || test(to, from);
  return (
    bothWays((a, b) => isNumeric(a) && (isNumeric(b) || b.kind === "boolean" || b.kind === "timestamp")) ||
    bothWays((a, b) => isExact(a) && isAnsiInterval(b)) ||
    (isDatetime(from) && isDatetime(to))
  );
}

function canCastOnlyWithoutAnsi(from: DataType, to: DataType): boolean {
  if (from.kind === "date") return to.kind === "boolean" || isNumeric(to);
  if (from.kind === "timestamp") return to.kind === "boolean";
  return from.kind === "boolean" ? to.kind === "timestamp" : isIntegral(from) && to.kind === "binary";
}

/** Whether Spark's schema says that a value may turn into null. */
export function mayGiveNull(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || to.kind === "string" || sameType(from, to)) return false;
  if (from.kind === "string") return to.kind !== "binary";
  if (from.kind === "date") return to.kind !== "timestamp";
  if (to.kind === "date") return from.kind !== "timestamp";
  if (to.kind === "timestamp") return isFloating(from);
  if (to.kind === "decimal") return !alwaysFits(from, to);
  if (from.kind === "timestamp") return isIntegral(to) && to.kind !== "bigint";
  return isIntegral(to) && (isFloating(from) || from.kind === "decimal");
}

export function alwaysFits(from: DataType, to: Extract<DataType, { kind: "decimal" }>): boolean {
  if (from.kind === "boolean") return wholeDigits(to) > 0;
  if (!isExact(from)) return false;
  const source = asDecimalType(from);
  // Rounding may carry into one more digit.
  return wholeDigits(to) >= wholeDigits(source) + (to.scale < source.scale ? 1 : 0);
}

export function cannotCast(from: DataType, to: DataType, mode: CastMode): SqlError {
  const problem = `${typeSql(from)} cannot be cast to ${typeSql(to)}.`;
  if ((from.kind === "date" && isNumeric(to)) || (isNumeric(from) && to.kind === "date")) {
    const remedy = from.kind === "date" ? "unix_date" : "date_from_unix_date";
    return mismatch("CAST_WITH_FUNC_SUGGESTION", `${problem} Use the function ${remedy}.`);
  }
  return mode === "ansi" && canCast(from, to, "legacy")
    ? mismatch("CAST_WITH_CONF_SUGGESTION", `${problem} That works only with spark.sql.ansi.enabled=false.`)
    : mismatch("CAST_WITHOUT_SUGGESTION", `${problem} Convert it with a function.`);
}
