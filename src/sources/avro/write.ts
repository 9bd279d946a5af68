import type { WriteRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { badOption, type Options } from "../../sql/functions/formats/options.js";
import type { Field } from "../../sql/types/data-type.js";
import { writeFiles } from "../files/write-files.js";
import { WRITTEN_CODECS, type AvroCodec } from "./codecs.js";
import { encoderOf } from "./encoder.js";
import { encodeAvro, type AvroSetup } from "./file-writing.js";
import { givenSchema, matchingOf, WRITE_OPTIONS } from "./options.js";
import { parseGivenSchema } from "./schema.js";
import { isAvroName, storedSchema } from "./stored-schema.js";

const OTHER_NAMES = new Map([
  ["uncompressed", "null"],
  ["none", "null"],
  ["zstd", "zstandard"],
]);

export function writeAvro(request: WriteRequest): Promise<void> {
  const { settings } = request;
  return writeFiles<AvroSetup>(request, {
    name: "Avro",
    options: WRITE_OPTIONS,
    async encoding(columns, options) {
      const fields = columns.map(({ name, type, nullable }) => ({ name, type, nullable }));
      const codec = codecNamed(options.compression ?? settings.conf.read("spark.sql.avro.compression.codec"));
      const given = await givenSchema(options);
      const schema = given ?? ownSchema(fields, options);
      const matching = given === undefined ? { byPosition: true, caseSensitive: true } : matchingOf(options, settings);
      // Finds what does not match before any task runs.
      encoderOf({ kind: "struct", fields }, parseGivenSchema(schema), matching);
      const extension = codec === "null" ? ".avro" : `.${codec}.avro`;
      return { extension, setup: { fields, schema, matching, codec }, encode: encodeAvro };
    },
  });
}

function codecNamed(given: string): AvroCodec {
  const name = OTHER_NAMES.get(given.toLowerCase()) ?? given.toLowerCase();
  const codec = WRITTEN_CODECS.find((it) => it === name);
  if (codec) return codec;
  throw new SqlError(
    "CODEC_NOT_AVAILABLE",
    `Firesteel cannot write Avro with the codec "${given}". Use snappy, zstandard, deflate, bzip2 or uncompressed.`,
  );
}

function ownSchema(fields: readonly Field[], options: Options): string {
  const { recordname: name = "topLevelRecord", recordnamespace: namespace = "" } = options;
  const wanted = "made of letters, _, and digits after the first character";
  if (!name.split(".").every(isAvroName)) throw badOption("recordName", wanted, name);
  if (namespace && !namespace.split(".").every(isAvroName)) throw badOption("recordNamespace", wanted, namespace);
  return storedSchema(fields, name, namespace);
}
