/** What becomes of records that cannot be read. */
import { SqlError } from "../../sql/errors.js";
import { corruptPlace, excerptOf, type RecordOptions } from "../../sql/functions/formats/options.js";
import type { Field } from "../../sql/types/data-type.js";
import type { ReadHooks } from "../../storage/text/reader.js";
import { linesBefore, type Layout, type Piece } from "./pieces.js";

/** A fault at a line of a piece, counted from 0. */
export class LineFault extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Turns a LineFault into an error that names the file and its line. */
export async function placed(error: unknown, piece: Piece, layout: Layout): Promise<unknown> {
  if (!(error instanceof LineFault)) return error;
  const line = (await linesBefore(piece, layout)) + error.line + 1;
  return new SqlError("FAILED_READ_FILE.NO_HINT", `Cannot read line ${line} of ${piece.file.path}. ${error.message}`);
}

/** Says whether a malformed record is kept, or throws. */
export type Judge = (record: string, line: number, fault: string) => boolean;

export function judgeOf(source: string, schema: readonly Field[], options: RecordOptions, hooks: ReadHooks): Judge {
  const { mode, corruptColumn } = options;
  let needsWarning = mode === "PERMISSIVE" && corruptPlace(schema, options) === -1;
  return (record, line, fault) => {
    if (mode === "FAILFAST") {
      const remedy = "Mend it, or use the mode PERMISSIVE or DROPMALFORMED.";
      throw new LineFault(line, `In ${excerptOf(record)}, ${fault}. ${remedy}`);
    }
    if (needsWarning) {
      hooks.warn(
        `Some records of ${source} do not fit the schema, and what does not fit was read as null. ` +
          `The mode FAILFAST names the first, and a column ${corruptColumn} in the schema shows them all.`,
      );
    }
    needsWarning = false;
    return mode === "PERMISSIVE";
  };
}

/** Only the columns that a query uses are checked, so alone that column would say nothing. */
export function refuseCorruptAlone(schema: readonly Field[], columns: readonly number[], options: RecordOptions): void {
  if (columns.length !== 1 || columns[0] !== corruptPlace(schema, options)) return;
  const remedy =
    schema.length === 1
      ? "No record could be read. If a record spans several lines, set the option multiLine."
      : "Select another column with it, or cache the DataFrame first.";
  throw new SqlError(
    "UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN",
    `A query cannot read only the column ${options.corruptColumn} from files. ${remedy}`,
  );
}
