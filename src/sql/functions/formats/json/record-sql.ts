/** Has DuckDB make a file's records. The values that need care still go through `jsonWriter`. */
import { call, joinSql, sql, text, type Sql } from "../../../plan/call.js";
import type { Expr } from "../../../plan/expr.js";
import { jsFunction } from "../../../plan/js-function.js";
import { fieldAt, makeStruct } from "../../../plan/structs.js";
import { isFloating, isNumeric, STRING, type DataType } from "../../../types/data-type.js";
import { plainText } from "../plain-text.js";
import type { JsonOptions } from "./options.js";
import { jsonWriter } from "./write.js";

type Member = readonly [name: string, value: Expr];

export const toJsonInJs = jsFunction<{ type: DataType; options: JsonOptions }>("to_json", ({ type, options }) =>
  jsonWriter(type, options),
);

export function jsonRecord(members: readonly Member[], options: JsonOptions): Expr {
  const inJs = (value: Expr): Expr => toJsonInJs(STRING, [value], { type: value.type, options });
  if (options.pretty || options.sortKeys) return inJs(makeStruct(members));

  const objectOf = (inner: readonly Member[]): Sql => {
    const parts = inner.map(([name, value]) => {
      const json = options.ignoreNullFields ? sql`${jsonOf(value)}` : sql`COALESCE(${jsonOf(value)}, 'null')`;
      return sql`${text(`${jsonWriter(STRING, options)(name)}:`)} || ${json}`;
    });
    return parts.length === 0 ? sql`'{}'` : sql`concat('{', concat_ws(',', ${joinSql(parts)}), '}')`;
  };
  const jsonOf = (value: Expr): Expr => {
    const { type } = value;
    const present =
      type.kind === "struct"
        ? objectOf(type.fields.map(({ name }, place) => [name, fieldAt(value, place)]))
        : sql`COALESCE(${joinSql([plainJson(value, options) ?? [], inJs(value)].flat())})`;
    return call("json_value", [value], STRING, sql`CASE WHEN ${value} IS NOT NULL THEN ${present} END`);
  };
  const values = members.map(([, value]) => value);
  return call("json_record", values, STRING, objectOf(members), { nullable: false });
}

/** Null where the value needs escaping, or is a number that JSON lacks. */
function plainJson(value: Expr, options: JsonOptions): Sql | undefined {
  const { type } = value;
  const spelled = plainText(value, options);
  if (!spelled) return undefined;
  if (isFloating(type)) return sql`CASE WHEN isfinite(${value}) THEN ${spelled} END`;
  if (isNumeric(type) || type.kind === "boolean") return spelled;
  const quoted = sql`'"' || ${spelled} || '"'`;
  const hasPattern = [options.date, options.timestamp, options.timestamp_ntz].some(Boolean);
  if (type.kind !== "string" && !hasPattern) return quoted;
  return sql`CASE WHEN NOT regexp_matches(${spelled}, ${text('[\\x00-\\x1f"\\\\]')}) THEN ${quoted} END`;
}
