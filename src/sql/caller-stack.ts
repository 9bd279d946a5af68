/** A stack trace keeps ten frames. The parser and the analyzer use them all up, and the program's line is lost. */
import { SqlError } from "./errors.js";

/** Room for the API's own frames, which lie between the program and the place that catches. */
const API_FRAMES = 8;

/** Gives a query's fault the stack of the place that caught it. Any other error keeps its own. */
export function withCallerStack(error: unknown): unknown {
  if (!(error instanceof SqlError)) return error;
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = stackTraceLimit + API_FRAMES;
  Error.captureStackTrace(error, withCallerStack);
  Error.stackTraceLimit = stackTraceLimit;
  return error;
}
