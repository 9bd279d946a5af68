import { createServer } from "node:net";
import { Decimal, F } from "firesteel";
import { describe, expect, onTestFinished, test } from "vitest";
import { freshSessions, MODES, recordOutput, sortedValues, valuesOf } from "./sessions.js";

class Span {
  constructor(
    readonly first: number,
    readonly end: number,
  ) {}
  *ids() {
    for (let id = this.first; id < this.end; id++) yield id;
  }
}

describe.each(MODES)("data sources on %s", (master, settings) => {
  const session = freshSessions(master, settings);
  const load = (reader, more = {}) => {
    const spark = session();
    spark.dataSource.register({ name: "Mine", reader: () => reader, ...more });
    return spark.read.format("mine").load();
  };
  const save = (frame, writer) => {
    frame.sparkSession.dataSource.register({ name: "sink", writer: () => writer });
    return frame.write.format("sink").save();
  };

  test("each partition is a task, which has the program's closures and classes", async () => {
    const prefix = "n";
    const frame = await load({
      schema: "id INT, name STRING, task INT",
      partitions: () => [new Span(0, 2), new Span(2, 2), new Span(2, 3)],
      async *read(span, _scan, task) {
        for (const id of span.ids())
          yield id === 0 ? [id, null, task.partitionId()] : { id, name: prefix + id, task: task.partitionId() };
      },
    });
    expect(await valuesOf(frame)).toEqual([
      [0, null, 0],
      [1, "n1", 0],
      [2, "n2", 2],
    ]);
    expect(await valuesOf(frame.where("id != 1").select("task", "id"))).toEqual([
      [0, 0],
      [2, 2],
    ]);
    expect(await frame.count()).toBe(3);
    expect(await frame.as("a").join(frame.as("b"), "task").count()).toBe(5);
  });

  test("a reader gets its options, paths and schema", async () => {
    const spark = session();
    spark.dataSource.register({
      name: "echo",
      reader: ({ options, paths }) => ({ read: () => [[options.require("pageSize"), paths.join()], { a: "only" }] }),
    });
    const echo = () => spark.read.format("echo").option("PAGESIZE", 7);
    const frame = await echo().schema("a STRING, b STRING").load("x", "y");
    expect(await valuesOf(frame)).toEqual([
      ["7", "x,y"],
      ["only", null],
    ]);
    expect(await valuesOf(frame.select("b"))).toEqual([["x,y"], [null]]);
    await expect(echo().load()).rejects.toThrow("echo has no schema of its own");
    await expect(frame.write.format("echo").save()).rejects.toThrow("writing echo");
    await expect(session().read.format("echo").load()).rejects.toThrow("DATA_SOURCE_NOT_FOUND");
  });

  test("a scan has only what the query needs", async () => {
    let scan;
    const frame = await load({
      schema: "n SMALLINT, s STRING, d DECIMAL(5,2), day DATE, at TIMESTAMP, ok BOOLEAN, big BIGINT",
      partitions: (given) => ((scan = given), []),
      read: () => [],
    });
    const filtersOf = async (condition) => (
      await frame.where(condition).count(),
      scan.filters.filter(({ op }) => op !== "isNotNull")
    );
    await frame.select("d", "n").limit(3).collect();
    expect(scan).toEqual({ columns: ["n", "d"], filters: [], limit: 3 });
    await frame.where("n > 1").select("s").limit(3).collect();
    expect([scan.columns, scan.limit]).toEqual([["n", "s"], undefined]);
    const cases = {
      "5 < n": [{ op: ">", column: "n", value: 5 }],
      "NOT (n IN (1, 2) AND ok)": [
        {
          op: "or",
          filters: [
            { op: "notIn", column: "n", values: [1, 2] },
            { op: "=", column: "ok", value: false },
          ],
        },
      ],
      "d >= 2": [{ op: ">=", column: "d", value: new Decimal("2.00") }],
      "day = '2020-01-02'": [{ op: "=", column: "day", value: new Date("2020-01-02") }],
      "at < '2020-01-02 03:04:05'": [{ op: "<", column: "at", value: new Date("2020-01-02T03:04:05Z") }],
      "s LIKE 'a%'": [{ op: "startsWith", column: "s", value: "a" }],
      "contains(s, '%')": [{ op: "contains", column: "s", value: "%" }],
      "s LIKE 'a!%' ESCAPE '!'": [],
      "s ILIKE 'a%'": [],
      "n < 100000": [],
      "d > 1.005": [],
      "CAST(d AS INT) = 1": [],
      "n NOT IN (1, NULL)": [],
      "NOT (n <=> 1)": [],
      "n = 1 OR length(s) = 2": [],
      "at < '2020-01-02 03:04:05.000001'": [],
      "big = 9007199254740993": [],
    };
    for (const [condition, filters] of Object.entries(cases))
      expect(await filtersOf(condition), condition).toEqual(filters);
  });

  test("a limit passes exact filters, and ends an endless read", async () => {
    const frame = await load({
      schema: "id INT",
      filterSupport: ({ op }) => (op === ">" || op === "isNotNull" ? "exact" : "none"),
      describe: ({ columns }) => `Counting ${columns}`,
      *read(_partition, { filters }) {
        for (let id = filters.find(({ op }) => op === ">").value + 1; ; id++) yield { id };
      },
    });
    const first = frame.where("id > 10").limit(2);
    expect(await valuesOf(first)).toEqual([[11], [12]]);
    const output = recordOutput();
    await first.explain();
    expect(output()).toMatch(/Scan Mine .*PushedFilters: \[.*id#\d+ > 10.*\], PushedLimit: 2, Counting id/);
  });

  test("mistakes are named", async () => {
    const failure = async (reader) => (await load({ schema: "id INT", ...reader })).collect();
    await expect(failure({ read: () => [{ id: "x" }] })).rejects.toThrow("`id` (INT) must be a whole number");
    await expect(failure({ read: () => 5 })).rejects.toThrow("Mine's read must return an array");
    await expect(failure({ read: () => [], partitions: () => 2 })).rejects.toThrow(
      "partitions of Mine must be an array",
    );
    await expect(failure({})).rejects.toThrow("an object with a method read");
    expect(() => session().dataSource.register({ name: "x" })).toThrow("a method reader or writer");
  });

  test("a commit gets one result for each partition, though a task ran twice", async () => {
    const onDriver = createServer();
    onTestFinished(() => void onDriver.close());
    let committed;
    await save(session().range(0, 6, 1, 3), {
      maxTasks: 2,
      async write(rows, task) {
        const ids = [];
        for await (const { id } of rows) ids.push(id);
        if (task.partitionId() === 1 && task.attemptNumber() === 0) throw new Error("Once.");
        return ids;
      },
      commit: (messages) => (committed = [messages, onDriver.listening]),
    });
    expect(committed).toEqual([
      [
        [0, 1],
        [2, 3, 4, 5],
      ],
      false,
    ]);
  });

  test("a failed query or commit is aborted, even if the writer hides the error", async () => {
    const calls = [];
    const writer = {
      async write(rows) {
        try {
          for await (const row of rows) void row;
        } catch {
          return "hidden";
        }
        return "whole";
      },
      commit: () => Promise.reject(new Error("No room.")),
      abort: (messages) => calls.push(messages),
    };
    await expect(save(session().range(1).select(F.expr("1 / id")), writer)).rejects.toThrow("DIVIDE_BY_ZERO");
    await expect(save(session().range(1), writer)).rejects.toThrow("No room.");
    expect(calls).toEqual([[], ["whole"]]);
  });

  test("SQL names a source", async () => {
    const spark = session();
    spark.dataSource.register({
      name: "letters",
      reader: ({ paths, options }) => ({
        schema: "letter STRING",
        read: () => [...(paths[0] ?? options.get("of"))].map((letter) => ({ letter })),
      }),
    });
    expect(await sortedValues(await spark.sql("SELECT * FROM letters.`ab`"))).toEqual([["a"], ["b"]]);
    await spark.sql("CREATE TEMPORARY VIEW v USING letters OPTIONS (of 'xy')");
    expect(await sortedValues(await spark.table("v"))).toEqual([["x"], ["y"]]);
  });
});
