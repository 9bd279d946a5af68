import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../src/storage/testing/files.js";
import { runSpark } from "../servers/spark.js";
import { freshSessions, valuesOf } from "../sql/sessions.js";

const session = freshSessions();

const QUERY = `
  SELECT id, id % 2 = 0 AS flag, CAST(id % 100 AS TINYINT) AS tiny, CAST(id / 8 AS FLOAT) AS f, id / 4 AS d,
    if(id % 2 = 0, 9223372036854775807 - id, -9223372036854775807 + id - 2) AS big,
    if(id % 7 = 0, NULL, concat('né 😀 ', id)) AS text, CAST(CAST(id AS STRING) AS BINARY) AS bytes,
    CAST(id - 50 AS DECIMAL(9, 2)) AS small, CAST(-id * 1000000007 AS DECIMAL(18, 3)) AS medium,
    CAST(concat(if(id % 2 = 0, '-', ''), '99999999999999999999999.', id) AS DECIMAL(38, 10)) AS wide,
    date_add(DATE'1000-01-01', CAST(id * 97 AS INT)) AS day, timestamp_micros(id * 1000000000001 - 3000000000000000) AS at,
    TIMESTAMP_NTZ'1969-12-31 23:59:59.999999' AS local, INTERVAL '1-2' YEAR TO MONTH AS months,
    INTERVAL '3 04:05' DAY TO MINUTE AS span, NULL AS nothing,
    array(named_struct('a', id, 'b', array(1.5, NULL)), NULL) AS list,
    map('a', named_struct('on', DATE'2020-02-29', 'inner', map('x', id)), 'b', NULL) AS lookup
  FROM range(1, 5000)`;

const AS_TEXT = "CAST(struct(*) AS STRING)";
const CODECS = ["uncompressed", "snappy", "deflate", "bzip2", "zstandard"];

test("Spark reads our Avro, and we read Spark's", async () => {
  const [spark, folder] = [session(), folderWith()];
  const frame = await spark.sql(QUERY);
  for (const codec of CODECS) {
    await frame.write
      .format("avro")
      .option("compression", codec)
      .save(join(folder, "ours", codec));
  }

  const theirs = await runSpark(
    `
folder = given["folder"]
frame = spark.sql(given["query"]).coalesce(1)
for codec in given["codecs"] + ["xz"]:
    frame.write.format("avro").option("compression", codec).save(f"{folder}/theirs/{codec}")
spark.conf.set("spark.sql.avro.datetimeRebaseModeInWrite", "LEGACY")
frame.select("day").write.format("avro").save(f"{folder}/legacy")
def read(path):
    read = spark.read.format("avro").load(path)
    return {"types": read.dtypes, "rows": [row[0] for row in read.orderBy("id").selectExpr(given["text"]).collect()]}
result = {"own": read(f"{folder}/theirs/snappy"), "ours": [read(f"{folder}/ours/{codec}") for codec in given["codecs"]]}
`,
    { folder, query: QUERY, codecs: CODECS, text: AS_TEXT },
  );

  expect(theirs.own.rows).toHaveLength(4999);
  for (const read of theirs.ours) expect(read).toEqual(theirs.own);
  for (const codec of [...CODECS, "xz"]) {
    const read = await spark.read.format("avro").load(join(folder, "theirs", codec));
    const rows = (await valuesOf(read.orderBy("id").selectExpr(AS_TEXT))).flat();
    expect({ types: read.dtypes, rows }).toEqual(theirs.own);
  }
  const legacy = await spark.read.format("avro").load(join(folder, "legacy"));
  expect(await valuesOf(legacy)).toEqual(await valuesOf(frame.select("day")));
}, 300_000);
