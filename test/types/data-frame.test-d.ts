import {
  F,
  StructField,
  StructType,
  StringType,
  Window,
  type DataFrame,
  type Decimal,
  type RDD,
  type Row,
  type Session,
} from "firesteel";
import { expectTypeOf } from "vitest";

declare const spark: Session;

interface Person {
  name: string;
  age: number;
}

declare const people: Person[];
const df = spark.createDataFrame(people);
const teams = spark.createDataFrame([{ name: "Ada", team: "red" }]);

expectTypeOf(await df.filter(F.col("age").gt(1)).orderBy("age").collect()).toEqualTypeOf<Person[]>();
expectTypeOf(await df.select("name", F.col("age").as("years")).collect()).toEqualTypeOf<
  { name: string; years: number }[]
>();
expectTypeOf(await df.withColumn("age", F.col("age").cast("decimal(5,2)")).drop("name").collect()).toEqualTypeOf<
  { age: Decimal | null }[]
>();
expectTypeOf(
  await df
    .withColumnRenamed("name", "who")
    .withColumns({ old: F.col("age").gt(9) })
    .collect(),
).toEqualTypeOf<{ age: number; who: string; old: boolean | null }[]>();
expectTypeOf(await df.groupBy("name").count().collect()).toEqualTypeOf<{ name: string; count: number }[]>();
expectTypeOf(
  await df.groupBy("name").agg(F.countDistinct("age").as("ages"), F.max("age").as("most")).collect(),
).toEqualTypeOf<{ name: string; ages: number; most: number | null }[]>();
expectTypeOf(await df.join(teams, "name", "left").collect()).toEqualTypeOf<
  { name: string; age: number; team: string | null }[]
>();
expectTypeOf(await df.join(teams, "name", "left_anti").collect()).toEqualTypeOf<Person[]>();
expectTypeOf(df.rdd.map((row) => row.age)).toEqualTypeOf<RDD<number>>();
expectTypeOf(await spark.range(3).first()).toEqualTypeOf<{ id: number } | undefined>();
expectTypeOf(await spark.sql<Person>("SELECT …")).toEqualTypeOf<DataFrame<Person>>();
expectTypeOf((await spark.read.csv("x", { header: true })).as<Person>()).toEqualTypeOf<DataFrame<Person>>();
expectTypeOf(await spark.context.parallelize(people).toDF()).toEqualTypeOf<DataFrame<{ name: string; age: number }>>();
expectTypeOf(spark.context.parallelize(people).toDF("name STRING")).toEqualTypeOf<DataFrame<Row>>();
expectTypeOf(spark.createDataFrame([["a"]], new StructType([StructField("s", StringType)]))).toEqualTypeOf<
  DataFrame<Row>
>();
expectTypeOf(await spark.createDataFrame([["a", 1]], ["s", "n"]).collect()).toEqualTypeOf<
  { s: unknown; n: unknown }[]
>();

expectTypeOf(df.na.drop().fillna(0).stat.sampleBy("name", { Ada: 1 })).toEqualTypeOf<typeof df>();
expectTypeOf(df.describe("age")).toEqualTypeOf<DataFrame>();
expectTypeOf(await df.approxQuantile(["age"], [0.5], 0)).toEqualTypeOf<number[][]>();

// A name that TypeScript cannot know may still be there.
expectTypeOf((await df.select("name", F.upper("name")).collect())[0]["upper(name)"]).toEqualTypeOf<unknown>();

// A function over any DataFrame takes a typed one.
export const untyped: DataFrame[] = [df, teams, spark.range(1)];

F.transform("list", (x, index) => x.plus(index));
F.rowNumber().over(Window.partitionBy("name"));
// @ts-expect-error: the column was dropped.
void (await df.drop("age").collect())[0].age;
// @ts-expect-error: there is no such function.
F.dateAdder("day", 1);
// @ts-expect-error: a new column is a Column.
df.withColumn("one", 1);
// @ts-expect-error: there is no such join.
df.join(teams, "name", "sideways");
