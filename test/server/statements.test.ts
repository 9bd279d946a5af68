import { describe, expect, test } from "vitest";
import { FETCH, ORIENTATION, PROTOCOL, STATE } from "../../src/server/calls.js";
import { eventually } from "../support/processes.js";
import { ENDLESS, sharedServer } from "./servers.js";

const server = sharedServer({ "firesteel.server.maxOperations": 5 });

const failure = (errorClass, sqlState) => ({ message: expect.stringContaining(`[${errorClass}`), sqlState });
const tasksStart = () => eventually(() => expect(server.tasks.size).toBeGreaterThan(0));
const tasksEnd = () => eventually(() => expect(server.tasks.size).toBe(0));

describe("values", () => {
  // The type's number and the value that Spark 4.3's Thrift server gives.
  const SPARK = [
    ["true", 0, true],
    ["-1y", 1, -1],
    ["1s", 2, 1],
    ["1", 3, 1],
    ["9223372036854775807", 4, 9223372036854775807n],
    ["1.1f", 5, 1.1],
    ["cast('nan' as float)", 5, NaN],
    ["1e10", 6, 1e10],
    ["1.50", 15, "1.50"],
    ["cast(0 as decimal(20,10))", 15, "0.0000000000"],
    ["0.00000001", 15, "0.00000001"],
    ["'é😀'", 7, "é😀"],
    ["x'0041ff'", 9, Buffer.of(0, 65, 255)],
    ["date'-0044-03-15'", 17, "-0044-03-15"],
    ["date'+12345-01-01'", 17, "+12345-01-01"],
    ["timestamp'2020-01-02 03:04:05.120'", 8, "2020-01-02 03:04:05.12"],
    ["timestamp_ntz'2020-01-02 03:04:05.000001'", 8, "2020-01-02 03:04:05.000001"],
    ["null", 16, null],
    ["interval -14 month", 20, "-1-2"],
    ["interval '1 2:3:4.5' day to second", 21, "1 02:03:04.500000000"],
    ["interval -3 hour", 21, "-0 03:00:00.000000000"],
    ["make_interval(1,2,0,3,4,5,6.5)", 7, "1 years 2 months 3 days 4 hours 5 minutes 6.5 seconds"],
    [`array('a"b', null)`, 10, '["a"b",null]'],
    ["array(named_struct('a', 1), null)", 10, '[{"a":1},null]'],
    ["array(interval -1.5 second)", 10, "[-0 00:00:01.500000000]"],
    ["map('b', 1, 'a', null, 'B', 2)", 11, '{"B":2,"a":null,"b":1}'],
    ["map(10, 'x', 9, 'y')", 11, '{10:"x",9:"y"}'],
    [
      "named_struct('a', 1.50, 'b c', array(date'2020-01-02'), 'x', x'41', 'd', 1e10)",
      12,
      '{"a":1.50,"b c":[2020-01-02],"x":A,"d":1.0E10}',
    ],
  ];

  test("each type arrives as it does from Spark, and so does its null", async () => {
    const items = SPARK.map(([expr]) => `if(id = 8, ${expr}, null)`);
    const operation = await (await server.client()).submit(`SELECT ${items} FROM range(10)`);
    await operation.ended();
    const types = (await operation.columns()).map(({ type }) => type.entries[0].primitive);
    expect(types.map(({ id }) => id)).toEqual(SPARK.map(([, id]) => id));
    expect(Object.fromEntries(types[8].qualifiers.byName)).toEqual({ precision: { number: 3 }, scale: { number: 2 } });
    const rows = await operation.all();
    expect(rows.splice(8, 1)).toEqual([SPARK.map(([, , value]) => value)]);
    expect(new Set(rows.flat())).toEqual(new Set([null]));
  });

  test("a client from before interval types gets them as text", async () => {
    const client = await server.client({ protocol: PROTOCOL.v6 });
    const operation = await client.start("ExecuteStatement", { statement: "SELECT interval 1 day" });
    expect([client.protocol, (await operation.columns())[0].type.entries[0].primitive.id]).toEqual([PROTOCOL.v6, 7]);
  });

  test("errors have Spark's class and state, whether the parser, the analyzer or a task finds them", async () => {
    const client = await server.client();
    await expect(client.query("SELEC 1")).rejects.toMatchObject(failure("PARSE_SYNTAX_ERROR", "42601"));
    await expect(client.query("SELECT * FROM no")).rejects.toMatchObject(failure("TABLE_OR_VIEW_NOT_FOUND", "42P01"));
    const operation = await client.submit("SELECT 1 / id FROM range(2)");
    expect(await operation.ended()).toMatchObject({ state: STATE.failed, ...failure("DIVIDE_BY_ZERO", "22012") });
    await expect(operation.fetch(1)).rejects.toMatchObject(failure("DIVIDE_BY_ZERO", "22012"));
  });
});

