import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { warnings } from "./reading.js";
import { freshSessions, recordOutput, valuesOf } from "./sessions.js";

const session = freshSessions("local[2]", { "spark.task.maxFailures": "1" });
const bySpark = (name) => join(import.meta.dirname, "written-by-spark", name);

async function oneFile(frame, options = {}) {
  const folder = join(temporaryFolder(), "out");
  await frame.coalesce(1).write.parquet(folder, options);
  return join(
    folder,
    readdirSync(folder).find((name) => name.startsWith("part-")),
  );
}

test.each(["lz4.parquet", "lz4-second-pages.parquet"])("Hadoop's LZ4 is read: %s", async (name) => {
  const spark = session();
  const read = await spark.read.parquet(bySpark(name));
  const rows = spark.range(300).selectExpr("id", "concat('name ', id % 3)", "if(id % 2 = 0, array(id, NULL), NULL)");
  expect(await valuesOf(read)).toEqual(await valuesOf(rows));
  expect(await valuesOf(read.where("id = 7").select("name"))).toEqual([["name 1"]]);
  expect(await read.where("list IS NULL").count()).toBe(150);
});

test("INT96 keeps the first and last years", async () => {
  const read = await session().read.parquet(bySpark("int96.parquet"));
  expect((await valuesOf(read.selectExpr("string(at)"))).flat()).toEqual([
    "+290000-12-30 23:00:00",
    "0001-01-01 00:00:00.000001",
    "-200000-01-01 00:00:00",
  ]);
});

test("a file whose type does not fit fails its query, and no other", async () => {
  const spark = session();
  const [narrow, wide] = [await oneFile(spark.range(1).selectExpr("int(id)")), await oneFile(spark.range(1))];
  const failing = (await spark.read.schema("id INT").parquet(narrow, wide)).collect();
  const beside = spark.range(100).repartition(3).count();
  await expect(failing).rejects.toMatchObject({
    errorClass: "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH",
    message: expect.stringContaining(wide),
  });
  expect(await beside).toBe(100);
  expect(await (await spark.read.schema("id BIGINT").parquet(narrow, wide)).select("id").distinct().count()).toBe(1);
});

test("nanoseconds are cut to microseconds, and their bounds skip no row", async () => {
  const path = join(import.meta.dirname, "written-by-pyarrow/nanoseconds.parquet");
  const read = await session().read.parquet(path);
  expect(read.dtypes).toEqual([
    ["seen", "timestamp_ntz"],
    ["sent", "timestamp"],
  ]);
  const early = read
    .where("seen < TIMESTAMP_NTZ'2032-01-01' AND sent < TIMESTAMP'2032-01-01'")
    .selectExpr("string(seen)");
  expect(await valuesOf(early)).toEqual([["2031-01-02 03:04:05.123456"]]);
});

test("a file that was cut to nothing is named", async () => {
  const path = await oneFile(session().range(1));
  writeFileSync(join(path, "../lost.parquet"), "");
  const shown = warnings();
  expect(await (await session().read.parquet(join(path, ".."))).count()).toBe(1);
  expect(shown()).toMatch(/lost\.parquet has no bytes/);
});

test("many partitions of many rows each get their own", async () => {
  const spark = session();
  const path = join(temporaryFolder(), "out");
  await spark.range(600_000).selectExpr("id", "id % 7 AS k").coalesce(1).write.partitionBy("k").parquet(path);
  const read = await spark.read.parquet(path);
  expect(await valuesOf(read.selectExpr("count(DISTINCT id)", "count_if(id % 7 = k)"))).toEqual([[600_000, 600_000]]);
});

test("local files just under singleTaskBytes are aggregated in one task", async () => {
  const spark = session();
  const rows = spark.range(50_000).selectExpr("md5(string(id)) AS text");
  const paths = [await oneFile(rows), await oneFile(rows)];
  spark.conf.set("firesteel.sql.singleTaskBytes", String(3 * statSync(paths[0]).size));
  const output = recordOutput();
  await (await spark.read.parquet(paths)).groupBy("text").count().explain();
  expect(output()).toContain("(1 task)");
  expect(output()).not.toContain("Exchange");
});

describe("over a network", () => {
  async function serve(path) {
    const served = { bytes: 0, url: "" };
    const server = createServer((request, response) => {
      const file = readFileSync(path);
      const [, start = 0, end = file.length - 1] = /(\d+)-(\d+)/.exec(request.headers.range ?? "") ?? [];
      const body = file.subarray(Number(start), Number(end) + 1);
      const range = { "content-range": `bytes ${start}-${Number(start) + body.length - 1}/${file.length}` };
      response.writeHead(request.headers.range ? 206 : 200, {
        "content-length": body.length,
        "accept-ranges": "bytes",
        ...range,
      });
      if (request.method === "GET") served.bytes += body.length;
      response.end(body);
    });
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    onTestFinished(() => void server.close());
    return Object.assign(served, { url: `http://127.0.0.1:${server.address().port}/table.parquet` });
  }

  test("only the wanted columns and row groups are fetched", async () => {
    const spark = session();
    const rows = spark.range(0, 400_000, 1, 1).selectExpr("md5(string(id)) AS wide", "id", "array(id % 5) AS list");
    const path = await oneFile(rows);
    const served = await serve(path);
    const share = async (frame) => {
      served.bytes = 0;
      return [await valuesOf(frame), served.bytes / statSync(path).size];
    };
    const read = await spark.read.parquet(served.url);
    expect(await share(read.selectExpr("sum(id)", "sum(list[0])"))).toEqual([
      [[79_999_800_000, 800_000]],
      expect.toSatisfy((part) => part < 0.2),
    ]);
    const last = (frame) => frame.where("id = 399999");
    expect(await share(last(read))).toEqual([await valuesOf(last(rows)), expect.toSatisfy((part) => part < 0.35)]);
    expect(await share(read.limit(2))).toEqual([
      await valuesOf(rows.limit(2)),
      expect.toSatisfy((part) => part < 0.35),
    ]);
    expect(await share(read.selectExpr("count(*)"))).toEqual([[[400_000]], expect.toSatisfy((part) => part < 0.01)]);
    expect(await read.exceptAll(rows).count()).toBe(0);
  });

  test("a damaged page is blamed on its file, here and there", async () => {
    const spark = session();
    const rows = spark.range(5000).selectExpr("id", "md5(string(id)) AS text");
    const [whole, damaged] = [await oneFile(rows), await oneFile(rows)];
    writeFileSync(damaged, readFileSync(damaged).fill(0xff, 4, 200));
    const { url } = await serve(damaged);
    for (const path of [damaged, url]) {
      const read = await spark.read.parquet(whole, path);
      const failure = { errorClass: "FAILED_READ_FILE.CORRUPT_FILE", message: expect.stringContaining(path) };
      await expect(read.collect()).rejects.toMatchObject(failure);
      expect(await read.select("text").distinct().count()).toBe(5000);
    }
  });
});
