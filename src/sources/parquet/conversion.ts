/** From what DuckDB reads in a file to the types that were asked for. */
import { fieldName } from "../../sql/duckdb/storage-type.js";
import { SqlError } from "../../sql/errors.js";
import { joinSql, lambda, raw, sql, typed, type Sql } from "../../sql/plan/call.js";
import { literal, type Expr } from "../../sql/plan/expr.js";
import type { SqlSettings } from "../../sql/settings.js";
import {
  sameType,
  typeSql,
  VOID,
  type DataType,
  type DecimalType,
  type StructType,
} from "../../sql/types/data-type.js";
import { sameName } from "../files/discovery.js";
import { calendarOf, inOurCalendar, type Calendars } from "./old-calendar.js";
import { countsNanoseconds, type Leaf, type Stored, type StoredField } from "./stored-schema.js";

const SMALL_WHOLE: readonly DataType["kind"][] = ["tinyint", "smallint", "int", "bigint", "double"];

/** The kinds that a stored kind can be read as, besides decimals that hold it. */
const READABLE_AS: Partial<Record<DataType["kind"], readonly DataType["kind"][]>> = {
  tinyint: SMALL_WHOLE,
  smallint: SMALL_WHOLE,
  int: [...SMALL_WHOLE, "yearMonth"],
  bigint: ["dayTime"],
  float: ["double"],
  string: ["binary"],
  binary: ["string"],
  date: ["timestamp_ntz"],
  timestamp: ["timestamp_ntz"],
  timestamp_ntz: ["timestamp"],
};

const DIGITS: Partial<Record<DataType["kind"], number>> = { tinyint: 10, smallint: 10, int: 10, bigint: 20 };

const JULIAN_DAY_OF_1970 = 2_440_588n;
const MICROS_PER_DAY = 86_400_000_000n;

/** Its place, or -1. */
export function findField(fields: readonly StoredField[], name: string, settings: SqlSettings): number {
  const isIt = (field: StoredField): boolean => sameName(field.name, name, settings);
  const place = fields.findIndex(isIt);
  if (place === fields.findLastIndex(isIt)) return place;
  throw new SqlError(
    "COLUMN_ALREADY_EXISTS",
    `A Parquet file has several columns that could be \`${name}\`. Set spark.sql.caseSensitive to true to tell them apart.`,
  );
}

/** Nested values are taken apart by position, since DuckDB renames fields whose names differ only in case. */
export class Conversion {
  constructor(
    private readonly path: string,
    private readonly calendars: Calendars,
    private readonly settings: SqlSettings,
  ) {}

  /** A field that the file lacks is null. */
  field(fields: readonly StoredField[], name: string, type: DataType, valueAt: (place: number) => Sql): Expr {
    const place = findField(fields, name, this.settings);
    return place < 0 || type.kind === "void"
      ? literal(null, type)
      : this.convert(valueAt(place), fields[place].stored, name, type);
  }

  private convert(value: Sql, stored: Stored, name: string, type: DataType): Expr {
    if (stored.kind === "leaf") return this.leaf(value, stored, name, type);
    if (stored.kind === "struct" && type.kind === "struct") return this.struct(value, stored.fields, type);
    if (stored.kind === "array" && type.kind === "array") {
      const each = lambda([VOID], (item) => this.convert(sql`${item}`, stored.element, name, type.element));
      return typed(type, sql`list_transform(${value}, ${each})`);
    }
    if (stored.kind !== "map" || type.kind !== "map") throw this.mismatch(name, stored.kind.toUpperCase(), type);
    const each = lambda([VOID], (entry) => {
      const key = this.convert(sql`struct_extract(${entry}, 'key')`, stored.key, name, type.key);
      const item = this.convert(sql`struct_extract(${entry}, 'value')`, stored.value, name, type.value);
      return sql`struct_pack(key := ${key}, value := ${item})`;
    });
    return typed(type, sql`map_from_entries(list_transform(map_entries(${value}), ${each}))`);
  }

  private struct(value: Sql, fields: readonly StoredField[], type: StructType): Expr {
    const parts = type.fields.map((wanted) =>
      this.field(fields, wanted.name, wanted.type, (place) => sql`struct_extract_at(${value}, ${place + 1})`),
    );
    const packed = (parts.length > 0 ? parts : [literal(null, VOID)]).map(
      (part, at) => sql`${raw(fieldName(at))} := ${part}`,
    );
    return typed(type, sql`CASE WHEN ${value} IS NOT NULL THEN struct_pack(${joinSql(packed)}) END`);
  }

  private leaf(value: Sql, leaf: Leaf, name: string, type: DataType): Expr {
    if (leaf.meaning === "NULL" || type.kind === "void") return literal(null, type);
    const own = leaf.type;
    if (!own || !canRead(own, type)) throw this.mismatch(name, own ? typeSql(own) : leaf.meaning, type);
    // DuckDB's cast from a zoned timestamp looks each value up in a calendar, which is ten times slower.
    const mayBeZoned = leaf.meaning === "TIMESTAMP" || countsNanoseconds(leaf);
    const plain = typed(own, mayBeZoned ? sql`make_timestamp(epoch_us(${value}))` : value);
    const read = leaf.physical === "INT96" ? withSignedDays(plain) : plain;
    const dated = inOurCalendar(read, calendarOf(leaf, this.calendars), this.path);
    if (sameType(own, type)) return dated;
    return typed(
      type,
      type.kind === "string"
        ? sql`decode(${dated}, 'replace')`
        : type.kind === "binary"
          ? sql`encode(${dated})`
          : sql`${dated}`,
    );
  }

  private mismatch(name: string, stored: string, type: DataType): SqlError {
    return new SqlError(
      "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH",
      `\`${name}\` in ${this.path} is ${stored}, which cannot be read as ${typeSql(type)}. Give a schema with a type that holds it, or read that file apart and cast it.`,
    );
  }
}

/**
 * Spark's INT96 counts days from 4713 BC, and wraps below zero for the last years that a timestamp has. DuckDB takes
 * the count as unsigned, which moves such a time by 2^32 days, modulo 64 bits.
 */
function withSignedDays(time: Expr): Expr {
  const micros = sql`CAST(epoch_us(${time}) AS HUGEINT)`;
  const moved = sql`(${micros} - ${(2n ** 32n * MICROS_PER_DAY) % 2n ** 64n} + ${3n * 2n ** 63n}) % ${2n ** 64n} - ${2n ** 63n}`;
  return typed(
    time.type,
    sql`CASE WHEN epoch_us(${time}) < ${-JULIAN_DAY_OF_1970 * MICROS_PER_DAY} THEN make_timestamp(CAST(${moved} AS BIGINT)) ELSE ${time} END`,
  );
}

function canRead(own: DataType, type: DataType): boolean {
  if (type.kind !== "decimal") return own.kind === type.kind || !!READABLE_AS[own.kind]?.includes(type.kind);
  const { precision, scale }: Omit<DecimalType, "kind"> =
    own.kind === "decimal" ? own : { precision: DIGITS[own.kind] ?? Infinity, scale: 0 };
  return type.scale >= scale && type.precision - type.scale >= precision - scale;
}
