import { F, StorageLevel, Window, type DataFrame } from "firesteel";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, people, sortedValues, valuesOf } from "./sessions.js";

const session = freshSessions();

describe("columns", () => {
  test("select takes names, Columns, arrays, stars and SQL", async () => {
    const df = people(session());
    expect(df.select("name", F.col("age").plus(1), [F.lit(1).as("one")], "*").columns).toEqual([
      "name",
      "(age + 1)",
      "one",
      "name",
      "team",
      "age",
    ]);
    expect(await df.selectExpr("max(age) AS oldest", "count(*)").first()).toEqual({ oldest: 51, "count(1)": 4 });
  });

  test("a wrong name fails on the line that has it", () => {
    expect(() => people(session()).select("agee")).toThrow(/UNRESOLVED_COLUMN.*Did you mean `age`/);
    expect(() => people(session()).col("agee")).toThrow(/UNRESOLVED_COLUMN/);
    expect(() => people(session()).withColumn("one", 1 as never)).toThrow(/F\.lit/);
  });

  test("withColumn replaces in place, and drop and rename ignore what is missing", async () => {
    const df = people(session())
      .withColumn("TEAM", F.upper("team"))
      .withColumns({ next: F.expr("age + 1"), age: F.lit(0) })
      .withColumnRenamed("nothing", "x")
      .withColumnsRenamed({ name: "who", who: "person" })
      .drop("nothing", F.col("missing"));
    expect(await df.first()).toEqual({ person: "Ada", TEAM: "RED", age: 0, next: 37 });
    expect(df.drop(F.col("age"), df.col("next"), "team").columns).toEqual(["person"]);
  });

  test("names with dots need backticks, except where a whole name is meant", async () => {
    const df = session().createDataFrame([{ "a.b": 1, a: { b: 2 } }]);
    expect(await valuesOf(df.select("`a.b`", "a.b", df.col("a.b"), "a.*"))).toEqual([[1, 2, 2, 2]]);
    expect(df.drop("a.b").columns).toEqual(["a"]);
    expect(() => F.col("a..b")).toThrow(/INVALID_ATTRIBUTE_NAME_SYNTAX/);
  });

  test("metadata stays with a column", () => {
    const df = people(session()).withMetadata("age", { unit: "years" }).select("age");
    expect(df.schema.fields[0].metadata).toEqual({ unit: "years" });
  });

  test("nearly a thousand steps work, and more than the limit are refused", { timeout: 180_000 }, async () => {
    const chain = (steps: number, step: (df: DataFrame, n: number) => DataFrame) =>
      [...Array(steps).keys()].reduce<DataFrame>(step, session().range(2));
    const wide = chain(300, (df, n) => df.withColumn(`c${n}`, F.col("id").plus(n)));
    expect((await wide.collect())[1]).toMatchObject({ c0: 1, c299: 300 });
    const next = (df: DataFrame) => df.withColumn("id", F.col("id").plus(1)).filter("id > 0");
    const deep = chain(495, next);
    expect(await valuesOf(deep)).toEqual([[495], [496]]);
    expect(await deep.join(deep, "id").cache().count()).toBe(2);
    expect(() => chain(501, next)).toThrow(/more than 1000 steps/);
  });

  test("hundreds of unions work", async () => {
    const spark = session();
    const parts = Array.from({ length: 500 }, (_, n) => spark.range(n, n + 1));
    expect(
      await parts
        .reduce((a, b) => a.union(b))
        .agg(F.sum("id").as("sum"))
        .first(),
    ).toEqual({ sum: 124750 });
  });
});

