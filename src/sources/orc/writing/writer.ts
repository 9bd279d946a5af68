/** What the driver settles before ORC is written. */
import { SqlError } from "../../../sql/errors.js";
import { badOption, type Options } from "../../../sql/functions/formats/options.js";
import { machineTimeZone, type SqlSettings } from "../../../sql/settings.js";
import { structOf } from "../../../sql/types/data-type.js";
import type { FileWriter } from "../../files/file-encoding.js";
import { requireStorable } from "../../files/storable-columns.js";
import { LARGEST_CHUNK } from "../compression.js";
import { CODECS, type CodecName } from "../layout.js";
import { encodeOrc, type OrcSetup } from "./file.js";

/** By option: the default, the least and the greatest. */
const NUMBERS = {
  "orc.stripe.size": [2 ** 25, 1, 2 ** 29],
  "orc.compress.size": [2 ** 18, 64, LARGEST_CHUNK],
  "orc.row.index.stride": [10_000, 1000, 2 ** 31 - 1],
  "orc.dictionary.key.threshold": [0.8, 0, 1],
} as const;

export function orcWriter({ conf }: SqlSettings): FileWriter<OrcSetup> {
  return {
    name: "ORC",
    options: ["compression", "orc.compress", ...Object.keys(NUMBERS)],
    encoding(fields, options) {
      requireStorable("ORC", fields, ["void", "interval"]);
      const codec = codecOf(
        options.compression ?? options["orc.compress"] ?? conf.read("spark.sql.orc.compression.codec"),
      );
      const setup: OrcSetup = {
        schema: structOf(fields),
        compression: { codec, blockBytes: numberOption(options, "orc.compress.size") },
        stripeBytes: numberOption(options, "orc.stripe.size"),
        groupRows: numberOption(options, "orc.row.index.stride"),
        dictionaryThreshold: numberOption(options, "orc.dictionary.key.threshold"),
        machineZone: machineTimeZone(),
      };
      return { extension: codec === "none" ? ".orc" : `.${codec}.orc`, setup, encode: encodeOrc };
    },
  };
}

function codecOf(given: string): CodecName {
  const offered = CODECS.filter((name) => name !== "lzo");
  const codec = offered.find((name) => name === given.toLowerCase().replace(/^uncompressed$/, "none"));
  if (codec) return codec;
  throw new SqlError("CODEC_NOT_AVAILABLE", `ORC cannot be written with ${given}. Use one of ${offered.join(", ")}.`);
}

function numberOption(options: Options, name: keyof typeof NUMBERS): number {
  const [otherwise, least, most] = NUMBERS[name];
  const given = options[name] ?? String(otherwise);
  const isWhole = Number.isInteger(otherwise);
  if ((isWhole ? /^\d+$/ : /^\d*\.?\d+$/).test(given) && Number(given) >= least && Number(given) <= most)
    return Number(given);
  throw badOption(name, `a ${isWhole ? "whole " : ""}number from ${least} to ${most}`, given);
}
