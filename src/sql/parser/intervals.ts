import type { IntervalSyntax, Syntax } from "../syntax/tree.js";
import type { DayTimeType, YearMonthType } from "../types/data-type.js";
import type { Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";
import { parameter, seesParameter } from "./parameters.js";

const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(MILLI|MICRO|NANO)?SECOND)S?$/;
const FIELDS = { yearMonth: ["year", "month"], dayTime: ["day", "hour", "minute", "second"] } as const;

/** The type that spans two units, if there is one. */
export function intervalType(from: Token, to?: Token): YearMonthType | DayTimeType | undefined {
  const [start, end] = [from, to ?? from].map(({ key }) => key.toLowerCase());
  for (const [kind, fields] of Object.entries<readonly string[]>(FIELDS)) {
    const isInOrder = to ? fields.indexOf(start) < fields.indexOf(end) : true;
    if (fields.includes(start) && isInOrder) return { kind, start, end } as YearMonthType | DayTimeType;
  }
  return undefined;
}

function seesAmount(input: Cursor, ahead: number): boolean {
  const at = ahead + Number(["+", "-"].includes(input.peek(ahead).key));
  const { kind, key } = input.peek(at);
  const isAmount = kind === "number" || kind === "string" || seesParameter(input, at);
  return isAmount && UNIT.test(input.peek(at + (key === ":" ? 2 : 1)).key);
}

function amountOf(input: Cursor): Pick<Token, "kind" | "value"> {
  const first = input.peek();
  if (!seesParameter(input)) return input.next();
  const bound = parameter(input);
  if (bound.kind === "literal" && bound.value !== null && /int$|^string$/.test(bound.type.kind))
    return { kind: bound.type.kind === "string" ? "string" : "number", value: String(bound.value) };
  return input.reject("PARSE_SYNTAX_ERROR", "This parameter must be a whole number or a string.", first);
}

function interval(input: Cursor, first: Token): IntervalSyntax {
  const parts: [string, string][] = [];
  while (seesAmount(input, 0)) {
    const negative = input.acceptAny("+", "-") === "-";
    const [amount, unit] = [amountOf(input), input.next()];
    if (input.accept("TO")) {
      const type = intervalType(unit, input.next());
      if (type && amount.kind === "string" && parts.length === 0) {
        return { form: "range", text: amount.value, negative, type };
      }
      const remedy = "Write one quoted value and two units of a kind, as in INTERVAL '1 12' DAY TO HOUR.";
      input.reject("INVALID_INTERVAL_FORMAT", `This is no range of units. ${remedy}`, first);
    }
    const text = amount.value.trim();
    const negated = text.startsWith("-") ? text.slice(1) : `-${text.replace(/^\+/, "")}`;
    parts.push([negative ? negated : text, unit.value]);
  }
  return parts.length > 0 ? { form: "units", parts } : { form: "text", text: input.next().value };
}

/** Gives nothing if INTERVAL is only a column's name. */
export function intervalLiteral(input: Cursor): Syntax | undefined {
  if (!seesAmount(input, 1) && input.peek(1).kind !== "string") return undefined;
  const first = input.next();
  return { kind: "interval", interval: interval(input, first), position: input.since(first) };
}
