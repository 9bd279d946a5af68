/** The casts that Spark adds unasked. */
import type { Expr } from "../../plan/expr.js";
import type { SqlSettings } from "../../settings.js";
import {
  arrayOf,
  BIGINT,
  decimalType,
  DOUBLE,
  field,
  innerTypes,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  mapOf,
  MAX_PRECISION,
  sameType,
  STRING,
  structOf,
  typeSql,
  VOID,
  type DataType,
  type DecimalType,
} from "../../types/data-type.js";
import type { Context } from "../entry.js";
import { mismatch } from "../mistakes.js";
import { asDecimalType, wholeDigits } from "./decimals.js";
import { withDatesMatched } from "./program-dates.js";
import { alwaysFits, isAnsiInterval, isDatetime, mayGiveNull } from "./rules.js";

type Join = (a: DataType, b: DataType) => DataType | undefined;

const NUMBERS = ["tinyint", "smallint", "int", "bigint", "float", "double"];
const DATETIMES = ["date", "timestamp_ntz", "timestamp"];
const UNITS = ["year", "month", "day", "hour", "minute", "second"];

/** What an argument of type `from` is cast to where `wanted` is expected. Undefined if it is refused. */
export function implicitTarget(from: DataType, wanted: DataType, settings: SqlSettings): DataType | undefined {
  if (sameType(from, wanted)) return from;
  return isImplicit(from, wanted, settings.ansi, true) ? wanted : undefined;
}

