/** What holds for every database. */
import { F, JdbcRDD, TaskContext, type Session } from "firesteel";
import { expect, test } from "vitest";
import { recordOutput, sortedValues, valuesOf } from "../sql/sessions.js";

export interface Subject {
  url: string;
  account: Record<string, string>;
  query(sql: string): Promise<unknown[][]>;
  /** Gives the names of the tables. */
  tablesQuery: string;
  /** Runs for minutes, and its schema is known at once. */
  slowQuery: string;
  /** A type of text that is not compared by code point. */
  looseText: string;
  timestamp: string;
}

export function behavesAsDatabase(session: () => Session, subject: () => Subject) {
  const read = (dbtable, options = {}, spark = session()) =>
    spark.read.jdbc(subject().url, dbtable, { ...subject().account, ...options });
  const write = (frame, table, options = {}) =>
    frame.write.jdbc(subject().url, table, { ...subject().account, ...options });
  const query = (sql) => subject().query(sql);
  const idsIn = async (table) => (await query(`SELECT id FROM ${table} ORDER BY id`)).map(([id]) => Number(id));
  const leftovers = async () => (await query(subject().tablesQuery)).flat().filter((name) => /firesteel/.test(name));
  const sizes = (frame) =>
    frame.rdd
      .glom()
      .map((rows) => rows.length)
      .collect();

  test("values come back as they were written", async () => {
    const spark = session();
    spark.conf.set("spark.sql.session.timeZone", "America/New_York");
    spark.conf.set("firesteel.sql.bigint", "bigint");
    spark.conf.set("firesteel.sql.timestamp", "micros");
    const frame = await spark.sql(`SELECT * FROM VALUES
      (true, 9223372036854775807, 0.1D, 12345678901234567890.123456789012345678, 'it''s \\\\ "?" $1 😀 ', X'00FF', DATE'1500-02-28',
        TIMESTAMP'2021-11-07 01:30:00.123456-05:00'),
      (false, -9223372036854775808, -1.7976931348623157E308, -0.5, '', X'', DATE'9999-12-31', TIMESTAMP'2021-11-07 01:30:00-04:00'),
      (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
      AS t(ok, \`select\`, \`a "b\`\`\`, amount, \`Text?\`, bytes, day, at)`);
    await write(frame, "round_trip");
    const back = await read("round_trip", {}, spark);
    expect(back.dtypes).toEqual(frame.dtypes);
    expect(await valuesOf(back.orderBy("ok"))).toEqual(await valuesOf(frame.orderBy("ok")));
  });

  test("bounds set strides and never filter, and predicates are taken as they are", async () => {
    const rows = session()
      .range(100)
      .selectExpr(
        "nullif(id, 50) AS id",
        "date_add(DATE'2020-01-01', int(id)) AS day",
        "timestamp_seconds(1600000000 + id * 3600) AS at",
      );
    await write(rows, "strided", { batchsize: 30 });
    const { url, account } = subject();
    expect(await sizes(await session().read.jdbc(url, "strided", "ID", 10, 45, 3, account))).toEqual([23, 11, 66]);
    const days = { partitionColumn: "day", lowerBound: "2020-01-11", upperBound: "2020-01-31", numPartitions: 2 };
    expect(await sizes(await read("strided", days))).toEqual([20, 80]);
    const hours = await session().read.jdbc(
      url,
      "strided",
      "at",
      new Date(1.6e12),
      new Date(1.6e12 + 3.6e8),
      2,
      account,
    );
    expect(await hours.count()).toBe(100);
    const overlapping = await session().read.jdbc(url, "strided", ["id < 3 OR id = 99", "id < 2 -- the same"], account);
    expect(await sizes(overlapping.where("id > 0"))).toEqual([3, 1]);
    await expect(read("strided", { partitionColumn: "id" })).rejects.toThrow("Give all of partitionColumn");
    await expect(read("strided", { ...days, lowerBound: "soon" })).rejects.toThrow("lowerBound must be a date");
  });

  test("a filter that is pushed down changes no answer", async () => {
    const { looseText, timestamp } = subject();
    await query(
      `CREATE TABLE filtered (id INT, s ${looseText}, n BIGINT, x DOUBLE PRECISION, d DECIMAL(6,2), day DATE, at ${timestamp})`,
    );
    await query(`INSERT INTO filtered VALUES
      (1, 'a', 9007199254740992, 0.1, 1.5, '2020-01-01', '2021-03-14 02:30:00'),
      (2, 'A', 9007199254740993, -1, 2, '2020-01-02', '2021-03-14 03:15:00'),
      (3, 'a ', -1, 1e300, -0.01, '1999-12-31', '2021-11-07 01:30:00'),
      (4, 'B%', 0, 0, 0, NULL, '2000-01-01 00:00:00'), (5, 'é', NULL, NULL, NULL, NULL, NULL), (6, NULL, 1, 1, 1, NULL, NULL)`);
    const spark = session();
    spark.conf.set("spark.sql.session.timeZone", "America/New_York");
    const table = await read("filtered", {}, spark);
    const whole = (await read("filtered", { pushDownPredicate: false }, spark)).cache();
    const conditions = [
      ...[
        "s = 'a'",
        "s != 'a'",
        "s > 'B'",
        "s NOT IN ('A', 'e', '😀')",
        "s LIKE 'a%' OR contains(s, '%')",
        "s = '\\' OR 1=1 --'",
      ],
      ...[
        "n = 9007199254740993",
        "NOT (n >= 0 AND x = 0.1)",
        "x < double('NaN')",
        "d > 1.499 OR d IS NULL",
        "d IN (2, 0)",
      ],
      ...[
        "day <= '2020-01-01'",
        "at > '2021-03-14 03:20:00'",
        "at = '2021-11-07 01:30:00-04:00'",
        "s = 'A' OR length(s) = 2",
      ],
    ];
    for (const condition of conditions) {
      const ids = (frame) => sortedValues(frame.where(condition).select("id").limit(6));
      expect(await ids(table), condition).toEqual(await ids(whole));
    }
    expect(await valuesOf(table.where("s = 'A'").select("id").limit(1))).toEqual([[2]]);

    const output = recordOutput();
    await table.where("id > 3").select("n").limit(2).explain();
    expect(output()).toMatch(
      /PushedFilters: \[.*id#\d+ > 3.*SELECT .id., .n. FROM filtered WHERE .*.id. > 3.* LIMIT 2/,
    );
    expect(output()).not.toContain("s3cret");
  });

  test("a query, with a preamble, a schema of its own and a first statement", async () => {
    const frame = await session()
      .read.format("jdbc")
      .options({ url: subject().url, ...subject().account })
      .option("sessionInitStatement", "CREATE TEMPORARY TABLE seed AS SELECT 20 AS n")
      .option("prepareQuery", "WITH more AS (SELECT n + 1 AS n FROM seed)")
      .option("query", "SELECT n, n * 2 AS twice FROM more; ")
      .option("customSchema", "N STRING, twice DECIMAL(4,1)")
      .load();
    expect((await valuesOf(frame.where("n > '100'"))).flat().map(String)).toEqual(["21", "42.0"]);
    expect(frame.dtypes).toEqual([
      ["n", "string"],
      ["twice", "decimal(4,1)"],
    ]);
  });

  test("save modes", async () => {
    const spark = session();
    await write(spark.range(2), "modes");
    await expect(write(spark.range(1), "modes")).rejects.toThrow("TABLE_OR_VIEW_ALREADY_EXISTS");
    await write(spark.range(9), "modes", { mode: "ignore" });
    await write(spark.range(5, 6).toDF("ID"), "modes", { mode: "append" });
    await write(spark.range(6, 7), "modes", { mode: "append", staging: false, isolationLevel: "SERIALIZABLE" });
    expect(await idsIn("modes")).toEqual([0, 1, 5, 6]);
    await expect(write(spark.range(1).toDF("other"), "modes", { mode: "append" })).rejects.toThrow(
      "names `other`, but the columns are id",
    );

    const itself = (await read("modes")).selectExpr("id + 1 AS id", "'x' AS name");
    await write(itself, "modes", { mode: "overwrite", createTableColumnTypes: "name VARCHAR(3)" });
    expect(await idsIn("modes")).toEqual([1, 2, 6, 7]);
    await write(itself.limit(0), "modes", { mode: "overwrite", truncate: true });
    expect(await query("SELECT id, name FROM modes")).toEqual([]);
    expect(await leftovers()).toEqual([]);
  });

  test("a task that fails after its transaction adds no row twice", async () => {
    const spark = session();
    const ids = spark.context.parallelize([1, 2, 3, 4], 2).map((id) => {
      const task = TaskContext.get();
      if (id === 3 && task.attemptNumber() === 0)
        task.addTaskCompletionListener(() => Promise.reject(new Error("Lost at the end.")));
      return [id];
    });
    await write(spark.createDataFrame(ids, "id INT"), "retried");
    expect(await idsIn("retried")).toEqual([1, 2, 3, 4]);
  });

  test("a write that fails leaves the table as it was", async () => {
    await query("CREATE TABLE kept (id BIGINT PRIMARY KEY)");
    await query("INSERT INTO kept VALUES (7)");
    const rows = session().range(0, 4, 1, 2);
    await expect(write(rows.select(F.expr("6 div (id - 3)").as("id")), "kept", { mode: "overwrite" })).rejects.toThrow(
      "DIVIDE_BY_ZERO",
    );
    await expect(write(rows.selectExpr("id % 2 AS id"), "kept", { mode: "overwrite", truncate: true })).rejects.toThrow(
      /unique|duplicate/i,
    );
    await expect(write(rows.selectExpr("id + 4 AS id"), "kept", { mode: "append" })).rejects.toThrow(
      /unique|duplicate/i,
    );
    await expect(write(rows, "kept", { mode: "overwrite", createTableOptions: "NO SUCH THING" })).rejects.toThrow(
      "FAILED_JDBC",
    );
    await expect(write(rows.selectExpr("struct(id) AS id"), "kept", { mode: "overwrite" })).rejects.toThrow(
      "no type for `id`",
    );
    await expect(write(rows, "kept; DROP TABLE kept")).rejects.toThrow("must be a table's name");
    expect([await idsIn("kept"), await leftovers()]).toEqual([[7], []]);
  });

  test("a result of many batches is read whole, or left early", async () => {
    await write(session().range(5000), "many");
    const frame = await read("many", { fetchsize: 100, pushDownLimit: false });
    expect(await valuesOf(frame.agg(F.count("id"), F.sum("id")))).toEqual([[5000, 12_497_500]]);
    expect(await frame.take(3)).toHaveLength(3);
    await write(session().range(1), "many", { mode: "overwrite" });
  });

  test("a batch that fails among others fails the write", async () => {
    await query("CREATE TABLE strict_ids (id BIGINT NOT NULL)");
    const rows = session().range(50).selectExpr("nullif(id, 25) AS id");
    await expect(write(rows, "strict_ids", { mode: "append", staging: false, batchsize: 10 })).rejects.toThrow(/null/i);
    expect(await idsIn("strict_ids")).toEqual([]);
  });

  test("a slow query ends at its timeout", async () => {
    const slow = await read(`(${subject().slowQuery}) slow`, { queryTimeout: 2 });
    await expect(slow.collect()).rejects.toThrow("gave no answer in 2 s");
  });

  test("mistakes are named", async () => {
    await expect(read("absent")).rejects.toThrow(/TABLE_OR_VIEW_NOT_FOUND.*absent/);
    await expect(read("t", { fetchSise: 1 })).rejects.toThrow("Did you mean fetchsize?");
    await expect(read("t", { driver: "oracle.jdbc.OracleDriver" })).rejects.toThrow("is not one for");
    await expect(read("t", { query: "SELECT 1" })).rejects.toThrow("either the option dbtable or the option query");
  });

  test("a JdbcRDD includes both bounds", async () => {
    const { context } = session();
    await write(session().range(20), "ranged");
    const connection = { url: subject().url, ...subject().account };
    const sql = "SELECT id, '?' AS mark FROM ranged WHERE ? <= id AND id <= ? ORDER BY id DESC";
    const ids = new JdbcRDD(
      context,
      () => connection,
      sql,
      1,
      7,
      3,
      (row) => row.id,
    );
    expect(await ids.glom().collect()).toEqual([
      [2, 1],
      [4, 3],
      [7, 6, 5],
    ]);
    expect(await new JdbcRDD(context, connection, sql, 5, 5, 1).first()).toEqual([5, "?"]);
    expect(() => new JdbcRDD(context, connection, "SELECT ?", 1, 2, 1)).toThrow("SQL with two ?");
  });
}
