/** Leaving out files that cannot be read, where the user has asked for that. */
import { FiresteelError } from "../../config/errors.js";

export interface Skipping {
  readonly corrupt: boolean;
  readonly missing: boolean;
}

const MISSING = "FAILED_READ_FILE.FILE_NOT_EXIST";
const CORRUPT = /^FAILED_READ_FILE\.(CORRUPT_|NOT_|CANNOT_READ_FILE_FOOTER)/;

/** What `read` gives, or undefined if the file is left out. */
export async function unlessSkipped<Result>(
  path: string,
  skipping: Skipping,
  warn: (message: string) => void,
  read: () => Result | Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof FiresteelError)) throw error;
    if (skipping.missing && error.errorClass === MISSING) warn(`Skipped ${path}, which has gone since it was listed.`);
    else if (skipping.corrupt && isCorruption(error)) warn(`Skipped what is corrupt in ${path}. ${reasonOf(error)}`);
    else throw error;
    return undefined;
  }
}

/** DuckDB has no one class for damaged data, so any failure of its scan counts but the disk's own. */
export function isCorruption({ errorClass, message }: FiresteelError): boolean {
  return CORRUPT.test(errorClass) || (errorClass === "QUERY_FAILED" && !message.startsWith("IO Error"));
}

function reasonOf({ message }: FiresteelError): string {
  return message.replace(/^\[[\w.]+\] /, "").split("\n")[0];
}