function isImplicit(from: DataType, to: DataType, ansi: boolean, isOutermost: boolean): boolean {
  if (from.kind === "void" || sameType(from, to)) return true;
  if (isNested(from) || isNested(to)) {
    const [sources, targets] = [innerTypes(from), innerTypes(to)];
    const isAlike = from.kind === to.kind && sources.length === targets.length;
    return isAlike && sources.every((source, at) => isImplicit(source, targets[at], ansi, false));
  }
  if (to.kind === "string") return ansi || from.kind !== "interval";
  if (from.kind === "string") {
    return ansi ? isOutermost && isAtomic(to) : isNumeric(to) || isDatetime(to) || to.kind === "binary";
  }
  return from.kind === to.kind || (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

function isAtomic(type: DataType): boolean {
  return !isNested(type) && type.kind !== "interval" && type.kind !== "void";
}

/** The type that holds them all, as for UNION, CASE and `array`. Without `promoteStrings`, as for `greatest` and VALUES. */
export function widerType(
  types: readonly DataType[],
  settings: SqlSettings,
  promoteStrings: boolean = true,
): DataType | undefined {
  const join: Join = (a, b) =>
    joinNested(a, b, settings, join) ??
    tightestScalar(a, b, settings) ??
    widerDecimal(a, b) ??
    (promoteStrings ? withText(a, b, settings) : undefined);
  // Without ANSI, text joins types that have nothing else in common, so it goes first.
  const isText = (type: DataType): boolean => (type.kind === "array" ? isText(type.element) : type.kind === "string");
  const ordered = settings.ansi ? types : [...types.filter(isText), ...types.filter((type) => !isText(type))];
  return ordered.reduce<DataType | undefined>((wider, type) => wider && join(wider, type), VOID);
}

/** The type in which `=` and `<` compare them. */
export function comparisonType(a: DataType, b: DataType, settings: SqlSettings): DataType | undefined {
  const tightest: Join = (x, y) => joinNested(x, y, settings, tightest) ?? tightestScalar(x, y, settings);
  const common = tightest(a, b) ?? widerDecimal(a, b) ?? (hasSameShape(a, b) ? a : undefined);
  if (common || (a.kind !== "string" && b.kind !== "string")) return common;
  const other = a.kind === "string" ? b : a;
  if (settings.ansi) return withText(a, b, settings);
  return other.kind === "decimal" ? DOUBLE : isAtomic(other) && !isAnsiInterval(other) ? other : undefined;
}

/** Casts them all to their wider type, or throws DATATYPE_MISMATCH.DATA_DIFF_TYPES. */
export function unified(given: readonly Expr[], context: Context, promoteStrings: boolean = true): Expr[] {
  const values = withDatesMatched(given);
  const types = values.map((value) => value.type);
  const type = widerType(types, context.settings, promoteStrings);
  if (type) return values.map((value) => context.cast(value, type));
  const listed = [...new Set(types.map(typeSql))].join(", ");
  throw mismatch(
    "DATA_DIFF_TYPES",
    `\`${context.name}\` needs values of one type, but has ${listed}. Cast them to one.`,
  );
}

/** Equal but for the names of fields. */
export function hasSameShape(a: DataType, b: DataType): boolean {
  if (!isNested(a)) return sameType(a, b);
  const [left, right] = [innerTypes(a), innerTypes(b)];
  return a.kind === b.kind && left.length === right.length && left.every((type, at) => hasSameShape(type, right[at]));
}

function tightestScalar(a: DataType, b: DataType, { ansi }: SqlSettings): DataType | undefined {
  if (b.kind === "void" || sameType(a, b)) return a;
  if (a.kind === "void") return b;
  if (a.kind === "decimal" && isIntegral(b)) return alwaysFits(b, a) ? a : undefined;
  if (b.kind === "decimal" && isIntegral(a)) return alwaysFits(a, b) ? b : undefined;
  if (a.kind === b.kind && "start" in a && "start" in b) {
    const start = UNITS.indexOf(a.start) < UNITS.indexOf(b.start) ? a.start : b.start;
    const end = UNITS.indexOf(a.end) > UNITS.indexOf(b.end) ? a.end : b.end;
    return { kind: a.kind, start, end } as DataType;
  }
  const order = [NUMBERS, DATETIMES].find((kinds) => kinds.includes(a.kind) && kinds.includes(b.kind));
  const wider = order && (order.indexOf(a.kind) > order.indexOf(b.kind) ? a : b);
  return ansi && wider?.kind === "float" ? DOUBLE : wider;
}

function widerDecimal(a: DataType, b: DataType): DataType | undefined {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  const both: DecimalType[] = [asDecimalType(a), asDecimalType(b)];
  const whole = Math.max(...both.map(wholeDigits));
  const scale = Math.min(Math.max(both[0].scale, both[1].scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

function withText(a: DataType, b: DataType, { ansi }: SqlSettings): DataType | undefined {
  const other = a.kind === "string" ? b : b.kind === "string" ? a : undefined;
  if (!other || !isAtomic(other)) return undefined;
  if (!ansi) return other.kind === "boolean" || other.kind === "binary" ? undefined : STRING;
  if (isNumeric(other)) return isIntegral(other) ? BIGINT : DOUBLE;
  return isAnsiInterval(other) ? undefined : other;
}

function joinNested(a: DataType, b: DataType, { caseSensitive }: SqlSettings, join: Join): DataType | undefined {
  if (a === b) return a;
  if (!isNested(a) || a.kind !== b.kind) return undefined;
  const [left, right] = [innerTypes(a), innerTypes(b)];
  if (left.length !== right.length) return undefined;
  const parts = left.map((type, at) => join(type, right[at]));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const gainsNull = (at: number): boolean => mayGiveNull(left[at], parts[at]) || mayGiveNull(right[at], parts[at]);
  if (a.kind === "array") return arrayOf(parts[0], a.containsNull || (b as typeof a).containsNull || gainsNull(0));
  if (a.kind === "map") {
    const hasNull = a.valueContainsNull || (b as typeof a).valueContainsNull || gainsNull(1);
    return gainsNull(0) ? undefined : mapOf(parts[0], parts[1], hasNull);
  }
  const others = (b as typeof a).fields;
  const folded = (name: string): string => (caseSensitive ? name : name.toLowerCase());
  if (a.fields.some(({ name }, at) => folded(name) !== folded(others[at].name))) return undefined;
  return structOf(
    a.fields.map(({ name, nullable }, at) => field(name, parts[at], nullable || others[at].nullable || gainsNull(at))),
  );
}
