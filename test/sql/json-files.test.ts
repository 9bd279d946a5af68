import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Encoders, functions as F } from "firesteel";
import { describe, expect, test } from "vitest";
import { fileWith } from "../../src/storage/testing/files.js";
import { splitting, texts, types, warnings } from "./reading.js";
import { freshSessions } from "./sessions.js";

const session = freshSessions();

function read(content: string | Uint8Array, options: Record<string, string | boolean> = {}, spark = session()) {
  return spark.read.json(fileWith("data.json", content), options);
}

describe("layouts", () => {
  const records = [
    { id: 1, name: 'Zoë "]}, {[', tags: ["a\\", "😀"], at: { x: 1.5 } },
    { id: 2, name: null, tags: [], at: { x: 2 } },
  ];
  const rows = [
    ["{1.5}", "1", 'Zoë "]}, {[', "[a\\, 😀]"],
    ["{2.0}", "2", null, "[]"],
  ];
  const lines = records.map((record) => JSON.stringify(record));
  const pretty = records.map((record) => JSON.stringify(record, null, 2));

  test.each([
    ["lines", lines.join("\n\n")],
    ["a pretty-printed array", JSON.stringify(records, null, "\t")],
    ["an array on one line", JSON.stringify(records)],
    ["an array with an element on each line", `[${lines.join(",\n")}]\n`],
    ["pretty-printed objects", `\n${pretty.join("\n")}`],
    ["a line and then a pretty-printed object", `${lines[0]}\n${pretty[1]}`],
    ["objects on one line", lines.join("")],
    ["lines that end with commas", lines.join(",\n")],
  ])("%s, however it is saved", async (_, text) => {
    const marked = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
    for (const content of [text, `\ufeff${text.replaceAll("\n", "\r")}`, marked])
      expect(await texts(read(content))).toEqual(rows);
    expect(await texts(read(text, {}, splitting(session(), 40)))).toEqual(rows);
  });

  test("an array far longer than one read keeps its characters and its order, compressed or not", async () => {
    const many = Array.from({ length: 12_000 }, (_, n) => ({ n, s: `é😀\\"${n}` }));
    const spark = splitting(session(), 200_000);
    const text = JSON.stringify(many, null, 1).replaceAll("\n", "\r\n");
    for (const path of [
      fileWith("line.json", JSON.stringify(many)),
      fileWith("wide.JSON", Buffer.from(`\ufeff${text}`, "utf16le").swap16()),
      fileWith("packed.json.gz", gzipSync(text)),
    ])
      expect(JSON.stringify(await (await spark.read.json(path)).collect())).toBe(JSON.stringify(many));
  });

  test("lines are cut between tasks, and a malformed first one does not join the rest", async () => {
    const many = Array.from({ length: 300 }, (_, n) => `{"n":${n}}`);
    const frame = await read(`{"n":\n${many.join("\n")}`, { mode: "dropMalformed" }, splitting(session(), 500));
    expect(await frame.rdd.getNumPartitions()).toBeGreaterThan(4);
    warnings();
    expect((await frame.collect()).map(({ n }) => n)).toEqual([...many.keys()]);
  });

  test.each([0, 1])("a lone bracket as line %i of JSON Lines costs no record", async (place) => {
    warnings();
    const text = [lines[0], lines[1], lines[0]].toSpliced(place, 0, "{").join("\n");
    expect(await texts(read(text, { mode: "dropMalformed" }))).toEqual([...rows, rows[0]]);
  });

  test("an explicit multiLine wins", async () => {
    await expect(texts(read(pretty[1], { multiLine: false }))).rejects.toThrow("leave out the options multiLine");
    expect(await texts(read(lines.join("\n"), { multiLine: true }))).toEqual(rows);
  });

  test("brackets in comments and in single quotes do not count", async () => {
    const text = "// [ first\n[ /* } */ {'a': '}', // ]\n b: 1}, /*/ { */\n{a: \"'\"}\n]";
    expect(await texts(read(text, { allowComments: true, allowUnquotedFieldNames: true }))).toEqual([
      ["}", "1"],
      ["'", null],
    ]);
  });
});

describe("schemas", () => {
  test("the schema holds every record, and other values under a string keep their text", async () => {
    const text = '{"n":1,"v":{"k": 1.50}}\n\n[{"n":2.5,"l":[]},{"v":true,"l":[{"z":1}]}]\n';
    const frame = await read(text, {}, splitting(session(), 20));
    expect(types(frame)).toBe("l array<struct<z:bigint>>, n double, v string");
    expect(await texts(frame)).toEqual([
      [null, "1.0", '{"k": 1.50}'],
      ["[]", "2.5", null],
      ["[{1}]", null, "true"],
    ]);
  });

  test("a field without a name is kept", async () => {
    expect(JSON.stringify(await (await read('{"":1,"a":{"":2}}')).collect())).toBe('[{"":1,"a":{"":2}}]');
  });

  test("names that differ only in case are refused", async () => {
    await expect(read('{"a":1,"A":2}')).rejects.toThrow("COLUMN_ALREADY_EXISTS");
  });
});

