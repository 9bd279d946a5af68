import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Session } from "firesteel";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sendFile, serve } from "./servers/web.js";
import { temporaryFolder } from "./support/sessions.js";

const warehouse = mkdtempSync(join(tmpdir(), "warehouse-"));
let spark;
beforeAll(
  async () =>
    void (spark = await Session.builder()
      .master("local[2]")
      .config("spark.sql.warehouse.dir", warehouse)
      .getOrCreate()),
);
afterAll(() => spark.stop().then(() => rmSync(warehouse, { recursive: true })));

const CASES = ["parquet", "csv", "json", "text"].flatMap((format) => [
  [format, true],
  [format, false],
]);

test.each(CASES)("workers read %s from a signed URL (ranges: %s)", async (format, servesRanges) => {
  const folder = join(temporaryFolder(), "out");
  const frame = spark.range(0, 3, 1, 1).selectExpr("concat('row ', id) AS value");
  await frame.write.format(format).option("compression", "gzip").save(folder);
  const name = readdirSync(folder).find((file) => file.startsWith("part-"));
  const content = readFileSync(join(folder, name));
  const origin = await serve((request, response) => {
    if (request.url !== `/${name}?sig=hush`) response.writeHead(403).end();
    else if (servesRanges) sendFile(request, response, content);
    else response.end(content);
  });
  const read = await spark.read.format(format).load(`${origin}/${name}?sig=hush`);
  const rows = await read.toDF("value").selectExpr("value", "input_file_name() AS file").collect();
  expect(rows.map(({ value }) => value)).toEqual(["row 0", "row 1", "row 2"]);
  expect(rows[0].file).not.toContain("hush");
});

test("SQL shows no part of a signed URL's secret, and a table cannot be stored on one", async () => {
  const origin = await serve((request, response) => sendFile(request, response, "a\n"));
  const url = `${origin.replace("//", "//ada:hush@")}/a.csv?sig=hush`;
  const shown = async (text) => JSON.stringify(await (await spark.sql(text)).collect());
  await spark.sql(`CREATE VIEW signed AS SELECT * FROM csv.\`${url}\``);
  const texts = [
    await shown("DESCRIBE EXTENDED signed"),
    await shown("SHOW CREATE TABLE signed"),
    await shown(`SELECT missing FROM csv.\`${url}\``).catch(String),
  ];
  for (const text of texts) expect([text.includes("a.csv?***"), text.includes("hush")]).toEqual([true, false]);
  await expect(shown(`CREATE TABLE t USING csv LOCATION '${url}'`)).rejects.toThrow("cannot be a location");
});
