/** The driver reads one file's header for the schema. Tasks read each file with the schema that it has. */
import type { Format } from "../../sql/api/formats.js";
import { choiceOption, flagOption } from "../../sql/functions/formats/options.js";
import { raw, typed } from "../../sql/plan/call.js";
import type { Field } from "../../sql/types/data-type.js";
import { findFiles, type FileSet } from "../files/discovery.js";
import { fileRelation, schemaSources, type FileSplit } from "../files/file-relation.js";
import { mergedSchema } from "../files/merged-schema.js";
import { checkOptions } from "../files/options.js";
import { ContainerReader } from "./container.js";
import { CALENDARS } from "./leaves.js";
import { checkMode, givenSchema, matchingOf, namingOf, READ_OPTIONS } from "./options.js";
import { openAvro, type AvroScan, type Piece } from "./scan.js";
import { parseGivenSchema } from "./schema.js";
import { columnsOf, type Naming } from "./sql-schema.js";

export const avro: Format = {
  async relation(request) {
    const { options, settings } = request;
    checkOptions("Avro", options, READ_OPTIONS);
    checkMode(options);
    const [naming, matching] = [namingOf(options), matchingOf(options, settings)];
    const calendar = choiceOption(options, "datetimeRebaseMode", CALENDARS);
    const avroSchema = await givenSchema(options);
    const read = avroSchema === undefined ? undefined : parseGivenSchema(avroSchema);
    const found = await findFiles(request);
    const anyName = flagOption(options, "ignoreExtension", true);
    const fileSet = { ...found, files: found.files.filter(({ path }) => anyName || /\.avro$/i.test(path)) };
    const schema =
      fileSet.dataSchema ??
      (read && columnsOf(read, naming, "avroSchema")) ??
      (await storedColumns(fileSet, naming, flagOption(options, "mergeSchema")));

    return fileRelation<FileSplit & Piece>(fileSet, {
      name: "avro",
      schema,
      open: openAvro,
      splits(file, _, targetBytes) {
        const count = Math.ceil(file.size / Math.min(file.size, targetBytes));
        const border = (index: number): number => Math.floor((file.size * index) / count);
        return Array.from({ length: count }, (_, index) => {
          const [start, end] = [border(index), border(index + 1)];
          return { file, start, end, bytes: end - start };
        });
      },
      read(splits, { columns, limit }) {
        const pieces = splits.map(({ file: { partition: _, ...file }, start, end }) => ({ file, start, end }));
        const data: AvroScan = { pieces, schema, columns, limit, avroSchema, matching, calendar };
        return [{ from: { data }, columns: columns.map((column, at) => typed(schema[column].type, raw(`c${at}`))) }];
      },
    });
  },
  write: async (request) => (await import("./write.js")).writeAvro(request),
};

async function storedColumns(fileSet: FileSet, naming: Naming, merges: boolean): Promise<readonly Field[]> {
  const [first, ...others] = await schemaSources(fileSet, "Avro", merges, async (file) => {
    const { header } = await ContainerReader.open(file);
    return columnsOf(header.schema, naming, file.path);
  });
  return others.reduce((all, { file, found }) => mergedSchema(all, found, file.path, fileSet.settings), first.found);
}
