/** What a task says when a user's function fails, or gives what its type cannot hold. */
import { types } from "node:util";
import { FiresteelError, messageOf, PermanentError } from "../../config/errors.js";
import { preview } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { valueWriter } from "../rows/writing.js";
import { typeSql, type Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";

/** It has the frames of its cause, so the job's error names the line that threw. */
export function failedToExecute(what: string, args: readonly unknown[], cause: unknown): Error {
  const said = cause instanceof Error ? `${cause.name}: ${cause.message}` : preview(cause);
  const input = args.length > 0 ? ` for (${args.map(preview).join(", ")})` : "";
  const Failure = cause instanceof PermanentError ? PermanentError : FiresteelError;
  const error = new Failure("FAILED_EXECUTE_UDF", `[FAILED_EXECUTE_UDF] ${what} failed${input}: ${said}`, { cause });
  const frames = cause instanceof Error ? String(cause.stack).match(/^\s+at .*$/gm) : null;
  if (frames) error.stack = [`${error.name}: ${error.message}`, ...frames].join("\n");
  return error;
}

export function cannotWait(what: string): SqlError {
  return new SqlError(
    "ASYNC_FUNCTION",
    `${what} is async, and a query cannot wait for it. Do the waiting in mapPartitions, or in rdd.mapAsync.`,
  );
}

export function notPromised<T>(what: string, result: T): T {
  if (typeof result !== "object" || !types.isPromise(result)) return result;
  result.catch(() => {});
  throw cannotWait(what);
}

/** @param declared The function's name and the type that it says it returns. */
export function resultWriter({ name, type, nullable }: Field): (result: unknown) => Value {
  const write = valueWriter(type, nullable, "result");
  const what = `The function \`${name}\``;
  return (result) => {
    notPromised(what, result);
    try {
      return write(result);
    } catch (error) {
      const misfit = messageOf(error).replace(/^\[\w+\] |(?<=\.) [^.]*\.$/g, "");
      throw new SqlError(
        "UDF_RETURN_TYPE",
        `${what} is declared to return ${typeSql(type)}${nullable ? "" : " NOT NULL"}, and did not: ${misfit} ` +
          "Convert its result, or declare another return type.",
      );
    }
  };
}
