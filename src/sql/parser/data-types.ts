import * as types from "../types/data-type.js";
import type { DataType, Field } from "../types/data-type.js";
import type { Cursor } from "./cursor.js";
import { intervalType } from "./intervals.js";
import type { Token } from "./lexer.js";
import { string, wholeNumber } from "./literals.js";
import { identifier, seesIdentifier } from "./names.js";

const SIMPLE: Readonly<Record<string, DataType>> = {
  VOID: types.VOID,
  BOOLEAN: types.BOOLEAN,
  TINYINT: types.TINYINT,
  BYTE: types.TINYINT,
  SMALLINT: types.SMALLINT,
  SHORT: types.SMALLINT,
  INT: types.INT,
  INTEGER: types.INT,
  BIGINT: types.BIGINT,
  LONG: types.BIGINT,
  FLOAT: types.FLOAT,
  REAL: types.FLOAT,
  DOUBLE: types.DOUBLE,
  STRING: types.STRING,
  BINARY: types.BINARY,
  DATE: types.DATE,
  TIMESTAMP: types.TIMESTAMP,
  TIMESTAMP_LTZ: types.TIMESTAMP,
  TIMESTAMP_NTZ: types.TIMESTAMP_NTZ,
};

function decimal(input: Cursor, first: Token): DataType {
  const [precision, scale = 0, ...more] = input.sees("(") ? input.listInParentheses(wholeNumber) : [10];
  if (precision > types.MAX_PRECISION) {
    input.reject(
      "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
      `A DECIMAL has at most ${types.MAX_PRECISION} digits.`,
      first,
    );
  }
  if (scale > precision) {
    input.reject("DECIMAL_SCALE_EXCEEDS_PRECISION", "A DECIMAL's scale is at most its precision.", first);
  }
  if (more.length > 0 || precision < 1 || scale < 0) {
    input.reject(
      "UNSUPPORTED_DATATYPE",
      "Write DECIMAL(precision, scale), with a scale from 0 to the precision.",
      first,
    );
  }
  return types.decimalType(precision, scale);
}

/** Outside a stored table, Spark too ignores the length. */
function sizedText(input: Cursor, first: Token): DataType {
  if (!input.sees("(")) {
    input.reject("DATATYPE_MISSING_SIZE", `${first.key} needs a length, as in ${first.key}(10). Or use STRING.`, first);
  }
  const declared = `${first.key === "VARCHAR" ? "varchar" : "char"}(${input.parenthesized(wholeNumber)})`;
  return input.keepsLengths ? { kind: "string", declared } : types.STRING;
}

function interval(input: Cursor, first: Token): DataType {
  if (!intervalType(input.peek())) return types.INTERVAL;
  const type = intervalType(input.next(), input.accept("TO") ? input.next() : undefined);
  return (
    type ?? input.reject("PARSE_SYNTAX_ERROR", "An interval runs from a larger unit to a smaller of its kind.", first)
  );
}

function nested(input: Cursor, first: Token): DataType {
  if (first.key === "STRUCT" && input.accept("<>")) return types.structOf([]);
  if (!input.accept("<")) {
    const example = { ARRAY: "INT", MAP: "STRING, INT" }[first.key] ?? "name: INT";
    const message = `Say what it holds, as in ${first.key}<${example}>.`;
    input.reject(`INCOMPLETE_TYPE_DEFINITION.${first.key}`, message, first);
  }
  let type: DataType;
  if (first.key === "STRUCT") type = types.structOf(seesIdentifier(input) ? input.list(fieldDefinition) : []);
  else if (first.key === "ARRAY") type = types.arrayOf(dataType(input));
  else {
    const key = dataType(input);
    input.expect(",");
    type = types.mapOf(key, dataType(input));
  }
  input.expectClosingAngle();
  return type;
}

function missing(input: Cursor, first: Token): never {
  return input.refuse(`the type ${first.key}`, undefined, first);
}

const COMPOUND: Readonly<Record<string, (input: Cursor, first: Token) => DataType>> = {
  DECIMAL: decimal,
  DEC: decimal,
  NUMERIC: decimal,
  CHAR: sizedText,
  CHARACTER: sizedText,
  VARCHAR: sizedText,
  INTERVAL: interval,
  ARRAY: nested,
  MAP: nested,
  STRUCT: nested,
  VARIANT: missing,
  TIME: missing,
  GEOMETRY: missing,
  GEOGRAPHY: missing,
};

/** The default collation is the only one. */
export function skipCollation(input: Cursor): void {
  if (input.sees("COLLATE") && seesIdentifier(input, 1) && !input.accept("COLLATE", "UTF8_BINARY")) {
    input.refuse("collations", "Compare lower() of both sides to ignore case.");
  }
}

export function dataType(input: Cursor): DataType {
  if (!seesIdentifier(input)) input.fail("a type");
  if (input.accept("TIMESTAMP", "WITHOUT", "TIME", "ZONE")) return types.TIMESTAMP_NTZ;
  if (input.accept("TIMESTAMP", "WITH", "LOCAL", "TIME", "ZONE")) return types.TIMESTAMP;
  const first = input.next();
  if (first.key.startsWith("TIMESTAMP") && input.sees("(")) input.refuse("a precision for timestamps", "Leave it out.");
  const type = first.key in COMPOUND ? input.nested(() => COMPOUND[first.key](input, first)) : SIMPLE[first.key];
  if (!type) {
    const remedy = "Types include STRING, INT, BIGINT, DOUBLE, DECIMAL(10,2), BOOLEAN, DATE, TIMESTAMP and ARRAY<INT>.";
    input.reject("UNSUPPORTED_DATATYPE", `There is no type ${first.value}. ${remedy}`, first);
  }
  if (type.kind === "string") skipCollation(input);
  return type;
}

/** The type of a table's column, in which CHAR and VARCHAR have lengths. */
export function declaredType(input: Cursor): DataType {
  input.keepsLengths = true;
  const type = dataType(input);
  input.keepsLengths = false;
  return type;
}

export function fieldDefinition(input: Cursor): Field {
  const name = identifier(input);
  input.accept(":");
  const type = dataType(input);
  const nullable = !input.accept("NOT", "NULL");
  return types.field(name, type, nullable, input.accept("COMMENT") ? { comment: string(input) } : undefined);
}
