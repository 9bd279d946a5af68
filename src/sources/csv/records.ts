/** From the lines of a CSV file to its records. */
import { SqlError } from "../../sql/errors.js";
import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { CsvSplitter, withoutEndBlanks } from "../../sql/functions/formats/csv/splitter.js";
import { MAX_LINE_BYTES } from "../../storage/text/lines.js";
import type { ReadHooks } from "../../storage/text/reader.js";
import { LineFault } from "../text/faults.js";
import { linesOf, type Layout, type Piece } from "../text/pieces.js";

/** What `use` gives for each record of a piece, but for undefined. Blank lines and comments are no records. */
export async function* mapRecords<Result>(
  piece: Piece,
  { layout, options, hooks }: { layout: Layout; options: CsvOptions; hooks: ReadHooks },
  use: (record: string, line: number) => Result | undefined,
): AsyncGenerator<Result[]> {
  const { comment, quote } = options;
  const splitter = new CsvSplitter(options);
  const isOpen = (record: string): boolean => (splitter.split(record, []), splitter.isOpen);
  let [lineCount, firstLine] = [0, 0];
  let unfinished: string | undefined;

  function recordEndingWith(line: string): string | undefined {
    if (unfinished === undefined) {
      firstLine = lineCount;
      const isBlank = (layout.spansLines ? line : withoutEndBlanks(line)) === "";
      if (isBlank || (comment !== "" && line.startsWith(comment))) return undefined;
      if (!layout.spansLines || !line.includes(quote) || !isOpen(line)) return line;
      unfinished = line;
      return undefined;
    }
    const record = `${unfinished}${layout.lineSeparator ?? "\n"}${line}`;
    if (record.length > MAX_LINE_BYTES)
      throw new LineFault(firstLine, "A quote there is never closed. Close or escape it.");
    // The line goes on inside quotes, as if it opened them itself.
    unfinished = !line.includes(quote) || isOpen(`${quote}\n${line}`) ? record : undefined;
    return unfinished === undefined ? record : undefined;
  }

  try {
    for await (const lines of linesOf(piece, layout, hooks)) {
      const results: Result[] = [];
      for (const line of lines) {
        const record = recordEndingWith(line);
        const result = record === undefined ? undefined : use(record, firstLine);
        if (result !== undefined) results.push(result);
        lineCount++;
      }
      yield results;
    }
    if (unfinished === undefined) return;
    hooks.warn(
      `${piece.file.path} has a quote that is never closed, so all from line ${firstLine + 1} on is one record.`,
    );
    const last = use(unfinished, firstLine);
    if (last !== undefined) yield [last];
  } catch (error) {
    throw error instanceof SqlError ? new LineFault(firstLine, error.message) : error;
  }
}
