/** What becomes of records that cannot be read. */
import { SqlError } from "../../sql/errors.js";
import { excerptOf, type RecordOptions } from "../../sql/functions/formats/options.js";
import type { ScanTask } from "../../sql/plan/relation.js";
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
  const before = piece.linesBefore ?? (await linesBefore(piece, layout));
  return lineError(piece.file.path, before + error.line + 1, error.message);
}

export function lineError(path: string, line: number, message: string): SqlError {
  return new SqlError("FAILED_READ_FILE.NO_HINT", `Cannot read line ${line} of ${path}. ${message}`);
}

type PieceReport = Parameters<ScanTask["report"]>[0];

/** Applies the mode to the malformed records of one piece, and counts them for the summary that follows a query. */
export class Judge {
  private readonly report: PieceReport;
  private isReported: boolean = false;

  /** @param task Without it, as in inference, nothing is reported. */
  constructor(
    private readonly piece: Piece,
    private readonly options: RecordOptions,
    private readonly task?: Pick<ScanTask, "report">,
  ) {
    const { file, start, end, linesBefore } = piece;
    this.report = { path: file.path, start, end, linesBefore, nulled: 0, dropped: 0, examples: [] };
  }

  /** Whether the next fault's words will be shown. If not, they need not be worked out. */
  get wantsWords(): boolean {
    return this.options.mode === "FAILFAST" || this.report.examples.length < this.options.mostExamples;
  }

  /**
   * Throws in the mode FAILFAST.
   * @param line Counted from 0 in the piece.
   * @param fault A clause, such as "n should be INT, but is 'x'".
   */
  isKept(record: string, line: number, fault: string): boolean {
    const { mode } = this.options;
    if (mode === "FAILFAST") {
      const remedy = "Mend it, or use the mode PERMISSIVE or DROPMALFORMED.";
      throw new LineFault(line, `In ${excerptOf(record)}, ${fault}. ${remedy}`);
    }
    if (this.wantsWords) this.report.examples.push({ line, fault: fault.replace(/\p{Cc}/gu, " ") });
    this.report.firstLine ??= line;
    this.report[mode === "PERMISSIVE" ? "nulled" : "dropped"]++;
    this.send();
    return mode === "PERMISSIVE";
  }

  /** Says that the piece has been read to its end, which lets the driver number the lines of the next. */
  finish(lines: number): void {
    this.report.lines = lines;
    if (this.piece.end < this.piece.file.size) this.send();
  }

  private send(): void {
    if (!this.isReported) this.task?.report(this.report);
    this.isReported = true;
  }
}
