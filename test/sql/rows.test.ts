import {
  ArrayType,
  Decimal,
  DecimalType,
  F,
  LongType,
  MapType,
  Row,
  StringType,
  StructField,
  StructType,
} from "firesteel";
import { describe, expect, test } from "vitest";
import { MASTERS } from "../support/sessions.js";
import { freshSessions, valuesOf } from "./sessions.js";

const everything = {
  flag: true,
  whole: 2 ** 53 - 1,
  fraction: 0.5,
  text: "it's \0 \\ 😀",
  money: new Decimal("12.5").round(18),
  moment: new Date("1969-12-31T23:59:59.123Z"),
  bytes: Uint8Array.of(0, 255),
  list: [1, null],
  map: new Map([["k", [1.5]]]),
  nested: { inner: { n: 1 } },
};

describe.each(MASTERS)("on %s", (master) => {
  const session = freshSessions(master);

  test("every kind of value goes in and comes out the same", async () => {
    const spark = session();
    const local = spark.createDataFrame([everything]);
    expect(local.schema.simpleString()).toBe(
      "struct<flag:boolean,whole:bigint,fraction:double,text:string,money:decimal(38,18),moment:timestamp,bytes:binary," +
        "list:array<bigint>,map:map<string,array<double>>,nested:struct<inner:struct<n:bigint>>>",
    );
    expect(await local.collect()).toStrictEqual([everything]);
    const back = await local.rdd.repartition(2).toDF();
    expect(await back.collect()).toStrictEqual([everything]);
  });

  test("rows and Decimals survive closures and shuffles", async () => {
    const df = await session().sql("SELECT 'a' AS n, 1.50 AS `2`, 'b' AS n");
    const [captured] = await df.collect();
    const step = new Decimal("0.25");
    const shuffled = df.rdd.repartition(2);
    const seen = await shuffled
      .map((row) => [Row.values(captured)[2], (Row.values(row)[1] as Decimal).plus(step)])
      .collect();
    expect(seen).toStrictEqual([["b", new Decimal("1.75")]]);
    const [row] = await shuffled.collect();
    expect([Row.names(row), Row.values(row), { ...row }]).toEqual([
      ["n", "2", "n"],
      ["a", new Decimal("1.50"), "b"],
      { n: "a", 2: new Decimal("1.50") },
    ]);
  });

  test("an RDD's schema comes from all its records, or is given", async () => {
    const spark = session();
    const mixed = spark.context.parallelize<object>([{ n: 1 }, { n: null }, { late: "x", n: 2.5 }], 3);
    expect((await spark.createDataFrame(mixed)).dtypes).toEqual([
      ["n", "double"],
      ["late", "string"],
    ]);
    const pairs = spark.context.parallelize([["a", 1]]);
    expect(await (await pairs.toDF("word", "count")).collect()).toEqual([{ word: "a", count: 1 }]);
    expect(pairs.toDF("word STRING, count INT").dtypes).toEqual([
      ["word", "string"],
      ["count", "int"],
    ]);
    await expect(pairs.toDF("word INT, count INT").collect()).rejects.toThrow(/`word` \(INT\) must be a whole number/);
  });
});

