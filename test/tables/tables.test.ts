import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { F } from "firesteel";
import { describe, expect, test } from "vitest";
import { project } from "../support/programs.js";
import { temporaryFolder } from "../support/sessions.js";
import { detail, freshDatabases, namesIn, run } from "./warehouses.js";

const fresh = freshDatabases();

function put(path: string, text: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

describe("writers", () => {
  test("saveAsTable has the four modes, and insertInto goes by position", async () => {
    const { spark, folder } = await fresh();
    const rows = spark.createDataFrame([[1, "a"]], "n INT, s STRING");
    await rows.write.format("json").partitionBy("s").saveAsTable("t");
    await expect(rows.write.saveAsTable("t")).rejects.toThrow(/TABLE_OR_VIEW_ALREADY_EXISTS/);
    await rows.write.mode("ignore").saveAsTable("t");
    await rows.selectExpr("'b' AS S", "2 AS n").write.mode("append").saveAsTable("t");
    await rows.selectExpr("3 AS s", "'c' AS n").write.insertInto("t");
    expect(await run(spark, "TABLE t")).toEqual([
      [1, "a"],
      [2, "b"],
      [3, "c"],
    ]);
    await expect(rows.write.mode("append").format("csv").saveAsTable("t")).rejects.toThrow(/format is not that of/);
    await expect(rows.select("n").write.mode("append").saveAsTable("t")).rejects.toThrow(/needs all of \(n, s\)/);

    await rows.selectExpr("4", "s").write.option("partitionOverwriteMode", "dynamic").insertInto("t", true);
    await (
      await spark.table("t")
    )
      .where("n > 2")
      .write.mode("overwrite")
      .format("json")
      .partitionBy("s")
      .saveAsTable("t");
    expect(await run(spark, "TABLE t")).toEqual([
      [3, "c"],
      [4, "a"],
    ]);
    expect(namesIn(folder)).toEqual(["t"]);
    await (await spark.table("t")).select("n").write.mode("overwrite").bucketBy(2, "n").sortBy("n").saveAsTable("t");
    expect(await run(spark, "TABLE t")).toEqual([[3], [4]]);
    expect(namesIn(folder)).toHaveLength(1);
    expect((await spark.table("t")).inputFiles()).toContainEqual(expect.stringMatching(/_0000[01]\./));
  });

  test("a write that fails leaves what was there", async () => {
    const { spark, folder } = await fresh();
    const failing = spark.range(3).selectExpr("1 / (id - 2) AS x");
    await expect(failing.write.saveAsTable("t")).rejects.toThrow(/DIVIDE_BY_ZERO/);
    await spark.range(1).write.saveAsTable("t");
    await expect(failing.write.mode("overwrite").saveAsTable("t")).rejects.toThrow(/DIVIDE_BY_ZERO/);
    await expect(failing.write.insertInto("t", true)).rejects.toThrow(/DIVIDE_BY_ZERO/);
    expect(await run(spark, "TABLE t")).toEqual([[0]]);
    expect(namesIn(folder)).toEqual(["t"]);
  });

  test("a temporary view of a source takes inserts", async () => {
    const { spark } = await fresh();
    const root = dirname(dirname(put(join(temporaryFolder(), "p=1", "a.json"), '{"n": 1}')));
    await run(spark, `CREATE TEMP VIEW v USING json OPTIONS (path '${root}')`, "CACHE TABLE v");
    expect(await run(spark, "INSERT INTO v VALUES (2, 2)", "TABLE v")).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  test("INSERT OVERWRITE DIRECTORY writes files, but not over the warehouse", async () => {
    const { spark, folder } = await fresh();
    const out = temporaryFolder();
    await run(spark, `INSERT OVERWRITE DIRECTORY '${out}' USING json SELECT 1 AS a`);
    await run(
      spark,
      `INSERT OVERWRITE LOCAL DIRECTORY '${out}' ROW FORMAT DELIMITED FIELDS TERMINATED BY '|' SELECT 2, NULL`,
    );
    expect(await run(spark, `SELECT * FROM text.\`${out}\``)).toEqual([["2|\\N"]]);
    await expect(run(spark, `INSERT OVERWRITE DIRECTORY '${dirname(folder)}' SELECT 1`)).rejects.toThrow(
      /holds the warehouse/,
    );
  });

  test("no overwrite takes a managed table below its folder along", async () => {
    const { spark, folder } = await fresh();
    await run(spark, "CREATE TABLE kept AS SELECT 1 AS a", `CREATE TABLE above (a INT) LOCATION '${folder}'`);
    await expect(run(spark, "INSERT OVERWRITE above VALUES (2)")).rejects.toThrow(/holds the table .*kept/);
    await expect(spark.range(1).write.mode("overwrite").csv(folder)).rejects.toThrow(/holds the table .*kept/);
    expect(await run(spark, "SELECT * FROM kept")).toEqual([[1]]);
  });
});

describe("folders", () => {
  test("a drop deletes a managed table's own folder, and nothing else", async () => {
    const { spark, database, folder } = await fresh();
    const foreign = put(join(folder, "t", "notes.txt"), "mine");
    const external = dirname(put(join(temporaryFolder(), "a.json"), '{"a": 1}'));
    await run(
      spark,
      "CREATE TABLE t AS SELECT 1",
      `CREATE TABLE e USING json LOCATION '${external}'`,
      "CREATE TABLE m (a BIGINT) USING json",
    );
    expect(await run(spark, `ALTER TABLE m SET LOCATION 'file:${external}'`, "TABLE m")).toEqual([[1]]);
    await expect(run(spark, "TRUNCATE TABLE e")).rejects.toThrow(/is external/);
    await expect(run(spark, `CREATE TABLE c LOCATION '${external}' AS SELECT 1`)).rejects.toThrow(/already holds data/);
    await run(spark, `DROP DATABASE ${database} CASCADE`);
    expect([namesIn(folder), namesIn(external), readFileSync(foreign, "utf8")]).toEqual([
      ["m", "t"],
      ["a.json"],
      "mine",
    ]);
  });

  test("a renamed table's old name is free, and any word may be a name", async () => {
    const { spark, database, folder } = await fresh();
    await run(
      spark,
      "CREATE TABLE __proto__ AS SELECT 1",
      "ALTER TABLE __proto__ RENAME TO constructor",
      "CREATE TABLE __proto__ AS SELECT 2",
    );
    expect(await run(spark, "TABLE __proto__ UNION TABLE constructor")).toEqual([[1], [2]]);
    expect(await run(spark, "DROP TABLE __proto__", "TABLE constructor")).toEqual([[1]]);
    expect(await run(spark, "CREATE TABLE odd AS SELECT 1 AS `x.y`, 2 AS _metadata", "TABLE odd")).toEqual([[1, 2]]);
    await expect(run(spark, "CREATE TABLE `../t` (a INT)")).rejects.toThrow(/cannot be a name/);
    await run(spark, `DROP DATABASE ${database} CASCADE`);
    expect(existsSync(folder)).toBe(false);
  });

  test("an external table finds its partitions, and keeps the files of one that is dropped", async () => {
    const { spark } = await fresh();
    const [root, other] = [temporaryFolder(), temporaryFolder()];
    for (const month of ["01", "02"]) put(join(root, `month=${month}`, "a.csv"), `n\n${Number(month)}0\n`);
    put(join(other, "b.csv"), "n\n30\n");
    await run(spark, `CREATE TABLE t USING csv OPTIONS (path '${root}', header true, inferSchema true)`);
    await run(
      spark,
      `ALTER TABLE t ADD PARTITION (month = 3) LOCATION '${other}'`,
      "ALTER TABLE t DROP PARTITION (month = 1)",
    );
    await run(spark, "INSERT INTO t PARTITION (month = 3) VALUES (31)");
    expect(await run(spark, "TABLE t")).toEqual([
      [20, 2],
      [30, 3],
      [31, 3],
    ]);
    expect(await run(spark, "SELECT _metadata.file_name FROM t WHERE n = 30")).toEqual([["b.csv"]]);
    await expect(run(spark, "INSERT INTO t VALUES (32, 3)")).rejects.toThrow(/may reach month=3/);
    expect(await run(spark, "MSCK REPAIR TABLE t", "SHOW PARTITIONS t")).toEqual([
      ["month=01"],
      ["month=02"],
      ["month=3"],
    ]);
    expect(
      await run(spark, "INSERT OVERWRITE t PARTITION (month = 2) VALUES (21)", "SELECT n FROM t WHERE month = 2"),
    ).toEqual([[21]]);
  });

  test("a dropped partition of an external table comes back when it is written to", async () => {
    const { spark } = await fresh();
    await run(
      spark,
      `CREATE TABLE t PARTITIONED BY (p) LOCATION '${temporaryFolder()}' AS SELECT id, id AS p FROM range(3)`,
    );
    await run(
      spark,
      "ALTER TABLE t DROP PARTITION (p = 0), PARTITION (p = 1)",
      "SET spark.sql.sources.partitionOverwriteMode=dynamic",
    );
    expect(await run(spark, "INSERT OVERWRITE t VALUES (7, 1)", "TABLE t")).toEqual([
      [2, 2],
      [7, 1],
    ]);
  });

  test("a partition's value stays text, and part of a key drops all that match", async () => {
    const { spark, folder } = await fresh();
    await run(
      spark,
      "CREATE TABLE t (n INT) PARTITIONED BY (a STRING, b INT)",
      "INSERT INTO t VALUES (1, '../..', 1), (2, '*', 1), (3, '*', 2)",
    );
    expect(await run(spark, "ALTER TABLE t DROP PARTITION (b = 1)", "TABLE t")).toEqual([[3, "*", 2]]);
    expect(namesIn(join(folder, "t"))).toEqual(["_SUCCESS", "a=%2A"]);
  });
});

describe("Hive's tables", () => {
  test("delimited text is loaded, read and written as Hive has it", async () => {
    const { spark } = await fresh();
    const file = put(join(temporaryFolder(), "in.txt"), '1, "a",x|y,k:1|j:2,5|p\nbad,\\N,,\\N\n');
    await run(
      spark,
      `CREATE TABLE t (n INT, s STRING, l ARRAY<STRING>, m MAP<STRING, INT>, r STRUCT<a: INT, b: STRING>) PARTITIONED BY (p INT)
       ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' COLLECTION ITEMS TERMINATED BY '|' MAP KEYS TERMINATED BY ':' STORED AS TEXTFILE`,
      `LOAD DATA LOCAL INPATH '${file}' INTO TABLE t PARTITION (p = 1)`,
      "INSERT OVERWRITE t SELECT * EXCEPT (p), 2 FROM t WHERE n = 1",
    );
    const first = [
      1,
      ' "a"',
      ["x", "y"],
      new Map([
        ["k", 1],
        ["j", 2],
      ]),
      { a: 5, b: "p" },
    ];
    expect(await run(spark, "TABLE t")).toEqual([
      [...first, 1],
      [...first, 2],
      [null, null, [], null, null, 1],
    ]);
    const [written] = (await spark.table("t")).inputFiles().filter((path) => path.includes("p=2"));
    expect(readFileSync(written, "utf8")).toBe('1, "a",x|y,k:1|j:2,5|p\n');
    await expect(run(spark, "INSERT INTO t (s, p) VALUES ('a,b', 1)")).rejects.toThrow(
      /'a,b' holds a line break or a delimiter/,
    );
    await expect(run(spark, "LOAD DATA INPATH '/absent' OVERWRITE INTO TABLE t PARTITION (p = 1)")).rejects.toThrow(
      /absent/,
    );

    const statement = await spark.catalog.getCreateTableString("t");
    await run(spark, "DROP TABLE t", statement);
    expect(await spark.catalog.getCreateTableString("t")).toBe(statement);
  });

  test.each(["PARQUET", "ORC", "AVRO", "JSONFILE", "TEXTFILE"])("STORED AS %s", async (format) => {
    const { spark } = await fresh();
    await run(spark, `CREATE TABLE t (a DECIMAL(3, 1)) STORED AS ${format}`);
    expect(await run(spark, "TABLE t")).toEqual([]);
    await run(spark, "INSERT INTO t VALUES (1)", "ALTER TABLE t ADD COLUMN b STRING", "INSERT INTO t VALUES (2, 'é')");
    expect(await run(spark, "SELECT string(a), b FROM t")).toEqual([
      ["1.0", null],
      ["2.0", "é"],
    ]);
    expect(await run(spark, "TRUNCATE TABLE t", "TABLE t")).toEqual([]);
  });
});

describe("fresh rows", () => {
  test("DataFrames, views and caches of a table see what is inserted", async () => {
    const { spark } = await fresh();
    await run(spark, "CREATE TABLE t AS SELECT 1 AS n");
    const table = await spark.table("t");
    table.createOrReplaceTempView("v");
    let computed = 0;
    const calls = spark.context.longAccumulator();
    const cached = table.select(F.udf((n: number) => (calls.add(1), n), "int")("n")).cache();
    await spark.catalog.cacheTable("t");
    for (const rows of [1, 2]) {
      expect([(await cached.collect()).length, (await cached.collect()).length, await table.count()]).toEqual([
        rows,
        rows,
        rows,
      ]);
      expect(calls.value).toBe((computed += rows));
      expect(await run(spark, "SELECT (SELECT count(*) FROM v)")).toEqual([[rows]]);
      await run(spark, "INSERT INTO t VALUES (2)");
    }
    expect(
      await run(spark, "ALTER TABLE t ADD COLUMN m INT", "ALTER TABLE t RENAME TO u", "SELECT count(*) FROM v"),
    ).toEqual([[3]]);
    expect(await spark.catalog.isCached("u")).toBe(true);
    await run(spark, "DROP TABLE u");
    await expect(table.count()).rejects.toThrow(/TABLE_OR_VIEW_NOT_FOUND/);
  });

  test("a write to a path renews its cache, and REFRESH lists a view's files again", async () => {
    const { spark } = await fresh();
    const path = join(temporaryFolder(), "out");
    await spark.range(1).write.json(path);
    const cached = (await spark.read.json(path)).where("id >= 0").cache();
    (await spark.read.json(path)).createOrReplaceTempView("v");
    await run(spark, `CREATE VIEW stored AS SELECT * FROM json.\`${path}\``, "TABLE stored");
    expect(await cached.count()).toBe(1);
    await spark.range(2).write.mode("overwrite").json(path);
    expect([await cached.count(), cached.isCached]).toEqual([2, true]);

    put(join(path, "more.json"), '{"id": 5}');
    expect(await run(spark, "SELECT count(*) FROM stored")).toEqual([[3]]);
    expect(await run(spark, "REFRESH TABLE v", "SELECT count(*) FROM v")).toEqual([[3]]);
    expect(await cached.count()).toBe(2);
    await spark.catalog.refreshByPath(path);
    expect(await cached.count()).toBe(3);
  });

  test("statistics reach the optimizer, and count only while the files are the same", async () => {
    const { spark, folder } = await fresh();
    await run(spark, "CREATE TABLE big USING csv AS SELECT id, id AS twin FROM range(20000)");
    await run(
      spark,
      "CREATE TABLE small USING csv AS SELECT id FROM range(5000)",
      "SET firesteel.sql.singleTaskBytes=0",
      "SET spark.sql.autoBroadcastJoinThreshold=4k",
      "SET spark.sql.files.maxPartitionBytes=8k",
    );
    const plan = async () =>
      (await run(spark, "EXPLAIN SELECT * FROM small JOIN big USING (id) WHERE twin < 10"))[0][0];
    expect(await plan()).not.toMatch(/broadcast/i);
    await run(
      spark,
      "ANALYZE TABLE big COMPUTE STATISTICS FOR ALL COLUMNS",
      "ANALYZE TABLE small COMPUTE STATISTICS NOSCAN",
    );
    expect(await plan()).toMatch(/broadcast/i);
    expect([await detail(spark, "big", "Statistics"), await detail(spark, "small", "Statistics")]).toEqual([
      expect.stringMatching(/^\d+ bytes, 20000 rows$/),
      "23890 bytes",
    ]);
    put(join(folder, "big", "more.csv"), "1,9\n");
    expect(await detail(spark, "big", "Statistics")).toBeUndefined();
    expect(await plan()).not.toMatch(/broadcast/i);
  });
});

test("a table over a database keeps its secrets to itself", async () => {
  const { spark } = await fresh();
  const options = `OPTIONS (url 'jdbc:sqlite:${temporaryFolder()}/hush.db', dbtable 'people', password 'hush')`;
  await run(
    spark,
    `CREATE TABLE made USING jdbc ${options} AS SELECT 1 AS n`,
    "INSERT INTO made VALUES (2)",
    "DROP TABLE made",
  );
  expect(await run(spark, `CREATE TABLE t USING org.apache.spark.sql.jdbc ${options}`, "TABLE t")).toEqual([[1], [2]]);
  expect(await run(spark, "INSERT OVERWRITE t VALUES (3)", "TABLE t")).toEqual([[3]]);
  for (const statement of [
    "DESCRIBE EXTENDED t",
    "SHOW CREATE TABLE t",
    "SHOW TBLPROPERTIES t",
    "SHOW TABLE EXTENDED LIKE 't'",
  ]) {
    const shown = JSON.stringify(await run(spark, statement));
    expect(shown).toContain("people");
    expect(shown).not.toContain("hush");
  }
});

test("a table over a user's source is read through it", async () => {
  const { spark } = await fresh();
  spark.dataSource.register({
    name: "echo",
    reader({ options }) {
      const word = options.require("word");
      return { schema: "word STRING", read: () => [{ word }] };
    },
  });
  expect(await run(spark, "CREATE TABLE t USING echo OPTIONS (word 'hi')", "TABLE t")).toEqual([["hi"]]);
});

test("a function can be a module's export", async () => {
  const { spark, database } = await fresh();
  const module = join(
    project({
      "udfs.mjs": `import { F } from "firesteel";
        const mark = "!";
        export const shout = (text) => text.toUpperCase() + mark;
        export const size = F.udf((text) => text.length, "int");`,
    }),
    "udfs.mjs",
  );
  await run(
    spark,
    `CREATE TEMPORARY FUNCTION loud AS 'shout' USING FILE '${module}'`,
    `CREATE FUNCTION letters AS 'size' USING FILE '${module}'`,
  );
  expect(await run(spark, "SELECT loud('a'), letters('abc')")).toEqual([["A!", 3]]);
  expect(await run(spark.newSession(), `SELECT ${database}.letters('ab')`)).toEqual([[2]]);
  await expect(run(spark, `CREATE FUNCTION f AS 'absent' USING FILE '${module}'`)).rejects.toThrow(
    /It exports: shout, size/,
  );
});

test("spark.catalog does what the statements do, and each session has its own current database", async () => {
  const { spark, database, folder } = await fresh();
  const { catalog } = spark;
  expect([await catalog.currentDatabase(), await spark.newSession().catalog.currentDatabase()]).toEqual([
    database,
    "default",
  ]);
  expect(await catalog.listDatabases(database)).toEqual([
    { name: database, catalog: "spark_catalog", description: "", locationUri: `file:${folder}` },
  ]);
  const path = put(join(temporaryFolder(), "p=1", "a.csv"), "n\n1\n");
  expect(
    await (await catalog.createTable("e", { path: dirname(dirname(path)), source: "csv", header: true })).collect(),
  ).toEqual([{ n: "1", p: 1 }]);
  await catalog.createTable("m", { schema: "a INT", description: "noted" });
  await run(
    spark,
    "CREATE VIEW v AS SELECT 1",
    "CREATE TEMP VIEW w AS SELECT 1",
    "CREATE FUNCTION one() COMMENT 'unit' RETURN 1",
    "INSERT INTO m VALUES (1)",
  );
  const kinds = (await catalog.listTables()).map(({ name, tableType }) => `${name} ${tableType}`);
  expect(kinds).toEqual(["e EXTERNAL", "m MANAGED", "v VIEW", "w TEMPORARY"]);
  expect((await catalog.listViews()).map(({ name }) => name)).toEqual(["v", "w"]);
  expect(await catalog.getTable(`${database}.m`)).toMatchObject({ namespace: [database], description: "noted" });
  expect((await catalog.listColumns("e")).map(({ isPartition }) => isPartition)).toEqual([false, true]);
  expect([await catalog.listPartitions("e"), await catalog.getTableProperties("e")]).toEqual([
    [{ partition: "p=1" }],
    { "option.header": "true" },
  ]);
  expect(await catalog.listFunctions(database, "one")).toMatchObject([
    { name: "one", description: "unit", isTemporary: false },
  ]);
  expect(await spark.range(1).selectExpr("one() AS n", "current_database() AS db").collect()).toEqual([
    { n: 1, db: database },
  ]);
  await catalog.truncateTable("m");
  await catalog.analyzeTable("m");
  expect(await detail(spark, "m", "Statistics")).toMatch(/ 0 rows/);
  await catalog.dropTable("m");
  await catalog.dropView("v");
  expect([
    await catalog.tableExists("m"),
    await catalog.tableExists("e", database),
    await catalog.functionExists("one"),
  ]).toEqual([false, true, true]);
  await catalog.dropDatabase(database, false, true);
  expect(await catalog.databaseExists(database)).toBe(false);
});
