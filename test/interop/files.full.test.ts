import { join } from "node:path";
import { expect, test } from "vitest";
import { runSpark } from "../servers/spark.js";
import { freshSessions, sortedValues } from "../sql/sessions.js";
import { temporaryFolder } from "../support/sessions.js";

const session = freshSessions();

const SIMPLE = [
  "id",
  "tinyint(id % 100) AS tiny",
  "id * 3000000000000000L AS big",
  "nullif(id / 7, 1) AS ratio",
  "float(id / 4) AS single",
  "id % 2 = 0 AS flag",
  "CAST(id * 1.25 AS DECIMAL(9, 2)) AS price",
  "CAST(concat('-12345678901234567890.', id) AS DECIMAL(38, 10)) AS exact",
  `concat(element_at(array('a,b', 'say "hi"', 'é😀', 'back\\\\slash', 'x\\ny'), int(id % 5 + 1)), id) AS text`,
  "date_add(DATE '1500-01-01', int(id * 300)) AS day",
  "timestamp_millis(id * 9876543211 - 3000000000000) AS at",
  "CAST(timestamp_millis(id * 1234567891) AS TIMESTAMP_NTZ) AS clock",
  "make_dt_interval(int(id), 2) AS span",
];
const NESTED = [
  "unhex(md5(string(id))) AS bytes",
  "if(id % 3 = 0, NULL, array(named_struct('a', id, 'b', array(timestamp_seconds(id), NULL)))) AS list",
  "map('k', named_struct('d', CAST(id AS DECIMAL(20, 3)))) AS lookup",
];
const KEYS = ["element_at(array('a/b', 'é =%', NULL), int(id % 3 + 1)) AS k", "int(id % 2) AS odd"];

const cases = (format, columns, codecs, more = {}) =>
  codecs.map((compression, at) => ({
    name: `${format}-${compression}`,
    format,
    columns: [...columns, ...(at === 0 ? KEYS : [])],
    keys: at === 0 ? ["k", "odd"] : [],
    options: { compression, ...more },
  }));

const TEXT_CODECS = ["none", "gzip", "bzip2", "deflate", "snappy", "lz4"];
const CASES = [
  ...cases(
    "parquet",
    [...SIMPLE, ...NESTED, "timestamp_micros(id) AS fine"],
    ["snappy", "none", "gzip", "zstd", "lz4", "lz4_raw"],
  ),
  ...cases("json", [...SIMPLE, ...NESTED], TEXT_CODECS),
  ...cases("csv", SIMPLE, TEXT_CODECS, { header: "true" }),
  ...cases("text", ["concat('é', id) AS value"], TEXT_CODECS),
];

const SPARK = `
result = {}
for case in given["cases"]:
    name, format = case["name"], case["format"]
    rows = spark.range(0, 1000, 1, 2).selectExpr(*case["columns"])
    rows.write.format(format).options(**case["options"]).partitionBy(*case["keys"]).save(f"{given['theirs']}/{name}")
    reader = spark.read.format(format).options(**case["options"])
    if format == "csv":
        reader = reader.option("multiLine", True)
    read = (reader if format == "parquet" else reader.schema(rows.schema)).load(f"{given['ours']}/{name}")
    texts = lambda frame: sorted(row[0] for row in frame.selectExpr("string(struct(*))").collect())
    result[name] = read.dtypes == rows.dtypes and texts(read) == texts(rows)
`;

test("Spark reads what Firesteel writes, and Firesteel what Spark writes", async () => {
  const spark = session();
  const [ours, theirs] = [temporaryFolder(), temporaryFolder()];
  const rowsOf = ({ columns }) => spark.range(0, 1000, 1, 2).selectExpr(columns);
  for (const { name, format, options, keys, columns } of CASES)
    await rowsOf({ columns }).write.format(format).options(options).partitionBy(keys).save(join(ours, name));

  const readBySpark = await runSpark(SPARK, { cases: CASES, ours, theirs });
  expect(readBySpark).toEqual(Object.fromEntries(CASES.map(({ name }) => [name, true])));

  const texts = (frame) => sortedValues(frame.selectExpr("string(struct(*))"));
  for (const { name, format, options, columns } of CASES) {
    const rows = rowsOf({ columns });
    const reader = spark.read.format(format).option("header", options.header);
    const read = await (format === "parquet" ? reader : reader.schema(rows.schema)).load(join(theirs, name));
    expect([read.dtypes, await texts(read)], name).toEqual([rows.dtypes, await texts(rows)]);
  }
});
