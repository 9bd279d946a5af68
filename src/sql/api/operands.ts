/** From what programs pass for a column or a value to syntax. */
import { invalidArgument } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { OF_LITERALS, typeOf } from "../rows/inference.js";
import { isRecord, valueWriter } from "../rows/writing.js";
import { callOf, textOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";

/** The key under which a Column holds its syntax, out of its users' way. */
export const syntax: unique symbol = Symbol("syntax");

export interface HasSyntax {
  readonly [syntax]: Syntax;
}

export type ColumnOrName = HasSyntax | string;

/** Arguments one by one, or in arrays. */
export type Listed<T> = readonly (T | readonly T[])[];

/** An object, or a Map where the keys are not text. */
export type Mapping<Key, Value> = Readonly<Record<string, Value>> | ReadonlyMap<Key, Value>;

const PART = /`((?:[^`]|``)*)`|([^.`]*)/y;

export function isColumn(given: unknown): given is HasSyntax {
  return typeof given === "object" && given !== null && syntax in given;
}

/** Options or a mapping, as opposed to a Column, an array or another class's instance. */
export function isPlainObject(given: unknown): given is Record<string, unknown> {
  return isRecord(given) && [Object.prototype, null].includes(Object.getPrototypeOf(given));
}

export function pairsOf<Value>(name: string, example: string, given: Mapping<string, Value>): [string, Value][] {
  if (given instanceof Map) return [...given];
  if (isPlainObject(given)) return Object.entries(given as Record<string, Value>);
  throw invalidArgument(name, `an object, such as ${example}`, given);
}

/** Dots separate the parts, except between backticks. */
export function nameSyntax(name: string): Syntax {
  if (typeof name !== "string") throw invalidArgument("A column's name", "a string", name);
  const parts: string[] = [];
  for (let at = 0; at <= name.length; at = PART.lastIndex + 1) {
    PART.lastIndex = at;
    const [, quoted, bare] = PART.exec(name) as (string | undefined)[];
    if ((name[PART.lastIndex] ?? ".") !== "." || (bare === "" && name !== "")) {
      const message = `"${name}" is no column name. Put one that has dots in backticks, and double any backtick in it.`;
      throw new SqlError("INVALID_ATTRIBUTE_NAME_SYNTAX", message);
    }
    if (bare === "*" && PART.lastIndex === name.length) return { kind: "star", qualifier: parts };
    parts.push(bare ?? (quoted as string).replaceAll("``", "`"));
  }
  return { kind: "name", parts };
}

/** By what a program got in place of a Column: how that usually comes about. */
const HINTS: Readonly<Record<string, string>> = {
  undefined: 'is an argument missing? For a column, write df.col("age"), not df.age',
  boolean: "compare with equalTo and notEqual, not === and !==, and negate with not(); use F.lit for a value",
  function: "call it; to use a function of your own, make it a UDF",
};

export function notAColumn(name: string, expected: string, given: unknown): Error {
  return invalidArgument(name, `${expected} (${HINTS[typeof given] ?? "use F.lit for a value"})`, given);
}

export function columnSyntax(given: ColumnOrName): Syntax {
  if (isColumn(given)) return given[syntax];
  if (typeof given === "string") return nameSyntax(given);
  throw notAColumn("A column", "a Column or a name", given);
}

export function columnList(given: Listed<ColumnOrName>): Syntax[] {
  return given.flat().map(columnSyntax);
}

/** A Column as it is, and anything else as a literal. Arrays, Maps and objects may hold Columns. */
export function valueSyntax(given: unknown): Syntax {
  if (isColumn(given)) return given[syntax];
  if (given === undefined) throw notAColumn("A value", "a Column, a literal or null", given);
  if (given instanceof RegExp) throw invalidArgument("A pattern", `text in Java's syntax, such as "(?i)^a"`, given);
  if (given instanceof Promise) throw invalidArgument("A value", "a Column, a literal or null", given);
  if (Array.isArray(given)) return callOf("array", given.map(valueSyntax));
  if (given instanceof Map) return callOf("map", [...given].flat().map(valueSyntax));
  if (isPlainObject(given)) {
    return callOf(
      "named_struct",
      Object.entries(given).flatMap(([name, value]) => [textOf(name), valueSyntax(value)]),
    );
  }
  const type = typeOf(given, "The value", OF_LITERALS);
  const value = valueWriter(type, true, "The value")(given);
  return { kind: "literal", type, value, ...(type.kind === "timestamp" && { isProgramDate: true }) };
}

export function unaliased(expr: Syntax): Syntax {
  return expr.kind === "alias" ? unaliased(expr.expr) : expr;
}
