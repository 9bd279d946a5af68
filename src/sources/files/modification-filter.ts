/** The options modifiedBefore and modifiedAfter. */
import { unsupported } from "../../sql/errors.js";
import { badOption, type Options } from "../../sql/functions/formats/options.js";
import { parseTimestamp } from "../../sql/functions/temporal/datetime-text.js";
import { zoneOf } from "../../sql/functions/temporal/zones.js";
import type { SqlSettings } from "../../sql/settings.js";
import { originOf } from "../../storage/paths.js";
import type { Entry } from "../../storage/storage.js";

export function modificationFilter(options: Options, settings: SqlSettings): (file: Entry) => boolean {
  const [after, before] = ["modifiedAfter", "modifiedBefore"].map((name) => {
    const given = options[name.toLowerCase()];
    if (given === undefined) return undefined;
    const micros = parseTimestamp(given, zoneOf(options.timezone ?? settings.timeZone));
    if (micros === null) throw badOption(name, "a time such as 2025-06-01T13:00:00", given);
    return Number(micros) / 1000;
  });
  if (after === undefined && before === undefined) return () => true;
  return ({ path, modifiedAt }) => {
    if (modifiedAt === 0 && originOf(path) !== "")
      throw unsupported(`choosing ${path} by a time that its server does not tell`, "Choose files with a glob.");
    return modifiedAt > (after ?? -Infinity) && modifiedAt < (before ?? Infinity);
  };
}