describe("rows", () => {
  test("filters and sorts may use a column that was dropped", async () => {
    const df = people(session()).select("name").where(F.col("age").lt(50)).orderBy(F.desc("age"), "name");
    expect(await valuesOf(df)).toEqual([["Ada"], ["Bo"], ["Di"]]);
  });

  test("sorts place nulls, and take directions as a list", async () => {
    const df = people(session());
    expect((await df.sort(F.col("team").asc_nulls_last(), F.desc("name")).collect()).map((row) => row.name)).toEqual([
      "Cy",
      "Bo",
      "Ada",
      "Di",
    ]);
    expect((await df.sort(["age", "name"], { ascending: [true, false] }).first())?.name).toBe("Di");
  });

  test("actions give the ends, the count and every row", async () => {
    const df = session().range(0, 10, 1, 3);
    expect([await df.head(), await df.head(2), await df.tail(2), await df.tail(0)]).toEqual([
      { id: 0 },
      [{ id: 0 }, { id: 1 }],
      [{ id: 8 }, { id: 9 }],
      [],
    ]);
    expect([await df.count(), await df.isEmpty(), await df.limit(0).isEmpty(), await df.limit(0).first()]).toEqual([
      10,
      false,
      true,
      undefined,
    ]);
    const seen = [];
    for await (const row of df.offset(7).toLocalIterator()) seen.push(row.id);
    expect(seen).toEqual([7, 8, 9]);
  });

  test("foreach runs in tasks", async () => {
    const spark = session();
    const total = spark.context.longAccumulator();
    await spark.range(5).foreach((row) => total.add(row.id));
    expect(total.value).toBe(10);
  });

  test("dropDuplicates keeps whole rows", async () => {
    const df = people(session());
    const kept = await df.dropDuplicates(["age"]).collect();
    expect(kept.map((row) => row.age).sort()).toEqual([20, 36, 51]);
    expect(await df.collect()).toEqual(expect.arrayContaining(kept));
    expect(await df.select("team").distinct().count()).toBe(3);
    expect(() => df.dropDuplicates("nothing")).toThrow(/UNRESOLVED_COLUMN/);
  });

  test("a sample is the same at each action, and randomSplit deals every row once", async () => {
    const df = session().range(0, 2000, 1, 3);
    const sample = df.sample(0.25);
    expect(await sample.collect()).toEqual(await sample.collect());
    expect(await df.sample(true, 2, 1).count()).toBeGreaterThan(3500);
    const [small, large] = await Promise.all(df.randomSplit([1, 3], 7).map((part) => part.collect()));
    expect(small.length).toBeGreaterThan(400);
    expect(small.length).toBeLessThan(600);
    expect([...small, ...large].map((row) => row.id).sort((a, b) => a - b)).toEqual([...Array(2000).keys()]);
  });

  test("repartition and coalesce set the partitions", async () => {
    const df = session().range(0, 100, 1, 4);
    const counts = [
      df,
      df.repartition(7),
      df.repartition(3, "id"),
      df.repartitionByRange(5, F.desc("id")),
      df.coalesce(2),
    ];
    expect(await Promise.all(counts.map((one) => one.rdd.getNumPartitions()))).toEqual([4, 7, 3, 5, 2]);
  });

  test("a cached or checkpointed DataFrame is computed once", async () => {
    const spark = session();
    const reads = spark.context.longAccumulator();
    const df = spark.context
      .parallelize([1, 2, 3], 2)
      .map((n) => (reads.add(1), [n]))
      .toDF("n INT")
      .cache();
    expect([await df.count(), await df.filter("n > 1").count(), reads.value]).toEqual([3, 2, 3]);
    expect([df.storageLevel, df.unpersist().isCached]).toEqual([StorageLevel.MEMORY_AND_DISK, false]);
    await spark.context.setCheckpointDir(temporaryFolder());
    const saved = await df.checkpoint();
    const before = reads.value;
    expect([await saved.count(), reads.value]).toEqual([3, before]);
  });
});

describe("two DataFrames", () => {
  test.each([
    ["inner", [[1, "a", "x"]]],
    [
      "left_outer",
      [
        [1, "a", "x"],
        [2, "b", null],
      ],
    ],
    [
      "right",
      [
        [1, "a", "x"],
        [3, null, "y"],
      ],
    ],
    [
      "outer",
      [
        [1, "a", "x"],
        [2, "b", null],
        [3, null, "y"],
      ],
    ],
    ["leftsemi", [[1, "a"]]],
    ["left_anti", [[2, "b"]]],
  ] as const)("a %s join on a name keeps one key", async (how, rows) => {
    const spark = session();
    const left = spark.createDataFrame(
      [
        [1, "a"],
        [2, "b"],
      ],
      ["id", "l"],
    );
    const right = spark.createDataFrame(
      [
        [1, "x"],
        [3, "y"],
      ],
      ["id", "r"],
    );
    expect(await sortedValues(left.join(F.broadcast(right), "id", how))).toEqual(rows);
  });

  test("a join on a condition keeps both keys, which df.col tells apart", async () => {
    const spark = session();
    const [left, right] = [spark.range(3), spark.range(3).withColumn("r", F.lit("r"))];
    const joined = left.join(right, left.col("id").equalTo(right.col("id").plus(2)));
    expect(await valuesOf(joined)).toEqual([[2, 0, "r"]]);
    expect(await valuesOf(joined.select(right.col("*")))).toEqual([[0, "r"]]);
    expect(await valuesOf(joined.drop(right.col("id")))).toEqual([[2, "r"]]);
    expect(() => joined.select("id")).toThrow(/AMBIGUOUS_REFERENCE/);
    expect(() => left.join(right, "id", "sideways" as never)).toThrow(/UNSUPPORTED_JOIN_TYPE/);
    expect(await left.crossJoin(right).count()).toBe(9);
  });

  test("aliases name the sides of a self-join, through later steps", async () => {
    const df = people(session());
    const pairs = df.as("a").join(df.as("b"), F.expr("a.age = b.age AND a.name < b.name")).withColumn("one", F.lit(1));
    expect(await valuesOf(pairs.select("a.name", "b.name"))).toEqual([["Bo", "Di"]]);
    const older = df.filter("age > 40");
    expect(await df.join(older, df.col("age").lt(older.col("age"))).count()).toBe(3);
  });

  test("set operations", async () => {
    const spark = session();
    const [a, b] = [spark.createDataFrame([1, 1, 1, 2]), spark.createDataFrame([1, 1, 3])];
    const results = [a.union(b), a.intersect(b), a.intersectAll(b), a.except(b), a.exceptAll(b)];
    expect((await Promise.all(results.map(sortedValues))).map((rows) => rows.join(""))).toEqual([
      "1111123",
      "1",
      "11",
      "2",
      "12",
    ]);
  });

  test("unionByName matches columns and nested fields", async () => {
    const spark = session();
    const a = spark.createDataFrame([{ n: 1, s: { x: 1, y: 2 }, list: [{ p: 1 }] }]);
    const b = spark.createDataFrame([{ list: [{ q: "q", p: 2 }], s: { y: 4, x: 3 }, extra: true }]);
    expect(() => a.unionByName(b)).toThrow(/Only one side of unionByName has `n`/);
    expect(await a.unionByName(b, true).collect()).toEqual([
      { n: 1, s: { x: 1, y: 2 }, list: [{ p: 1, q: null }], extra: null },
      { n: null, s: { x: 3, y: 4 }, list: [{ p: 2, q: "q" }], extra: true },
    ]);
  });

  test("a DataFrame can be a subquery", async () => {
    const spark = session();
    const df = people(spark);
    const ages = spark.createDataFrame([36, 51]);
    expect(await valuesOf(df.filter(F.col("age").equalTo(ages.agg(F.max("value")).scalar())).select("name"))).toEqual([
      ["Cy"],
    ]);
    expect(await df.filter(F.col("age").isin(ages)).count()).toBe(2);
    expect(await df.filter(ages.filter(F.col("value").gt(F.col("age").outer())).exists()).count()).toBe(3);
    const above = ages.filter(F.col("value").gt(df.col("age").outer())).agg(F.count("*").as("above"));
    expect(await sortedValues(df.lateralJoin(above).select("name", "above"))).toEqual([
      ["Ada", 1],
      ["Bo", 2],
      ["Cy", 0],
      ["Di", 2],
    ]);
    await expect(above.collect()).rejects.toThrow(/taken from another DataFrame/);
  });
});

