import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { freshSessions, sortedValues, valuesOf } from "../../sql/sessions.js";
import { recordLog, temporaryFolder } from "../../support/sessions.js";
import { digestsOf, sampleQuery } from "./samples.js";

const session = freshSessions("local[1]", {
  "firesteel.sql.singleTaskBytes": "0",
  // So that each stripe that is read has a task of its own.
  "spark.sql.files.maxPartitionBytes": "1",
});

const stored = (name) => join(import.meta.dirname, "files", name);
const partsIn = (path) => readdirSync(path).filter((name) => name.endsWith(".orc"));
const texts = (frame) => valuesOf(frame.selectExpr(...frame.columns.map((name) => `string(\`${name}\`)`)));
const digests = (frame) => valuesOf(frame.selectExpr(...digestsOf(frame.columns)));

async function written(query, options = {}, path = join(temporaryFolder(), "out")) {
  await (await session().sql(query)).write.mode("append").options(options).orc(path);
  return path;
}

describe("other writers' files", () => {
  test("every type, from Spark", async () => {
    const [read, computed] = [
      await session().read.orc(stored("spark-sample.lzo.orc")),
      await session().sql(sampleQuery(520)),
    ];
    expect(read.dtypes).toEqual(computed.dtypes);
    expect(await digests(read)).toEqual(await digests(computed));
  });

  test("the encodings of Hive 0.11", async () => {
    const read = await session().read.orc(stored("spark-0.11.snappy.orc"));
    expect(await digests(read)).toEqual(await digests((await session().sql(sampleQuery(200))).select(...read.columns)));
  });

  test("Arrow's calendar, nanoseconds, instants and unions", async () => {
    const read = await session().read.orc(stored("arrow.zlib.orc"));
    expect(read.dtypes[3]).toEqual(["u", "struct<tag:tinyint,field0:bigint,field1:string>"]);
    expect(await texts(read.drop("b"))).toEqual([
      ["1000-01-01", "1969-12-31 23:59:59.5", "1969-12-31 23:59:59.999999", "{0, 1, null}", "-1.50"],
      ["2020-01-01", "1969-12-31 23:59:58.5", "1969-12-31 23:59:58.999999", "{1, null, b}", null],
      [null, "1970-01-01 00:00:01.234567", "2001-09-09 01:46:40", "{0, null, null}", "0.00"],
    ]);
  });

  test("bytes that are not UTF-8 are replaced in a string", async () => {
    const read = await session().read.schema("b STRING").orc(stored("arrow.zlib.orc"));
    expect((await valuesOf(read)).flat()).toEqual(["�� a long value with bad bytes", "�", "�"]);
  });

  test("columns that Hive did not name are taken by position", async () => {
    const read = await session().read.schema("fixed STRING, varying STRING, added INT").orc(stored("unnamed.orc"));
    expect(await valuesOf(read.select("added", "varying", "fixed"))).toEqual([[null, "ab", "ab   "]]);
  });

  test("an encrypted column is refused, and the others are read", async () => {
    const read = await session().read.orc(stored("encrypted.orc"));
    await expect(read.collect()).rejects.toThrow(/encrypted ORC columns, such as `secret`/);
    expect(await valuesOf(read.select("name"))).toEqual([["ab"]]);
  });

  test("an ACID table is refused", async () => {
    const path = await written(
      "SELECT 0 operation, 1L originalTransaction, 0 bucket, 0L rowId, 1L currentTransaction, struct(1 a) `row`",
    );
    await expect(session().read.orc(path)).rejects.toThrow(/Hive's ACID tables/);
  });
});

describe("writing", () => {
  test("every type comes back, over several stripes and row groups", async () => {
    const options = { "orc.stripe.size": 200_000, "orc.row.index.stride": 1000, "orc.compress.size": 500 };
    const computed = await session().sql(sampleQuery(3000));
    const read = await session().read.orc(await written(sampleQuery(3000), options));
    expect(await read.rdd.getNumPartitions()).toBeGreaterThan(1);
    expect(read.dtypes).toEqual(computed.dtypes);
    expect(await digests(read)).toEqual(await digests(computed));
  });

  test.each([
    [{}, ".zstd.orc"],
    [{ compression: "uncompressed" }, ".orc"],
    [{ compression: "ZLIB", "orc.compress": "lz4" }, ".zlib.orc"],
    [{ "orc.compress": "LZ4" }, ".lz4.orc"],
    [{ compression: "snappy" }, ".snappy.orc"],
    [{ compression: "brotli" }, ".brotli.orc"],
  ])("%j gives %s", async (options, extension) => {
    const path = await written("SELECT repeat('ab', 500) AS text", options);
    expect(partsIn(path).map((name) => /(\.[a-z][a-z\d]+)?\.orc$/.exec(name)[0])).toEqual([extension]);
    expect(await valuesOf(await session().read.orc(path))).toEqual([["ab".repeat(500)]]);
  });

  test("a dictionary is used where it pays", async () => {
    const sizeOf = async (distinct, options = {}) => {
      const query = `SELECT md5(string(id % ${distinct})) AS text FROM range(0, 12000, 1, 1)`;
      const path = await written(query, { compression: "none", ...options });
      const read = await session().read.orc(path);
      expect(await read.exceptAll(await session().sql(query)).count()).toBe(0);
      return readFileSync(join(path, partsIn(path)[0])).length;
    };
    const none = await sizeOf(10, { "orc.dictionary.key.threshold": 0 });
    expect(await sizeOf(10)).toBeLessThan(none / 10);
    expect(await sizeOf(12_000)).toBeLessThan(none * 1.01);
  });

  test("the last second of 1969, which Spark's writer moves, is kept", async () => {
    const query = `SELECT id, array(timestamp_millis(id * 3600000 - 1)) AS times FROM range(-20, 20, 1, 1)`;
    expect(await valuesOf(await session().read.orc(await written(query)))).toEqual(
      await valuesOf(await session().sql(query)),
    );
  });

  test("no rows still leave a schema", async () => {
    const read = await session().read.orc(await written("SELECT 1 AS a, array('x') AS b WHERE false"));
    expect([read.columns, await read.count(), await read.collect()]).toEqual([["a", "b"], 0, []]);
  });

  test("partition folders", async () => {
    const path = join(temporaryFolder(), "out");
    await session().range(4).selectExpr("id", "id % 2 AS odd").write.partitionBy("odd").orc(path);
    const read = await session().read.orc(path);
    expect(await sortedValues(read.where("odd = 1"))).toEqual([
      [1, 1],
      [3, 1],
    ]);
    expect(await sortedValues(read.groupBy("odd").count())).toEqual([
      [0, 2],
      [1, 2],
    ]);
  });

  test.each([
    ["SELECT array(NULL) AS a", {}, /cannot hold `a`, which is ARRAY<VOID>/],
    ["SELECT struct(1 AS a, 2 AS A) AS s", {}, /Two columns are named `A`/],
    ["SELECT 1 AS a", { compression: "lzo" }, /cannot be written with lzo/],
    ["SELECT 1 AS a", { "orc.stripe.size": "big" }, /orc.stripe.size must be a whole number/],
    ["SELECT 1 AS a", { "orc.bloom.filter.columns": "a" }, /the option orc.bloom.filter.columns/],
  ])("%s with %j is refused", async (query, options, message) => {
    await expect(written(query, options)).rejects.toThrow(message);
  });
});

describe("schemas", () => {
  test("a given one is matched by name, at any depth, and its types are cast to", async () => {
    const path = await written(
      "SELECT 300 AS n, 1.5F AS f, 1.25 AS d, DATE '2020-01-02' AS day, array(struct(1 AS a, 'x' AS b)) AS l, map(1, 2) AS m",
    );
    const schema = `m MAP<BIGINT, STRING>, l ARRAY<STRUCT<B: STRING, gone: ARRAY<STRING>, a: BIGINT>>, N DECIMAL(12, 1),
      f DOUBLE, d DECIMAL(20, 3), day TIMESTAMP, absent STRUCT<x: STRING, y: MAP<INT, INT>>`;
    expect(await texts(await session().read.schema(schema).orc(path))).toEqual([
      ["{1 -> 2}", "[{x, null, 1}]", "300.0", "1.5", "1.250", "2020-01-02 00:00:00", null],
    ]);
    expect(await valuesOf(await session().read.schema("n TINYINT").orc(path))).toEqual([[null]]);
    const wrong = await session().read.schema("l INT").orc(path);
    await expect(wrong.collect()).rejects.toThrow(/`l` in .*\.orc is ARRAY<.*cannot be read as INT/);
  });

  test("files may differ, and mergeSchema takes the columns of all", async () => {
    const path = await written("SELECT 1 AS a, struct(2 AS x) AS s");
    await written("SELECT struct(3 AS y) AS s, 'b' AS b", {}, path);
    expect((await session().read.orc(path)).columns).toHaveLength(2);
    const merged = await session().read.option("mergeSchema", true).orc(path);
    expect(await sortedValues(merged.select("a", "b", "s.x", "s.y"))).toEqual([
      [1, null, 2, null],
      [null, "b", null, 3],
    ]);

    await written("SELECT 5000000000 AS a", {}, path);
    await expect(session().read.option("mergeSchema", true).orc(path)).rejects.toThrow(/CANNOT_MERGE_SCHEMAS/);
    const widened = await session().read.schema("a BIGINT").orc(path);
    expect(await sortedValues(widened)).toEqual([[1], [5_000_000_000], [null]]);
  });
});

test("stripes that a filter rules out get no task", async () => {
  const query = `SELECT id, int(id) AS i, lpad(id, 5, '0') AS s, id * 0.01 AS d, IF(id = 1, double('NaN'), id) AS f,
    date_from_unix_date(int(id)) AS day, timestamp_seconds(id * 86400) AS t, IF(id < 2048, NULL, 1) AS late
    FROM range(0, 4 * 2048, 1, 1)`;
  const read = await session().read.orc(await written(query, { "orc.stripe.size": 1 }));
  const expected = {
    "id % 2 = 0": [4, 4096],
    "id < 2048": [1, 2048],
    "i <= 2048": [2, 2049],
    "s IN ('00000', '08191')": [2, 2],
    "d >= 81.91": [1, 1],
    "f > 8190": [2, 2],
    "day = DATE '1970-01-02'": [1, 1],
    "t < TIMESTAMP '1970-01-03'": [1, 2],
    "late IS NULL": [1, 2048],
    "late IS NOT NULL": [3, 6144],
  };
  for (const [filter, counts] of Object.entries(expected)) {
    const passed = read.where(filter);
    expect([filter, await passed.rdd.getNumPartitions(), await passed.count()]).toEqual([filter, ...counts]);
  }
});

describe("bad files", () => {
  const whole = readFileSync(stored("spark-sample.lzo.orc"));
  const saved = (bytes) => {
    const path = join(temporaryFolder(), "bad.orc");
    writeFileSync(path, bytes);
    return path;
  };

  test.each([
    ["cut short", whole.subarray(0, -100)],
    ["without its start", whole.subarray(100)],
  ])("a file %s is named", async (_, bytes) => {
    await expect(session().read.orc(saved(bytes))).rejects.toThrow(/bad\.orc is not a whole ORC file/);
  });

  test("damaged data is named, and a count does not read it", async () => {
    const read = await session().read.orc(saved(Buffer.from(whole).fill(0xff, 3, 50_000)));
    expect(await read.count()).toBe(520);
    await expect(read.select("text").collect()).rejects.toThrow(/bad\.orc is not a whole ORC file/);
  });

  test("ignoreCorruptFiles skips and names both kinds", async () => {
    const log = recordLog();
    const paths = [saved(whole.subarray(0, -100)), saved(Buffer.from(whole).fill(0xff, 3, 50_000)), saved(whole)];
    const read = await session()
      .read.option("ignoreCorruptFiles", true)
      .orc(...paths);
    expect(await read.select("text").collect()).toHaveLength(520);
    for (const path of paths.slice(0, 2)) expect(log()).toContain(`Skipped what is corrupt in ${path}`);
  });

  test("a file of another format is called what it is", async () => {
    const path = join(temporaryFolder(), "out");
    await session().range(1).write.parquet(path);
    await expect(session().read.orc(path)).rejects.toThrow(/as ORC: .*Parquet/);
    await expect(session().read.orc(saved("a,b\n1,2\n"))).rejects.toThrow(/bad\.orc as ORC: it looks like CSV/);
  });

  test("a file that was replaced is noticed", async () => {
    const path = saved(whole);
    const read = await session().read.orc(path);
    copyFileSync(stored("unnamed.orc"), path);
    await expect(read.count()).rejects.toThrow(/FILE_CHANGED/);
  });
});
