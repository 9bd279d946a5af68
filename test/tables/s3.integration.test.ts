import { Session } from "firesteel";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startS3 } from "../servers/s3.js";
import { expectSafeRaces } from "./races.js";
import { run, WAREHOUSE } from "./warehouses.js";

let s3: Awaited<ReturnType<typeof startS3>>;
let spark: Session;
let settings: Record<string, string>;

beforeAll(async () => {
  s3 = await startS3();
  settings = { ...s3.settings, [WAREHOUSE]: `${await s3.newBucket()}/ware house` };
  spark = await Session.builder().master("local[2]").config(settings).getOrCreate();
});
afterAll(async () => {
  await spark?.stop();
  await s3?.stop();
});

test("a warehouse on S3 holds tables with partitions, and a drop deletes only their files", async () => {
  const folder = `${settings[WAREHOUSE]}/shop.db`;
  await s3.put(`${folder}/t2/mine.txt`, "not the catalog's");
  await run(
    spark,
    "CREATE DATABASE shop",
    "CREATE TABLE shop.t PARTITIONED BY (p) AS SELECT id, id % 3 AS p FROM range(4)",
  );
  await run(spark, "INSERT OVERWRITE shop.t PARTITION (p = 1) VALUES (9)", "ALTER TABLE shop.t DROP PARTITION (p = 0)");
  expect(await run(spark, "ALTER TABLE shop.t RENAME TO u", "TABLE shop.u")).toEqual([
    [2, 2],
    [9, 1],
  ]);
  expect(await run(spark, "SHOW PARTITIONS shop.u")).toEqual([["p=1"], ["p=2"]]);
  await run(spark, "DROP DATABASE shop CASCADE");
  expect(await s3.keys(folder)).toEqual(["ware house/shop.db/t2/mine.txt"]);
});

test("a drop spares a table in its folder, also one that is named with s3a://", async () => {
  const location = `${settings[WAREHOUSE].replace("s3:", "s3a:")}/outer/inner`;
  await run(spark, "CREATE TABLE outer (a INT)", `CREATE TABLE inner LOCATION '${location}' AS SELECT 1 AS a`);
  expect(await run(spark, "DROP TABLE outer", "SELECT * FROM default.inner")).toEqual([[1]]);
});

test("two applications can race on S3", () => expectSafeRaces(spark, settings), 120_000);
