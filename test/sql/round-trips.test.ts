import { readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { F } from "firesteel";
import { expect, test } from "vitest";
import { project } from "../support/programs.js";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, valuesOf } from "./sessions.js";

const session = freshSessions("local[2]", { "spark.task.maxFailures": "1" });

test.each(["America/Los_Angeles", "Asia/Kathmandu"])(
  "in %s, a Date equals the value that it came from",
  async (zone) => {
    const spark = session();
    spark.conf.set("spark.sql.session.timeZone", zone);
    const times = await spark.sql(
      "SELECT DATE '2024-05-01' day, TIMESTAMP_NTZ '2024-05-01 02:30:00' clock, TIMESTAMP '2024-05-01 00:00:00Z' instant",
    );
    times.createTempView("times");
    const row = await times.first();
    for (const [name, value] of Object.entries(row)) {
      const column = F.col(name);
      const tests = [column.equalTo(value), column.isin(value, new Date(0)), column.between(value, value)];
      expect(await valuesOf(times.select(tests))).toEqual([[true, true, true]]);
      const choices = [F.coalesce(F.lit(value), column), F.when(F.lit(true), value).otherwise(column)];
      expect(await valuesOf(times.select(choices))).toEqual([[value, value]]);
      expect(await valuesOf(await spark.sql(`SELECT ${name} <=> ? FROM times`, [value]))).toEqual([[true]]);
    }
    const { midnight } = await times.selectExpr("timestamp(day) AS midnight").first();
    expect(await times.where(F.col("day").equalTo(midnight)).count()).toBe(1);
    expect(await times.where("day = TIMESTAMP '2024-05-01 00:00:00Z'").count()).toBe(0);
  },
);

test("Parquet keeps intervals, comments and odd names", async () => {
  const spark = session();
  const path = join(temporaryFolder(), "out");
  const written = spark
    .range(1)
    .selectExpr(
      "INTERVAL 3 MONTH AS `it's \\x41 é😀`",
      "array(struct(INTERVAL '1 2' DAY TO HOUR AS `\"`)) AS spans",
      "id",
    )
    .withMetadata("id", { comment: "a\nb" });
  await written.write.parquet(path);
  const read = await spark.read.parquet(path);
  expect([read.dtypes, await valuesOf(read)]).toEqual([written.dtypes, await valuesOf(written)]);
  expect(read.schema.fields[2].metadata).toEqual({ comment: "a\nb" });
});

test.each(["", "a\0b"])("a name that Parquet would lose is refused: %j", async (name) => {
  const named = session().range(1).toDF(name);
  for (const frame of [named, named.select(F.struct("*").as("inner"))]) {
    const writing = frame.write.parquet(join(temporaryFolder(), "out"));
    await expect(writing).rejects.toMatchObject({ errorClass: "INVALID_COLUMN_NAME_AS_PATH" });
  }
});

test("a file that has gone or been replaced since it was listed is never read as the old one", async () => {
  const spark = session();
  const path = join(temporaryFolder(), "out");
  await spark.range(3).write.parquet(path);
  const read = await spark.read.parquet(path);
  const parts = () => readdirSync(path).filter((name) => name.startsWith("part-"));
  const [listed] = parts();
  rmSync(path, { recursive: true });
  await expect(read.collect()).rejects.toMatchObject({ errorClass: "FAILED_READ_FILE.FILE_NOT_EXIST" });
  await spark.range(1, 4).toDF("no").write.parquet(path);
  renameSync(join(path, parts()[0]), join(path, listed));
  await expect(read.collect()).rejects.toMatchObject({ errorClass: "FAILED_READ_FILE.FILE_CHANGED" });
});

test("toJSON and textFile give strings", async () => {
  const spark = session();
  expect(await spark.range(1).toJSON().collect()).toEqual(['{"id":0}']);
  const lines = await spark.read.textFile(project({ "in/day=1/a.txt": "a\nb\n" }) + "/in");
  expect(await lines.collect()).toEqual(["a", "b"]);
});

test("a typed filter names the column that a number cannot hold", async () => {
  const large = session().createDataFrame([{ views: 2n ** 60n }]);
  await expect(large.filter(() => true).count()).rejects.toThrow("`views` holds");
});
