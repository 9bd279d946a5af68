import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { freshSessions, valuesOf } from "../sql/sessions.js";
import { behavesAsDatabase } from "./common.js";

const folder = mkdtempSync(join(tmpdir(), "sqlite é "));
const session = freshSessions("local[2]", { "spark.sql.warehouse.dir": join(folder, "warehouse") });
let database, url;

beforeAll(() => {
  database = new DatabaseSync(join(folder, "shop.db"), { timeout: 60_000 });
  url = `jdbc:sqlite:${join(folder, "shop.db")}`;
});
afterAll(() => (database.close(), rmSync(folder, { recursive: true })));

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

test("a table of the catalog may be one of a database", async () => {
  const spark = session();
  await spark.sql(`CREATE TABLE linked USING jdbc OPTIONS (url '${url}', dbtable 'of_catalog') AS SELECT 1L AS id`);
  await spark.sql("INSERT INTO linked VALUES (2)");
  expect(await valuesOf(await spark.sql("SELECT id FROM linked WHERE id > 0"))).toEqual([[1], [2]]);
  await spark.sql("INSERT OVERWRITE linked SELECT id + 10 FROM linked");
  const [plan] = await valuesOf(await spark.sql("EXPLAIN SELECT id FROM linked WHERE id > 0"));
  expect(plan[0]).toContain('WHERE "id" > 0');
  await spark.sql("DROP TABLE linked");
  expect(
    database
      .prepare("SELECT id FROM of_catalog")
      .all()
      .map(({ id }) => id),
  ).toEqual([11, 12]);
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
])("a bad URL is refused without its password (%#)", async (given, message) => {
  const error = await session()
    .read.jdbc(given, "t")
    .catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.stack).not.toContain("s3cret");
});

test.each([
  "password 's3cret' 'and a mistake' 1",
  '`PASSWORD`="s3cret" and then a mistake',
  "url 'jdbc:other://host/db?password=s3cret&a=b' and a mistake",
  "url 'jdbc:other://ada:s3cret@host/db' and a mistake",
])("the line of SQL in an error hides a password (%#)", async (options) => {
  const error = await session()
    .sql(`CREATE TEMP VIEW v USING jdbc OPTIONS (${options})`)
    .catch((thrown) => thrown);
  expect(error.message).toContain("******");
  expect(error.stack).not.toContain("s3cret");
});
