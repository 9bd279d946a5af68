import { checkPlainFunctions, invalidArgument } from "../../../rdd/arguments.js";
import type { Inferred } from "../../../rdd/rdd-actions.js";
import type { RDD } from "../../../rdd/rdd.js";
import { AS_VALUES } from "../../rows/record-form.js";
import { aliasOf } from "../../syntax/build.js";
import type { Syntax } from "../../syntax/tree.js";
import { field, structOf } from "../../types/data-type.js";
import { columnsFor, Encoder, Encoders, optionalEncoder, type Encoding } from "../encoders.js";
import type { Frame } from "../frame-handle.js";
import { aggregated, aggregateList, grouping } from "../grouping.js";
import type { HasSyntax } from "../operands.js";
import { withNames } from "../projections.js";
import { NOT_IN_KEYED_GROUPS, refuseMembers } from "../refusals.js";
import type { ValueOf } from "../row-types.js";
import { overDataset } from "../user-functions/udaf.js";
import { encodedFrame, frameOfRecords, isFull, learntEncoder, type FullEncoder } from "./encoding.js";
import type { DatasetKind, DatasetOf, PendingDataset } from "./kind.js";
import { datasetOf, pendingDataset, type Records } from "./pending.js";

/** No record is likely to have a column of this name. */
const KEY = "the grouping key";

/** The frame of pairs, in the columns `key` and `valueName`, or how to find it. `encoder` is that of the values. */
function pairFrame(
  { session, rdd, encoder }: Records<[unknown, unknown]>,
  keyEncoder: Encoder<unknown> | undefined,
  valueName: string,
): Frame | (() => Promise<Frame>) {
  const build = (key: FullEncoder, value: FullEncoder): Frame => {
    const type = structOf([field("key", key.type), field(valueName, value.type)]);
    return encodedFrame(
      session,
      rdd,
      new Encoder({ kind: "tuple", parts: [key.form, value.form] }, type) as FullEncoder,
    );
  };
  if (isFull(keyEncoder) && isFull(encoder)) return build(keyEncoder, encoder);
  return async () => build(await learntEncoder(rdd.keys(), keyEncoder), await learntEncoder(rdd.values(), encoder));
}

function aggregatedPairs(pairs: Frame, aggregates: readonly Syntax[]): Frame {
  const [keyForm, valueForm] = pairs.form.kind === "tuple" ? pairs.form.parts : [];
  const [key, value] = pairs.columns;
  const parts = columnsFor(valueForm, pairs.output[1].type).map(({ name }) =>
    aliasOf(valueForm.kind === "value" ? value : { kind: "field", expr: value, name }, name),
  );
  const flat = pairs.select([aliasOf(key, KEY), ...parts]);
  const [flatKey, ...columns] = flat.columns;
  const items = aggregates.map((item) => overDataset(item, valueForm, columns));
  const result = aggregated(grouping(flat, [flatKey], "key"), items);
  const named = withNames(result, ["key", ...result.output.slice(1).map(({ name }) => name)]);
  return named.as({ kind: "tuple", parts: [keyForm, ...result.output.slice(1).map(() => AS_VALUES)] });
}

/** A Dataset's records by the keys that a function gave them. Keys are equal as those of an RDD are. */
export class KeyedGroups<K, V, Kind extends DatasetKind> {
  readonly #source: Records<[K, V]>;
  readonly #keyEncoder: Encoder<unknown> | undefined;

  /** @internal The source's encoder is that of the values. */
  constructor(source: Records<[K, V]>, keyEncoder?: Encoder<unknown>) {
    this.#source = source;
    this.#keyEncoder = keyEncoder;
  }

