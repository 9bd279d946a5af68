import { beforeAll, expect, test } from "vitest";
import { sharedServer } from "./servers.js";

const server = sharedServer();

beforeAll(async () => {
  for (const statement of [
    "CREATE DATABASE shop_a",
    "CREATE DATABASE shopxa",
    `CREATE TABLE shop_a.orders (id BIGINT COMMENT 'The key', price DECIMAL(10,2), code VARCHAR(5),
       lines ARRAY<STRUCT<\`unit price\`: INT>>, day DATE) USING parquet PARTITIONED BY (day) COMMENT 'All sales'`,
    "CREATE VIEW shop_a.prices AS SELECT price FROM shop_a.orders",
    "CREATE TABLE shopxa.gone (n INT) USING parquet",
    "CREATE GLOBAL TEMP VIEW broken AS SELECT n FROM shopxa.gone",
    "DROP TABLE shopxa.gone",
    "CREATE GLOBAL TEMP VIEW common AS SELECT null AS a, make_interval(1) AS b, interval 1 day AS c, map(1, 2) AS d",
  ]) {
    await server.spark.sql(statement);
  }
});

const pick = (rows, ...columns) => rows.map((row) => columns.map((column) => row[column]));

test("each session has its own database, starting with the URL's", async () => {
  const [shop, plain] = [await server.client({ configuration: { "use:database": "shop_a" } }), await server.client()];
  await shop.query("INSERT INTO orders VALUES (1, 2.50, 'a', null, date'2024-01-02')");
  expect(await shop.query("SELECT current_database(), price FROM prices")).toEqual([["shop_a", "2.50"]]);
  expect(await plain.query("SELECT current_database(), id FROM shop_a.orders")).toEqual([["default", 1n]]);
  await expect(server.client({ configuration: { "use:database": "no; such" } })).rejects.toMatchObject({
    message: expect.stringContaining("SCHEMA_NOT_FOUND"),
    sqlState: "42704",
  });
});

test("schemas and tables are listed by pattern and type, with the session's own views", async () => {
  const client = await server.client();
  await client.query("CREATE TEMP VIEW own AS SELECT 1 AS n");
  const schemas = async (schema) => pick(await client.list("GetSchemas", { schema }), "TABLE_SCHEM").flat();
  expect(await schemas()).toEqual(["default", "shop_a", "shopxa", "global_temp"]);
  expect([await schemas("SHOP_A"), await schemas("shop\\_a")]).toEqual([["shop_a", "shopxa"], ["shop_a"]]);

  const tables = async (request) =>
    pick(await client.list("GetTables", request), "TABLE_SCHEM", "TABLE_NAME", "TABLE_TYPE", "REMARKS");
  expect(await tables({})).toEqual([
    ["shop_a", "orders", "TABLE", "All sales"],
    ["shop_a", "prices", "VIEW", ""],
    ["global_temp", "broken", "VIEW", ""],
    ["global_temp", "common", "VIEW", ""],
    [null, "own", "VIEW", ""],
  ]);
  expect(await tables({ schema: "shop%", table: "%s", tableTypes: ["VIEW"] })).toEqual([
    ["shop_a", "prices", "VIEW", ""],
  ]);
});

test("columns have JDBC's types, sizes and positions", async () => {
  const client = await server.client();
  const columns = await client.list("GetColumns", { table: "orders" });
  expect(pick(columns, "COLUMN_NAME", "DATA_TYPE", "TYPE_NAME", "COLUMN_SIZE", "DECIMAL_DIGITS", "REMARKS")).toEqual([
    ["id", -5, "BIGINT", 19, 0, "The key"],
    ["price", 3, "DECIMAL(10,2)", 10, 2, ""],
    ["code", 12, "STRING", null, null, ""],
    ["lines", 2003, "array<struct<unit price:int>>", null, null, ""],
    ["day", 91, "DATE", null, null, ""],
  ]);
  expect(pick(await client.list("GetColumns", { table: "common" }), "DATA_TYPE", "TYPE_NAME")).toEqual([
    [0, "VOID"],
    [12, "INTERVAL"],
    [1111, "INTERVAL DAY"],
    [2000, "MAP<INT, INT>"],
  ]);
  await expect(client.list("GetColumns", { table: "broken" })).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");
  expect(pick(await client.list("GetColumns", { column: "pri%" }), "TABLE_NAME", "ORDINAL_POSITION")).toEqual([
    ["orders", 2],
    ["prices", 1],
  ]);
});

test("functions and facts about the server are given, and an unknown fact is refused", async () => {
  const client = await server.client();
  const functions = await client.list("GetFunctions", { schema: "default", name: "a_s" });
  expect(functions).toMatchObject([
    { FUNCTION_SCHEM: "default", FUNCTION_NAME: "abs", REMARKS: expect.stringContaining("abs(") },
  ]);
  const info = async (infoType) => (await client.call("GetInfo", { session: client.session, infoType })).value;
  expect([await info(17), await info(47), await info(30)]).toEqual([
    { text: "Spark SQL" },
    { text: "ann" },
    { length: 128n },
  ]);
  await expect(info(1)).rejects.toMatchObject({ sqlState: "HY096" });
});