describe("faults", () => {
  test("a malformed record is kept, dropped or named by its line", async () => {
    const [dirty, shown] = ['{"a":1}\n\n{"a":\n7\n', warnings()];
    expect(await texts(read(dirty))).toEqual([
      [null, "1"],
      ['{"a":', null],
      ["7", null],
    ]);
    expect(await texts(read(dirty, { mode: "dropMalformed" }))).toEqual([["1"]]);
    expect(shown()).toMatch(/2 malformed records were dropped. The first is at line 3\./);
    await expect(read(dirty, { mode: "failFast" })).rejects.toThrow(/line 3 of .*data\.json/);
  });

  test("which records are malformed does not depend on the columns that a query uses", async () => {
    warnings();
    const [dirty, schema] = ['{"a":1,"b":2}\n{"a":3,"b":"x"}', "a INT, b INT"];
    const dropping = await read(dirty, { schema, mode: "dropMalformed" });
    expect([await dropping.count(), await texts(dropping.select("a"))]).toEqual([1, [["1"]]]);
    await expect((await read(dirty, { schema, mode: "failFast" })).count()).rejects.toThrow("line 2");
    const keeping = await read(dirty, { schema: `${schema}, _corrupt_record STRING` });
    expect(await keeping.where("_corrupt_record IS NOT NULL").count()).toBe(1);
  });

  test("a malformed element costs no other, and is named by its line", async () => {
    warnings();
    const text = '[\n  {"a": 1},\n  {\n"a": 2,\n},\n  {"a": 3}\n]';
    expect(await texts(read(text, { mode: "dropMalformed" }))).toEqual([["1"], ["3"]]);
    await expect(read(text, { mode: "failFast" })).rejects.toThrow(/line 5 of /);
  });

  test.each(['[\n{"a": 1},\n{"a"', '[{"a": 1},', '[{"a": 1}'])("the truncated %j is named", async (text) => {
    const shown = warnings();
    expect(await texts(read(text, { mode: "dropMalformed" }))).toEqual([["1"]]);
    expect(shown()).toMatch(/data\.json ends before its brackets close: it is truncated/);
    await expect(read(text, { mode: "failFast" })).rejects.toThrow(/data\.json.*truncated/);
  });

  test("a line above a pretty-printed array costs no record", async () => {
    warnings();
    expect(await texts(read('// exported today\n[\n {"a": 1},\n {"a": 2}\n]', { mode: "dropMalformed" }))).toEqual([
      ["1"],
      ["2"],
    ]);
  });

  test.each([
    ['{"a": "x" /* y */}', "STRING", "allowComments", "true", "x"],
    ['{a: "x"}', "STRING", "allowUnquotedFieldNames", "true", "x"],
    ['{"a": 007}', "INT", "allowNumericLeadingZeros", "true", "7"],
    ['{"a": "\\$"}', "STRING", "allowBackslashEscapingAnyCharacter", "true", "$"],
    ['{"a": "x\ty"}', "STRING", "allowUnquotedControlChars", "true", "x\ty"],
    ['{"a": "31/01/2031"}', "DATE", "dateFormat", "dd/MM/yyyy", "2031-01-31"],
    ['{"a": "1.012,5"}', "DECIMAL(6,1)", "locale", "de-DE", "1012.5"],
  ])("%s names the option that settles it", async (text, type, option, setting, value) => {
    const strict = { schema: `a ${type}`, mode: "failFast" };
    await expect(texts(read(text, strict))).rejects.toThrow(`the option ${option}`);
    expect(await texts(read(text, { ...strict, [option]: setting }))).toEqual([[value]]);
  });

  test("nesting past the limit is malformed", async () => {
    await expect(read(`{"a":${"[".repeat(50_000)}`, { mode: "failFast" })).rejects.toThrow("no more than 1000 levels");
  });
});

