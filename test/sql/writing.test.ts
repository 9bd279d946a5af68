import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { gunzipSync } from "node:zlib";
import { F } from "firesteel";
import { describe, expect, test } from "vitest";
import { recordLog, temporaryFolder } from "../support/sessions.js";
import { freshSessions, MODES, sortedValues, valuesOf } from "./sessions.js";

const newPath = () => join(temporaryFolder(), "out");

function partsOf(path) {
  const entries = readdirSync(path, { recursive: true, withFileTypes: true });
  const parts = entries.filter((entry) => entry.isFile() && entry.name.startsWith("part-"));
  return parts.map((entry) => join(entry.parentPath, entry.name)).sort();
}

const foldersOf = (path) => [...new Set(partsOf(path).map((part) => relative(path, dirname(part))))];
const textsOf = (path) => partsOf(path).map((part) => readFileSync(part, "utf8"));

describe.each(MODES)("on %s", (master, settings) => {
  const session = freshSessions(master, settings);

  test.each(["parquet", "csv", "json"])("%s comes back from partition folders", async (format) => {
    const spark = session();
    const path = newPath();
    const rows = spark.range(0, 500, 1, 3).selectExpr("id", "int(id % 3) AS a", "nullif(char(65 + id % 2), 'A') AS b");
    await rows.write.format(format).partitionBy("a", "b").save(path);
    expect(foldersOf(path).slice(0, 2)).toEqual(["a=0/b=B", "a=0/b=__HIVE_DEFAULT_PARTITION__"]);
    const read = await spark.read.format(format).schema("id long").load(path);
    expect(await sortedValues(read)).toEqual(await sortedValues(rows));
  });

  test("a partition gives one file, and an empty one none", async () => {
    const spark = session();
    const [some, sparse] = [newPath(), newPath()];
    await spark.range(100).repartition(4).write.json(some);
    await spark.range(0, 100, 1, 5).where("id < 10 OR id > 90").write.csv(sparse, { header: true });
    expect([partsOf(some).length, partsOf(sparse).length]).toEqual([4, 2]);
  });

  test("maxRecordsPerFile keeps the order, also inside partitions", async () => {
    const spark = session();
    const [plain, divided] = [newPath(), newPath()];
    const rows = spark.range(7).selectExpr("id", "id % 2 AS odd").coalesce(1).sortWithinPartitions(F.desc("id"));
    await rows.select("id").write.csv(plain, { maxRecordsPerFile: 3 });
    expect(textsOf(plain)).toEqual(["6\n5\n4\n", "3\n2\n1\n", "0\n"]);
    await rows.write.partitionBy("odd").csv(divided, { maxRecordsPerFile: 3 });
    expect(textsOf(divided)).toEqual(["6\n4\n2\n", "0\n", "5\n3\n1\n"]);
  });

  test("a job that fails leaves nothing, and an overwrite that fails leaves the old rows", async () => {
    const spark = session();
    spark.conf.set("spark.sql.ansi.enabled", "true");
    const path = newPath();
    const failing = spark.range(0, 40, 1, 4).selectExpr("id % 2 AS odd", "1 / (id - 39) AS id");
    await expect(failing.write.partitionBy("odd").csv(path)).rejects.toMatchObject({ errorClass: "DIVIDE_BY_ZERO" });
    expect(readdirSync(dirname(path))).toEqual([]);
    await spark.range(1).write.csv(path);
    await expect(failing.write.mode("overwrite").partitionBy("odd").csv(path)).rejects.toThrow();
    expect(textsOf(path)).toEqual(["0\n"]);
  });
});

