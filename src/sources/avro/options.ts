import { warn } from "../../config/log.js";
import { badOption, choiceOption, countOption, flagOption, type Options } from "../../sql/functions/formats/options.js";
import type { SqlSettings } from "../../sql/settings.js";
import { listInputFiles } from "../../storage/listing.js";
import { readWholeText } from "../../storage/text/whole-files.js";
import type { Matching } from "./matching.js";
import type { Naming } from "./sql-schema.js";

export const WRITE_OPTIONS: readonly string[] = [
  "avroSchema",
  "avroSchemaUrl",
  "positionalFieldMatching",
  "compression",
  "recordName",
  "recordNamespace",
];

/** A table has one set of options for both. */
export const READ_OPTIONS: readonly string[] = [
  ...WRITE_OPTIONS,
  "datetimeRebaseMode",
  "enableStableIdentifiersForUnionType",
  "stableIdentifierPrefixForUnionType",
  "recursiveFieldMaxDepth",
  "ignoreExtension",
  "mergeSchema",
  "mode",
];

const DEEPEST_RECURSION = 15;

export function matchingOf(options: Options, { caseSensitive }: SqlSettings): Matching {
  return { byPosition: flagOption(options, "positionalFieldMatching"), caseSensitive };
}

export function namingOf(options: Options): Naming {
  const name = "recursiveFieldMaxDepth";
  const recursionDepth = options[name.toLowerCase()] === "-1" ? 0 : countOption(options, name, 0);
  if (recursionDepth > DEEPEST_RECURSION) throw badOption(name, `at most ${DEEPEST_RECURSION}`, String(recursionDepth));
  const isStable = flagOption(options, "enableStableIdentifiersForUnionType");
  const memberPrefix = isStable ? (options.stableidentifierprefixforuniontype ?? "member_") : undefined;
  return { recursionDepth, memberPrefix };
}

/** In Spark too, the mode matters only to `from_avro`. */
export function checkMode(options: Options): void {
  if (choiceOption(options, "mode", ["FAILFAST", "PERMISSIVE", "DROPMALFORMED"]) === "FAILFAST") return;
  warn("The option mode has no effect on reading Avro: a damaged block always fails the query.");
}

export async function givenSchema({ avroschema, avroschemaurl }: Options): Promise<string | undefined> {
  if (avroschema !== undefined || avroschemaurl === undefined) return avroschema;
  const files = await listInputFiles(avroschemaurl);
  if (files.length !== 1) throw badOption("avroSchemaUrl", "the path of one file", avroschemaurl);
  return readWholeText(files[0], { warn, bytesRead: () => {} }, {});
}
