import type { Format } from "../../sql/api/formats.js";
import type { DataSource } from "../../sql/data-sources/contract.js";
import { formatOf } from "../../sql/data-sources/format.js";
import type { DataSourceOptions } from "../../sql/data-sources/options.js";
import { databaseOf } from "./database.js";
import type { Inserted } from "./inserting.js";
import { invalidOptions, type Options } from "./options.js";
import { jdbcReader, READ_OPTIONS } from "./reader.js";
import { jdbcWriter, WRITE_OPTIONS } from "./writer.js";

/** A program may give one set of options to both a reader and a writer, and so does a table. */
const OPTIONS = [...READ_OPTIONS, ...WRITE_OPTIONS];

const source: DataSource<string | undefined, Inserted> = {
  name: "jdbc",
  exactValues: true,
  async reader(request) {
    const options = plainOptions(request.options, request.paths[0]);
    return jdbcReader(await databaseOf(options, OPTIONS, request.timeZone), options, request);
  },
  async writer(request) {
    const options = plainOptions(request.options, request.path);
    return jdbcWriter(await databaseOf(options, OPTIONS, request.timeZone), options, request);
  },
};

function plainOptions(options: DataSourceOptions, path: string | undefined): Options {
  if (path !== undefined) throw invalidOptions("jdbc takes no path. Give it the options url and dbtable.");
  return Object.fromEntries(options.names.map((name) => [name, options.require(name)]));
}

export const jdbc: Format = formatOf(source);
