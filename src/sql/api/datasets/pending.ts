/** A Dataset whose columns only its records can tell. It stays lazy: the first use that needs them runs a job. */
import { inspect } from "node:util";
import { staysOnDriver } from "../../../closure/travel.js";
import { node } from "../../../rdd/handle.js";
import { deferred } from "../../../rdd/kinds/deferred.js";
import { RDD } from "../../../rdd/rdd.js";
import type { SqlSession } from "../../catalog/sql-session.js";
import { SqlError } from "../../errors.js";
import { optionalEncoder, type Encoder, type Encoding } from "../encoders.js";
import { frame, type Frame } from "../frame-handle.js";
import { DataFrameWriter } from "../writer.js";
import { frameOfRecords } from "./encoding.js";

/** All that the typed operators need of a Dataset. */
export interface Records<T = unknown> {
  readonly session: SqlSession;
  readonly rdd: RDD<T>;
  /** Known wherever the columns are. */
  readonly encoder?: Encoder<unknown>;
  /** The class of Datasets, which this file cannot import. */
  readonly Dataset: new (own: Frame) => object;
}

type Origin = Pick<Records, "session" | "Dataset">;

/** The key under which a Dataset gives its `Records`. */
export const records: unique symbol = Symbol("records");

type Members = Record<PropertyKey, unknown>;
type Method = (...args: unknown[]) => unknown;
type Later = () => Promise<object>;

const names = (text: string): ReadonlySet<PropertyKey> => new Set(text.split(/\s+/));

/** These are written against `rdd` and `records` alone. */
const TYPED = names("isStreaming map flatMap mapPartitions groupByKey reduce foreach foreachPartition tail transform");
const ACTIONS_OF_RDD = names("collect count take isEmpty toLocalIterator");
const THROUGH_ACTIONS = names("collectAsList takeAsList first head");
const ACTIONS = names("show showString explain checkpoint localCheckpoint transpose");
const TRANSFORMATIONS =
  names(`select selectExpr withColumn withColumns withColumnRenamed withColumnsRenamed withMetadata
  drop toDF as to toJSON join joinWith crossJoin unionByName agg unpivot melt zipWithIndex describe summary filter where
  alias limit offset orderBy sort sortWithinPartitions distinct dropDuplicates union unionAll intersect intersectAll
  except exceptAll subtract sample repartition repartitionByRange coalesce hint dropna fillna replace`);
const GROUPINGS = names("groupBy groupby rollup cube groupingSets");
const WRITER_SETTINGS = names("mode format option options partitionBy bucketBy sortBy clusterBy");
const AGGREGATIONS = names("agg count sum avg mean min max");

/** An argument may be a pending Dataset too. */
async function called(target: Later, name: PropertyKey, args: readonly unknown[]): Promise<object> {
  const ready = await Promise.all(args);
  return ((await target()) as Record<PropertyKey, Method>)[name](...ready) as object;
}

function notKnown(what: string): SqlError {
  return new SqlError(
    "SCHEMA_NOT_KNOWN",
    `${what} needs the Dataset's columns, and only its records can tell them. ` +
      'Await the Dataset first, or give a schema, as in map(f, "name STRING, age INT").',
  );
}

function rddAfter(session: SqlSession, dataset: Later): RDD<unknown> {
  return new RDD(
    deferred(session.shared.engine, "rdd", async () => ((await dataset()) as { rdd: RDD<unknown> }).rdd[node]),
  );
}

function pendingGroups(source: Origin, groups: Later): object {
  const aggregations = [...AGGREGATIONS].map((name): [PropertyKey, Method] => [
    name,
    (...args) => standIn(source, () => called(groups, name, args)),
  ]);
  const pivot: Method = (...args) =>
    args.length > 1 ? pendingGroups(source, () => called(groups, "pivot", args)) : called(groups, "pivot", args);
  return { ...Object.fromEntries(aggregations), pivot };
}