describe("groups", () => {
  test("the short forms name their columns as Spark does", () => {
    const groups = people(session()).groupBy("team");
    expect(
      [groups.count(), groups.sum(), groups.mean("age"), groups.agg({ age: "max", "*": "count" })].map(
        (df) => df.columns,
      ),
    ).toEqual([
      ["team", "count"],
      ["team", "sum(age)"],
      ["team", "avg(age)"],
      ["team", "max(age)", "count(1)"],
    ]);
    expect(() => groups.max("name")).toThrow(/numeric columns/);
  });

  test("keys may be expressions with aliases, and numbers are no positions", async () => {
    const df = people(session())
      .groupBy(F.col("age").gt(30).as("old"), F.lit(7))
      .agg(F.countDistinct("age").as("ages"));
    expect(await sortedValues(df)).toEqual([
      [false, 7, 1],
      [true, 7, 2],
    ]);
  });

  test("rollup, cube and groupingSets", async () => {
    const df = people(session()).filter("team IS NOT NULL");
    expect(await sortedValues(df.rollup("team").agg(F.sum("age"), F.grouping_id()))).toEqual([
      ["blue", 51, 0],
      ["red", 56, 0],
      [null, 107, 1],
    ]);
    expect(await df.cube("team", "age").count().count()).toBe(9);
    expect(
      await df
        .groupingSets([["team"], []], "team")
        .count()
        .count(),
    ).toBe(3);
  });

  test("pivot takes its values or finds them, and unpivot undoes it", async () => {
    const groups = people(session()).groupBy("age");
    const found = (await groups.pivot("team")).count();
    expect(found.columns).toEqual(["age", "null", "blue", "red"]);
    const given = groups.pivot("team", ["red", "blue"]).agg(F.first("name")).filter("age = 51");
    expect(await given.collect()).toEqual([{ age: 51, red: null, blue: "Cy" }]);
    expect(await sortedValues(given.melt("age", "team", "name"))).toEqual([
      [51, "blue", "Cy"],
      [51, "red", null],
    ]);
  });

  test("windows", async () => {
    const byAge = Window.orderBy("age", "name");
    const df = people(session()).select(
      F.rank().over(Window.partitionBy("team").orderBy(F.desc("age"))),
      F.sum("age").over(byAge.rowsBetween(Window.unboundedPreceding, Window.currentRow)),
      F.count("*").over(Window.orderBy("age").rangeBetween(-16, 0)),
      F.lag("name", 1, "none").over(byAge),
      F.last("team", true).over(byAge),
    );
    expect(await valuesOf(df.orderBy("age", "name"))).toEqual([
      [2, 20, 2, "none", "red"],
      [1, 40, 2, "Bo", "red"],
      [1, 76, 3, "Di", "red"],
      [1, 127, 2, "Ada", "blue"],
    ]);
  });
});
