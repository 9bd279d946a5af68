import { textOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { BIGINT, BINARY, BOOLEAN, decimalType, DOUBLE, FLOAT, INT, MAX_PRECISION } from "../types/data-type.js";
import { SMALLINT, TINYINT, VOID, type DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { Cursor } from "./cursor.js";
import { intervalLiteral } from "./intervals.js";
import type { Token } from "./lexer.js";
import { parameter, seesParameter } from "./parameters.js";

type Constant = readonly [value: Value, type: DataType];

const WORDS = new Map<string, Constant>([
  ["NULL", [null, VOID]],
  ["TRUE", [true, BOOLEAN]],
  ["FALSE", [false, BOOLEAN]],
]);
const INTEGRALS: Readonly<Record<string, readonly [DataType, bits: number]>> = {
  Y: [TINYINT, 8],
  S: [SMALLINT, 16],
  L: [BIGINT, 64],
};
const TEMPORALS = ["date", "timestamp", "timestamp_ntz", "timestamp_ltz"] as const;
/** Words that a string may follow without being a typed literal. */
const BEFORE_TEXT = new Set(["AND", "OR", "WHEN", "FROM", "SELECT"]);

const fits = (value: bigint, bits: number): boolean => BigInt.asIntN(bits, value) === value;

function decimal(input: Cursor, first: Token, text: string): Constant {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d*)(?:\.(\d*))?(?:E(.*))?$/.exec(text) as string[];
  const digits = (whole + fraction).replace(/^0+/, "") || "0";
  const scale = fraction.length - Number(exponent);
  const precision = Math.max(digits.length - Math.min(scale, 0), scale);
  if (precision > MAX_PRECISION) {
    const message = `This number needs ${precision} digits, and a DECIMAL has ${MAX_PRECISION}. Add D for a DOUBLE.`;
    input.reject("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", message, first);
  }
  return [BigInt(sign + digits + "0".repeat(Math.max(0, -scale))), decimalType(precision, Math.max(0, scale))];
}

/** A minus sign belongs to the number, so that the least INT is an INT. */
function number(input: Cursor): Constant {
  const first = input.peek();
  const written = (input.accept("-") ? "-" : "") + input.next().value.toUpperCase();
  const suffix = /(?:BD|[YSLFD])$/.exec(written)?.[0] ?? "";
  const text = written.slice(0, written.length - suffix.length);
  const outOfRange = ({ kind }: DataType): never =>
    input.reject(
      "INVALID_NUMERIC_LITERAL_RANGE",
      `This is too large for ${kind.toUpperCase()}. Use a wider type.`,
      first,
    );
  if (suffix in INTEGRALS) {
    const [type, bits] = INTEGRALS[suffix];
    if (text.length > 100 || !fits(BigInt(text), bits)) outOfRange(type);
    return [bits === 64 ? BigInt(text) : Number(BigInt(text)), type];
  }
  if (suffix === "F" || suffix === "D" || (suffix === "" && text.includes("E"))) {
    const [value, type] = suffix === "F" ? [Math.fround(Number(text)), FLOAT] : [Number(text), DOUBLE];
    return Number.isFinite(value) ? [value, type] : outOfRange(type);
  }
  const exact = decimal(input, first, text);
  const whole = exact[0] as bigint;
  if (suffix === "BD" || text.includes(".") || !fits(whole, 64)) return exact;
  return fits(whole, 32) ? [Number(whole), INT] : [whole, BIGINT];
}

/** Strings side by side are one. */
export function string(input: Cursor): string {
  const first = input.peek();
  if (seesParameter(input)) {
    const bound = parameter(input);
    if (bound.kind === "literal" && typeof bound.value === "string") return bound.value;
    input.reject("PARSE_SYNTAX_ERROR", "This parameter must be a string.", first);
  }
  if (first.kind !== "string") input.fail("a string");
  let text = "";
  while (input.peek().kind === "string") text += input.next().value;
  return text;
}

export function wholeNumber(input: Cursor): number {
  const first = input.peek();
  const given = literal(input);
  if (given?.kind === "literal" && /int$/.test(given.type.kind) && given.value !== null) return Number(given.value);
  return given ? input.reject("PARSE_SYNTAX_ERROR", "Expected a whole number.", first) : input.fail("a whole number");
}

function typedLiteral(input: Cursor): Syntax {
  const first = input.next();
  const text = string(input);
  const position = input.since(first);
  const type = TEMPORALS.find((name) => name === first.key.toLowerCase());
  if (type) return { kind: "temporal", type, text, position };
  if (first.key === "TIME") input.refuse("the type TIME", "Use TIMESTAMP_NTZ or an interval.", first);
  if (first.key !== "X") {
    const remedy = "Put DATE, TIMESTAMP, INTERVAL or X before a string; put an alias in backticks.";
    input.reject("UNSUPPORTED_TYPED_LITERAL", `There are no literals of type ${first.key}. ${remedy}`, first);
  }
  if (!/^[\da-f]*$/i.test(text)) input.reject("INVALID_TYPED_LITERAL", "X'…' takes only hexadecimal digits.", first);
  const value = new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, "hex"));
  return { kind: "literal", value, type: BINARY, position };
}

/** A literal or a bound parameter, if one is next. */
export function literal(input: Cursor): Syntax | undefined {
  const first = input.peek();
  const constant = ([value, type]: Constant): Syntax => ({
    kind: "literal",
    value,
    type,
    position: input.since(first),
  });
  if (first.kind === "string") return textOf(string(input), input.since(first));
  if (first.kind === "number" || (first.key === "-" && input.peek(1).kind === "number")) return constant(number(input));
  if (seesParameter(input)) return parameter(input);
  if (first.kind !== "word") return undefined;
  const word = WORDS.get(first.key);
  if (word && input.accept(first.key)) return constant(word);
  if (first.key === "INTERVAL") return intervalLiteral(input);
  return input.peek(1).kind === "string" && !BEFORE_TEXT.has(first.key) ? typedLiteral(input) : undefined;
}
