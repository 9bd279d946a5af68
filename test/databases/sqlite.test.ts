import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { freshSessions, valuesOf } from "../sql/sessions.js";
import { behavesAsDatabase } from "./common.js";

const session = freshSessions();
let folder, database, url;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "sqlite é "));
  database = new DatabaseSync(join(folder, "shop.db"), { timeout: 60_000 });
  url = `jdbc:sqlite:${join(folder, "shop.db")}`;
});
afterAll(() => (database.close(), rm(folder, { recursive: true })));

behavesAsDatabase(session, () => ({
  url,
  account: {},
  query: async (sql) => database.prepare(sql).all().map(Object.values),
  tablesQuery: "SELECT name FROM sqlite_master",
  slowQuery:
    "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 1e10) SELECT n FROM c WHERE n <= 2000",
  looseText: "TEXT COLLATE NOCASE",
  timestamp: "DATETIME",
}));

test("a column may hold values of any kind", async () => {
  database.exec(`CREATE TABLE loose (n INTEGER, s TEXT, at DATETIME, bare);
    INSERT INTO loose VALUES (1099511627776, 'a' || char(0) || 'b', '2020-01-02T03:04:05Z', 1),
      (2.0, x'c3a9', 1577934245000, 2.5), ('', 7, julianday('2020-01-02 03:04:05'), NULL), (NULL, NULL, 1577934245, NULL)`);
  const frame = await session().read.jdbc(url, "loose");
  const at = new Date("2020-01-02T03:04:05Z");
  expect(await valuesOf(frame.select("s", "at", "bare").limit(3))).toEqual([
    ["a\0b", at, 1],
    ["é", at, 2.5],
    ["7", at, null],
  ]);
  expect(await valuesOf(frame.where("s = 'é'").select("n"))).toEqual([[2]]);
  await expect(frame.select("n").collect()).rejects.toThrow(/`n` holds '', which is no BIGINT.*customSchema/);
  await expect(frame.select("at").collect()).rejects.toThrow("date_precision=seconds");
  const told = await session().read.jdbc(`${url}?date_precision=seconds`, "loose", ["n IS NULL"]);
  expect(await valuesOf(told.select("at"))).toEqual([[at]]);
});

test("what SQLite would change is refused", async () => {
  const frame = await session().sql("SELECT double('NaN') AS x");
  await expect(frame.write.jdbc(url, "nan")).rejects.toThrow("`x` holds NaN");
});

test("a file that is missing is not made by reading it", async () => {
  const read = (name) => session().read.jdbc(`jdbc:sqlite:${join(folder, name)}`, "t");
  await expect(read("absent.db")).rejects.toThrow("absent.db does not exist");
  expect(existsSync(join(folder, "absent.db"))).toBe(false);
  writeFileSync(join(folder, "text.db"), "a,b\n".repeat(100));
  await expect(read("text.db")).rejects.toThrow(/text.db.*not a database/);
});

test.each([
  ["jdbc:oracle:thin:ada/s3cret@host:1521/db", "does not support the database oracle"],
  ["jdbc:sqlite::memory:", "in memory"],
  ["host/db?password=s3cret", "not a JDBC URL"],
  ["jdbc:mysql://127.0.0.1/db;password=s3cret", "parameters after a ?"],
  ["jdbc:postgresql://127.0.0.1/db?password=a&s3cret", "& is %26"],
  ["jdbc:postgresql://127.0.0.1/db?password=s3cret%", "% is %25"],
  ["jdbc:postgresql://127.0.0.1/db?password=s3cret&sslmod=require", "sslmod for postgresql. Did you mean sslmode?"],
])("%s is refused without its password", async (given, message) => {
  const error = await session()
    .read.jdbc(given, "t")
    .catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.stack).not.toContain("s3cret");
});
