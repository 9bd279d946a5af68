import { classTable } from "../../closure/classes.js";
import { invalidArgument } from "../../rdd/arguments.js";
import { encodeBatch } from "../../records/codec.js";
import { plainSchema, publicType, type Struct } from "../api/data-types.js";
import type { ReadRequest } from "../api/formats.js";
import { columnName } from "../duckdb/task-statement.js";
import { SqlError, unsupported } from "../errors.js";
import { raw, typed } from "../plan/call.js";
import { describeExpr } from "../plan/describe.js";
import type { Expr } from "../plan/expr.js";
import type { Relation, ScanRequest, Split } from "../plan/relation.js";
import type { DataSource, DataSourceFilter, DataSourceScan } from "./contract.js";
import { filterOf } from "./filters.js";
import { DataSourceOptions } from "./options.js";
import { readPartitions, type PartitionsToRead } from "./reading.js";
import { mappingOf, partForTasks } from "./tasks-part.js";

/** A source's size is not known, so it counts as large until a stage has measured it. */
const GUESSED = { bytes: 2 ** 30, rows: 1e8, partitionBytes: 8 * 2 ** 20 };

interface PartitionSplit extends Split {
  readonly encoded: Uint8Array;
}

interface PushedFilter {
  readonly term: Expr;
  readonly filter: DataSourceFilter;
  readonly isExact: boolean;
}

export async function sourceRelation(source: DataSource, request: ReadRequest): Promise<Relation<PartitionSplit>> {
  const { name } = source;
  if (!source.reader) throw unsupported(`reading ${name}`, "That data source has only a writer.");
  const reader = await source.reader({
    options: new DataSourceOptions(request.options),
    paths: request.paths,
    schema: request.schema && (publicType(request.schema) as Struct),
    timeZone: request.settings.timeZone,
  });
  const forTasks = partForTasks(reader, "read", `The reader of ${name}`);
  const schema = (reader.schema === undefined ? request.schema : plainSchema(reader.schema))?.fields;
  if (!schema) throw new SqlError("UNABLE_TO_INFER_SCHEMA", `${name} has no schema of its own. Give it one.`);
  const repeated = schema.find((field, at) => schema.findIndex((other) => other.name === field.name) < at);
  if (repeated)
    throw new SqlError("COLUMN_ALREADY_EXISTS", `Two columns of ${name} are named \`${repeated.name}\`. Rename one.`);
  const mapping = mappingOf(source, request.settings);

  const pushed = ({ columns, attributes, filters }: ScanRequest): PushedFilter[] => {
    const names = new Map(attributes.map(({ id }, at) => [id, schema[columns[at]].name]));
    return filters.flatMap((term) => {
      const filter = filterOf(term, { names, mapping });
      const support = filter && (reader.filterSupport?.(filter) ?? "partial");
      return filter && support !== "none" ? [{ term, filter, isExact: support === "exact" }] : [];
    });
  };
  const placesOf = ({ columns }: ScanRequest): number[] => [...new Set(columns)].sort((a, b) => a - b);
  const scanOf = (wanted: ScanRequest): DataSourceScan => ({
    columns: placesOf(wanted).map((place) => schema[place].name),
    filters: pushed(wanted).map(({ filter }) => filter),
    limit: wanted.limit,
  });

  return {
    description: name,
    schema,
    statistics: { bytes: GUESSED.bytes, rows: GUESSED.rows },
    hasOwnTasks: true,
    appliesFilters: (wanted) => pushed(wanted).filter(({ isExact }) => isExact).length === wanted.filters.length,
    describeScan: (wanted) =>
      [
        `PushedFilters: [${pushed(wanted)
          .map(({ term }) => describeExpr(term))
          .join(", ")}]`,
        ...(wanted.limit === undefined ? [] : [`PushedLimit: ${wanted.limit}`]),
        ...(reader.describe ? [reader.describe(scanOf(wanted))] : []),
      ].join(", "),
    async splits(wanted) {
      const partitions: unknown = reader.partitions ? await reader.partitions(scanOf(wanted)) : [undefined];
      if (!Array.isArray(partitions)) throw invalidArgument(`The partitions of ${name}`, "an array", partitions);
      return partitions.map((one) => ({ bytes: GUESSED.partitionBytes, encoded: encodeBatch([one], classTable) }));
    },
    read(splits, wanted) {
      const places = placesOf(wanted);
      const data: PartitionsToRead = {
        partitions: splits.map(({ encoded }) => encoded),
        scan: encodeBatch([scanOf(wanted)], classTable),
        places,
      };
      const columns = wanted.columns.map((place) => typed(schema[place].type, raw(columnName(places.indexOf(place)))));
      return [{ from: { data }, columns }];
    },
    open: readPartitions.bind(undefined, { name, reader: forTasks, schema }),
  };
}
