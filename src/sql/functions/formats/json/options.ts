import type { SqlSettings } from "../../../settings.js";
import { plainNumberText, type NumberMarks } from "../csv/local-numbers.js";
import { flagOption, RECORD_OPTIONS, recordOptions, type Options, type RecordOptions } from "../options.js";

/** With their defaults. */
const FLAGS = {
  allowComments: false,
  allowUnquotedFieldNames: false,
  allowSingleQuotes: true,
  allowNumericLeadingZeros: false,
  allowNonNumericNumbers: true,
  allowBackslashEscapingAnyCharacter: false,
  allowUnquotedControlChars: false,
  primitivesAsString: false,
  prefersDecimal: false,
  inferTimestamp: false,
  dropFieldIfAllNull: false,
  ignoreNullFields: true,
  pretty: false,
  sortKeys: false,
};

export interface JsonOptions extends RecordOptions, Readonly<typeof FLAGS> {
  /** Set by a `locale`. They apply to decimals in quotes. */
  readonly numberMarks?: NumberMarks;
}

export const JSON_OPTIONS: readonly string[] = [...RECORD_OPTIONS, ...Object.keys(FLAGS)];

export function jsonOptions(options: Options, settings: SqlSettings): JsonOptions {
  const flags = Object.entries(FLAGS).map(([name, usual]) => [name, flagOption(options, name, usual)]);
  return { ...recordOptions(options, settings), ...(Object.fromEntries(flags) as typeof FLAGS) };
}

/** Respells a decimal in quotes without its groups. Undefined if its marks are out of place, as in 12,5 for English. */
export function quotedDecimalText({ numberMarks }: JsonOptions): (text: string) => string | undefined {
  return numberMarks ? plainNumberText(numberMarks) : (text) => text.replaceAll(",", "");
}
