/** The driver's own look into files, any of which may be corrupt, gone, or of another format. */
import { FiresteelError } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import { SqlError } from "../../sql/errors.js";
import { isCorruption, unlessSkipped } from "../../sql/plan/skipping.js";
import type { DataFile, FileSet } from "./discovery.js";
import { otherFormatOf } from "./wrong-format.js";

const named = new WeakSet<DataFile>();

/** What `read` gives, or undefined if the user has such a file skipped. */
export function lookInto<Result>(
  { skipping }: FileSet,
  format: string,
  file: DataFile,
  read: (file: DataFile) => Result | Promise<Result>,
): Promise<Result | undefined> {
  const warnOnce = (message: string): void => {
    if (!named.has(file)) warn(message);
    named.add(file);
  };
  return unlessSkipped(file.path, skipping, warnOnce, async () => {
    try {
      return await read(file);
    } catch (error) {
      if (!(error instanceof FiresteelError) || !isCorruption(error)) throw error;
      const other = await otherFormatOf(file, format.toLowerCase());
      throw other ? new SqlError(error.errorClass, `Cannot read ${file.path} as ${format}: ${other}`) : error;
    }
  });
}
