/** Has DuckDB read the files. */
import { quoteText } from "../../sql/duckdb/literal.js";
import { unsupported } from "../../sql/errors.js";
import { raw, typed } from "../../sql/plan/call.js";
import type { SqlSettings } from "../../sql/settings.js";
import { BIGINT, type Field } from "../../sql/types/data-type.js";
import { runsOf, type FileReading, type FileSplit } from "../files/file-relation.js";
import { Conversion } from "./conversion.js";
import type { Footer } from "./footer.js";
import type { Calendars } from "./old-calendar.js";

export interface Described extends Footer {
  readonly calendars: Calendars;
  /** Equal for files that one scan can read. */
  readonly layout: string;
}

/** Whole row groups. */
export interface ParquetSplit extends FileSplit {
  readonly footer: Described;
  readonly start: number;
  readonly end: number;
}

export function nativeScans(
  splits: readonly ParquetSplit[],
  wanted: readonly Field[],
  settings: SqlSettings,
): FileReading[] {
  const isWhole = ({ start, end, footer }: ParquetSplit): boolean => start === 0 && end === footer.rows;
  return runsOf(joinedUp(splits), (split) => (isWhole(split) ? split.footer.layout : split)).map((run) => {
    const [{ file, footer, start, end }] = run;
    const files = run.map((split) => split.file);
    const paths = files.map(({ path }) => quoteText(withoutGlobs(path))).join(", ");
    // Naming the columns by place keeps them apart from each other, and from DuckDB's file_index and file_row_number.
    const names = footer.columns.map((_, place) => `p${place}`);
    const scan = `read_parquet([${paths}], hive_partitioning = false, can_have_nan = true) AS stored(${names.join(", ")})`;
    const conversion = new Conversion(file.path, footer.calendars, settings);
    return {
      from: isWhole(run[0]) ? scan : `${scan} WHERE file_row_number BETWEEN ${start} AND ${end - 1}`,
      columns: wanted.map(({ name, type }) =>
        conversion.field(footer.columns, name, type, (place) => raw(names[place])),
      ),
      origin: { files, index: typed(BIGINT, raw("file_index")) },
    };
  });
}

function joinedUp(splits: readonly ParquetSplit[]): ParquetSplit[] {
  const joined: ParquetSplit[] = [];
  for (const split of splits) {
    const last = joined.at(-1);
    if (last?.file === split.file && last.end === split.start) joined[joined.length - 1] = { ...last, end: split.end };
    else joined.push(split);
  }
  return joined;
}

function withoutGlobs(path: string): string {
  const escaped = path.replace(/[*?[]/g, "[$&]");
  if (escaped === path || !path.includes("\\")) return escaped;
  throw unsupported(`a Parquet file whose path has both a backslash and one of * ? [, as ${path} has`, "Rename it.");
}
