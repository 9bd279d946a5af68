import { warn } from "../../config/log.js";
import { nearestName } from "../../config/suggestions.js";
import { SqlError } from "../../sql/errors.js";
import type { Skipping } from "../../sql/plan/skipping.js";
import type { SqlSettings } from "../../sql/settings.js";

/** By lower-case name. */
export type Options = Readonly<Record<string, string>>;

const OF_ANY_FILES = [
  "path",
  "basePath",
  "recursiveFileLookup",
  "pathGlobFilter",
  "modifiedBefore",
  "modifiedAfter",
  "ignoreCorruptFiles",
  "ignoreMissingFiles",
  "timeZone",
];

export function flagOption(options: Options, name: string, otherwise: boolean = false): boolean {
  const given = options[name.toLowerCase()];
  if (given === undefined) return otherwise;
  if (/^(true|false)$/i.test(given)) return given.toLowerCase() === "true";
  throw new SqlError("INVALID_OPTIONS", `The option ${name} must be true or false, but is "${given}".`);
}

/** Warns of each option that is neither in `known` nor one that all file formats take. */
export function checkOptions(format: string, options: Options, known: readonly string[]): void {
  const taken = new Set([...known, ...OF_ANY_FILES].map((name) => name.toLowerCase()));
  for (const name of Object.keys(options)) {
    if (taken.has(name)) continue;
    const offered = [...known, ...OF_ANY_FILES];
    const nearest = nearestName(name, offered, 2);
    warn(`The option ${name} has no effect on reading ${format}.${nearest ? ` Did you mean ${nearest}?` : ""}`);
  }
}

export function skippingOf({ options, settings }: { options: Options; settings: SqlSettings }): Skipping {
  return {
    corrupt: flagOption(options, "ignoreCorruptFiles", settings.conf.read("spark.sql.files.ignoreCorruptFiles")),
    missing: flagOption(options, "ignoreMissingFiles", settings.conf.read("spark.sql.files.ignoreMissingFiles")),
  };
}
