import { checkBoolean, checkOptions, checkPlainFunctions } from "./arguments.js";
import { node, nodeOf, type Handle } from "./handle.js";
import type { Produced } from "./iteration.js";
import { crossed } from "./kinds/cartesian.js";
import { coalesced } from "./kinds/coalesce.js";
import { cogrouped, type Grouping } from "./kinds/cogroup.js";
import { combined, type Combining } from "./kinds/combine.js";
import { sampledExactly } from "./kinds/exact-sample.js";
import { dealt, exchanged } from "./kinds/exchange.js";
import { mappedAsync } from "./kinds/map-async.js";
import { glommed, partitionsMapped } from "./kinds/map-partitions.js";
import { piped } from "./kinds/pipe.js";
import { sampled, sampledByKey, splitAtRandom, type Fractions } from "./kinds/sample.js";
import { compared, deduplicated } from "./kinds/sets.js";
import { sorted, sortedWithin } from "./kinds/sort.js";
import { stepped } from "./kinds/steps.js";
import { united } from "./kinds/union.js";
import { withIndexes, withUniqueIds, zipped } from "./kinds/zip.js";
import type { RddNode } from "./node.js";
import type { Ordering } from "./ordering.js";
import { keyOfPair, valueOfPair, type Pair } from "./pairs.js";
import { partitionerFor, type Partitioning } from "./partitioning/default-partitioner.js";
import type { Partitioner } from "./partitioning/partitioner.js";
import type { Inferred, Zero } from "./rdd-actions.js";
import { RddTypedActions } from "./rdd-typed-actions.js";
import { addToSketch, emptySketch, estimateDistinct, mergeSketches } from "./statistics/hyperloglog.js";
import { seedOr } from "./statistics/random.js";

type Pairs<K, V> = Handle<Pair<K, V>>;

/** Calls in flight in each task of `mapAsync`. */
const DEFAULT_CONCURRENCY = 16;

/**
 * A collection of records, cut into partitions that tasks compute in parallel. Transformations are lazy: they only
 * describe a new RDD. Methods with a `this` of pairs compile only on an RDD of `[key, value]`.
 */
export class RDD<T> extends RddTypedActions<T> {
  map<U extends Inferred>(f: (record: T) => U): RDD<U>;
  map<U>(f: (record: T) => U): RDD<U>;
  map(f: (record: T) => unknown): RDD<unknown> {
    return new RDD(stepped(this[node], "map", f));
  }

  flatMap<U extends Inferred>(f: (record: T) => readonly U[]): RDD<U>;
  flatMap<U>(f: (record: T) => Iterable<U>): RDD<U>;
  flatMap(f: (record: T) => Iterable<unknown>): RDD<unknown> {
    return new RDD(stepped(this[node], "flatMap", f));
  }

  filter<U extends T>(f: (record: T) => record is U): RDD<U>;
  filter(f: (record: T) => unknown): RDD<T>;
  filter(f: (record: T) => unknown): RDD<T> {
    return new RDD(stepped(this[node], "filter", f));
  }

  /** For calls to services: each task keeps up to `concurrency` of them in flight. The order of records is kept. */
  mapAsync<U extends Inferred>(f: (record: T) => PromiseLike<U> | U, options?: { concurrency?: number }): RDD<U>;
  mapAsync<U>(f: (record: T) => PromiseLike<U> | U, options?: { concurrency?: number }): RDD<U>;
  mapAsync(f: (record: T) => unknown, options: { concurrency?: number } = {}): RDD<unknown> {
    const { concurrency = DEFAULT_CONCURRENCY } = checkOptions("mapAsync", options, ["concurrency"]);
    return new RDD(mappedAsync(this[node], { transform: f, concurrency }));
  }

