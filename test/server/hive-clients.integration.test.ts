/** The beeline and the JDBC driver that ship in pyspark. They need a JDK, and the certificate needs openssl. */
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { python } from "../servers/environment.js";
import { temporaryFolder } from "../support/sessions.js";
import { client, ENDLESS, serverCommand } from "./servers.js";

const run = promisify(execFile);
const PASSWORD = "open-sesame";
const OPTIONS = ["--host", "127.0.0.1", "-c", "spark.sql.session.timeZone=UTC"];
const JAVA = { TZ: "UTC", LC_ALL: "C.UTF-8", JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1" };

async function sparkHome() {
  const code = "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";
  return (await run(python(), ["-c", code])).stdout.trim();
}

test("beeline runs a script over two connections, one with SASL and one without", async () => {
  const { url } = await serverCommand(OPTIONS, { FIRESTEEL_SQL_PASSWORD: PASSWORD });
  const folder = temporaryFolder();
  writeFileSync(join(folder, "sales.csv"), "Oslo,3\nLima,4\nOslo,5\n");
  writeFileSync(
    join(folder, "script.sql"),
    `CREATE DATABASE shop;
CREATE TABLE shop.sales USING parquet AS
  SELECT _c0 AS city, int(_c1) AS amount FROM csv.\`${folder}/sales.csv\`;
CACHE TABLE shop.sales;
SELECT \${least} AS least, timestamp_seconds(0) AS epoch, map('a', array(1.50)) AS nested, null AS nothing;
SELECT amont FROM shop.sales;
!connect ${url}shop;auth=noSasl bob ${PASSWORD}
SELECT city, sum(amount) AS total FROM sales GROUP BY city ORDER BY city;
!tables
`,
  );
  const home = await sparkHome();
  const first = `${url}default?spark.sql.session.timeZone=+02:00#least=4`;
  const args = ["-u", first, "-n", "ann", "-p", PASSWORD, "--outputformat=csv2", "--force=true", "-f", "script.sql"];
  const env = { ...process.env, ...JAVA, SPARK_HOME: home, SPARK_BEELINE_OPTS: `-Duser.home=${folder}` };
  const { stdout, stderr } = await run(join(home, "bin/beeline"), args, { cwd: folder, env });
  expect(stdout).toContain('least,epoch,nested,nothing\n4,1970-01-01 02:00:00.0,{"a":[1.50]},NULL\n');
  expect(stdout).toContain("city,total\nLima,4\nOslo,8\n");
  expect(stdout).toContain(",shop,sales,TABLE,");
  expect(stderr).toContain("Connected to: Spark SQL (version 4.3.0)");
  expect(stderr.match(/^Error: .*/gm)).toEqual([expect.stringMatching(/\[UNRESOLVED_COLUMN.*`amount`/)]);
  expect(stderr).toContain("(state=42703,code=0)");
});

test("Hive's JDBC driver reads, pages, cancels and explores over TLS", async () => {
  const cwd = temporaryFolder();
  const subject = "-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1";
  await run("openssl", `req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem ${subject}`.split(" "), {
    cwd,
  });
  await run("keytool", "-importcert -noprompt -file cert.pem -keystore trust.p12 -storepass public".split(" "), {
    cwd,
  });
  const tls = ["--tls-cert", join(cwd, "cert.pem"), "--tls-key", join(cwd, "key.pem")];
  const { url, port } = await serverCommand([...OPTIONS, ...tls], { FIRESTEEL_SQL_PASSWORD: PASSWORD });
  await expect(client(port, { password: PASSWORD })).rejects.toThrow();

  const tour = fileURLToPath(new URL("JdbcTour.java", import.meta.url));
  const trusting = `${url};sslTrustStore=trust.p12;trustStorePassword=public`;
  const args = ["-cp", join(await sparkHome(), "jars/*"), tour, trusting, PASSWORD, ENDLESS];
  const { stdout } = await run("java", args, { cwd, env: { ...process.env, ...JAVA } });
  expect(Object.fromEntries([...stdout.matchAll(/^(\w+)=(.*)$/gm)].map((found) => found.slice(1)))).toEqual({
    refused: expect.stringContaining("The password is wrong or missing"),
    values:
      "[string é, tinyint 1, smallint 2, int 3, bigint 4, float 1.1, double 2.5, decimal 1.50, boolean true, " +
      "date 2020-01-02, timestamp 2020-01-02 03:04:05.123456, interval_year_month 1-2, " +
      "interval_day_time 0 00:00:01.500000000, array [1], void null]",
    bytes: "[65]",
    decimal: "3,2",
    paging: "3000 then 0",
    cancelled: "SQLException 01000",
    timedOut: "SQLTimeoutException null",
    failed: "SQLException 42703",
    product: "Spark SQL 4.3.0",
    catalogs: "[]",
    schemas: "[default, global_temp]",
    tableTypes: "[TABLE, VIEW]",
    tables: "[global_temp prices VIEW]",
    columns: "[name 12 STRING, price 3 DECIMAL(3,2)]",
    functions: "[to_json]",
    types: "[BOOLEAN 16, STRING 12]",
    primaryKeys: "[]",
    foreignKeys: "[]",
    valid: "true",
  });
});
