import { Conf } from "../../../config/conf.js";
import type { SqlSettings } from "../../../sql/settings.js";
import { csvFileOptions, type CsvFileOptions } from "../file-options.js";

/** @param given By lower-case name. */
export function optionsOf(given: Record<string, string | undefined>): CsvFileOptions {
  const settings = { timeZone: "UTC", caseSensitive: false, conf: new Conf() } as SqlSettings;
  return csvFileOptions(given as Record<string, string>, settings);
}
