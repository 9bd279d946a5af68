/** The options that JSON and CSV share, in files and in functions. */
import { SqlError, unsupported } from "../../errors.js";
import type { SqlSettings } from "../../settings.js";
import { typeSql, type Field } from "../../types/data-type.js";
import { checkTimeFormats, type TimeFormats } from "./times.js";

/** By lower-case name. */
export type Options = Readonly<Record<string, string>>;

const MODES = ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"] as const;
export type ParseMode = (typeof MODES)[number];

export interface RecordOptions extends TimeFormats {
  readonly mode: ParseMode;
  readonly corruptColumn: string;
  /** How many malformed records of a piece are described to the user. All are counted. */
  readonly mostExamples: number;
}

export const RECORD_OPTIONS: readonly string[] = [
  "mode",
  "columnNameOfCorruptRecord",
  "dateFormat",
  "timestampFormat",
  "timestampNTZFormat",
  "enableDateTimeParsingFallback",
  "locale",
  "maxMalformedLogPerPartition",
];

export function badOption(name: string, wanted: string, given: string): SqlError {
  return new SqlError("INVALID_OPTIONS", `The option ${name} must be ${wanted}, but is "${given}".`);
}

export function flagOption(options: Options, name: string, otherwise: boolean = false): boolean {
  const given = options[name.toLowerCase()];
  if (given === undefined) return otherwise;
  if (/^(true|false)$/i.test(given)) return given.toLowerCase() === "true";
  throw badOption(name, "true or false", given);
}

export function choiceOption<Choice extends string>(
  options: Options,
  name: string,
  choices: readonly Choice[],
): Choice {
  const given = options[name.toLowerCase()] ?? choices[0];
  const chosen = choices.find((choice) => choice === given.toUpperCase());
  if (chosen) return chosen;
  throw badOption(name, `one of ${choices.join(", ")}`, given);
}

export function countOption(options: Options, name: string, otherwise: number): number {
  const given = options[name.toLowerCase()] ?? String(otherwise);
  if (/^\d+$/.test(given)) return Number(given);
  throw badOption(name, "a whole number that is not negative", given);
}

export function recordOptions(options: Options, settings: SqlSettings): RecordOptions {
  if (!/^en([-_]US)?$/i.test(options.locale ?? "en")) {
    throw unsupported(`the locale ${options.locale}`, "Read such columns as strings, and convert them.");
  }
  const formats: TimeFormats = {
    timeZone: options.timezone ?? settings.timeZone,
    date: options.dateformat,
    timestamp: options.timestampformat,
    timestamp_ntz: options.timestampntzformat,
    fallsBack: flagOption(options, "enableDateTimeParsingFallback"),
  };
  checkTimeFormats(formats);
  return {
    ...formats,
    mode: choiceOption(options, "mode", MODES),
    mostExamples: countOption(options, "maxMalformedLogPerPartition", 10),
    corruptColumn: options.columnnameofcorruptrecord ?? settings.conf.read("spark.sql.columnNameOfCorruptRecord"),
  };
}

/** The place of the column that takes a malformed record's text, or -1. */
export function corruptPlace(fields: readonly Field[], { corruptColumn }: RecordOptions): number {
  const place = fields.findIndex(({ name }) => name === corruptColumn);
  if (place === -1 || fields[place].type.kind === "string") return place;
  throw new SqlError(
    "INVALID_CORRUPT_RECORD_TYPE",
    `The column ${corruptColumn} takes malformed records, so it must be a STRING, but it is ${typeSql(fields[place].type)}.`,
  );
}

export function excerptOf(text: string): string {
  return text.length > 200 ? `${text.slice(0, 200).toWellFormed()}…` : text;
}