  /** Each key once. */
  keys(): PendingDataset<Kind, K> {
    const keys = this.#source.rdd.keys().distinct();
    const columns = frameOfRecords(this.#source.session, keys, this.#keyEncoder);
    return pendingDataset(this.#source, columns, keys) as PendingDataset<Kind, K>;
  }

  mapValues<W extends Inferred>(f: (value: V) => W, encoding?: Encoding): KeyedGroups<K, W, Kind> {
    const encoder = optionalEncoder(encoding);
    return new KeyedGroups({ ...this.#source, rdd: this.#source.rdd.mapValues(f), encoder }, this.#keyEncoder);
  }

  /** A group is an array, so it must fit in memory. */
  mapGroups<U extends Inferred>(f: (key: K, values: V[]) => U): PendingDataset<Kind, U>;
  mapGroups<U extends Inferred>(f: (key: K, values: V[]) => U, encoding: Encoding): DatasetOf<Kind, U>;
  mapGroups(f: (key: K, values: V[]) => unknown, encoding?: Encoding): unknown {
    checkPlainFunctions("mapGroups", f);
    return datasetOf(
      this.#source,
      this.#source.rdd.groupByKey().map(([key, values]) => f(key, values)),
      encoding,
    );
  }

  flatMapGroups<U extends Inferred>(f: (key: K, values: V[]) => Iterable<U>): PendingDataset<Kind, U>;
  flatMapGroups<U extends Inferred>(f: (key: K, values: V[]) => Iterable<U>, encoding: Encoding): DatasetOf<Kind, U>;
  flatMapGroups(f: (key: K, values: V[]) => Iterable<unknown>, encoding?: Encoding): unknown {
    checkPlainFunctions("flatMapGroups", f);
    return datasetOf(
      this.#source,
      this.#source.rdd.groupByKey().flatMap(([key, values]) => f(key, values)),
      encoding,
    );
  }

  /** `f` is called for each key that either side has. */
  cogroup<W, U extends Inferred>(
    other: KeyedGroups<K, W, Kind>,
    f: (key: K, values: V[], others: W[]) => Iterable<U>,
  ): PendingDataset<Kind, U>;
  cogroup<W, U extends Inferred>(
    other: KeyedGroups<K, W, Kind>,
    f: (key: K, values: V[], others: W[]) => Iterable<U>,
    encoding: Encoding,
  ): DatasetOf<Kind, U>;
  cogroup<W>(
    other: KeyedGroups<K, W, Kind>,
    f: (key: K, values: V[], others: W[]) => Iterable<unknown>,
    encoding?: Encoding,
  ): unknown {
    if (!(other instanceof KeyedGroups)) throw invalidArgument("What to cogroup with", "a result of groupByKey", other);
    checkPlainFunctions("cogroup", f);
    const groups = this.#source.rdd.cogroup(other.#source.rdd);
    return datasetOf(
      this.#source,
      groups.flatMap(([key, [values, others]]) => f(key, values, others)),
      encoding,
    );
  }

  /** Each task reduces its own records before the shuffle. */
  reduceGroups(f: (a: V, b: V) => V): PendingDataset<Kind, [K, V]> {
    return this.#pairs(this.#source.rdd.reduceByKey(f), this.#source.encoder, "value");
  }

  count(): PendingDataset<Kind, [K, number]> {
    const counts = this.#source.rdd.mapValues(() => 1).reduceByKey((a, b) => a + b);
    return this.#pairs(counts, Encoders.LONG(), "count(1)");
  }

  /** Takes aggregates of the values' columns, and aggregators' `toColumn()`. */
  agg<const Items extends readonly HasSyntax[]>(
    ...aggregates: Items
  ): PendingDataset<Kind, [K, ...{ -readonly [At in keyof Items]: ValueOf<V, Items[At]> }]>;
  agg(...aggregates: HasSyntax[]): unknown {
    const [items, pairs] = [aggregateList(aggregates), pairFrame(this.#source, this.#keyEncoder, "value")];
    if (typeof pairs !== "function") return pendingDataset(this.#source, aggregatedPairs(pairs, items));
    return pendingDataset(this.#source, async () => aggregatedPairs(await pairs(), items));
  }

  #pairs<W>(rdd: RDD<[K, W]>, encoder: Encoder<unknown> | undefined, name: string): PendingDataset<Kind, [K, W]> {
    const columns = pairFrame({ ...this.#source, rdd, encoder }, this.#keyEncoder, name);
    return pendingDataset(this.#source, columns, rdd) as PendingDataset<Kind, [K, W]>;
  }
}

refuseMembers(KeyedGroups.prototype, "KeyValueGroupedDataset", NOT_IN_KEYED_GROUPS);