describe("on the driver", () => {
  const session = freshSessions();

  test("BIGINT and TIMESTAMP follow their settings", async () => {
    const spark = session();
    const df = await spark.sql(
      "SELECT 9007199254740993 AS n, TIMESTAMP'1969-12-31 23:59:59.999999' AS t, DATE'2020-02-03' AS d",
    );
    await expect(df.collect()).rejects.toThrow(/`n` holds 9007199254740993.*firesteel.sql.bigint=bigint/);
    expect(await valuesOf(df.drop("n"))).toEqual([[new Date(-1), new Date("2020-02-03")]]);
    spark.conf.set("firesteel.sql.bigint", "bigint");
    spark.conf.set("firesteel.sql.timestamp", "micros");
    const rows = await df.collect();
    expect(rows).toMatchObject([{ n: 9007199254740993n, t: -1n }]);
    expect(await spark.createDataFrame(rows, df.schema).collect()).toEqual(rows);
  });

  test("records may be objects, instances, arrays or bare values", async () => {
    const spark = session();
    class Point {
      constructor(public x: number) {}
    }
    expect(await spark.createDataFrame([new Point(1)]).collect()).toEqual([{ x: 1 }]);
    expect(await spark.createDataFrame([[1, "a"]]).collect()).toEqual([{ _1: 1, _2: "a" }]);
    expect(await spark.createDataFrame(["a", null]).collect()).toEqual([{ value: "a" }, { value: null }]);
    expect(await spark.createDataFrame([[1, 2]], "array<int>").collect()).toEqual([{ value: [1, 2] }]);
    expect(await spark.createDataFrame([{ b: 2, a: 1 }], ["a", "b"]).collect()).toEqual([{ a: 1, b: 2 }]);
    expect(await spark.createDataFrame([{ a: 1 }], "a INT, constructor INT").collect()).toEqual([
      { a: 1, constructor: null },
    ]);
    expect([await spark.emptyDataFrame.count(), await spark.createDataFrame([], "a INT").count()]).toEqual([0, 0]);
  });

  test.each([
    [[], undefined, "CANNOT_INFER_EMPTY_SCHEMA"],
    [[{ a: 1 }, { a: "x" }], undefined, "CANNOT_MERGE_TYPE"],
    [[{ a: () => 1 }], undefined, "CANNOT_INFER_SCHEMA_FOR_TYPE"],
    [[[1.5]], "a INT", "FIELD_DATA_TYPE_UNACCEPTABLE"],
    [[[128]], "a TINYINT", "FIELD_DATA_TYPE_UNACCEPTABLE"],
    [[[100]], "a DECIMAL(3,1)", "FIELD_DATA_TYPE_UNACCEPTABLE"],
    [[[1, 2]], "a INT", "FIELD_DATA_TYPE_UNACCEPTABLE"],
    [[{ b: 1 }], "a INT", "FIELD_DATA_TYPE_UNACCEPTABLE"],
    [[[null]], "a INT NOT NULL", "FIELD_NOT_NULLABLE"],
  ])("%j with the schema %s is refused", (data, schema, errorClass) => {
    expect(() => session().createDataFrame(data, schema as string)).toThrow(errorClass);
  });

  test("a column named __proto__ is only a column", async () => {
    const row = await session().range(1).select(F.struct("id").as("__proto__")).first();
    expect([Object.keys(row!), "id" in row!]).toEqual([["__proto__"], false]);
  });

  test("types are made as in Python or Scala", () => {
    const schema = new StructType([
      StructField("id", LongType, false),
      new StructField("tags", ArrayType(StringType())),
    ]).add("a b", MapType("string", DecimalType(5, 2)), true, { comment: "it's" });
    expect(schema.toDDL()).toBe(
      "id BIGINT NOT NULL,tags ARRAY<STRING>,`a b` MAP<STRING, DECIMAL(5,2)> COMMENT 'it\\'s'",
    );
    expect(StructType.fromDDL(schema.toDDL())).toEqual(schema);
    expect(session().createDataFrame([], schema).schema.equals(schema)).toBe(true);
    expect([schema.fields[1].dataType instanceof ArrayType, schema.fields[1].dataType instanceof MapType]).toEqual([
      true,
      false,
    ]);
    expect(JSON.parse(schema.json()).fields[0]).toEqual({ name: "id", type: "long", nullable: false, metadata: {} });
  });

  test("Decimals are exact", () => {
    const tenth = new Decimal("0.1");
    const results = [
      tenth.plus(0.2),
      tenth.minus("1e2"),
      tenth.times(tenth),
      tenth.dividedBy(-3, 4),
      new Decimal("-2.5").round(),
    ];
    expect(JSON.stringify(results)).toBe('["0.3","-99.9","0.01","-0.0333","-3"]');
    expect([tenth.equals("0.10"), tenth.compareTo(1), Number(tenth)]).toEqual([true, -1, 0.1]);
    expect(() => new Decimal(NaN)).toThrow(/finite number/);
  });
});
