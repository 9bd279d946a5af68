import type { SqlSettings } from "../../../settings.js";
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

export type JsonOptions = RecordOptions & Readonly<typeof FLAGS>;

export const JSON_OPTIONS: readonly string[] = [...RECORD_OPTIONS, ...Object.keys(FLAGS)];

export function jsonOptions(options: Options, settings: SqlSettings): JsonOptions {
  const flags = Object.entries(FLAGS).map(([name, usual]) => [name, flagOption(options, name, usual)]);
  return { ...recordOptions(options, settings), ...(Object.fromEntries(flags) as typeof FLAGS) };
}
