import { afterAll, beforeAll, expect, test } from "vitest";
import { ACCOUNT, startMariaDb } from "../servers/databases.js";
import { freshSessions, valuesOf } from "../sql/sessions.js";
import { behavesAsDatabase } from "./common.js";
import { behavesAsServer } from "./server.js";

let server;
beforeAll(async () => void (server = await startMariaDb()), 60_000);
afterAll(() => server?.stop());
const session = freshSessions();
const read = (table, options = {}) => session().read.jdbc(server.url, table, { ...ACCOUNT, ...options });

const subject = () => ({
  ...server,
  account: ACCOUNT,
  tablesQuery: "SHOW TABLES",
  slowQuery: "SELECT sum(crc32(seq)) AS slow_sum FROM seq_1_to_100000000000",
  runningQuery:
    "SELECT count(*) FROM information_schema.PROCESSLIST WHERE USER = 'ada' AND INFO LIKE 'SELECT `slow_sum%'",
  cipherQuery:
    "SELECT VARIABLE_VALUE AS cipher FROM information_schema.SESSION_STATUS WHERE VARIABLE_NAME = 'SSL_CIPHER'",
  looseText: "VARCHAR(9) CHARACTER SET latin1",
  timestamp: "DATETIME",
  tls: {
    off: { useSSL: "false" },
    trusted: { sslMode: "VERIFY_CA", serverSslCert: server.certificate },
    untrusted: { sslMode: "VERIFY_CA" },
    wrongName: { sslMode: "VERIFY_IDENTITY", serverSslCert: server.certificate },
  },
});

behavesAsDatabase(session, subject);
behavesAsServer(session, subject);

test("types are Spark's", async () => {
  const cases = [
    ["tinyint", "-1", "tinyint", "-1"],
    ["tinyint(1)", "2", "boolean", "true"],
    ["tinyint unsigned", "200", "smallint", "200"],
    ["smallint unsigned", "65535", "int", "65535"],
    ["mediumint unsigned", "1", "int", "1"],
    ["int unsigned", "4294967295", "bigint", "4294967295"],
    ["bigint unsigned", "18446744073709551615", "decimal(20,0)", "18446744073709551615"],
    ["float", "1.2345678", "float", "1.2345678"],
    ["float unsigned", "1", "double", "1.0"],
    ["decimal(65,30)", "1", "decimal(38,3)", "1.000"],
    ["decimal(10,2) unsigned", "1", "decimal(10,2)", "1.00"],
    ["bit(1)", "1", "boolean", "true"],
    ["bit(16)", "0x6162", "binary", "ab"],
    ["year", "2020", "date", "2020-01-01"],
    ["time(1)", "'10:11:12.5'", "timestamp", "1970-01-01 10:11:12.5"],
    ["datetime", "'2020-01-01 00:00:00'", "timestamp", "2020-01-01 00:00:00"],
    // The server's zone is +05:45.
    ["timestamp", "'2020-01-01 05:45:00'", "timestamp", "2020-01-01 00:00:00"],
    ["json", `'{"a":1}'`, "string", '{"a":1}'],
    ["enum('b','a')", "'a'", "string", "a"],
    ["varchar(3) COLLATE utf8mb4_bin", "'é'", "string", "é"],
    ["binary(2)", "'ab'", "binary", "ab"],
  ];
  await server.query(`CREATE TABLE typed (${cases.map(([type], at) => `c${at} ${type}`)}, place POINT);
    INSERT INTO typed VALUES (${cases.map(([, value]) => value)}, point(1, 2))`);
  const frame = await read("typed");
  expect(frame.dtypes.map(([, type]) => type)).toEqual([...cases.map(([, , type]) => type), "binary"]);
  const texts = frame.selectExpr(...cases.map((_, at) => `string(c${at})`), "length(place)");
  expect(await valuesOf(texts)).toEqual([[...cases.map(([, , , text]) => text), 25]]);
  expect(
    await frame
      .where("c1 AND c7 = 1.2345678F AND c16 = '2020-01-01' AND c18 < 'b' AND c6 > 18446744073709551614")
      .count(),
  ).toBe(1);
});

test("a zero date is an error, or null if the URL says so", async () => {
  await server.query(
    "CREATE TABLE zeros (day DATE, at DATETIME, stamp TIMESTAMP NULL); INSERT INTO zeros VALUES (0, 0, 0)",
  );
  await expect((await read("zeros")).collect()).rejects.toThrow("zeroDateTimeBehavior=CONVERT_TO_NULL");
  const nulled = await read("zeros", { zeroDateTimeBehavior: "convertToNull" });
  expect(await valuesOf(nulled.where("day IS NULL AND stamp IS NULL"))).toEqual([[null, null, null]]);
  const ofMariaDb = await session().read.jdbc(server.url.replace("mysql", "mariadb"), "zeros", ACCOUNT);
  expect(await ofMariaDb.where("day < '2000-01-01'").count()).toBe(0);
});

test("an append fills in keys, and cuts no value short", async () => {
  await server.query("CREATE TABLE notes (id INT AUTO_INCREMENT PRIMARY KEY, note VARCHAR(3))");
  const append = (rows) =>
    session()
      .createDataFrame(rows, "id INT, note STRING")
      .write.mode("append")
      .jdbc(server.url, "notes", { ...ACCOUNT, sessionVariables: "sql_mode=''" });
  await append([[null, "abc"]]);
  await expect(append([[5, "abcd"]])).rejects.toThrow("Data too long for column 'note'");
  expect(await server.query("SELECT * FROM notes")).toEqual([[1, "abc"]]);
});

test("a time before 1970 names the option that makes room for it", async () => {
  const { write } = await session().sql("SELECT TIMESTAMP '1960-01-01' AS at");
  await expect(write.jdbc(server.url, "early", ACCOUNT)).rejects.toThrow("set createTableColumnTypes");
  await write.jdbc(server.url, "early", { ...ACCOUNT, createTableColumnTypes: "at DATETIME(6)" });
  expect(await server.query("SELECT year(at) FROM early")).toEqual([[1960]]);
});

test("an overwrite does not reach into another table", async () => {
  await server.query(`CREATE TABLE parent (id BIGINT PRIMARY KEY);
    CREATE TABLE child (id BIGINT, FOREIGN KEY (id) REFERENCES parent (id) ON DELETE CASCADE)`);
  const overwrite = session()
    .range(1)
    .write.mode("overwrite")
    .jdbc(server.url, "shop.parent", { ...ACCOUNT, truncate: true });
  await expect(overwrite).rejects.toThrow("a foreign key of child refers to it");
});
