/** SQLite lets any column hold any value. A column's type here comes from the words that it was declared with. */
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
} from "../../../sql/types/data-type.js";
import { numericColumn, UNBOUNDED_DECIMAL } from "../decimals.js";
import { doubleQuoted, type Cell, type Column } from "../dialect.js";

const STORED: Partial<Record<DataType["kind"], string>> = {
  boolean: "BOOLEAN",
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "REAL",
  double: "DOUBLE PRECISION",
  string: "TEXT",
  binary: "BLOB",
  date: "DATE",
  timestamp: "TIMESTAMP",
  timestamp_ntz: "TIMESTAMP_NTZ",
};

/** The first that matches counts. */
const DECLARED: readonly [RegExp, DataType][] = [
  [/^(BOOL|BIT\b)/, BOOLEAN],
  [/^(TINYINT|SMALLINT|BYTE$)/, INT],
  [/\b(BIG|MEDIUM)?INT(EGER|\d)?\b/, BIGINT],
  [/CHAR|CLOB|TEXT|STRING|JSON|UUID/, STRING],
  [/BLOB|BINARY/, BINARY],
  [/REAL|FLOA|DOUB/, DOUBLE],
  [/^TIMESTAMP_NTZ/, TIMESTAMP_NTZ],
  [/^(TIMESTAMP|DATETIME)/, TIMESTAMP],
  [/^DATE/, DATE],
];

/** A number in a column of numbers keeps this many digits. The word TEXT in a type makes SQLite keep the text. */
const EXACT_DIGITS = 15;

export function typeName(type: DataType): string | undefined {
  if (type.kind !== "decimal") return STORED[type.kind];
  return `DECIMAL${type.precision > EXACT_DIGITS ? "_TEXT" : ""}(${type.precision},${type.scale})`;
}

export function declaredType(declaration: string): DataType | undefined {
  const words = declaration.toUpperCase().trim();
  const decimal = /^(?:DECIMAL|NUMERIC)\w*\s*(?:\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\))?/.exec(words);
  if (!decimal) return DECLARED.find(([pattern]) => pattern.test(words))?.[1];
  const [precision, scale] = [Number(decimal[1] ?? 0), Number(decimal[2] ?? 0)];
  return precision === 0 ? UNBOUNDED_DECIMAL : numericColumn(Math.max(precision, scale), scale).type;
}

export function sampledType(cells: readonly Cell[]): DataType {
  const kinds = new Set(cells.flatMap((cell) => (cell === null ? [] : [typeof cell])));
  if (kinds.has("object")) return BINARY;
  if (kinds.has("string") || kinds.size === 0) return STRING;
  return kinds.has("number") ? DOUBLE : BIGINT;
}

export function columnOf(name: string, type: DataType, isUtf8: boolean): Column {
  const quoted = doubleQuoted(name);
  const column: Column = {
    name,
    type,
    form: "loose",
    comparison: /^(int|bigint|double)$/.test(type.kind) ? "same" : "nulls",
  };
  if (type.kind !== "string" || !isUtf8) return column;
  // The driver would end a text at its first NUL.
  const asText = `CAST(${quoted} AS TEXT)`;
  return {
    ...column,
    selected: `CASE WHEN instr(${asText}, char(0)) > 0 THEN CAST(${quoted} AS BLOB) ELSE ${asText} END`,
    text: { binary: `${asText} COLLATE BINARY` },
  };
}
