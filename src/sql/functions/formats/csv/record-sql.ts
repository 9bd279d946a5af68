/** Has DuckDB make a file's records. The fields that need care still go through `fieldWriter`. */
import { call, joinSql, sql, text, typed, type Sql } from "../../../plan/call.js";
import type { Expr } from "../../../plan/expr.js";
import { jsFunction } from "../../../plan/js-function.js";
import { STRING, type DataType } from "../../../types/data-type.js";
import { plainText } from "../plain-text.js";
import { fieldWriter, type CsvFileStyle } from "./write.js";

const inJs = jsFunction<{ type: DataType; style: CsvFileStyle; isFirst: boolean }>(
  "csv_field",
  ({ type, style, isFirst }) => fieldWriter(type, style, isFirst),
);

/** What numbers and times in the usual formats are made of. */
const IN_NUMBERS = /[\w.:+-]/;

export function csvRecord(values: readonly Expr[], style: CsvFileStyle): Expr {
  const fields = values.map((value, place) => {
    const setup = { type: value.type, style, isFirst: place === 0 };
    const absent = text(fieldWriter(value.type, style, setup.isFirst)(null));
    const present = [plainField(value, style) ?? [], inJs(STRING, [value], setup)].flat();
    return sql`CASE WHEN ${value} IS NULL THEN ${absent} ELSE COALESCE(${joinSql(present)}) END`;
  });
  const record = sql`concat_ws(${text(style.separator)}, ${joinSql(fields)})`;
  // Readers skip an empty line, which would lose the row of a lone null.
  const kept = values.length > 1 ? record : sql`COALESCE(nullif(${record}, ''), ${text(style.quote.repeat(2))})`;
  return call("csv_record", values, STRING, kept, { nullable: false });
}

/** Null where the text needs trimming or escaping. */
function plainField(value: Expr, style: CsvFileStyle): Sql | undefined {
  const { separator, quote, escape, comment, lineEnd = "", quoteAll } = style;
  const spelled = plainText(value, style);
  if (!spelled || quote === "") return undefined;
  const field = typed(STRING, spelled);
  const quoted = sql`${text(quote)} || ${field} || ${text(quote)}`;
  const marks = separator + quote + escape + comment + lineEnd;
  const hasPattern = [style.date, style.timestamp, style.timestamp_ntz].some(Boolean);
  if (value.type.kind !== "string" && !hasPattern && !IN_NUMBERS.test(marks)) return quoteAll ? quoted : spelled;

  const anyOf = (characters: string): string =>
    [...characters].map((character) => `\\x{${character.codePointAt(0)?.toString(16)}}`).join("");
  const starts = anyOf((comment || "#") + (style.escapesFormulas ? "=+-@＝＋－＠" : ""));
  const blanks = style.escapesFormulas ? "\\pZ\\x{feff}" : "";
  const needsCare = `^$|^[ ${blanks}${starts}]| $|[\\x00-\\x1f${anyOf(quote + escape + lineEnd)}]`;
  const isQuoted = quoteAll ? sql`true` : sql`contains(${field}, ${text(separator)})`;
  const choice = sql`CASE WHEN regexp_matches(${field}, ${text(needsCare)}) THEN NULL WHEN ${isQuoted} THEN ${quoted} ELSE ${field} END`;
  return sql`${call("csv_field", [field], STRING, choice)}`;
}
