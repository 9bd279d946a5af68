/** The schema and the options that the functions of JSON and CSV take. */
import { warn } from "../../../config/log.js";
import { SqlError } from "../../errors.js";
import { parseSchema, parseType } from "../../parser/parse.js";
import type { Expr } from "../../plan/expr.js";
import { nullableType, typeSql, type DataType } from "../../types/data-type.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { excerptOf, type Options, type RecordOptions } from "./options.js";

export function optionsArgument(arg: Expr | undefined, name: string, known: readonly string[]): Options {
  if (!arg) return {};
  const { type } = arg;
  const example = `as in map('mode', 'FAILFAST'), but are ${typeSql(type)}`;
  if (type.kind !== "map") {
    throw new SqlError("INVALID_OPTIONS.NON_MAP_FUNCTION", `The options of \`${name}\` must be a map, ${example}.`);
  }
  if (![type.key, type.value].every(({ kind }) => kind === "string" || kind === "void")) {
    throw new SqlError("INVALID_OPTIONS.NON_STRING_TYPE", `The options of \`${name}\` must be strings, ${example}.`);
  }
  const entries = (requireConstant(arg, name, "options", "INVALID_OPTIONS.NON_MAP_FUNCTION") ?? []) as string[][];
  const all = [...known, "timeZone"];
  for (const [key] of entries) {
    if (all.some((option) => option.toLowerCase() === key.toLowerCase())) continue;
    warn(`The option ${key} has no effect on \`${name}\`. The options are ${all.join(", ")}.`);
  }
  return Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value ?? undefined]));
}

/** Columns as in `a INT, b STRING`, or a type. Anything in it may be null. */
export function schemaArgument(arg: Expr, name: string): DataType {
  const errorClass = "INVALID_SCHEMA.NON_STRING_LITERAL";
  const text = requireConstant(arg, name, "schema", errorClass);
  if (typeof text !== "string") {
    throw new SqlError(errorClass, `The schema of \`${name}\` must be text, such as 'id INT, name STRING'.`);
  }
  const isType = /^\s*(\w+\s*(\(.*\))?\s*$|(array|map|struct)\s*<)/is.test(text);
  return nullableType(isType ? parseType(text) : parseSchema(text));
}

export function sampleArgument(arg: Expr, name: string): string {
  const sample = requireConstant(arg, name, "sample");
  if (sample !== null) return sample as string;
  throw mismatch("UNEXPECTED_NULL", `The sample of \`${name}\` cannot be null.`);
}

export function requireKeptRows({ mode }: RecordOptions, name: string): void {
  if (mode !== "DROPMALFORMED") return;
  throw new SqlError("PARSE_MODE_UNSUPPORTED", `\`${name}\` cannot drop rows. Use the mode PERMISSIVE or FAILFAST.`);
}

export function malformedRecord(text: string, fault: string): SqlError {
  return new SqlError(
    "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
    `In ${excerptOf(text)}, ${fault}. The mode PERMISSIVE gives null for what cannot be read.`,
  );
}

export function firstLabelOnly([first]: readonly string[], name: string): string {
  return `${name}(${first})`;
}
