import { join } from "node:path";
import { DataType, F, Row, Session, StructType, Window } from "firesteel";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, people, valuesOf } from "./sessions.js";

const session = freshSessions();

test("to matches columns and fields by name", async () => {
  const df = await session().sql("SELECT 1 AS i, 'a' AS s, array(named_struct('x', 1)) AS r, map(1, 2) AS m");
  expect(
    await df.to("S STRING, i DOUBLE, z INT, r ARRAY<STRUCT<y: INT, x: STRING>>, m MAP<STRING, STRING>").collect(),
  ).toEqual([{ S: "a", i: 1, z: null, r: [{ y: null, x: "1" }], m: new Map([["1", "2"]]) }]);
  expect(() => df.to("s INT")).toThrow(/INVALID_COLUMN_OR_FIELD_DATA_TYPE/);
  expect(() => df.to("z INT NOT NULL")).toThrow(/`z` is missing/);
});

test("transpose turns rows into columns", async () => {
  const df = session().createDataFrame(
    [
      ["y", 1, 2.5],
      ["x", 3, 4.5],
      [null, 1, 1],
    ],
    ["k", "a", "b"],
  );
  expect(await (await df.transpose()).collect()).toEqual([
    { key: "a", x: 3, y: 1 },
    { key: "b", x: 4.5, y: 2.5 },
  ]);
  await expect(session().range(501).transpose()).rejects.toThrow(/at most 500 rows/);
});

test("zipWithIndex numbers rows across partitions, and localCheckpoint keeps them", async () => {
  const numbered = session().range(10, 15, 1, 3).zipWithIndex("n");
  expect(await valuesOf(await numbered.filter("id > 12").localCheckpoint())).toEqual([
    [13, 3],
    [14, 4],
  ]);
});

test("a DataFrame knows its columns by pattern, its files and its equals", async () => {
  const spark = session();
  const df = people(spark);
  expect(df.select(df.colRegex("`.*AM.*`"), df.colRegex(/a.e/)).columns).toEqual(["name", "team", "age"]);
  expect(df.select(df.colRegex("`(age)?+.+`")).columns).toEqual(["name", "team"]);
  const path = join(temporaryFolder(), "people");
  await df.coalesce(1).write.parquet(path);
  expect((await spark.read.parquet(path)).filter("age > 1").inputFiles()).toEqual([expect.stringContaining(path)]);
  const [a, b, c] = [1, 1, 2].map((n, at) => spark.range(9).select(F.col("id").plus(n).as(`c${at}`)));
  expect([a.sameSemantics(b), a.sameSemantics(c), a.semanticHash() === b.semanticHash()]).toEqual([true, false, true]);
  expect([df.isLocal(), a.isLocal()]).toEqual([true, false]);
});

test("Python's named arguments are objects", async () => {
  const df = people(session());
  expect(await df.join(df.limit(1), { on: "name", how: "anti" }).count()).toBe(3);
  expect(await df.join(df.limit(1), ["name"], { how: "semi" }).count()).toBe(1);
  expect(await df.dropDuplicates({ subset: ["age"] }).count()).toBe(3);
  expect(await df.agg(new Map([["age", "max"]])).first()).toEqual({ "max(age)": 51 });
  expect(await valuesOf(df.groupBy(3).count().orderBy(-2, 1))).toEqual([
    [20, 2],
    [36, 1],
    [51, 1],
  ]);
  expect(df.select(df.col("AGE")).columns).toEqual(["AGE"]);
  const running = F.count("*").over(Window.orderBy("name").rowsBetween(-(2n ** 63n), 0));
  expect(await valuesOf(df.orderBy("name").select(running))).toEqual([[1], [2], [3], [4]]);
  expect(await Session.builder.config("spark.sql.caseSensitive", false).getOrCreate()).toBe(Session.active());
});

test("Row makes records and reads them", async () => {
  const spark = session();
  const row = (await spark.createDataFrame([Row("Ada", 36, null)], "name STRING, age INT, n INT").first())!;
  expect([Row.getString(row, 0), Row.getInt(row, "age"), Row.isNullAt(row, 2)]).toEqual(["Ada", 36, true]);
  expect(() => Row.getInt(row, 2)).toThrow(/must be a whole number, but is null/);
  expect(() => Row.get(row, 3)).toThrow(/It has name, age, n/);
  expect(spark.createDataFrame([Row({ name: "Ada" })]).columns).toEqual(["name"]);
});

test("a schema goes through JSON", () => {
  const schema = StructType.fromDDL(
    "a BIGINT NOT NULL COMMENT 'x', b MAP<STRING, ARRAY<DECIMAL(5,2)>>, c STRUCT<d: TINYINT>",
  );
  expect(StructType.fromJson(schema.json()).json()).toBe(schema.json());
  expect(schema.fields[0].toDDL()).toBe("a BIGINT NOT NULL COMMENT 'x'");
  expect(schema.fields[0].json()).toBe('{"name":"a","type":"long","nullable":false,"metadata":{"comment":"x"}}');
  expect(schema.fields[2].simpleString()).toBe("c:struct<d:tinyint>");
  expect(DataType.fromDDL("array<int>").simpleString()).toBe("array<int>");
  expect(() => StructType.fromJson("a INT")).toThrow(/fromDDL/);
});

test("usual mistakes say what to do", async () => {
  const spark = session();
  const df = people(spark);
  expect(() => spark.sql("SELECT 1").show()).toThrow(/Await it first, as in \(await …\).show/);
  const pivoted = df.groupBy("team").pivot("age");
  expect(() => pivoted.count()).toThrow(/promise of a GroupedData/);
  await pivoted;
  expect(() => df.select(df.age)).toThrow(/df.col\("age"\)/);
  expect(() => df.filter(df.col("age") === 1)).toThrow(/equalTo/);
  expect(() => df.groupBy("team").show()).toThrow(/Aggregate the groups first/);
  expect(() => df.toPandas()).toThrow(/does not support DataFrame.toPandas. Use collect/);
  expect(() => spark.readStream).toThrow(/does not support Session.readStream/);
});
