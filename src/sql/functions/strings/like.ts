import { SqlError } from "../../errors.js";
import { call, sql, text, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BOOLEAN, STRING } from "../../types/data-type.js";
import { defineFunctions } from "../entry.js";
import { requireConstant } from "../mistakes.js";
import { constantText } from "./text-function.js";

const BACKSLASH = "\\";

/** The same pattern with a backslash as its escape, which is checked as DuckDB does not check it. */
function backslashed(pattern: string, escape: string): string {
  const characters = [...pattern];
  let result = "";
  for (let at = 0; at < characters.length; at++) {
    const isEscaped = characters[at] === escape;
    const character = characters[isEscaped ? ++at : at] as string | undefined;
    const isWildcard = character === "%" || character === "_";
    if (isEscaped && !isWildcard && character !== escape) {
      throw new SqlError(
        `INVALID_FORMAT.${character === undefined ? "ESC_AT_THE_END" : "ESC_IN_THE_MIDDLE"}`,
        `In the LIKE pattern '${pattern}', the escape ${escape} must be followed by %, _ or itself. Double it to match it.`,
      );
    }
    result += (isEscaped && isWildcard) || character === BACKSLASH ? BACKSLASH + character : character;
  }
  return result;
}

const backslashedInJs = jsFunction<string>(
  "like_pattern",
  (escape) => (pattern: string) => backslashed(pattern, escape),
);

function escapeOf(arg: Expr | undefined): string {
  const escape = arg ? requireConstant(arg, "like", "escape", "INVALID_ESCAPE_CHAR") : BACKSLASH;
  if (typeof escape === "string" && escape.length === 1) return escape;
  throw new SqlError("INVALID_ESCAPE_CHAR", "The escape of LIKE must be one character.");
}

function likeSql(value: Expr, pattern: Expr, escape: string): Sql {
  const constant = constantText(pattern);
  if (constant === undefined) {
    const escaped = sql`${value} LIKE ${backslashedInJs(STRING, [pattern], escape)} ESCAPE '\\'`;
    return sql`CASE WHEN contains(${pattern}, ${text(escape)}) THEN ${escaped} ELSE ${value} LIKE ${pattern} END`;
  }
  // Only the bare form becomes a search for a prefix, a suffix or a part.
  if (!constant.includes(escape)) return sql`${value} LIKE ${text(constant)}`;
  return sql`${value} LIKE ${text(backslashed(constant, escape))} ESCAPE '\\'`;
}

function like(value: Expr, pattern: Expr, escape: Expr | undefined): Expr {
  const args = escape ? [value, pattern, escape] : [value, pattern];
  return call("like", args, BOOLEAN, likeSql(value, pattern, escapeOf(escape)));
}

const PARAMETERS = { usage: "str, pattern[, escape]", args: [STRING, STRING, STRING], optional: 1 };

export const likeFunctions = defineFunctions({
  like: {
    summary: "Whether the whole text fits a pattern, in which `%` is any text and `_` any character.",
    ...PARAMETERS,
    label: ([value, pattern, escape = BACKSLASH]) =>
      `${value} LIKE ${pattern}${escape === BACKSLASH ? "" : ` ESCAPE '${escape}'`}`,
    bind: ([value, pattern, escape]) => like(value, pattern, escape),
  },
  ilike: {
    summary: "As `like`, but ignores case.",
    ...PARAMETERS,
    label: ([value, pattern]) => `ilike(${value}, ${pattern})`,
    bind: ([value, pattern, escape], context) =>
      like(context.call("lower", value), context.call("lower", pattern), escape),
  },
});
