/** The four integer types, in JavaScript and in DuckDB. */
import { raw, sql, type Sql, type SqlPart } from "../../plan/call.js";
import type { DataType, IntegralKind } from "../../types/data-type.js";

const BITS: Record<IntegralKind, number> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

export function bitsOf(type: DataType): number {
  return BITS[type.kind as IntegralKind];
}

export function largestOf(type: DataType): bigint {
  return (1n << BigInt(bitsOf(type) - 1)) - 1n;
}

export function holds(type: DataType, value: bigint): boolean {
  return BigInt.asIntN(bitsOf(type), value) === value;
}

/** The `Value` of its low bits, as Java's arithmetic leaves them. */
export function wrapped(value: bigint, type: DataType): number | bigint {
  const low = BigInt.asIntN(bitsOf(type), value);
  return type.kind === "bigint" ? low : Number(low);
}

/** In a type that holds any sum or product of two values of `type`. */
export function widenedSql(value: SqlPart, type: DataType): Sql {
  return sql`CAST(${value} AS ${raw(type.kind === "bigint" ? "HUGEINT" : "BIGINT")})`;
}

/** The low bits of a widened value, read with a sign. */
export function wrappedSql(wide: SqlPart, type: DataType): Sql {
  const half = largestOf(type) + 1n;
  return sql`(xor((${wide}) & ${widenedSql(2n * half - 1n, type)}, ${widenedSql(half, type)}) - ${widenedSql(half, type)})`;
}
