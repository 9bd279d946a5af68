import { SqlError } from "../../errors.js";
import { constantOf } from "../../plan/constant.js";
import { replace } from "../../plan/expr-tree.js";
import { literal, type Expr } from "../../plan/expr.js";
import type { SqlSettings } from "../../settings.js";
import type { IntervalSyntax } from "../../syntax/tree.js";
import { DATE, TIMESTAMP, TIMESTAMP_NTZ, typeSql } from "../../types/data-type.js";
import { fits, MICROS } from "./calendar.js";
import { orElse } from "./computation.js";
import {
  bitsOf,
  intervalParser,
  intervalValue,
  parseUnitList,
  typeSpanning,
  type AnsiIntervalType,
} from "./interval-text.js";
import { specialValue, temporalParser } from "./text-casts.js";

const TYPES = { date: DATE, timestamp: TIMESTAMP, timestamp_ltz: TIMESTAMP, timestamp_ntz: TIMESTAMP_NTZ } as const;

function badLiteral(keyword: string, text: string, example: string): SqlError {
  return new SqlError(
    "INVALID_TYPED_LITERAL",
    `'${text}' is no valid ${keyword}. Write it like ${keyword} '${example}'.`,
  );
}

export function temporalLiteral(keyword: keyof typeof TYPES, text: string, { timeZone }: SqlSettings): Expr {
  const type = TYPES[keyword];
  const special = specialValue(text, type, timeZone);
  const now = literal(BigInt(Date.now()) * 1000n, TIMESTAMP);
  const value = special
    ? constantOf(replace(special, (part) => (part.kind === "ambient" ? now : undefined)))
    : temporalParser(type, timeZone)(text);
  if (value !== null && value !== undefined) return literal(value, type);
  throw badLiteral(typeSql(type), text, type.kind === "date" ? "2024-12-31" : "2024-12-31 23:59:59");
}

export function intervalLiteral(syntax: IntervalSyntax, _settings?: SqlSettings): Expr {
  if (syntax.form === "range") {
    const amount = intervalParser(syntax.type)(syntax.text);
    return checkedLiteral(syntax.negative ? -amount : amount, syntax.type);
  }
  if (syntax.form === "units" && syntax.parts.some(([amount]) => /[a-z]/i.test(amount))) {
    throw new SqlError("INVALID_INTERVAL_FORMAT.INVALID_VALUE", "Only a number may stand before an interval's unit.");
  }
  const text = syntax.form === "text" ? syntax.text : syntax.parts.flat().join(" ");
  const parsed = syntax.form === "text" ? orElse(undefined, () => parseUnitList(text)) : parseUnitList(text);
  if (!parsed) throw badLiteral("INTERVAL", text, "1 day 2 hours");
  const type = typeSpanning(parsed.units);
  if (!type) {
    throw new SqlError(
      "_LEGACY_ERROR_TEMP_0029",
      `The interval '${text}' mixes years or months with smaller units. Add two intervals in turn, or use make_interval.`,
    );
  }
  const [months, days, micros] = parsed.interval;
  return checkedLiteral(type.kind === "yearMonth" ? BigInt(months) : BigInt(days) * MICROS.day + micros, type);
}

function checkedLiteral(amount: bigint, type: AnsiIntervalType): Expr {
  if (fits(bitsOf(type), amount)) return literal(intervalValue(amount, type), type);
  throw new SqlError("INVALID_INTERVAL_FORMAT.ARITHMETIC_EXCEPTION", `The literal is too long for ${typeSql(type)}.`);
}