function pendingWriter(writer: Later): object {
  const member = (prototype: Members, name: PropertyKey, self: object): unknown => {
    if (!(name in prototype) || name in Object.prototype) return prototype[name];
    if (!WRITER_SETTINGS.has(name)) return (...args: unknown[]) => called(writer, name, args);
    return (...args: unknown[]) => {
      const before = writer;
      writer = () => called(before, name, args);
      return self;
    };
  };
  return new Proxy(Object.create(DataFrameWriter.prototype) as Members, { get: member });
}

/** @param direct The records, where they can be had without the columns. */
function standIn(source: Origin, find: Later, direct?: RDD<unknown>, known?: object): object {
  const { session, Dataset } = source;
  let finding: Promise<object> | undefined;
  const dataset: Later = async () => {
    // After a failure, the next action tries again.
    if (!known) known = await (finding ??= find().finally(() => (finding = undefined)));
    return known;
  };
  let indirect: RDD<unknown> | undefined;
  const rdd = (): RDD<unknown> => direct ?? (indirect ??= rddAfter(session, dataset));

  function member(prototype: Members, name: PropertyKey, self: object): unknown {
    const later: Method = (...args) => called(dataset, name, args);
    if (name === "then") return (...reactions: []) => dataset().then(...reactions);
    if (known) {
      const value = (known as Members)[name];
      return typeof value === "function" && name !== "constructor" ? (value as Method).bind(known) : value;
    }
    if (name === records) return { session, Dataset, rdd: rdd() };
    if (name === "rdd") return rdd();
    if (name === "toString" || name === inspect.custom) return () => "Dataset[columns not known yet]";
    if (name === "write") return pendingWriter(async () => ((await dataset()) as Members).write as object);
    if (name === frame) throw notKnown("This use");
    if (TYPED.has(name) || THROUGH_ACTIONS.has(name) || name === staysOnDriver) return prototype[name];
    if (ACTIONS_OF_RDD.has(name) && (direct || name === "toLocalIterator"))
      return (...args: unknown[]) => (rdd() as unknown as Record<PropertyKey, Method>)[name](...args);
    if (ACTIONS_OF_RDD.has(name) || ACTIONS.has(name)) return later;
    if (name === "cache" || name === "persist" || name === "unpersist") return storing(name, self);
    if (GROUPINGS.has(name)) return (...args: unknown[]) => pendingGroups(source, () => called(dataset, name, args));
    if (TRANSFORMATIONS.has(name)) return (...args: unknown[]) => transformed(name, args);
    if (name in prototype && !(name in Object.prototype)) throw notKnown(`\`${String(name)}\``);
    return prototype[name];
  }

  function transformed(name: PropertyKey, args: unknown[]): object {
    const next: Later = () => called(dataset, name, args);
    if (!direct || (name !== "filter" && name !== "where") || typeof args[0] !== "function")
      return standIn(source, next);
    return standIn(source, next, direct.filter(args[0] as Method));
  }

  /** From now on, even a typed action finds the columns, since it is they that are kept. */
  function storing(name: PropertyKey, self: object): Method {
    return (...args) => {
      const before = find;
      find = () => called(before, name, args);
      direct = undefined;
      return self;
    };
  }

  return new Proxy(Object.create(Dataset.prototype as object) as Members, { get: member });
}

/** @param columns Its frame, or how to find it. */
export function pendingDataset(source: Origin, columns: Frame | (() => Promise<Frame>), direct?: RDD<unknown>): object {
  const { Dataset } = source;
  if (typeof columns === "function") return standIn(source, async () => new Dataset(await columns()), direct);
  const known = new Dataset(columns);
  return standIn(source, () => Promise.resolve(known), direct, known);
}

/** A Dataset of these records, which is pending unless the encoding gives its columns. */
export function datasetOf(source: Origin, rdd: RDD<unknown>, encoding?: Encoding): object {
  const columns = frameOfRecords(source.session, rdd, optionalEncoder(encoding));
  return typeof columns === "function" ? pendingDataset(source, columns, rdd) : new source.Dataset(columns);
}