  /** `f` may be async, a generator, or both. */
  mapPartitions<U extends Inferred>(
    f: (records: IterableIterator<T>) => Produced<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitions<U>(f: (records: IterableIterator<T>) => Produced<U>, preservesPartitioning?: boolean): RDD<U>;
  mapPartitions(
    f: (records: IterableIterator<T>) => Produced<unknown>,
    preservesPartitioning: boolean = false,
  ): RDD<unknown> {
    return new RDD(partitionsMapped([this[node]], { operation: "mapPartitions", transform: f }, preservesPartitioning));
  }

  mapPartitionsWithIndex<U extends Inferred>(
    f: (index: number, records: IterableIterator<T>) => Produced<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    f: (index: number, records: IterableIterator<T>) => Produced<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitionsWithIndex(
    f: (index: number, records: IterableIterator<T>) => Produced<unknown>,
    preservesPartitioning: boolean = false,
  ): RDD<unknown> {
    const options = { operation: "mapPartitionsWithIndex", transform: f, withIndex: true };
    return new RDD(partitionsMapped([this[node]], options, preservesPartitioning));
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return new RDD(glommed(this[node]));
  }

  keyBy<K extends Inferred>(f: (record: T) => K): RDD<[K, T]> {
    return new RDD(stepped(this[node], "keyBy", f));
  }

  /** Writes each record to the command as a line, and gives the lines that it prints. */
  pipe(command: string | readonly string[], env: Readonly<Record<string, string>> = {}): RDD<string> {
    return new RDD(piped(this[node], command, env));
  }

  distinct(partitioning?: Partitioning<T>): RDD<T> {
    return new RDD(deduplicated(this[node], partitioning));
  }

  /** Keeps duplicates. */
  union<U = T>(other: RDD<U>): RDD<T | U> {
    return new RDD(united([this[node], nodeOf(other)]));
  }

  /** Drops duplicates. */
  intersection(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    return new RDD(compared("intersection", [this[node], nodeOf(other)], partitioning));
  }

  subtract(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    return new RDD(compared("subtract", [this[node], nodeOf(other)], partitioning));
  }

  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(crossed(this[node], nodeOf(other)));
  }

  /** Both must have the same number of partitions, and of records in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(zipped(this[node], nodeOf(other)));
  }

  zipPartitions<U, R extends Inferred>(
    other: RDD<U>,
    f: (records: IterableIterator<T>, others: IterableIterator<U>) => Produced<R>,
    preservesPartitioning: boolean = false,
  ): RDD<R> {
    const options = { operation: "zipPartitions", transform: f };
    return new RDD(partitionsMapped([this[node], nodeOf(other)], options, preservesPartitioning));
  }

  zipWithIndex(): RDD<[T, number]> {
    return new RDD(withIndexes(this[node]));
  }

  /** Needs no extra job, unlike `zipWithIndex`, but leaves gaps. */
  zipWithUniqueId(): RDD<[T, number]> {
    return new RDD(withUniqueIds(this[node]));
  }

  /** About that fraction of the records. With replacement, the fraction may be above 1. */
  sample(withReplacement: boolean, fraction: number, seed?: number): RDD<T> {
    return new RDD(sampled(this[node], withReplacement, fraction, seedOr(seed)));
  }

  randomSplit(weights: readonly number[], seed?: number): RDD<T>[] {
    return splitAtRandom(this[node], weights, seedOr(seed)).map((part) => new RDD<T>(part));
  }

  /** Without a shuffle it can only make fewer partitions. */
  coalesce(numPartitions: number, shuffle: boolean = false): RDD<T> {
    const own = this[node];
    return new RDD(
      checkBoolean("shuffle", shuffle) ? dealt("coalesce", own, numPartitions) : coalesced(own, numPartitions),
    );
  }

  repartition(numPartitions: number): RDD<T> {
    return new RDD(dealt("repartition", this[node], numPartitions));
  }

  groupBy<K extends Inferred>(f: (record: T) => K, partitioning?: Partitioning<K>): RDD<[K, T[]]> {
    return grouped("groupByKey", [stepped(this[node], "keyBy", f, "groupBy")], partitioning, "groupBy");
  }

  /** Stable. `f` gives the key to sort by, which may be an array of several. */
  sortBy(f: (record: T) => unknown, ascending: boolean = true, numPartitions?: number): RDD<T> {
    const pairs = sorted("sortBy", stepped(this[node], "keyBy", f, "sortBy"), { ascending }, numPartitions);
    return new RDD(stepped(pairs, "map", valueOfPair, "sortBy"));
  }

  keys<K>(this: Pairs<K, unknown>): RDD<K> {
    return new RDD(stepped(this[node], "map", keyOfPair, "keys"));
  }

  values<V>(this: Pairs<unknown, V>): RDD<V> {
    return new RDD(stepped(this[node], "map", valueOfPair, "values"));
  }

  /** Keeps the partitioner, unlike `map`. */
  mapValues<K, V, U extends Inferred>(this: Pairs<K, V>, f: (value: V) => U): RDD<[K, U]>;
  mapValues<K, V, U>(this: Pairs<K, V>, f: (value: V) => U): RDD<[K, U]>;
  mapValues<K, V>(this: Pairs<K, V>, f: (value: V) => unknown): RDD<[K, unknown]> {
    return new RDD(stepped(this[node], "mapValues", f));
  }

  flatMapValues<K, V, U>(this: Pairs<K, V>, f: (value: V) => Iterable<U>): RDD<[K, U]> {
    return new RDD(stepped(this[node], "flatMapValues", f));
  }

  partitionBy<K, V>(this: Pairs<K, V>, partitioning: number | Partitioner<NoInfer<K>>): RDD<[K, V]> {
    return new RDD(exchanged("partitionBy", this[node], partitionerFor(partitioning ?? NaN, [this[node]])));
  }

  /** `f` must be associative, and may change and return its first argument. */
  reduceByKey<K, V>(
    this: Pairs<K, V>,
    f: (a: V, b: V) => NoInfer<V>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, V]> {
    return combinedBy("reduceByKey", this[node], { add: f, merge: f }, partitioning);
  }

  foldByKey<K, V>(
    this: Pairs<K, V>,
    zero: NoInfer<V>,
    f: (a: V, b: V) => NoInfer<V>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, V]>;
  foldByKey<K, V>(
    this: Pairs<K, V>,
    zero: NoInfer<V>,
    partitioning: number | Partitioner<NoInfer<K>>,
    f: (a: V, b: V) => NoInfer<V>,
  ): RDD<[K, V]>;
  foldByKey(this: Pairs<unknown, unknown>, zero: unknown, ...rest: unknown[]): RDD<[unknown, unknown]> {
    const [[f], partitioning] = functionsAndPartitioning(rest);
    return combinedBy("foldByKey", this[node], { zero: { value: zero }, add: f, merge: f }, partitioning);
  }

  aggregateByKey<K, V, U extends Zero>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U extends Zero>(
    this: Pairs<K, V>,
    zero: U,
    partitioning: number | Partitioner<NoInfer<K>>,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
  ): RDD<[K, U]>;
  aggregateByKey(this: Pairs<unknown, unknown>, zero: unknown, ...rest: unknown[]): RDD<[unknown, unknown]> {
    const [[add, merge], partitioning] = functionsAndPartitioning(rest);
    return combinedBy("aggregateByKey", this[node], { zero: { value: zero }, add, merge }, partitioning);
  }

  /** `createCombiner` runs once for each key in each partition. */
  combineByKey<K, V, C extends Inferred>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combined: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    partitioning?: Partitioning<NoInfer<K>>,
    mapSideCombine: boolean = true,
  ): RDD<[K, C]> {
    checkPlainFunctions("combineByKey", createCombiner);
    const combining = { create: createCombiner, add: mergeValue, merge: mergeCombiners };
    return combinedBy(
      "combineByKey",
      this[node],
      combining,
      partitioning,
      checkBoolean("mapSideCombine", mapSideCombine),
    );
  }

