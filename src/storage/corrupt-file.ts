import { FiresteelError, messageOf, PermanentError } from "../config/errors.js";

/** Names the file in what a decoder has thrown. An error that explains itself passes unchanged. */
export function asCorruptFile(cause: unknown, format: string, path: string): FiresteelError {
  if (cause instanceof FiresteelError) return cause;
  // The runtime's words about offsets and bounds would tell a user nothing.
  const detail = cause instanceof RangeError ? "" : ` (${messageOf(cause)})`;
  return new PermanentError(
    "FAILED_READ_FILE.CORRUPT_FILE",
    `Cannot read the ${format} ${path}: it is truncated or corrupt${detail}. Copy or write it again.`,
    { cause },
  );
}
