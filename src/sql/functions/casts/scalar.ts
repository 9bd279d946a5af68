/** Casts among booleans, numbers, text and bytes. DuckDB takes the values on which it agrees with Spark. */
import { storageType } from "../../duckdb/storage-type.js";
import { call, raw, sql, text, type Sql, type SqlPart } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import {
  decimalType,
  DOUBLE,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  STRING,
  type DataType,
} from "../../types/data-type.js";
import { convert, convertInJs, type Conversion } from "./convert.js";
import { hasWholeDigitsSql } from "./decimals.js";
import { bitsOf, widenedSql, wrappedSql } from "./integers.js";
import { alwaysFits, mayGiveNull, type CastMode } from "./rules.js";

/** SQL for all values, or SQL that gives null for those which it leaves to JavaScript. */
type Native = { readonly all: Sql } | { readonly most: Sql } | undefined;

const PLAIN_INTEGER = "-?[0-9]+";
const PLAIN_DECIMAL = "-?[0-9]{1,38}(\\.[0-9]{1,38})?";
const PLAIN_DOUBLE = "-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]{1,3})?";

export function castSql(value: SqlPart, type: DataType): Sql {
  return sql`CAST(${value} AS ${raw(storageType(type))})`;
}

export function tryCastSql(value: SqlPart, type: DataType): Sql {
  return sql`TRY_CAST(${value} AS ${raw(storageType(type))})`;
}

export function scalarCast(value: Expr, to: DataType, mode: CastMode): Expr {
  const conversion: Conversion = { from: value.type, to, mode };
  const native = nativeCast(value, conversion);
  const inJs = convertInJs(to, [value], conversion);
  const body = !native
    ? inJs
    : "all" in native
      ? native.all
      : sql`COALESCE(${native.most}, CASE WHEN ${value} IS NOT NULL THEN ${inJs} END)`;
  const mayOverflow = mode === "try" && isIntegral(to) && bitsOf(value.type) > bitsOf(to);
  return call("cast", [value], to, body, {
    nullable: value.nullable || mayOverflow || mayGiveNull(value.type, to),
    fold: (constant) => convert(constant, conversion),
  });
}

function nativeCast(value: Expr, conversion: Conversion): Native {
  const { from, to } = conversion;
  if (to.kind === "string") return toText(value, conversion);
  if (from.kind === "string") return fromText(value, to);
  if (to.kind === "boolean") return { all: sql`${value} <> 0` };
  if (to.kind === "binary") return undefined;
  if (isFloating(to)) return toFloating(value, to);
  return to.kind === "decimal" ? toDecimal(value, conversion) : toInteger(value, conversion);
}

function toText(value: Expr, { from, mode }: Conversion): Native {
  if (isFloating(from)) {
    const hasNoExponent = sql`(abs(${value}) >= 0.001 AND abs(${value}) < 10000000) OR ${value} = 0`;
    return { most: sql`CASE WHEN ${hasNoExponent} THEN ${castSql(value, STRING)} END` };
  }
  if (from.kind === "binary") {
    const decoded = sql`decode(${value}, 'replace')`;
    return { most: sql`CASE WHEN encode(${decoded}) = ${value} THEN ${decoded} END` };
  }
  if (from.kind !== "decimal") return { all: sql`${value}` };
  if (from.scale === MAX_PRECISION) return undefined;
  // DuckDB prints the zero before the point only if the type has room for it.
  const plain = castSql(castSql(value, decimalType(Math.max(from.precision, from.scale + 1), from.scale)), STRING);
  if (mode !== "legacy" || from.scale <= 6) return { all: plain };
  return { most: sql`CASE WHEN NOT (${hasWholeDigitsSql(value, -6)}) THEN ${plain} END` };
}

function fromText(value: Expr, to: DataType): Native {
  if (to.kind === "binary") return { all: sql`encode(${value})` };
  if (to.kind === "boolean") return { most: sql`CASE WHEN ${value} IN ('true', 'false') THEN ${value} = 'true' END` };
  const pattern = isIntegral(to) ? PLAIN_INTEGER : to.kind === "decimal" ? PLAIN_DECIMAL : PLAIN_DOUBLE;
  return { most: sql`CASE WHEN regexp_full_match(${value}, ${text(pattern)}) THEN ${tryCastSql(value, to)} END` };
}

function toFloating(value: Expr, to: DataType): Native {
  const from = value.type;
  if (from.kind === "double") return { most: tryCastSql(value, to) };
  // DuckDB rounds twice once the digits exceed what the type holds exactly.
  const exactDigits = to.kind === "float" ? 7 : 15;
  if (from.kind !== "decimal" || from.precision <= exactDigits) return { all: sql`${value}` };
  const throughText = castSql(castSql(value, STRING), to);
  if (from.scale > exactDigits) return { all: throughText };
  const isShort = hasWholeDigitsSql(value, exactDigits - from.scale);
  return { all: sql`CASE WHEN ${isShort} THEN ${castSql(value, to)} ELSE ${throughText} END` };
}

function toDecimal(value: Expr, { from, to, mode }: Conversion): Native {
  if (to.kind === "decimal" && alwaysFits(from, to)) return { all: sql`${value}` };
  if (from.kind === "boolean") return undefined;
  if (!isFloating(from)) return mode === "ansi" ? { most: tryCastSql(value, to) } : { all: tryCastSql(value, to) };
  // Spark rounds the digits that a double prints as, not its binary value.
  const hasNoExponent = sql`abs(${value}) BETWEEN 0.0002 AND 1e15 OR ${value} = 0`;
  return { most: sql`CASE WHEN ${hasNoExponent} THEN ${tryCastSql(castSql(castSql(value, DOUBLE), STRING), to)} END` };
}

function toInteger(value: Expr, { from, to, mode }: Conversion): Native {
  if (from.kind === "boolean" || bitsOf(from) < bitsOf(to)) return { all: sql`${value}` };
  if (!isIntegral(from)) return { most: tryCastSql(sql`trunc(${value})`, to) };
  if (mode === "legacy") return { all: wrappedSql(widenedSql(value, to), to) };
  return mode === "try" ? { all: tryCastSql(value, to) } : { most: tryCastSql(value, to) };
}
