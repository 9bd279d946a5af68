import { CSV_OPTIONS, csvOptions, type CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { countOption, flagOption, type Options } from "../../sql/functions/formats/options.js";
import type { SqlSettings } from "../../sql/settings.js";
import { MAX_LINE_BYTES } from "../../storage/text/lines.js";
import { LAYOUT_OPTIONS } from "../text/pieces.js";

export interface CsvFileOptions extends CsvOptions {
  readonly header: boolean;
  readonly skipRows: number;
  readonly enforceSchema: boolean;
  /** Whether a record is judged only by the columns that a query reads. Undefined leaves that to the mode. */
  readonly columnPruning?: boolean;
  readonly caseSensitive: boolean;
  /** How far past a line break a field's closing quote may be, in bytes. With 0, each line is a record. */
  readonly quoteReach: number;
  /** Whether a quote that is not escaped shows that a line break before it ended the record after all. */
  readonly doubtsQuotes: boolean;
  /** What the user left to each file. */
  readonly findsEscape: boolean;
  readonly findsSeparator: boolean;
  /** Whether the user has been told of one file's separator or title, which is enough. */
  readonly hasLayoutAdvice?: boolean;
  /** The file that named the columns, where the user gave no schema. */
  readonly namesFrom?: string;
}

export const CSV_FILE_OPTIONS: readonly string[] = [
  ...["header", "inferSchema", "multiLine", "skipRows", "enforceSchema", "samplingRatio", "columnPruning"],
  ...CSV_OPTIONS,
  ...LAYOUT_OPTIONS,
];

/** A split of a file without quotes looks this far ahead, to know that it does not start inside any. */
const REACH_BYTES = { usual: 4 * 1024 * 1024, multiLine: 16 * 1024 * 1024 };

export function csvFileOptions(given: Options, settings: SqlSettings): CsvFileOptions {
  const options = csvOptions(given, settings, "read");
  const least = given.multiline === undefined ? REACH_BYTES.usual : REACH_BYTES.multiLine;
  const reach = Math.min(MAX_LINE_BYTES, Math.max(least, Number(given.maxcharspercolumn ?? 0)));
  return {
    ...options,
    header: flagOption(given, "header"),
    skipRows: countOption(given, "skipRows", 0),
    enforceSchema: flagOption(given, "enforceSchema", true),
    columnPruning: given.columnpruning === undefined ? undefined : flagOption(given, "columnPruning"),
    caseSensitive: settings.caseSensitive,
    quoteReach: options.quote !== "" && flagOption(given, "multiLine", true) ? reach : 0,
    doubtsQuotes: given.multiline === undefined || given.unescapedquotehandling === undefined,
    findsEscape: options.quote !== "" && (given.escape ?? given.chartoescapequoteescaping) === undefined,
    findsSeparator: (given.sep ?? given.delimiter) === undefined,
  };
}
