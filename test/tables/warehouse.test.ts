import { cpSync, existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Session } from "firesteel";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { STORIES, survivesKill } from "./kills.js";
import { expectSafeRaces } from "./races.js";
import { detail, namesIn, run, WAREHOUSE } from "./warehouses.js";

const CATALOG = "_firesteel-catalog";
const SAMPLE = new URL("catalog-version-1.json", import.meta.url);

async function sessionAt(warehouse: string): Promise<Session> {
  const spark = await Session.builder().master("local[2]").config(WAREHOUSE, warehouse).getOrCreate();
  onTestFinished(() => spark.stop());
  return spark;
}

test("a program that stores no table makes no folder", async () => {
  const warehouse = join(temporaryFolder(), "warehouse");
  const spark = await sessionAt(warehouse);
  await run(spark, "CREATE TEMP VIEW v AS SELECT 1", "TABLE v", "SHOW TABLES", "USE default", "DROP TABLE IF EXISTS t");
  await expect(run(spark, "TABLE t")).rejects.toThrow(/no table or view t/);
  expect(existsSync(warehouse)).toBe(false);
  expect(() => spark.conf.set(WAREHOUSE, "elsewhere")).toThrow(/cannot change while a session runs/);
});

test("files are overwritten without a warehouse that can be opened", async () => {
  const [spark, out] = [await sessionAt("hdfs://cluster/warehouse"), temporaryFolder()];
  await spark.range(2).write.mode("overwrite").json(out);
  expect(await (await spark.read.json(out)).count()).toBe(2);
});

test("a later application finds everything, also after the warehouse has moved", async () => {
  const root = temporaryFolder();
  const first = await sessionAt(join(root, "here"));
  await run(
    first,
    "CREATE DATABASE shop",
    "USE shop",
    "CREATE TABLE t AS SELECT 2 AS n",
    "CREATE FUNCTION twice(x INT) RETURN 2 * x",
    "CREATE VIEW v AS SELECT twice(n) AS n FROM t",
  );
  await first.stop();
  renameSync(join(root, "here"), join(root, "there"));
  expect(await run(await sessionAt(join(root, "there")), "INSERT INTO shop.t VALUES (3)", "TABLE shop.v")).toEqual([
    [4],
    [6],
  ]);
});

test("what is dropped leaves nothing in the warehouse", async () => {
  const warehouse = temporaryFolder();
  const spark = await sessionAt(warehouse);
  for (let round = 0; round < 20; round++) await run(spark, `CREATE TABLE t${round} (a INT)`, `DROP TABLE t${round}`);
  expect(namesIn(warehouse)).toEqual([CATALOG]);
  const sizes = namesIn(join(warehouse, CATALOG)).map((name) => readFileSync(join(warehouse, CATALOG, name)).length);
  expect(sizes).toHaveLength(3);
  expect(Math.max(...sizes)).toBeLessThan(2000);
});

test("version 1 of the stored format is read", async () => {
  const warehouse = temporaryFolder();
  cpSync(SAMPLE, join(warehouse, CATALOG, "000000000009.json"));
  const spark = await sessionAt(warehouse);
  await run(spark, "USE shop", "INSERT INTO items (id, code, day) VALUES (1, 'a', 'mon')");
  expect(await run(spark, "TABLE items")).toEqual([[1, "a  ", 7, "mon"]]);
  expect(await run(spark, "TABLE doubled")).toEqual([[14]]);
  expect(await detail(spark, "items", "Location")).toBe(`file:${warehouse}/shop.db/items`);
  expect(await detail(spark, "items", "Bucket Columns")).toBe("[`id`]");
  expect(await run(spark, "SHOW PARTITIONS logs")).toEqual([["day=tue"]]);
});

test("a newer or a damaged catalog is refused by name, and left alone", async () => {
  const warehouse = temporaryFolder();
  const file = join(warehouse, CATALOG, "000000000001.json");
  cpSync(SAMPLE, file);
  writeFileSync(file, '{"version":2}');
  const spark = await sessionAt(warehouse);
  await expect(run(spark, "CREATE TABLE t (a INT)")).rejects.toThrow(/format version 2.*Upgrade Firesteel/);
  writeFileSync(file, readFileSync(SAMPLE).subarray(0, 300));
  await expect(run(spark, "CREATE TABLE t (a INT)")).rejects.toThrow(`${file} is damaged`);
  expect([namesIn(warehouse), namesIn(join(warehouse, CATALOG))]).toEqual([[CATALOG], ["000000000001.json"]]);
});

test("two applications can race", async () => {
  const warehouse = temporaryFolder();
  await expectSafeRaces(await sessionAt(warehouse), { [WAREHOUSE]: warehouse });
  expect(namesIn(warehouse).filter((name) => !name.startsWith("own"))).toEqual([
    CATALOG,
    expect.stringMatching(/^appended/),
  ]);
});

test("an overwrite that is killed keeps the old table, and its files are cleared away", async () => {
  expect(await survivesKill(await sessionAt(temporaryFolder()), STORIES["an overwrite with other columns"], 7)).toBe(
    true,
  );
});
