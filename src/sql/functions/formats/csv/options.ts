import { SqlError } from "../../../errors.js";
import type { SqlSettings } from "../../../settings.js";
import {
  badOption,
  choiceOption,
  flagOption,
  RECORD_OPTIONS,
  recordOptions,
  type Options,
  type RecordOptions,
} from "../options.js";
import { numberMarksOf, type NumberMarks } from "./local-numbers.js";

const STRAY_QUOTES = ["STOP_AT_DELIMITER", "STOP_AT_CLOSING_QUOTE", "SKIP_VALUE", "RAISE_ERROR"] as const;

/** A character that is turned off is empty. */
export interface CsvOptions extends RecordOptions {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
  readonly escapeOfEscape: string;
  /** Whether `""` is a quote as well as what `escape` makes one, for a file that has not shown which it uses. */
  readonly takesEitherEscape?: boolean;
  readonly comment: string;
  readonly strayQuotes: (typeof STRAY_QUOTES)[number];
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  readonly nullValue: string;
  readonly emptyValue: string;
  readonly nanValue: string;
  readonly positiveInf: string;
  readonly negativeInf: string;
  /** Set by a `locale`. */
  readonly numberMarks?: NumberMarks;
  readonly preferDate: boolean;
  readonly quoteAll: boolean;
  readonly escapeQuotes: boolean;
  readonly maxColumns: number;
  readonly maxCharsPerColumn: number;
}

export const CSV_OPTIONS: readonly string[] = [
  ...RECORD_OPTIONS,
  ...["sep", "delimiter", "quote", "escape", "charToEscapeQuoteEscaping", "comment", "unescapedQuoteHandling"],
  ...["ignoreLeadingWhiteSpace", "ignoreTrailingWhiteSpace", "nullValue", "emptyValue", "nanValue", "positiveInf"],
  ...["negativeInf", "preferDate", "quoteAll", "escapeQuotes", "maxColumns", "maxCharsPerColumn"],
];

const ESCAPED: Readonly<Record<string, string>> = {
  t: "\t",
  r: "\r",
  b: "\b",
  f: "\f",
  '"': '"',
  "'": "'",
  "\\": "\\",
  u0000: "\0",
};

function separatorOf(written: string): string {
  const separator = written.replace(/\\(u0000|[^]?)/g, (_, name: string) => {
    if (name in ESCAPED) return ESCAPED[name];
    throw new SqlError(
      "INVALID_DELIMITER_VALUE",
      `The separator ${written} has an unknown escape. Write a backslash as two.`,
    );
  });
  if (separator !== "") return separator;
  throw new SqlError("INVALID_DELIMITER_VALUE.EMPTY_STRING", "The separator cannot be empty. Give one, or read text.");
}

function characterOption(options: Options, name: string, otherwise: string): string {
  const given = options[name.toLowerCase()] ?? otherwise;
  if (given.length > 1) throw badOption(name, "one character, or empty", given);
  return given === "\0" ? "" : given;
}

function limitOption(options: Options, name: string, otherwise: number): number {
  const given = options[name.toLowerCase()] ?? String(otherwise);
  if (!/^(-1|\d+)$/.test(given)) throw badOption(name, "a whole number", given);
  return given === "-1" ? Number.MAX_SAFE_INTEGER : Number(given);
}

export function csvOptions(options: Options, settings: SqlSettings, use: "read" | "write"): CsvOptions {
  const quote = characterOption(options, "quote", '"');
  const escape = characterOption(options, "escape", "\\");
  const numberMarks = use === "read" ? numberMarksOf(options) : undefined;
  return {
    ...recordOptions(numberMarks ? { ...options, locale: "en" } : options, settings),
    numberMarks,
    separator: separatorOf(options.sep ?? options.delimiter ?? ","),
    quote,
    escape,
    escapeOfEscape: characterOption(options, "charToEscapeQuoteEscaping", escape === quote ? "" : escape),
    comment: characterOption(options, "comment", ""),
    strayQuotes: choiceOption(options, "unescapedQuoteHandling", STRAY_QUOTES),
    trimsStart: flagOption(options, "ignoreLeadingWhiteSpace", use === "write"),
    trimsEnd: flagOption(options, "ignoreTrailingWhiteSpace", use === "write"),
    nullValue: options.nullvalue ?? "",
    emptyValue: options.emptyvalue ?? (use === "write" ? '""' : ""),
    nanValue: options.nanvalue ?? "NaN",
    positiveInf: options.positiveinf ?? "Inf",
    negativeInf: options.negativeinf ?? "-Inf",
    preferDate: flagOption(options, "preferDate", true),
    quoteAll: flagOption(options, "quoteAll"),
    escapeQuotes: flagOption(options, "escapeQuotes", true),
    maxColumns: limitOption(options, "maxColumns", 20_480),
    maxCharsPerColumn: limitOption(options, "maxCharsPerColumn", -1),
  };
}
