/** The types and values of partition columns, from the text in folders' names. */
import { SqlError } from "../../sql/errors.js";
import { contextOf } from "../../sql/functions/bind.js";
import { text } from "../../sql/plan/call.js";
import { constantOf } from "../../sql/plan/constant.js";
import { literal, type Expr } from "../../sql/plan/expr.js";
import type { SqlSettings } from "../../sql/settings.js";
import { BIGINT, DATE, DOUBLE, INT, MAX_PRECISION, STRING, TIMESTAMP, VOID } from "../../sql/types/data-type.js";
import { decimalType, typeSql, type DataType, type Field } from "../../sql/types/data-type.js";

/** Kinds that can share a column, the narrowest first. Any other mixture is text. */
const WIDENINGS: readonly (readonly DataType["kind"][])[] = [
  ["int", "bigint", "decimal"],
  ["int", "double"],
  ["date", "timestamp"],
];
const DIGITS_OF_A_BIGINT = 20;

export function partitionType(values: readonly (string | null)[]): DataType {
  const types = [...new Set(values)].flatMap((value) => (value === null ? [] : [typeOfText(value)]));
  const kinds = new Set(types.map(({ kind }) => kind));
  if (kinds.size === 0) return VOID;
  const widest = WIDENINGS.find((chain) => [...kinds].every((kind) => chain.includes(kind)))?.findLast((kind) =>
    kinds.has(kind),
  );
  if (widest !== "decimal") return types.find(({ kind }) => kind === widest) ?? STRING;
  const least = kinds.has("bigint") ? DIGITS_OF_A_BIGINT : kinds.has("int") ? DIGITS_OF_A_BIGINT / 2 : 1;
  return decimalType(
    types.reduce((most, type) => Math.max(most, type.kind === "decimal" ? type.precision : 0), least),
    0,
  );
}

function typeOfText(value: string): DataType {
  if (/^[+-]?\d+$/.test(value)) {
    const whole = BigInt(value);
    if (whole === BigInt.asIntN(32, whole)) return INT;
    if (whole === BigInt.asIntN(64, whole)) return BIGINT;
    const digits = String(whole < 0n ? -whole : whole).length;
    return digits <= MAX_PRECISION ? decimalType(digits, 0) : DOUBLE;
  }
  if (/^[+-]?(NaN|Infinity|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[dDfF]?)$/.test(value)) return DOUBLE;
  const [, day, time] = /^(\d{4}-\d\d-\d\d)( (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d)?)?$/.exec(value) ?? [];
  if (day === undefined || new Date(day).toJSON()?.slice(0, 10) !== day) return STRING;
  return time ? TIMESTAMP : DATE;
}

/** A literal, or the cast of one where only DuckDB can compute that. */
export function partitionValue(value: string | null, { name, type }: Field, settings: SqlSettings): Expr {
  if (value === null) return literal(null, type);
  const cast = contextOf(settings).cast(text(value), type, "try");
  const constant = constantOf(cast);
  if (constant !== null) return constant === undefined ? cast : literal(constant, type);
  throw new SqlError(
    "INVALID_PARTITION_VALUE",
    `The folder ${name}=${value} does not hold a value of type ${typeSql(type)}. Give \`${name}\` another type in the schema, or rename the folder.`,
  );
}
