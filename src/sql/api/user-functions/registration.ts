import type { SqlSession } from "../../catalog/sql-session.js";
import { invalidArgument } from "../../../rdd/arguments.js";
import type { FunctionEntry } from "../../functions/entry.js";
import type { Encoding } from "../encoders.js";
import { udaf, type AggregatorLike, type SchemaAggregate } from "./udaf.js";
import { callable, checkName, definitionOf, udf } from "./udf.js";
import type { Definition, Returned, UserDefinedFunction } from "./udf.js";

function definitionFor(given: object, returnType?: Encoding): Definition {
  const made = (): UserDefinedFunction =>
    typeof given === "function" ? udf(given as () => unknown, returnType) : udaf(given as SchemaAggregate, returnType);
  return definitionOf(given) ?? (definitionOf(made()) as Definition);
}

export function functionEntryOf(name: string, given: object): FunctionEntry {
  const { declared, entryFor } = definitionFor(given);
  return entryFor({ ...declared, name });
}

/** `spark.udf`: gives functions names in this session's SQL. */
export class UDFRegistration {
  readonly #session: SqlSession;

  /** @internal */
  constructor(session: SqlSession) {
    this.#session = session;
  }

  /** It replaces an earlier function of that name, and hides a built-in one. Gives it back for use with columns. */
  register<Result>(name: string, made: UserDefinedFunction<Result>): UserDefinedFunction<Result>;
  register<Args extends unknown[], Result>(
    name: string,
    code: (...args: Args) => Result,
    returnType?: Encoding,
  ): UserDefinedFunction<Returned<Result>>;
  register<In, Buffer, Out = Buffer>(
    name: string,
    aggregate: AggregatorLike<In, Buffer, Out> | SchemaAggregate<Out>,
    returnType?: Encoding,
  ): UserDefinedFunction<Returned<Out>>;
  register(name: string, given: object, returnType?: Encoding): UserDefinedFunction {
    checkName(name);
    if (definitionOf(given) && returnType !== undefined)
      throw invalidArgument("The return type of a function that already has one", "left out", returnType);
    const { declared, entryFor } = definitionFor(given, returnType);
    const renamed = { ...declared, name };
    const entry = entryFor(renamed);
    this.#session.functions.set(name.toLowerCase(), entry);
    return callable({ declared: renamed, entryFor: (wanted) => (wanted === renamed ? entry : entryFor(wanted)) });
  }
}
