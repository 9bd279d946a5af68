import { afterAll, beforeAll, expect, test } from "vitest";
import { ACCOUNT, startPostgres } from "../servers/databases.js";
import { freshSessions, valuesOf } from "../sql/sessions.js";
import { behavesAsDatabase } from "./common.js";
import { behavesAsServer } from "./server.js";

let server;
beforeAll(async () => void (server = await startPostgres()), 60_000);
afterAll(() => server?.stop());
const session = freshSessions("local-cluster[2,1]");
const read = (table, options = {}) => session().read.jdbc(server.url, table, { ...ACCOUNT, ...options });

const subject = () => ({
  ...server,
  account: ACCOUNT,
  tablesQuery: "SELECT tablename FROM pg_tables",
  slowQuery: "SELECT pg_sleep(600)::text AS n",
  runningQuery: "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'",
  cipherQuery: "SELECT cipher FROM pg_stat_ssl WHERE pid = pg_backend_pid()",
  looseText: "VARCHAR(9)",
  timestamp: "TIMESTAMP",
  tls: {
    off: { sslmode: "disable" },
    trusted: { sslmode: "verify-ca", sslrootcert: server.certificate },
    untrusted: { ssl: "true" },
    wrongName: { sslmode: "verify-full", sslrootcert: server.certificate },
  },
});

behavesAsDatabase(session, subject);
behavesAsServer(session, subject);

test("types are Spark's", async () => {
  const cases = [
    ["int2", "1", "smallint", "1"],
    ["oid", "1", "decimal(20,0)", "1"],
    ["real", "1.1", "float", "1.1"],
    ["float8", "'-Infinity'", "double", "-Infinity"],
    ["numeric", "1.5", "decimal(38,18)", "1.500000000000000000"],
    ["numeric(50,45)", "1.5", "decimal(38,33)", `1.5${"0".repeat(32)}`],
    ["numeric(3,-2)", "100", "decimal(5,0)", "100"],
    ["numeric(2,5)", "0.0001", "decimal(5,5)", "0.00010"],
    ["money", "1234.5", "string", "$1,234.50"],
    ["char(4)", "'a'", "string", "a   "],
    ["bit(1)", "'1'", "boolean", "true"],
    ["bit(4)", "'1010'", "binary", "1010"],
    ["time", "'10:11:12.5'", "timestamp", "1970-01-01 10:11:12.5"],
    ["timetz", "'10:11:12+02'", "timestamp", "1970-01-01 08:11:12"],
    ["interval", "'1 day 2 hours'", "string", "1 day 02:00:00"],
    ["timestamp", "'infinity'", "timestamp", "9999-12-31 23:59:59.999"],
    ["timestamptz", "'0044-03-15 12:00+00 BC'", "timestamp", "-0043-03-15 12:00:00"],
    ["date", "'0044-03-15 BC'", "date", "-0043-03-15"],
    ["int[][]", "'{{1,2},{3,NULL}}'", "array<array<int>>", "[[1, 2], [3, null]]"],
    ["text[]", `'{"a,\\"b","NULL"}'`, "array<string>", '[a,"b, NULL]'],
    ["bytea[]", "ARRAY['ab'::bytea]", "array<binary>", "[ab]"],
    ["bool[]", "'{t,f}'", "array<boolean>", "[true, false]"],
    ["uuid", `'${"a".repeat(32)}'`, "string", "aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa"],
    ["jsonb", `'{"a":1}'`, "string", '{"a": 1}'],
    ["mood", "'sad'", "string", "sad"],
  ];
  await server.query(`CREATE TYPE mood AS ENUM ('sad');
    CREATE TABLE typed (${cases.map(([type], at) => `c${at} ${type}`)});
    INSERT INTO typed VALUES (${cases.map(([, value]) => value)})`);
  const frame = await read("typed");
  expect(frame.dtypes.map(([, type]) => type)).toEqual(cases.map(([, , type]) => type));
  const writable = frame.drop("c11");
  await writable.write.mode("overwrite").jdbc(server.url, "typed", { ...ACCOUNT, truncate: true });
  const texts = cases.map(([type, , , text]) => (type === "bit(4)" ? null : text));
  expect(await valuesOf(frame.selectExpr(...frame.columns.map((name) => `string(${name})`)))).toEqual([texts]);
  expect(
    await frame
      .where("c9 = 'a' AND c22 != 'no uuid' AND c24 IN ('sad', 'no mood') AND c2 = 1.1F AND c15 > '2000-01-01'")
      .count(),
  ).toBe(1);
});

test("NaN and rounded numbers are filtered as Spark sees them", async () => {
  await server.query("CREATE TABLE odd AS SELECT 'NaN'::float8 AS x, 1.0000000000000000001 AS n, 1e30 AS huge");
  const frame = await read("odd");
  expect(await frame.where("x > 1e308 AND x = double('NaN') AND n = 1").count()).toBe(1);
  await expect(frame.collect()).rejects.toThrow(/`huge` holds .*customSchema/);
  expect(String((await (await read("odd", { customSchema: "huge DECIMAL(38,0)" })).first()).huge)).toBe(
    `1${"0".repeat(30)}`,
  );
});

test("schemas, and truncation that cascades", async () => {
  await server.query(`CREATE SCHEMA "Sales"; CREATE TABLE "Sales".parent (id BIGINT PRIMARY KEY);
    CREATE TABLE "Sales".child (id BIGINT REFERENCES "Sales".parent)`);
  const overwrite = (options) =>
    session()
      .range(2)
      .write.mode("overwrite")
      .jdbc(server.url, '"Sales".parent', { ...ACCOUNT, ...options });
  await expect(overwrite({})).rejects.toThrow(/other objects depend on it.* set the option truncate/s);
  await expect(overwrite({ truncate: true })).rejects.toThrow("foreign key");
  await overwrite({ truncate: true, cascadeTruncate: true });
  expect(await (await read("parent", { currentSchema: '"Sales"' })).count()).toBe(2);
});

test("whole decimals go into an integer column, and no other is rounded", async () => {
  await server.query("CREATE TABLE whole (n INT)");
  const append = async (n) =>
    (await session().sql(`SELECT ${n} AS n`)).write.mode("append").jdbc(server.url, "whole", ACCOUNT);
  await append("10.00");
  await expect(append("10.50")).rejects.toThrow('integer: "10.50"');
  expect(await server.query("SELECT * FROM whole")).toEqual([[10]]);
});

test("an account that cannot create tables is told how to append", async () => {
  await server.query(`RESET ROLE; CREATE SCHEMA locked; CREATE TABLE locked.log (id BIGINT);
    GRANT USAGE ON SCHEMA locked TO ada; GRANT SELECT, INSERT ON locked.log TO ada; SET ROLE ada`);
  const append = (options) =>
    session()
      .range(2)
      .write.mode("append")
      .jdbc(server.url, "locked.log", { ...ACCOUNT, ...options });
  await expect(append({})).rejects.toThrow(/permission denied.*staging=false/);
  await append({ staging: false });
  expect(await server.query("SELECT count(*) FROM locked.log")).toEqual([["2"]]);
});
