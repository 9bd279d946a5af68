/** From a function's entry and its analyzed arguments to an expression. */
import { SqlError } from "../errors.js";
import { call } from "../plan/call.js";
import type { Expr } from "../plan/expr.js";
import type { SqlSettings } from "../settings.js";
import type { DataType } from "../types/data-type.js";
import { cast } from "./casts/cast.js";
import { implicitTarget } from "./casts/coercion.js";
import type { CallExtras, Context, FunctionEntry, Generated, GeneratorFunction } from "./entry.js";
import { wrongArgumentCount, wrongType } from "./mistakes.js";
import { builtInFunctions } from "./registry.js";

export const NO_EXTRAS: CallExtras = { distinct: false, isWindow: false, lambdas: [], names: [] };

export function contextOf(settings: SqlSettings, name: string = ""): Context {
  const context: Context = {
    settings,
    name,
    call(other, ...args) {
      const entry = builtInFunctions.get(other);
      if (!entry) throw new SqlError("UNRESOLVED_ROUTINE", `There is no function \`${other}\`.`);
      return bindFunction(entry, args, contextOf(settings, other));
    },
    cast: (value: Expr, type: DataType, mode?: "try") =>
      cast(value, type, mode ?? (settings.ansi ? "ansi" : "legacy"), context),
  };
  return context;
}

export function bindFunction(
  entry: FunctionEntry,
  given: readonly Expr[],
  context: Context,
  extras: CallExtras = NO_EXTRAS,
): Expr {
  if (entry.kind === "generator") throw new Error(`${context.name} is a generator.`);
  const args = coerced(entry, given, context);
  if ("bind" in entry) return entry.bind(args, context, extras);
  const { returns, nullable, fold, volatile } = entry;
  const type = typeof returns === "function" ? returns(...args) : returns;
  return call(context.name, args, type, entry.duckdb(...args), { nullable, fold, volatile });
}

export function bindGenerator(entry: GeneratorFunction, given: readonly Expr[], context: Context): Generated {
  return entry.generate(coerced(entry, given, context), context);
}

function coerced(entry: FunctionEntry, args: readonly Expr[], context: Context): Expr[] {
  const least = entry.args.length - (entry.optional ?? 0);
  const most = entry.rest ? Infinity : entry.args.length;
  if (args.length < least || args.length > most) throw wrongArgumentCount(context.name, entry.usage, args.length);
  return args.map((arg, index) => {
    const parameter = entry.args[index] ?? entry.rest;
    const type =
      "accept" in parameter
        ? parameter.accept(arg.type, context.settings)
        : implicitTarget(arg.type, parameter, context.settings);
    if (!type) throw wrongType(context.name, index, parameter, arg.type);
    return context.cast(arg, type);
  });
}