describe("files", () => {
  const session = freshSessions();
  const written = async (query, format, options = {}) => {
    const path = newPath();
    await (await session().sql(query)).coalesce(1).write.format(format).options(options).save(path);
    return { name: basename(partsOf(path)[0]), bytes: readFileSync(partsOf(path)[0]), path };
  };
  const textOf = async (...given) => (await written(...given)).bytes.toString();

  test("folders are named as Spark names them, and give their values back", async () => {
    const spark = session();
    const path = newPath();
    const rows = await spark.sql(
      `SELECT 1 n, 'a b/c:%é=?*[]{}#^"<>|\\\\\\n..' \`k:y\`, TIMESTAMP '2020-01-01 01:02:03.5' t, DATE '2020-02-03' d`,
    );
    await rows.write.partitionBy("k:y", "t", "d").parquet(path);
    expect(foldersOf(path)).toEqual([
      "k%3Ay=a b%2Fc%3A%25é%3D%3F%2A%5B%5D%7B}%23%5E%22<>|%5C%0A../t=2020-01-01 01%3A02%3A03.5/d=2020-02-03",
    ]);
    expect(await valuesOf(await spark.read.schema(rows.schema).parquet(path))).toEqual(await valuesOf(rows));
  });

  test("a dynamic overwrite replaces only the partitions that get rows", async () => {
    const spark = session();
    const path = newPath();
    const write = (rows) => spark.createDataFrame(rows, "n int, k string").write.mode("overwrite").partitionBy("k");
    await write([
      [1, "a"],
      [2, "b"],
    ]).json(path);
    await write([
      [3, "b"],
      [4, "c"],
    ]).json(path, { partitionOverwriteMode: "dynamic" });
    expect(await sortedValues(await spark.read.json(path))).toEqual([
      [1, "a"],
      [3, "b"],
      [4, "c"],
    ]);
    await write([[5, "c"]]).json(path);
    expect(foldersOf(path)).toEqual(["k=c"]);
  });

  test("no rows still give a schema", async () => {
    expect(await textOf("SELECT 1 a, 2 b WHERE false", "csv", { header: true })).toBe("a,b\n");
    for (const options of [{}, { maxRecordsPerFile: 5 }]) {
      const { path } = await written("SELECT 1 a WHERE false", "parquet", options);
      expect((await session().read.parquet(path)).dtypes).toEqual([["a", "int"]]);
    }
  });

  test("CSV is quoted as Spark quotes it, but keeps the row of a lone null", async () => {
    const query = `VALUES ('a,b', NULL), ('say "hi"', 1.50), ('', 2), ('x\\ny', 3) AS t(text, n)`;
    expect(await textOf(query, "csv", { header: true })).toBe(
      'text,n\n"a,b",\n"say \\"hi\\"",1.50\n"",2.00\n"x\ny",3.00\n',
    );
    expect(await textOf(query, "csv", { sep: ";", escape: '"', nullValue: "-", lineSep: "\r\n" })).toBe(
      'a,b;-\r\n"say ""hi""";1.50\r\n"";2.00\r\n"x\ny";3.00\r\n',
    );
    const { path } = await written("VALUES (1), (NULL)", "csv");
    expect(await valuesOf(await session().read.schema("n int").csv(path))).toEqual([[1], [null]]);
  });

  test.each([
    ["csv", {}],
    ["csv", { quoteAll: "true", nullValue: "a,", emptyValue: "e", timeZone: "-03:30" }],
    ["csv", { sep: ".", quote: "'", escape: "'", comment: "a", timeZone: "Europe/Paris" }],
    ["csv", { sep: "||", ignoreLeadingWhiteSpace: "false", escapeQuotes: "false", dateFormat: "d||MMM" }],
    ["csv", { quote: "", timestampFormat: "yyyy, HH", timestampNTZFormat: " QQQ" }],
    ["json", {}],
    ["json", { ignoreNullFields: "false", timeZone: "+05:45", dateFormat: 'd"MM' }],
    ["json", { pretty: "true", timeZone: "America/Lima" }],
  ])("%s with %j has the records that the function gives", async (format, options) => {
    const spark = session();
    const pick = (seed, values) =>
      `element_at(array(${values}, NULL), 1 + pmod(hash(id, ${seed}), size(array(${values})) + 1))`;
    const piece = (seed) =>
      pick(seed, `'a', '', ' ', ',', '"', "'", '\\\\', '\\n', '\\t', '#', '|', '.', 'é😀', chr(0), chr(127)`);
    const columns = [
      `concat(${piece(1)}, ${piece(2)}, ${piece(3)}) AS \`"text\``,
      `${pick(4, "0d, -0.0d, 1.5d, 1e-9d, 1e21d, double('nan'), double('-inf')")} AS double`,
      `${pick(5, "0.1f, 3e10f, 7f")} AS float`,
      `${pick(6, "0, -1.5, 0.0000000001, 12345678.9")} AS decimal`,
      `${pick(7, "DATE '2020-02-29', DATE '0001-01-01', DATE '+12345-01-01', DATE '-0044-03-15'")} AS day`,
      `${pick(8, "TIMESTAMP '1969-12-31 23:59:59.9999', TIMESTAMP '2024-07-01 01:02:03', TIMESTAMP '9999-12-31 23:00:00'")} AS at`,
      `${pick(9, "TIMESTAMP_NTZ '1500-01-01 00:00:00.5'")} AS clock`,
      `${pick(10, "true, false")} AS flag`,
      `${pick(11, "x'00ff'")} AS bytes`,
      "id - 150 AS id",
      ...(format === "json" ? [`${pick(12, `named_struct('a', ${piece(13)}, 'b', array(id))`)} AS inner`] : []),
    ];
    const rows = spark.range(0, 300, 1, 1).selectExpr(columns);
    const path = newPath();
    await rows.write.format(format).options(options).save(path);
    const records = await valuesOf(rows.select(F[`to_${format}`](F.struct("*"), options)));
    expect(textsOf(path).join("")).toBe(records.map(([record]) => `${record}\n`).join(""));
  });

  test("escapeFormulas disarms text and names, and leaves numbers", async () => {
    const query = "SELECT -1 AS `=n`, explode(array('=1+1', '+1', '-1', '@A1', ' =1', '=A(\"x\",1)', 'a=b')) AS text";
    expect((await textOf(query, "csv", { header: true, escapeFormulas: true })).split("\n")).toEqual([
      ...["'=n,text", "-1,'=1+1", "-1,'+1", "-1,'-1", "-1,'@A1", "-1,'=1", `-1,"'=A(\\"x\\",1)"`, "-1,a=b", ""],
    ]);
  });

  test.each([
    ["utf-8-bom", "efbbbfe282ac0a"],
    ["UTF-16", "feff20ac000a"],
    ["utf-16le", "ac200a00"],
    ["windows-1252", "800a"],
    ["iso-8859-15", "a40a"],
  ])("text is written as %s", async (encoding, hex) => {
    expect((await written("SELECT '€'", "text", { encoding })).bytes.toString("hex")).toBe(hex);
  });

  test("a character that the encoding lacks is an error", async () => {
    await expect(written("SELECT '€'", "csv", { encoding: "ISO-8859-1" })).rejects.toThrow(/ISO-8859-1 has no "€"/);
  });

  test("JSON leaves nulls out, and takes a codec", async () => {
    const query = "SELECT 1 a, NULL b, x'00ff' c, map(1, array(2)) m, TIMESTAMP '2020-01-01 00:00:00' t";
    const { name, bytes } = await written(query, "json", { compression: "gzip", timeZone: "+01:00" });
    expect(name).toMatch(/^part-00000-.*-c000\.json\.gz$/);
    expect(gunzipSync(bytes).toString()).toBe('{"a":1,"c":"AP8=","m":{"1":[2]},"t":"2020-01-01T01:00:00.000+01:00"}\n');
  });

  test.each(["none", "gzip", "zstd", "lz4", "brotli"])("Parquet takes the codec %s", async (compression) => {
    const { path } = await written("SELECT 'text' a, NULL b", "parquet", { compression });
    const read = await session().read.parquet(path);
    expect([read.dtypes, await valuesOf(read)]).toEqual([
      [
        ["a", "string"],
        ["b", "void"],
      ],
      [["text", null]],
    ]);
  });

  test.each([
    ["UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", (write, path) => write.csv(path)],
    ["UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", (write, path) => write.text(path)],
    ["INVALID_PARTITION_COLUMN_DATA_TYPE", (write, path) => write.partitionBy("list").json(path)],
    ["UNRESOLVED_COLUMN.WITH_SUGGESTION", (write, path) => write.partitionBy("no").json(path)],
    ["COLUMN_ALREADY_EXISTS", (write, path) => write.partitionBy("id", "ID").json(path)],
    ["UNSUPPORTED_FEATURE", (write, path) => write.bucketBy(2, "id").json(path)],
    ["SORT_BY_WITHOUT_BUCKETING", (write, path) => write.sortBy("id").json(path)],
    ["UNSUPPORTED_FEATURE", (write, path) => write.json(path, { compresion: "gzip" })],
    ["UNSUPPORTED_FEATURE", (write, path) => write.parquet(path, { "parquet.encryption.footer.key": "k" })],
    ["CODEC_NOT_AVAILABLE", (write, path) => write.json(path, { compression: "rar" })],
    ["INVALID_OPTIONS", (write, path) => write.json(path, { maxRecordsPerFile: "many" })],
    ["INVALID_PARAMETER_VALUE.CHARSET", (write, path) => write.json(path, { encoding: "gbk" })],
    ["INVALID_PATH", (write) => write.save()],
  ])("%s comes before anything is written", async (errorClass, save) => {
    const path = newPath();
    const { write } = session().range(1).selectExpr("id", "array(id) AS list");
    await expect(save(write, path)).rejects.toMatchObject({ errorClass });
    expect(readdirSync(dirname(path))).toEqual([]);
  });

  test("a reader's option is warned of", async () => {
    const log = recordLog();
    await written("SELECT 1", "csv", { mode: "overwrite" });
    expect(log()).toMatch(/mode has no effect on writing CSV. For the save mode, use write.mode/);
  });

  test("so is one of another format, but one that Spark would act on is refused", async () => {
    const log = recordLog();
    await written("SELECT 1 AS a", "parquet", { header: true, "orc.compress": "zlib" });
    expect(log()).toMatch(/header has no effect on writing Parquet[^]*orc.compress has no effect/);
    await expect(written("SELECT 1 AS a", "parquet", { "parquet.block.size": 1024 })).rejects.toThrow(
      /does not support the option parquet.block.size/,
    );
  });

  test("a partition value too long for a folder fails before the commit, and spoils no later write", async () => {
    const path = newPath();
    const append = (value: string) =>
      session().range(1).selectExpr("id", `${value} AS p`).write.mode("append").partitionBy("p").json(path);
    await append("'a'");
    await expect(append("repeat('é', 200)")).rejects.toThrow(/p=é+.* 255 bytes/);
    await append("'b'");
    expect(await (await session().read.json(path)).count()).toBe(2);
  });
});