describe("large files, whose plain records DuckDB reads", () => {
  const r = String.raw;
  const values = {
    i: ["1", "-0", "1999999999", "2147483648", "1.0", "01", '"1"', "1e2", "-"],
    [r`l'\"`]: ["-5", "8999999999999999999", "-9223372036854775808", "9223372036854775808"],
    d: ["0.1", "-0", "-0.0", "-0e1", "1e-7", "NaN", '"-INF"', "1e400", "4.9e-324", "9007199254740993", "1E+99", "1."],
    b: ["true", "false", "True", "1"],
    s: [
      '"é😀"',
      r`"a\"\/\u0000"`,
      r`"\ud83d\ude00"`,
      r`"\ud83d"`,
      r`"\ude00"`,
      '"\t"',
      "1.50",
      "[1, {}]",
      "'a'",
      r`"\x"`,
    ],
    o: [
      '{"a":[1,null],"É":"x"}',
      "{}",
      '{"É":"x","a":[]}',
      '{"a":[1,]}',
      '{"a":[1, ]}',
      '{"A":[1]}',
      '{"a":[1],"a":[2]}',
      "[]",
    ],
    os: ['[{"x":1.5},null,{}]', "[]", '[{"x":"no"}]', '[{"x":1,}]', "[[]]", "{}"],
    I: ['"x"', "7", '{"deep":[1]}', "tru", '1,"i":2', '1,"_corrupt_record":"x"'],
  };
  const schema =
    "i INT, `l'\"` BIGINT, d DOUBLE, b BOOLEAN, s STRING, o STRUCT<a: ARRAY<TINYINT>, `É`: STRING>, os ARRAY<STRUCT<x: DOUBLE>>";
  const recordOf = (row: (string | undefined)[]) =>
    `{${Object.keys(values)
      .flatMap((name, at) => (row[at] ? `"${name}": ${row[at]}` : []))
      .join(" ,")}}`;
  const usual: (string | undefined)[] = Object.values(values).map(([first]) => first);
  const odd = Object.values(values).flatMap((texts, at) =>
    [...texts, "null", undefined].map((text) => usual.with(at, text)),
  );
  const doubles = fc.sample(fc.tuple(fc.bigInt(1n, 10n ** 25n), fc.integer({ min: -99, max: 99 })), {
    seed: 7,
    numRuns: 300,
  });
  const lines = [...odd, ...doubles.map(([digits, power]) => usual.with(2, `-1.${digits}e${power}`))].map(recordOf);
  const content = `${`${recordOf(usual)}\n`.repeat(9000)}${lines.join("\n")}\n\n[${lines[0]},${lines[0]}]\n${lines[0]}}`;

  test.each([
    ["every column", { schema: `${schema}, _corrupt_record STRING` }],
    ["one column", { schema: "d DOUBLE" }],
    ["dropping", { schema, mode: "dropMalformed" }],
  ])("give the rows that parsing each does: %s", async (_, options) => {
    warnings();
    const [frame, spark] = [await read(content, options), session()];
    // Strings are always parsed.
    const parsed = await texts(spark.read.json(spark.context.parallelize(content.split("\n").slice(8999), 1), options));
    expect(await texts(frame.offset(8999))).toEqual(parsed);
    expect(await frame.count()).toBe(8999 + parsed.length);
  });

  test("one late value or field widens a schema that looked settled", async () => {
    const settled = '{"a":1,"b":null,"c":{"d":[1]}}\n'.repeat(1000);
    const late = '{"a":1.5}\n{"b":true}\n{"c":{"d":["x"]}}\n{"e":null}\n';
    expect(types(await read(settled + late))).toBe("a double, b boolean, c struct<d:array<string>>, e string");
  });
});

describe("strings", () => {
  test("an RDD of JSON is parsed where it lies", async () => {
    const [spark, shown] = [session(), warnings()];
    const strings = spark.context.parallelize(['{"a":1}', '[{"a":2.5},\n{"b":true}]', "oops"], 3);
    const frame = await spark.read.json(strings);
    expect(types(frame)).toBe("_corrupt_record string, a double, b boolean");
    expect(await frame.rdd.getNumPartitions()).toBe(3);
    expect((await texts(frame)).map(String)).toEqual([",1.0,", ",2.5,", ",,true", "oops,,"]);
    expect(shown()).toContain("1 malformed string was read with null");
    await expect(spark.read.json(strings, { mode: "failFast" })).rejects.toThrow("In oops");
  });

  test("a Dataset of strings, or one column of them, takes a schema", async () => {
    const spark = session();
    const dataset = spark.createDataset(['{"id":7}'], Encoders.STRING());
    for (const strings of [dataset, dataset.map((text) => text.trim()), spark.range(7, 8).toJSON()])
      expect(await texts(spark.read.schema("id DOUBLE").json(strings))).toEqual([["7.0"]]);
    expect(await texts(spark.read.json(spark.range(1).select(F.lit('{"a":1}'))))).toEqual([["1"]]);
    await expect(spark.read.json(spark.range(1))).rejects.toThrow("one STRING");
  });
});