describe("sessions", () => {
  test("have their own settings and views, and share global views and the cache", async () => {
    const configuration = { "set:hiveconf:spark.sql.session.timeZone": "+02:00", "set:hivevar:n": "3" };
    const [first, second] = [await server.client({ configuration }), await server.client({ sasl: false })];
    const epoch = "SELECT timestamp_seconds(0)";
    expect([await first.query(epoch), await second.query(epoch)]).toEqual([
      [["1970-01-01 02:00:00"]],
      [["1970-01-01 00:00:00"]],
    ]);
    await first.query("SET hivevar:m=4");
    await first.query("CREATE TEMP VIEW own AS SELECT ${hivevar:n}, ${m};");
    expect(await first.query("SELECT * FROM own")).toEqual([[3, 4]]);
    await expect(second.query("SELECT * FROM own")).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");

    await first.query("CREATE GLOBAL TEMP VIEW common AS SELECT id, uuid() FROM range(2)");
    await first.query("CACHE TABLE global_temp.common");
    const cached = await first.query("SELECT * FROM global_temp.common");
    first.close();
    expect(await second.query("SELECT * FROM global_temp.common")).toEqual(cached);
  });

  test("a statement's own settings end with it", async () => {
    const client = await server.client();
    const settings = new Map([["spark.sql.ansi.enabled", "false"]]);
    expect(await client.query("SELECT 1 / id FROM range(1)", { settings })).toEqual([[null]]);
    await expect(client.query("SELECT 1 / id FROM range(1)")).rejects.toThrow("DIVIDE_BY_ZERO");
  });

  test("a setting that cannot change, or a protocol that is too old, opens none", async () => {
    await expect(server.client({ configuration: { "set:hiveconf:spark.master": "x" } })).rejects.toThrow(
      "CANNOT_MODIFY_CONFIG",
    );
    await expect(server.client({ protocol: 0 })).rejects.toMatchObject(failure("UNSUPPORTED_PROTOCOL", "08004"));
  });

  test("open operations are limited, and those that failed at once do not count", async () => {
    const client = await server.client();
    for (let n = 0; n < 6; n++) await expect(client.query("SELEC")).rejects.toThrow("PARSE_SYNTAX_ERROR");
    const open = [];
    for (let n = 0; n < 5; n++) open.push(await client.submit("SELECT 1"));
    await expect(client.query("SELECT 2")).rejects.toThrow("firesteel.server.maxOperations");
    await open[0].call("CloseOperation");
    expect(await client.query("SELECT 2")).toEqual([[2]]);
    await expect(open[0].fetch(1)).rejects.toThrow("Invalid OperationHandle");
  });

  test("a handle with another secret names nothing", async () => {
    const client = await server.client();
    const session = { id: { ...client.session.id, secret: Buffer.alloc(16) } };
    await expect(client.query("SELECT 1", { session })).rejects.toMatchObject(failure("INVALID_SESSION", "08003"));
  });
});

