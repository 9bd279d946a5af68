/** DuckDB does not say which Parquet file had the page that it could not read. */
import { FiresteelError, PermanentError } from "../../config/errors.js";
import type { Suspect } from "../plan/relation.js";
import { scanOfFiles } from "./pieces.js";
import type { TaskConnection } from "./task-connection.js";

/** Reads each file alone until one fails in the same way. If none does, it gives `error` back. */
export async function blamed(
  error: unknown,
  connection: TaskConnection,
  suspects: readonly Suspect[],
): Promise<unknown> {
  if (!(error instanceof FiresteelError) || error.errorClass !== "QUERY_FAILED") return error;
  for (const suspect of suspects) {
    const again = await connection.store(probeOf(suspect), []).catch((failure: unknown) => failure);
    if (!(again instanceof Error) || again.message !== error.message) continue;
    return new PermanentError(
      "FAILED_READ_FILE.CORRUPT_FILE",
      `${suspect.path} is damaged. Write it again, or skip it with the option ignoreCorruptFiles.\n  ${error.message}`,
    );
  }
  return error;
}

function probeOf({ path, copy = path, columns }: Suspect): string {
  const read = columns?.map((place) => `max(hash(#${place + 1}))`).join(", ") ?? "max(hash(COLUMNS(*)))";
  return `SELECT ${read || "1"} FROM ${scanOfFiles([copy])}`;
}
