import type { Format } from "../../sql/api/formats.js";
import { findFiles } from "../files/discovery.js";
import { fileRelation } from "../files/file-relation.js";
import { flagOption } from "../../sql/functions/formats/options.js";
import { checkOptions } from "../files/options.js";
import { writeFiles } from "../files/write-files.js";
import { openOrc } from "./reading/scan.js";
import { OrcTable, type OrcSplit } from "./reading/table.js";
import { orcWriter } from "./writing/writer.js";

export const orc: Format = {
  async relation(request) {
    const { options, settings } = request;
    checkOptions("ORC", options, ["mergeSchema"]);
    const merges = flagOption(options, "mergeSchema", settings.conf.read("spark.sql.orc.mergeSchema"));
    const fileSet = await findFiles(request);
    const table = new OrcTable(fileSet);
    const schema = fileSet.dataSchema ?? (await table.schema(merges));
    return fileRelation<OrcSplit>(fileSet, {
      name: "orc",
      schema,
      statistics: await table.statistics(schema),
      splits: (file, scan) => table.splits(file, schema, scan),
      read: (splits, scan) => table.read(splits, schema, scan),
      open: openOrc,
    });
  },
  write: (request) => writeFiles(request, orcWriter(request.settings)),
};
