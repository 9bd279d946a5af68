import { readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { functions as F } from "firesteel";
import { describe, expect, test } from "vitest";
import { fileWith, folderWith } from "../../src/storage/testing/files.js";
import { splitting, texts, types, warnings } from "./reading.js";
import { freshSessions, sortedValues, valuesOf } from "./sessions.js";

const session = freshSessions();

/** The bytes of a file of that format with one row, whose `value` is the text. */
async function written(format: string, text: string) {
  const folder = join(folderWith({}), "out");
  await session().range(0, 1, 1, 1).select(F.lit(text).as("value")).write.format(format).save(folder);
  return readFileSync(join(folder, readdirSync(folder).find((name) => name.startsWith("part-")) as string));
}

function dated(files: Record<string, string | Uint8Array>) {
  const folder = folderWith(files);
  Object.keys(files).forEach((name, at) => utimesSync(join(folder, name), 0, new Date(Date.UTC(2020 + at, 0))));
  return folder;
}

describe.each(["json", "csv", "parquet", "orc", "avro"])("files of %s", (format) => {
  test("a row tells its file, through projections, joins and groups", async () => {
    const [a, b] = [await written(format, "a"), await written(format, "bb")];
    const folder = dated({ "k=1/é 1": a, "k=2/b": b });
    const frame = await session().read.format(format).load(folder);
    expect(frame.columns).toEqual([expect.any(String), "k"]);
    const named = frame.select(frame.columns[0]).withColumn("file", F.input_file_name());
    expect(await sortedValues(named)).toEqual([
      ["a", `file://${folder}/k=1/é%201`],
      ["bb", `file://${folder}/k=2/b`],
    ]);
    expect(await texts(frame.where("k = 2").select("_metadata.*"))).toEqual([
      [`file:${folder}/k=2/b`, "b", `${b.length}`, "0", `${b.length}`, "2021-01-01 00:00:00"],
    ]);
    const pairs = frame.as("x").join(frame.as("y"), F.expr("x.k < y.k"));
    expect(await texts(pairs.selectExpr("x._metadata.file_name x", "y._metadata.file_name y"))).toEqual([
      ["é%201", "b"],
    ]);
    expect(() => pairs.select(F.input_file_name())).toThrow("before the join");
    expect(await frame.groupBy(F.input_file_name()).count().count()).toBe(2);
    expect(await frame.select(frame.col("_metadata")).distinct().count()).toBe(2);
  });

  test("corrupt and missing files fail a query, or are skipped by name", async () => {
    const good = await written(format, "x");
    const isText = format === "json" || format === "csv";
    const bad = isText ? gzipSync(good).subarray(0, 20) : good.subarray(0, 40);
    const folder = folderWith({ [isText ? "a.gz" : "a"]: bad, b: good, c: good });
    const [spark, shown] = [session(), warnings()];
    await expect(texts(spark.read.format(format).load(folder))).rejects.toThrow(`${folder}/a`);
    const strict = await spark.read.format(format).load(folder, { ignoreCorruptFiles: true });
    expect(await texts(strict)).toEqual([["x"], ["x"]]);
    expect(shown()).toContain(`Skipped what is corrupt in ${folder}/a`);

    spark.conf.set("spark.sql.files.ignoreCorruptFiles", "true");
    spark.conf.set("spark.sql.files.ignoreMissingFiles", "true");
    const lenient = await spark.read.format(format).load(folder);
    rmSync(join(folder, "c"));
    await expect(strict.collect()).rejects.toThrow(`${folder}/c`);
    expect([await texts(lenient), await lenient.count()]).toEqual([[["x"]], 1]);
    expect(shown()).toContain(`Skipped ${folder}/c, which has gone`);
  });
});

test("a Parquet file with a whole footer and damaged pages is skipped too", async () => {
  const good = await written("parquet", "x");
  const folder = folderWith({ a: Buffer.from(good).fill(0xff, 4, 24), b: good });
  const shown = warnings();
  expect(await texts(session().read.parquet(folder, { ignoreCorruptFiles: true }))).toEqual([["x"]]);
  expect(shown()).toContain(`Skipped what is corrupt in ${folder}/a`);
});

test("a filter on _metadata leaves other files unread, and rows without a file have an empty name", async () => {
  const [spark, folder] = [session(), folderWith({ "a.txt": "x", "b.txt.gz": "not gzip" })];
  const query = `SELECT value FROM text.\`${folder}\` WHERE _metadata.file_name = 'a.txt'`;
  expect(await texts(spark.sql(query))).toEqual([["x"]]);
  expect(await valuesOf(await spark.sql("SELECT input_file_name(), input_file_block_start()"))).toEqual([["", -1]]);
});

test("files are chosen by their time, in the given zone", async () => {
  const folder = dated({ a: "2020", b: "2021", c: "2022" });
  const read = (options: Record<string, string>) => texts(session().read.text(folder, options));
  expect(await read({ modifiedAfter: "2020-01-01T00:00:00", modifiedBefore: "2022-01-01" })).toEqual([["2021"]]);
  expect(await read({ modifiedAfter: "2021-01-01T08:00:00", timeZone: "Asia/Tokyo" })).toEqual([["2021"], ["2022"]]);
  await expect(read({ modifiedBefore: "last week" })).rejects.toThrow("modifiedBefore must be a time");
});

test("a file of another format is named with the way to read it", async () => {
  const spark = session();
  const parquet = fileWith("data", await written("parquet", "x"));
  await expect(spark.read.json(parquet)).rejects.toThrow("spark.read.parquet");
  await expect(spark.read.parquet(fileWith("data", '{"a":1}'))).rejects.toThrow("spark.read.json");
  await expect(spark.read.parquet(fileWith("data", "a,b\n"))).rejects.toThrow("spark.read.csv");
  await expect(texts(spark.read.json(fileWith("data", "a,b\n1,2")))).rejects.toThrow("spark.read.csv");
  const shown = warnings();
  await spark.read.csv(fileWith("data", '{"a": 1, "b": 2}'));
  expect(shown()).toContain("spark.read.json");
  await expect(spark.read.format("delta").load(parquet)).rejects.toThrow("not support Delta Lake");
  await expect(spark.read.parquet(fileWith("data", await written("orc", "x")))).rejects.toThrow("spark.read.orc");
  await expect(spark.read.orc(fileWith("data", await written("avro", "x")))).rejects.toThrow('format("avro")');
  await expect(spark.read.format("avro").load(parquet)).rejects.toThrow("spark.read.parquet");
  await expect(spark.sql("SELECT * FROM iceberg.`/data`")).rejects.toThrow("not support Iceberg");
  await expect(spark.read.xml(parquet)).rejects.toThrow("not support XML");
});

describe("binary files", () => {
  test("a row for each, with its content only if that is wanted", async () => {
    const folder = dated({ "k=1/a b.gz": new Uint8Array([0, 255]), "k=2/empty": "", "k=2/gone": "12345" });
    const frame = await session().read.format("binaryFile").load(folder);
    expect(types(frame)).toBe("path string, modificationTime timestamp, length bigint, content binary, k int");
    rmSync(join(folder, "k=2/gone"));
    expect((await frame.select("length").collect()).map(({ length }) => length)).toEqual([2, 0, 5]);
    expect(await frame.count()).toBe(3);
    for (const filter of ["length < 5", "modificationTime < TIMESTAMP '2022-01-01'"]) {
      expect(await valuesOf(frame.where(filter).withColumn("content", F.hex("content")))).toEqual([
        [`file:${folder}/k=1/a b.gz`, new Date("2020-01-01"), 2, "00FF", 1],
        [`file:${folder}/k=2/empty`, new Date("2021-01-01"), 0, "", 2],
      ]);
    }
  });

  test("as RDDs, whole or in records", async () => {
    const [{ context }, path] = [session(), fileWith("data.bin", new Uint8Array([1, 2, 3, 4]))];
    expect(await context.binaryFiles(path).collect()).toEqual([[path, new Uint8Array([1, 2, 3, 4])]]);
    expect(await context.binaryRecords(path, 2).collect()).toEqual([new Uint8Array([1, 2]), new Uint8Array([3, 4])]);
    await expect(context.binaryRecords(path, 3).count()).rejects.toThrow("1 of its 4 are left over");
  });
});

describe("LIBSVM", () => {
  const read = (text: string, options = {}, spark = session()) =>
    spark.read.format("libsvm").load(fileWith("data.txt", text), options);

  test("vectors are as long as the highest index, and are written back", async () => {
    const frame = await read("1 1:0.5 3:2\r\n# none\n\n0\t2:1e3 # some\n-1.5", {}, splitting(session(), 10));
    expect(types(frame)).toBe(
      "label double, features struct<type:tinyint,size:int,indices:array<int>,values:array<double>>",
    );
    expect((await texts(frame)).map(String)).toEqual([
      "1.0,{0, 3, [0, 2], [0.5, 2.0]}",
      "0.0,{0, 3, [1], [1000.0]}",
      "-1.5,{0, 3, [], []}",
    ]);
    const out = join(folderWith({}), "out");
    await frame.coalesce(1).write.format("libsvm").save(out);
    expect((await texts(session().read.text(out))).flat()).toEqual(["1.0 1:0.5 3:2.0", "0.0 2:1000.0", "-1.5"]);
    await expect(frame.select("label").write.format("libsvm").save(`${out}2`)).rejects.toThrow("and then a vector");
  });

  test("numFeatures and vectorType", async () => {
    const dense = read("1 2:7", { numFeatures: 3, vectorType: "dense" });
    expect(await texts(dense)).toEqual([["1.0", "{1, null, null, [0.0, 7.0, 0.0]}"]]);
  });

  test.each([
    ["1 0:1", "start at 1"],
    ["1 2:1 1:1", "rise"],
    ["1 5:1", "Raise the option numFeatures"],
    ["1 2:", "index:value"],
    ["yes 1:1", "starts with a number"],
  ])("%j is named by its line", async (line, fault) => {
    await expect(texts(read(`1 1:1\n${line}`, { numFeatures: 4 }))).rejects.toThrow(new RegExp(`line 2 of .*${fault}`));
  });
});

test("an RDD of CSV loses every copy of its header, and gets types and a mode", async () => {
  const spark = session();
  const strings = spark.context.parallelize(["", "# note", "n,s", '1,"a,b"', "n,s", "2.5,", "3"], 7);
  const frame = await spark.read.csv(strings, { header: true, inferSchema: true, comment: "#", mode: "dropMalformed" });
  const shown = warnings();
  expect(types(frame)).toBe("n double, s string");
  expect(await valuesOf(frame)).toEqual([
    [1, "a,b"],
    [2.5, null],
  ]);
  expect(shown()).toContain("1 malformed string was dropped");
  expect(await valuesOf(await spark.read.schema("a INT").csv(spark.context.parallelize(["7"])))).toEqual([[7]]);
});
