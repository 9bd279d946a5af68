/** What the driver settles before ORC is written. */
import { SqlError } from "../../../sql/errors.js";
import { badOption, type Options } from "../../../sql/functions/formats/options.js";
import { machineTimeZone, type SqlSettings } from "../../../sql/settings.js";
import { innerTypes, structOf, typeSql, type DataType, type Field } from "../../../sql/types/data-type.js";
import type { FileWriter } from "../../files/file-encoding.js";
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
      checkFields(fields);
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

function checkFields(fields: readonly Field[]): void {
  if (fields.length === 0)
    throw new SqlError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "ORC needs a field in every struct. Select one.");
  const names = new Set<string>();
  for (const { name, type } of fields) {
    if (name === "" || !name.isWellFormed()) {
      throw new SqlError(
        "INVALID_COLUMN_NAME_AS_PATH",
        `ORC cannot be written with a column named ${JSON.stringify(name)}. Rename it.`,
      );
    }
    if (names.has(name.toLowerCase()))
      throw new SqlError("COLUMN_ALREADY_EXISTS", `Two columns are named \`${name}\`. Rename one before writing.`);
    names.add(name.toLowerCase());
    const check = (inner: DataType): void => {
      if (inner.kind === "struct") return checkFields(inner.fields);
      if (inner.kind !== "void" && inner.kind !== "interval") return innerTypes(inner).forEach(check);
      throw new SqlError(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        `ORC cannot hold \`${name}\`, which is ${typeSql(type)}. Cast it or drop it.`,
      );
    };
    check(type);
  }
}
