import { decimalType, MAX_PRECISION, type DataType } from "../../sql/types/data-type.js";
import type { Column } from "./dialect.js";

export const UNBOUNDED_DECIMAL: DataType = decimalType(MAX_PRECISION, 18);

/** As in Spark, a decimal that is too wide gives up digits after the point first. */
export function numericColumn(precision: number, scale: number): Pick<Column, "type" | "comparison"> {
  if (precision <= MAX_PRECISION) return { type: decimalType(precision, scale), comparison: "same" };
  return { type: decimalType(MAX_PRECISION, Math.max(0, scale - (precision - MAX_PRECISION))), comparison: "near" };
}
