import { Aggregator, Encoders, F, Session, type Column, type Dataset, type KeyValueGroupedDataset } from "firesteel";
import { expectTypeOf } from "vitest";

declare const spark: Session;

class Flight {
  origin: string = "";
  count: number = 0;
}

class Total extends Aggregator<Flight, number> {
  zero = () => 0;
  reduce = (sum: number, { count }: Flight) => sum + count;
  merge = (a: number, b: number) => a + b;
  finish = (sum: number) => sum;
}

const flights = (await spark.read.parquet("flights")).as(Flight);
expectTypeOf(flights).toEqualTypeOf<Dataset<Flight>>();
expectTypeOf(spark.createDataset([1, 2])).toEqualTypeOf<Dataset<number>>();
expectTypeOf(spark.createDataset([["a", 1]])).toEqualTypeOf<Dataset<[string, number]>>();
expectTypeOf(spark.createDataset([], Encoders.STRING())).toEqualTypeOf<Dataset<string>>();
expectTypeOf(await spark.createDataset(["a"]).toDF().collect()).toEqualTypeOf<{ value: string }[]>();

expectTypeOf(await flights.map(({ origin, count }) => [origin, count]).collect()).toEqualTypeOf<[string, number][]>();
expectTypeOf(await flights.flatMap(({ origin }) => origin.split(" "))).toEqualTypeOf<Dataset<string>>();
expectTypeOf(flights.map(({ count }) => ({ count }), "count INT")).toEqualTypeOf<Dataset<{ count: number }>>();
expectTypeOf(await flights.mapPartitions(async (all) => [[...all].length]).collect()).toEqualTypeOf<number[]>();
expectTypeOf(flights.filter(({ count }) => count > 1)).toEqualTypeOf<Dataset<Flight>>();
expectTypeOf(spark.createDataset(["a", null]).filter((word) => word !== null)).toEqualTypeOf<Dataset<string>>();
expectTypeOf(flights.joinWith(spark.range(1), F.lit(true), "left")).toEqualTypeOf<
  Dataset<[Flight, { id: number } | null]>
>();

const byOrigin = flights.groupByKey(({ origin }) => origin);
expectTypeOf(byOrigin).toEqualTypeOf<KeyValueGroupedDataset<string, Flight>>();
expectTypeOf(await byOrigin.count().collect()).toEqualTypeOf<[string, number][]>();
expectTypeOf(
  await byOrigin
    .mapValues(({ count }) => count)
    .reduceGroups((a, b) => a + b)
    .collect(),
).toEqualTypeOf<[string, number][]>();
expectTypeOf(await byOrigin.flatMapGroups((origin, all) => [[origin, all.length]]).collect()).toEqualTypeOf<
  [string, number][]
>();
expectTypeOf(await byOrigin.agg(new Total("bigint").toColumn()).collect()).toEqualTypeOf<[string, number][]>();
expectTypeOf(await byOrigin.cogroup(byOrigin, (_, a, b) => [...a, ...b]).collect()).toEqualTypeOf<Flight[]>();

expectTypeOf(F.udf((text: string) => text.length, "int")("origin")).toEqualTypeOf<Column<number>>();
// @ts-expect-error A flight has no such property.
flights.map(({ destination }) => destination);