  countApproxDistinctByKey<K>(
    this: Pairs<K, unknown>,
    relativeSD: number = 0.05,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, number]> {
    const combining = { zero: { value: emptySketch(relativeSD) }, add: addToSketch, merge: mergeSketches };
    return combinedBy<K, Uint8Array>("countApproxDistinctByKey", this[node], combining, partitioning).mapValues(
      estimateDistinct,
    );
  }

  /** Each group must fit in a task's memory. To sum or count, `reduceByKey` is far cheaper. */
  groupByKey<K, V>(this: Pairs<K, V>, partitioning?: Partitioning<NoInfer<K>>): RDD<[K, V[]]> {
    return grouped("groupByKey", [this[node]], partitioning);
  }

  /** Stable. */
  sortByKey<K, V>(this: Pairs<K, V>, ascending?: boolean, numPartitions?: number, compare?: Ordering<K>): RDD<[K, V]>;
  sortByKey<K, V>(this: Pairs<K, V>, ascending: boolean, compare: Ordering<K>): RDD<[K, V]>;
  sortByKey<K, V>(this: Pairs<K, V>, compare: Ordering<K>, ascending?: boolean, numPartitions?: number): RDD<[K, V]>;
  sortByKey(this: Pairs<unknown, unknown>, ...args: unknown[]): RDD<Pair> {
    const compare = args.find((arg) => typeof arg === "function") as Ordering<unknown> | undefined;
    const [ascending = true, numPartitions] = args.filter((arg) => typeof arg !== "function") as [boolean?, number?];
    return new RDD(sorted("sortByKey", this[node], { ascending, compare }, numPartitions));
  }

  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    partitioning: number | Partitioner<NoInfer<K>>,
    compare?: Ordering<K>,
  ): RDD<[K, V]> {
    const partitioner = partitionerFor(partitioning, [this[node]]);
    return new RDD(
      sortedWithin("repartitionAndSortWithinPartitions", this[node], partitioner, { ascending: true, compare }),
    );
  }

  join<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, [V, W]]> {
    return grouped("join", [this[node], nodeOf(other)], partitioning);
  }

  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, [V, W | null]]> {
    return grouped("leftOuterJoin", [this[node], nodeOf(other)], partitioning);
  }

  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, [V | null, W]]> {
    return grouped("rightOuterJoin", [this[node], nodeOf(other)], partitioning);
  }

  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, [V | null, W | null]]> {
    return grouped("fullOuterJoin", [this[node], nodeOf(other)], partitioning);
  }

  subtractByKey<K, V>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, unknown>,
    partitioning?: Partitioning<NoInfer<K>>,
  ): RDD<[K, V]> {
    return grouped(
      "subtractByKey",
      [this[node], nodeOf(other)],
      partitioning ?? partitionerFor(undefined, [this[node]]),
    );
  }

  /** Each key with an array of values for each RDD. A partitioning may follow the other RDDs. */
  cogroup<K, V, Rest extends CogroupArguments<K>>(
    this: Pairs<K, V>,
    ...others: Rest
  ): RDD<[K, [V[], ...Groups<Rest>]]> {
    const hasPartitioning = others.length > 1 && !(others.at(-1) instanceof RDD);
    const parents = (hasPartitioning ? others.slice(0, -1) : others) as Handle<unknown>[];
    const partitioning = hasPartitioning ? (others.at(-1) as Partitioning) : undefined;
    return grouped("cogroup", [this[node], nodeOf(parents[0]), ...parents.slice(1).map(nodeOf)], partitioning);
  }

  groupWith<K, V, Rest extends CogroupArguments<K>>(
    this: RDD<Pair<K, V>>,
    ...others: Rest
  ): RDD<[K, [V[], ...Groups<Rest>]]> {
    return this.cogroup<K, V, Rest>(...others);
  }

  /** About that fraction of each key's records. */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<NoInfer<K>>,
    seed?: number,
  ): RDD<[K, V]> {
    return new RDD(sampledByKey(this[node], withReplacement, fractions, seedOr(seed)));
  }

  /** Exactly ⌈count × fraction⌉ of each key's records, at the cost of one more pass. */
  sampleByKeyExact<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<NoInfer<K>>,
    seed?: number,
  ): RDD<[K, V]> {
    return new RDD(sampledExactly(this[node], withReplacement, fractions, seedOr(seed)));
  }
}