describe("results", () => {
  test("come in order, in fetches of bounded size, and from the start again without a second run", async () => {
    const query = "SELECT id, uuid(), repeat('x', 1000) FROM range(0, 12000, 1, 3) ORDER BY id";
    const operation = await (await server.client()).start("ExecuteStatement", { statement: query });
    const first = await operation.fetch(7);
    const large = await operation.fetch(1e9);
    expect([first.rows.length, large.start, large.hasMoreRows]).toEqual([7, 7, true]);
    expect(await operation.fetch(7, { orientation: ORIENTATION.first })).toEqual(first);
    await expect(operation.fetch(1, { orientation: 1 })).rejects.toThrow("FETCH_NEXT and FETCH_FIRST");
    expect((await operation.all()).map(([id]) => Number(id))).toEqual([...Array(12_000).keys()].slice(7));
  });

  test("an empty one has its columns, and a command has Spark's", async () => {
    const client = await server.client();
    const empty = await client.start("ExecuteStatement", { statement: "SELECT id FROM range(5) WHERE id > 9" });
    expect([await empty.columns(), await empty.fetch(5)]).toMatchObject([
      [{ name: "id" }],
      { rows: [], hasMoreRows: false },
    ]);
    expect(await (await client.start("ExecuteStatement", { statement: "CLEAR CACHE" })).columns()).toMatchObject([
      { name: "Result" },
    ]);
  });

  test("the log tells of jobs, of which commands and a pool's SELECT 1 need none", async () => {
    const client = await server.client();
    const logOf = async (statement) => {
      const operation = await client.start("ExecuteStatement", { statement });
      const { rows } = await operation.fetch(100, { fetchType: FETCH.log });
      expect((await operation.fetch(100, { fetchType: FETCH.log })).rows).toEqual([]);
      return rows.join("\n");
    };
    expect(await logOf("SELECT * FROM range(3)")).toMatch(/^Started job[^]*Finished with 3 rows/);
    expect([await logOf("SELECT 1"), await logOf("SHOW TABLES")]).toEqual(
      Array(2).fill(expect.stringMatching(/^Finished/)),
    );
  });
});

test("a constant that would take the server hours is left to a task", async () => {
  const [[plan]] = await (
    await server.client()
  ).query(`EXPLAIN SELECT '${"a".repeat(50)}' RLIKE r'(a+)+\\1b' AS found`);
  expect(plan).toMatch(/rlike/i);
});

describe("a statement's tasks stop", () => {
  test("when it is cancelled, and its session goes on", async () => {
    const client = await server.client();
    const operation = await client.submit(ENDLESS);
    await tasksStart();
    await expect(operation.fetch(1)).rejects.toThrow("still runs");
    await operation.call("CancelOperation");
    expect(await operation.ended()).toMatchObject({ state: STATE.cancelled, sqlState: "HY008" });
    await tasksEnd();
    expect(await client.query("SELECT count(*) FROM range(5)")).toEqual([[5n]]);
  });

  test("at the client's timeout, or at the session's if that is sooner", async () => {
    const client = await server.client();
    const timedOut = { state: STATE.timedOut, ...failure("QUERY_TIMEOUT", "HYT00") };
    expect(await (await client.submit(ENDLESS, { timeoutSeconds: 1n })).ended()).toMatchObject(timedOut);
    await client.query("SET spark.sql.thriftServer.queryTimeout=1ms");
    expect(await (await client.submit(ENDLESS, { timeoutSeconds: 3600n })).ended()).toMatchObject(timedOut);
    // Had the endless tasks stayed, this would find no slot.
    expect(await (await server.client()).query("SELECT count(*) FROM range(5)")).toEqual([[5n]]);
    await tasksEnd();
  });

  test("when its client goes, even in the middle of a call", async () => {
    const client = await server.client();
    const waiting = client.query(ENDLESS).catch(() => "closed");
    await tasksStart();
    client.close();
    await tasksEnd();
    expect(await waiting).toBe("closed");
  });
});
