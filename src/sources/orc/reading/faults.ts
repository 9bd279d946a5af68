import { FiresteelError, messageOf } from "../../../config/errors.js";
import { SqlError } from "../../../sql/errors.js";

/** Names the file in what a decoder threw. Errors of our own say all that is needed already. */
function damaged(error: unknown, path: string, part: "footer" | "data"): unknown {
  if (error instanceof FiresteelError) return error;
  return new SqlError(
    part === "footer" ? "FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER" : "FAILED_READ_FILE.CORRUPT_FILE",
    `${path} is not a whole ORC file: ${messageOf(error)}. Write it again, or leave it out with the option pathGlobFilter.`,
  );
}

/** Runs a step that does no I/O, so that whatever it throws is the file's fault. */
export function decoding<Result>(path: string, part: "footer" | "data", step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw damaged(error, path, part);
  }
}
