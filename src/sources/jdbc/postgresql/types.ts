/** Spark's mapping between PostgreSQL's types and its own. */
import {
  arrayOf,
  BINARY,
  BOOLEAN,
  decimalType,
  STRING,
  type DataType,
  type SimpleKind,
} from "../../../sql/types/data-type.js";
import { numericColumn, UNBOUNDED_DECIMAL } from "../decimals.js";
import { doubleQuoted, type Column } from "../dialect.js";

export interface StoredType {
  /** For an array, that of its elements. */
  readonly name: string;
  readonly isEnum: boolean;
  /** The length, or the precision and the scale. */
  readonly modifier: number;
  /** 0 unless it is an array. */
  readonly dimensions: number;
}

const STORED: Partial<Record<DataType["kind"], string>> = {
  boolean: "BOOLEAN",
  tinyint: "SMALLINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "FLOAT4",
  double: "FLOAT8",
  string: "TEXT",
  binary: "BYTEA",
  date: "DATE",
  timestamp: "TIMESTAMP WITH TIME ZONE",
  timestamp_ntz: "TIMESTAMP",
};

const COMPARED_ALIKE: ReadonlyMap<string, SimpleKind> = new Map(
  Object.entries({
    bool: "boolean",
    int2: "smallint",
    int4: "int",
    int8: "bigint",
    float4: "float",
    float8: "double",
    date: "date",
  } as const),
);
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const ANY_TEXT = /^/;

export function typeName(type: DataType): string | undefined {
  if (type.kind === "decimal") return `NUMERIC(${type.precision},${type.scale})`;
  if (type.kind !== "array") return STORED[type.kind];
  const element = typeName(type.element);
  return element && `${element}[]`;
}

/** @param isUtf8 Whether the database's bytes are in the order of code points. */
export function columnOf(name: string, stored: StoredType, isUtf8: boolean): Column {
  const quoted = doubleQuoted(name);
  const scalar = scalarOf(quoted, stored);
  if (stored.dimensions === 0) return { name, ...scalar, text: isUtf8 ? scalar.text : undefined };
  let { type } = scalar;
  for (let depth = 0; depth < stored.dimensions; depth++) type = arrayOf(type);
  return {
    name,
    type,
    selected: `to_json(${quoted}::text[])`,
    form: "json",
    comparison: "nulls",
    padding: scalar.padding,
  };
}

function scalarOf(quoted: string, { name, isEnum, modifier }: StoredType): Omit<Column, "name"> {
  const kind = COMPARED_ALIKE.get(name);
  if (kind) return { type: { kind }, comparison: "same" };
  const text = (indexed?: RegExp, value: string = `${quoted}::text`): Omit<Column, "name"> => ({
    type: STRING,
    comparison: "nulls",
    text: { binary: `${value} COLLATE "C"`, indexed },
  });
  switch (name) {
    case "numeric": {
      if (modifier < 0) return { type: UNBOUNDED_DECIMAL, comparison: "near" };
      // The scale has 11 bits, and may be negative.
      const [precision, scale] = [(modifier - 4) >> 16, (((modifier - 4) & 0x7ff) ^ 1024) - 1024];
      return numericColumn(Math.max(precision, scale, precision - scale), Math.max(0, scale));
    }
    case "oid":
      return { type: decimalType(20, 0), comparison: "nulls" };
    case "timestamptz":
      return { type: { kind: "timestamp" }, comparison: "same", hasZone: true };
    case "timestamp":
      return { type: { kind: "timestamp" }, comparison: "near" };
    case "time":
    case "timetz":
      return { type: { kind: "timestamp" }, comparison: "nulls", hasZone: name === "timetz" };
    case "bytea":
      return { type: BINARY, form: "hex", comparison: "same" };
    case "bit":
      return { type: modifier === 1 ? BOOLEAN : BINARY, comparison: "nulls" };
    case "text":
    case "varchar":
    case "citext":
      return text(ANY_TEXT);
    case "bpchar":
      if (modifier < 0) return { type: STRING, comparison: "nulls" };
      return { ...text(ANY_TEXT, `rpad(${quoted}, ${modifier - 4})`), padding: modifier - 4 };
    case "uuid":
      return text(UUID);
    default:
      // A composite value of nulls counts as null, so even that test is kept from unknown types.
      return isEnum || name === "name"
        ? text()
        : { type: STRING, comparison: /^jsonb?$/.test(name) ? "nulls" : undefined };
  }
}
