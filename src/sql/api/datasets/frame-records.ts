import { checkPlainFunctions } from "../../../rdd/arguments.js";
import type { Inferred } from "../../../rdd/rdd-actions.js";
import type { Row } from "../../rows/row.js";
import { callOf } from "../../syntax/build.js";
import { predicateEntry } from "../../user-code/scalar.js";
import { Column, refuseUncalled } from "../column.js";
import type { JoinOn, JoinType } from "../combinations.js";
import { optionalEncoder, type Encoding } from "../encoders.js";
import { frame, frameOf, type HasFrame } from "../frame-handle.js";
import { FrameStatistics } from "../frame-statistics.js";
import type { HasSyntax } from "../operands.js";
import { refuseAsync } from "../user-functions/udf.js";
import { encoderOfFrame, joinedInPairs } from "./encoding.js";
import { KeyedGroups } from "./keyed-groups.js";
import type { DatasetKind, DatasetOf, PendingDataset } from "./kind.js";
import { datasetOf, records, type Records } from "./pending.js";

type Produced<U> = Iterable<U> | AsyncIterable<U> | Promise<Iterable<U>>;

type Pair<Left, Right, How> = How extends "inner" | "cross"
  ? [Left, Right]
  : How extends `left${string}`
    ? [Left, Right | null]
    : How extends `right${string}`
      ? [Left | null, Right]
      : [Left | null, Right | null];

/** The operators that take functions of whole records. An encoding gives the result's columns, or else its records do. */
export abstract class FrameRecords<T, Kind extends DatasetKind> extends FrameStatistics<T, DatasetOf<Kind, Row>> {
  get [records](): Records {
    const Dataset = this.constructor as Records["Dataset"];
    return { session: this[frame].session, rdd: this.rdd, encoder: encoderOfFrame(this[frame]), Dataset };
  }

  /** Takes a function of a record, a Column, or SQL such as `"age > 21"`. */
  override filter<U extends T>(test: (record: T) => record is U): DatasetOf<Kind, U>;
  override filter(condition: HasSyntax | string | ((record: T) => unknown)): this;
  override filter(condition: HasSyntax | string | ((record: T) => unknown)): unknown {
    if (typeof condition !== "function") return super.filter(condition);
    refuseUncalled(condition);
    refuseAsync("The function of filter", condition);
    const { columns, form } = this[frame];
    const entry = predicateEntry(condition, { names: this.columns, form });
    return super.filter(new Column({ ...callOf("filter", columns), entry }));
  }

  override where(condition: HasSyntax | string | ((record: T) => unknown)): this {
    return this.filter(condition);
  }

  map<U extends Inferred>(f: (record: T) => U): PendingDataset<Kind, U>;
  map<U>(f: (record: T) => U): PendingDataset<Kind, U>;
  map<U extends Inferred>(f: (record: T) => U, encoding: Encoding): DatasetOf<Kind, U>;
  map<U>(f: (record: T) => U, encoding: Encoding): DatasetOf<Kind, U>;
  map(f: (record: T) => unknown, encoding?: Encoding): unknown {
    return datasetOf(this[records], this.rdd.map(f), encoding);
  }

  flatMap<U extends Inferred>(f: (record: T) => readonly U[]): PendingDataset<Kind, U>;
  flatMap<U>(f: (record: T) => Iterable<U>): PendingDataset<Kind, U>;
  flatMap<U extends Inferred>(f: (record: T) => readonly U[], encoding: Encoding): DatasetOf<Kind, U>;
  flatMap<U>(f: (record: T) => Iterable<U>, encoding: Encoding): DatasetOf<Kind, U>;
  flatMap(f: (record: T) => Iterable<unknown>, encoding?: Encoding): unknown {
    return datasetOf(this[records], this.rdd.flatMap(f), encoding);
  }

  /** `f` may be async, or a generator. */
  mapPartitions<U extends Inferred>(f: (records: IterableIterator<T>) => Produced<U>): PendingDataset<Kind, U>;
  mapPartitions<U extends Inferred>(
    f: (records: IterableIterator<T>) => Produced<U>,
    encoding: Encoding,
  ): DatasetOf<Kind, U>;
  mapPartitions(f: (records: IterableIterator<T>) => Produced<unknown>, encoding?: Encoding): unknown {
    return datasetOf(this[records], this.rdd.mapPartitions(f), encoding);
  }

  /** `f` must be commutative and associative. */
  reduce(f: (a: T, b: T) => T): Promise<T> {
    return this.rdd.reduce(f);
  }

  groupByKey<K extends Inferred>(keyOf: (record: T) => K, keyEncoding?: Encoding): KeyedGroups<K, T, Kind> {
    checkPlainFunctions("groupByKey", keyOf);
    const keyEncoder = optionalEncoder(keyEncoding);
    return new KeyedGroups({ ...this[records], rdd: this.rdd.keyBy(keyOf) }, keyEncoder);
  }

  /** Gives pairs of whole records, in the columns `_1` and `_2`. */
  joinWith<U, How extends Exclude<JoinType, `${string}${"semi" | "anti"}`> = "inner">(
    other: HasFrame & { collect(): Promise<U[]> },
    on: JoinOn,
    how?: How,
  ): DatasetOf<Kind, Pair<T, U, How>> {
    const Dataset = this.constructor as Records["Dataset"];
    return new Dataset(joinedInPairs(this[frame], frameOf(other), on, how ?? "inner"));
  }
}
