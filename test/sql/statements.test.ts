import { readdirSync } from "node:fs";
import { join } from "node:path";
import { F, Session } from "firesteel";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, people, sortedValues, valuesOf } from "./sessions.js";

const session = freshSessions();

describe("sql", () => {
  test("parameters are values, by name or by position", async () => {
    const spark = session();
    const text = "'; DROP VIEW t; -- ${x} :n ?";
    const named = await spark.sql(
      "SELECT :text AS t, ':n' AS n, array_contains(:list, id) AS has FROM IDENTIFIER(:f)(:n) LIMIT :n",
      { text, n: 1, list: [0], f: "range" },
    );
    expect(await named.collect()).toEqual([{ t: text, n: ":n", has: true }]);
    expect(await valuesOf(await spark.sql("SELECT ?, ? + 1, ?", [null, F.lit(1), new Date(5)]))).toEqual([
      [null, 2, new Date(5)],
    ]);
    await expect(spark.sql("SELECT ?, ?", [1])).rejects.toMatchObject({ errorClass: "UNBOUND_SQL_PARAMETER" });
  });

  test("parameters stand in intervals and after ESCAPE", async () => {
    const spark = session();
    const positional = await spark.sql("SELECT string(INTERVAL ? DAYS ? HOURS), 'a%' LIKE 'a!%' ESCAPE ?", [
      -3,
      "2",
      "!",
    ]);
    expect(await valuesOf(positional)).toEqual([["INTERVAL '-2 22' DAY TO HOUR", true]]);
    const query = "SELECT string(DATE'2024-03-01' - INTERVAL :n DAY)";
    expect(await valuesOf(await spark.sql(query, { n: 1 }))).toEqual([["2024-02-29"]]);
    await expect(spark.sql(query, { n: 1.5 })).rejects.toThrow("must be a whole number or a string");
  });

  test("long flat lists work", async () => {
    const spark = session();
    const list = (length: number, item: (n: number) => string, separator: string) =>
      Array.from({ length }, (_, n) => item(n)).join(separator);
    const queries = [
      `SELECT * FROM range(9) WHERE id IN (${list(20_000, String, ",")})`,
      `SELECT * FROM range(9) WHERE ${list(2000, (n) => `id = ${n}`, " OR ")}`,
      `VALUES ${list(20_000, (n) => `(${n}, 'a')`, ",")}`,
      list(1000, (n) => `SELECT ${n}`, " UNION ALL "),
    ];
    const counts = [];
    for (const query of queries) counts.push(await (await spark.sql(query)).count());
    expect(counts).toEqual([9, 9, 20_000, 1000]);
  });

  test.each([
    ["calls", `SELECT ${"abs(".repeat(290)}id${")".repeat(290)} FROM range(1)`],
    ["subqueries", `${"SELECT id * 2 AS id FROM (".repeat(140)}SELECT 0 AS id${")".repeat(140)}`],
    ["conditions", `SELECT ${"CASE WHEN id < 0 THEN 1 ELSE ".repeat(290)}id${" END".repeat(290)} FROM range(1)`],
  ])("%s may nest nearly to the limit", async (_, query) => {
    expect(await valuesOf(await session().sql(query))).toEqual([[0]]);
  });

  test("a sum too long to follow is refused", async () => {
    await expect(session().sql(`SELECT 1${" + 1".repeat(50_000)}`)).rejects.toThrow(/more than 300 levels/);
  });

  test("EXPLAIN and DESCRIBE FUNCTION answer with rows", async () => {
    const spark = session();
    const plan = await (await spark.sql("EXPLAIN EXTENDED SELECT * FROM range(3)")).first();
    expect(String(plan?.plan).match(/^== .* ==$/gm)).toEqual([
      "== Analyzed Logical Plan ==",
      "== Optimized Logical Plan ==",
      "== Physical Plan ==",
      "== DuckDB Statements ==",
    ]);
    expect(await valuesOf(await spark.sql("DESCRIBE FUNCTION LPAD"))).toEqual([
      ["Function: lpad"],
      [expect.stringMatching(/^Usage: lpad\(str, len/)],
    ]);
  });
});

describe("sessions", () => {
  test("each has its own views and settings, and all see global views", async () => {
    const [a, b] = [session(), session()];
    people(a).createTempView("people");
    people(a).createGlobalTempView("shared");
    a.conf.set("spark.sql.ansi.enabled", false);
    expect([await a.catalog.tableExists("PEOPLE"), await b.catalog.tableExists("people")]).toEqual([true, false]);
    expect(await (await b.table("global_temp.shared")).count()).toBe(4);
    expect([a, b].map((one) => one.conf.get("spark.sql.ansi.enabled"))).toEqual(["false", "true"]);
    expect(people(b).sparkSession).toBe(b);
    expect([await b.catalog.dropGlobalTempView("shared"), await b.catalog.dropTempView("people")]).toEqual([
      true,
      false,
    ]);
  });

  test("SET shows settings and hides secrets, and only SQL's may change", async () => {
    const spark = session();
    expect(await valuesOf(await spark.sql("SET my.text = it's a = b ;"))).toEqual([["my.text", "it's a = b"]]);
    expect(await valuesOf(await spark.sql("SET my.password=hunter2"))).toEqual([
      ["my.password", "*********(redacted)"],
    ]);
    await spark.sql("RESET");
    expect([spark.conf.get("my.text"), spark.conf.get("spark.sql.session.timeZone")]).toEqual([undefined, "UTC"]);
    expect(() => spark.conf.set("spark.task.maxFailures", 1)).toThrow(/cannot change while a session runs/);
    const running = await Session.builder().config("spark.sql.shuffle.partitions", 3).getOrCreate();
    expect(running.conf.get("spark.sql.shuffle.partitions")).toBe("3");
  });

  test("the catalog lists and caches views", async () => {
    const spark = session();
    const df = people(spark);
    df.createOrReplaceTempView("people");
    expect(() => df.createTempView("people")).toThrow(/exists already/);
    await expect(spark.table("peple")).rejects.toThrow(/Did you mean people\?/);
    expect((await spark.catalog.listTables()).map(({ name }) => name)).toEqual(["people"]);
    expect((await spark.catalog.listColumns("people"))[2]).toEqual({
      name: "age",
      isPartition: false,
      isBucket: false,
      description: null,
      dataType: "bigint",
      nullable: true,
    });
    await spark.catalog.cacheTable("people");
    df.createOrReplaceTempView("people");
    expect([df.isCached, await spark.catalog.isCached("people")]).toEqual([true, true]);
    await spark.catalog.dropTempView("people");
    expect(df.isCached).toBe(false);
  });
});

describe("Parquet", () => {
  test("the save modes", async () => {
    const spark = session();
    const path = join(temporaryFolder(), "out");
    const stored = async () => (await sortedValues(await spark.sql(`FROM parquet.\`${path}\``))).flat();
    await spark.range(2).write.parquet(path);
    await expect(spark.range(1).write.parquet(path)).rejects.toMatchObject({ errorClass: "PATH_ALREADY_EXISTS" });
    await spark.range(7, 8).write.mode("ignore").parquet(path);
    await spark.range(5, 6).write.mode("append").save(path);
    expect(await stored()).toEqual([0, 1, 5]);
    const failing = spark.range(1).select(F.raise_error("no").cast("long").as("id"));
    await expect(failing.write.mode("overwrite").parquet(path)).rejects.toThrow();
    await (await spark.read.parquet(path)).filter("id > 0").write.parquet(path, { mode: "overwrite" });
    expect(await stored()).toEqual([1, 5]);
    expect(readdirSync(path).filter((name) => !name.startsWith("part-"))).toEqual(["_SUCCESS"]);
  });

  test("a view over files sees new ones after REFRESH", async () => {
    const spark = session();
    const path = join(temporaryFolder(), "out");
    await spark.range(2).write.parquet(path);
    await spark.sql("CREATE TEMP VIEW files USING parquet OPTIONS (path :path)", { path });
    await spark.range(3).write.mode("append").parquet(path);
    await spark.sql("REFRESH TABLE files");
    expect(await (await spark.table("files")).count()).toBe(5);
  });
});
