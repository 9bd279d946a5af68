/** Spark's mapping between MySQL's types and its own. */
import driver, { type FieldPacket } from "mysql2";
import {
  BINARY,
  BOOLEAN,
  DATE,
  decimalType,
  STRING,
  TIMESTAMP,
  type DataType,
  type SimpleKind,
} from "../../../sql/types/data-type.js";
import { numericColumn } from "../decimals.js";
import type { Column } from "../dialect.js";

export interface TypeChoices {
  readonly isTinyBoolean: boolean;
  readonly hasNullZeroDates: boolean;
}

const STORED: Partial<Record<DataType["kind"], string>> = {
  boolean: "BIT(1)",
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "LONGTEXT",
  binary: "LONGBLOB",
  date: "DATE",
  // Older servers make one that is NOT NULL follow the time of each update.
  timestamp: "TIMESTAMP(6) NULL",
  timestamp_ntz: "DATETIME(6)",
};

const UNSIGNED_FLAG = 32;
const ENUM_OR_SET_FLAGS = 256 | 2048;
const BINARY_CHARSET = 63;
const BYTES_PER_CHARACTER = 4;
/** A float with fewer declared decimals is compared only to that many. */
const FREE_DECIMALS = 31;
/** Other text may not exist in the column's character set, which makes `=` an error. */
const ASCII = /^[ -~]*$/;

export function backquoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

export function typeName(type: DataType): string | undefined {
  return type.kind === "decimal" ? `DECIMAL(${type.precision},${type.scale})` : STORED[type.kind];
}

export function columnOf(field: FieldPacket, choices: TypeChoices): Column {
  return { name: field.name, ...described(field, backquoted(field.name), choices) };
}

function described(
  field: FieldPacket,
  quoted: string,
  { isTinyBoolean, hasNullZeroDates }: TypeChoices,
): Omit<Column, "name"> {
  const { Types } = driver;
  const { columnLength = 0, decimals, characterSet } = field;
  const flags = field.flags as number;
  const isUnsigned = (flags & UNSIGNED_FLAG) !== 0;
  const alike = (kind: SimpleKind): Omit<Column, "name"> => ({ type: { kind }, comparison: "same" });
  switch (field.columnType) {
    case Types.TINY:
      if (isTinyBoolean && columnLength === 1 && !isUnsigned) return { type: BOOLEAN, comparison: "nulls" };
      return alike(isUnsigned ? "smallint" : "tinyint");
    case Types.SHORT:
      return alike(isUnsigned ? "int" : "smallint");
    case Types.INT24:
      return alike("int");
    case Types.LONG:
      return alike(isUnsigned ? "bigint" : "int");
    case Types.LONGLONG:
      return isUnsigned ? { type: decimalType(20, 0), comparison: "same" } : alike("bigint");
    case Types.FLOAT:
    case Types.DOUBLE: {
      const kind = field.columnType === Types.FLOAT && !isUnsigned ? "float" : "double";
      return { type: { kind }, comparison: decimals < FREE_DECIMALS ? "nulls" : "same" };
    }
    case Types.DECIMAL:
    case Types.NEWDECIMAL:
      // The length counts the sign and the point.
      return numericColumn(Math.max(decimals, columnLength - Number(!isUnsigned) - Number(decimals > 0)), decimals);
    case Types.BIT:
      return { type: columnLength === 1 ? BOOLEAN : BINARY, form: "bits", comparison: "nulls" };
    case Types.YEAR:
      return { type: DATE, selected: `concat(${quoted}, '-01-01')`, comparison: "nulls" };
    case Types.DATE:
      return { type: DATE, comparison: hasNullZeroDates ? "near" : "same", hasNullZeroDates };
    case Types.DATETIME:
      return { type: TIMESTAMP, comparison: "near", hasNullZeroDates };
    case Types.TIMESTAMP: {
      // Its text depends on the connection's zone, and is ambiguous when clocks go back.
      const selected = `CASE WHEN ${quoted} = 0 THEN '0000-00-00' ELSE concat(UNIX_TIMESTAMP(${quoted})) END`;
      return { type: TIMESTAMP, selected, form: "unixSeconds", comparison: "near", hasZone: true, hasNullZeroDates };
    }
    case Types.TIME:
      return { type: TIMESTAMP, comparison: "nulls" };
    case Types.GEOMETRY:
      return { type: BINARY, selected: `CAST(${quoted} AS BINARY)`, comparison: "nulls" };
    case Types.JSON:
    case Types.NULL:
      return { type: STRING, comparison: "nulls" };
    default: {
      if (characterSet === BINARY_CHARSET) return { type: BINARY, comparison: "nulls" };
      const isChoice = (flags & ENUM_OR_SET_FLAGS) !== 0;
      const isChar = field.columnType === Types.STRING && !isChoice && !field.extendedTypeName;
      const padding = isChar ? columnLength / BYTES_PER_CHARACTER : undefined;
      const converted = `CONVERT(${quoted} USING utf8mb4)`;
      const binary = `CAST(${padding ? `RPAD(${converted}, ${padding}, ' ')` : converted} AS BINARY)`;
      return { type: STRING, comparison: "nulls", padding, text: { binary, indexed: isChoice ? undefined : ASCII } };
    }
  }
}
