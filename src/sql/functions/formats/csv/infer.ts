/** The type that holds some CSV fields. It is VOID while only nulls have been seen. */
import { BIGINT, BOOLEAN, DATE, DOUBLE, INT, STRING, TIMESTAMP, type DataType } from "../../../types/data-type.js";
import { decimalTypeOf, widerNumber } from "../inferred-types.js";
import { plainNumberText } from "./local-numbers.js";
import type { CsvOptions } from "./options.js";
import { fieldParser } from "./read.js";

/** A column of dates in one of these formats can also be read as timestamps. */
const ISO_DATE_FORMAT = /^yyyy-M{1,2}(-d{1,2})?$|^yyyy$/;

export function mergedType(a: DataType, b: DataType, options: CsvOptions): DataType {
  if (b.kind === "void" || (a.kind === b.kind && a.kind !== "decimal")) return a;
  if (a.kind === "void") return b;
  const isDateAndTime = [a.kind, b.kind].sort().join() === "date,timestamp";
  if (isDateAndTime && options.timestamp === undefined && ISO_DATE_FORMAT.test(options.date ?? "yyyy"))
    return TIMESTAMP;
  return widerNumber(a, b) ?? STRING;
}

/** Widens `known`, in place, to hold a record's fields. */
export function typeWidener(options: CsvOptions): (known: DataType[], fields: readonly (string | null)[]) => void {
  const widened = fieldWidener(options);
  return (known, fields) => {
    for (let place = 0; place < Math.min(known.length, fields.length); place++)
      known[place] = widened(known[place], fields[place]);
  };
}

export function fieldWidener(options: CsvOptions): (before: DataType, text: string | null) => DataType {
  const strict = { ...options, fallsBack: false };
  const trying = (type: DataType): ((text: string) => DataType | undefined) => {
    const parse = fieldParser(type, strict);
    return (text) => (parse(text) === undefined ? undefined : type);
  };
  const plainText = options.numberMarks && plainNumberText(options.numberMarks);
  const anyDate = trying(DATE);
  const attempts = {
    int: trying(INT),
    bigint: trying(BIGINT),
    decimal(text: string): DataType | undefined {
      const type = decimalTypeOf(plainText?.(text) ?? text);
      return type?.kind === "decimal" && type.scale === 0 ? type : undefined;
    },
    double: trying(DOUBLE),
    date: (text: string) =>
      options.preferDate && (options.date !== undefined || /^\d{4}-\d\d-\d\d$/.test(text)) ? anyDate(text) : undefined,
    timestamp: trying(TIMESTAMP),
    boolean: trying(BOOLEAN),
  };
  // Each field is tried from its column's type onwards.
  const ladder = Object.values(attempts);
  const rungs: Record<string, number> = Object.fromEntries(Object.keys(attempts).map((kind, rung) => [kind, rung]));

  return (before, text) => {
    if (before.kind === "string" || !text || text === options.nullValue) return before;
    let found: DataType | undefined;
    for (let rung = before.kind === "void" ? 0 : rungs[before.kind]; !found && rung < ladder.length; rung++)
      found = ladder[rung](text);
    return mergedType(before, found ?? STRING, options);
  };
}
