/** How `F` turns JavaScript's arguments into those of a SQL function. */
import { invalidArgument } from "../../rdd/arguments.js";
import type { FunctionEntry } from "../functions/entry.js";
import { builtInFunctions } from "../functions/registry.js";
import { isRecord } from "../rows/writing.js";
import { callOf, textOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { Column } from "./column.js";
import { DataType } from "./data-types.js";
import { columnSyntax, isColumn, valueSyntax, type ColumnOrName } from "./operands.js";

let nextLambda = 0;

/** Its parameters get names that no column has, so that it can hide none. */
function lambdaSyntax(body: (...params: Column[]) => unknown): Syntax {
  if (body.length < 1 || body.length > 3) throw invalidArgument("A lambda", "a function of one to three Columns", body);
  const id = nextLambda++;
  const params = ["x", "y", "z"].slice(0, body.length).map((name) => `${name}#${id}`);
  const result = body(...params.map((name) => new Column({ kind: "name", parts: [name] })));
  if (!isColumn(result)) throw invalidArgument("What a lambda returns", "a Column, as in (x) => x.plus(1)", result);
  return { kind: "lambda", params, body: columnSyntax(result) };
}

/** @param isText Whether a string is a value here, and not a column's name. */
export function argumentSyntax(given: unknown, isText: boolean): Syntax {
  if (isColumn(given) || (typeof given === "string" && !isText)) return columnSyntax(given as ColumnOrName);
  if (given instanceof DataType) return textOf(given.sql);
  if (typeof given === "function") return lambdaSyntax(given as () => unknown);
  return valueSyntax(given);
}

export function registeredCall(name: string, given: readonly unknown[]): Syntax {
  const entry = builtInFunctions.get(name) as FunctionEntry;
  const parameters = entry.usage.match(/'?\w+'?/g) ?? [];
  const isList =
    entry.rest !== undefined && Array.isArray(given[given.length - 1]) && given.length <= entry.args.length + 1;
  const args = isList ? [...given.slice(0, -1), ...(given[given.length - 1] as unknown[])] : [...given];
  while (args.length > 0 && args[args.length - 1] === undefined) args.pop();
  const syntaxAt = (arg: unknown, index: number): Syntax => {
    const parameter = parameters[Math.min(index, parameters.length - 1)] ?? "";
    if (parameter !== "options" || isColumn(arg) || !isRecord(arg))
      return argumentSyntax(arg, parameter.startsWith("'"));
    return callOf(
      "map",
      Object.entries(arg).flatMap((pair) => pair.map((part) => textOf(String(part)))),
    );
  };
  return callOf(name, args.map(syntaxAt));
}
