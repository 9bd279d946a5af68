import { warn } from "../../config/log.js";
import { nearestName } from "../../config/suggestions.js";
import { flagOption, type Options } from "../../sql/functions/formats/options.js";
import type { Skipping } from "../../sql/plan/skipping.js";
import type { SqlSettings } from "../../sql/settings.js";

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