type CogroupArguments<K> =
  [Pairs<K, unknown>, ...Pairs<K, unknown>[]] | [...Pairs<K, unknown>[], number | Partitioner<K>];

type Groups<Rest> = Rest extends [Pairs<unknown, infer W>, ...infer Later] ? [W[], ...Groups<Later>] : [];

function grouped<R>(
  grouping: Grouping,
  parents: RddNode[],
  partitioning: Partitioning<never>,
  operation?: string,
): RDD<R> {
  return new RDD(cogrouped(grouping, parents, partitionerFor(partitioning, parents), operation));
}

function combinedBy<K, C>(
  operation: string,
  parent: RddNode,
  combining: Combining,
  partitioning: Partitioning<never>,
  mapSideCombine?: boolean,
): RDD<[K, C]> {
  checkPlainFunctions(operation, combining.add, combining.merge);
  return new RDD(combined(operation, parent, combining, partitionerFor(partitioning, [parent]), mapSideCombine));
}

/** Scala puts the partitioning before the functions, and Python after them. */
function functionsAndPartitioning(args: unknown[]): [Combining["add"][], Partitioning] {
  const functions = args.filter((arg) => typeof arg === "function") as Combining["add"][];
  return [functions, args.find((arg) => typeof arg !== "function") as Partitioning];
}
