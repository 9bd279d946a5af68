import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Row, Session, TaskContext, type DataFrame, type DriverEvent } from "firesteel";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { fileWith, folderWith } from "../../src/storage/testing/files.js";

let spark: Session;
beforeAll(async () => {
  spark = await Session.builder().master("local[2,2]").config("spark.sql.session.timeZone", "UTC").getOrCreate();
});
afterAll(() => spark.stop());

let shown: () => string;
beforeEach(() => {
  const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  shown = () => written.mock.calls.map(([text]) => String(text)).join("");
  return () => written.mockRestore();
});

type Options = Record<string, string | boolean | number>;

function read(content: string | Uint8Array, options: Options = {}, schema?: string, name = "data.csv") {
  const reader = schema ? spark.read.schema(schema) : spark.read.option("inferSchema", true);
  return reader.csv(fileWith(name, content), { header: true, ...options });
}

async function texts(frame: DataFrame | Promise<DataFrame>) {
  const { columns } = await frame;
  const rows = await (await frame).selectExpr(...columns.map((name) => `string(\`${name}\`)`)).collect();
  return rows.map((row) => Row.values(row));
}

function splitInto(bytes: number, isOneTask = false) {
  spark.conf.set("spark.sql.files.maxPartitionBytes", String(bytes));
  spark.conf.set("firesteel.sql.singleTaskBytes", isOneTask ? "512m" : "0");
  onTestFinished(() => {
    spark.conf.unset("spark.sql.files.maxPartitionBytes");
    spark.conf.unset("firesteel.sql.singleTaskBytes");
  });
}

const CLEAN = "name,amount,day\nZoë,12.5,2031-01-25\nBo,1300.25,2031-02-03\n";

async function expectClean(reading: Promise<DataFrame>) {
  const frame = await reading;
  expect(frame.dtypes.join(" ")).toBe("name,string amount,double day,date");
  expect((await texts(frame)).join(" ")).toBe("Zoë,12.5,2031-01-25 Bo,1300.25,2031-02-03");
}

describe("files as people save them", () => {
  test.each<[string, string | Uint8Array, string?]>([
    ["a mark", `\ufeff${CLEAN}`],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-16 without a mark", Buffer.from(CLEAN, "utf16le").swap16()],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["blank lines", `\n \n${CLEAN.replaceAll("\n", "\n\n  \n")}`],
    ["no final newline", CLEAN.trim()],
    ["quotes around everything", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["Excel's line that names the separator", `sep=;\r\n${CLEAN.replaceAll(",", ";")}`],
    ["an odd name", gzipSync(Buffer.from(`\ufeff${CLEAN}`, "utf16le")), "Été (copy 2).CSV.GZ"],
  ])("%s makes no difference", async (_, content, name) => {
    splitInto(16);
    await expectClean(read(content, {}, undefined, name));
    expect(shown()).toBe("");
  });

  test.each<[string | Uint8Array, string, Options]>([
    [Buffer.from(CLEAN, "latin1"), 'encoding: "windows-1252"', { encoding: "windows-1252" }],
    [CLEAN.replaceAll(",", ";"), 'sep to ";"', { sep: ";" }],
    [CLEAN.replaceAll(",", "\t"), 'sep to "\\t"', { sep: "\\t" }],
    [CLEAN.replaceAll(",", "|"), 'sep to "|"', { sep: "|" }],
    [CLEAN.replaceAll(",", ";").replaceAll(".", ","), 'sep to ";"', { sep: ";", locale: "de-DE" }],
    [CLEAN.replace("12.5", '"12,5"').replace("1300.25", '"1.300,25"'), 'locale to "de-DE"', { locale: "de-DE" }],
    [CLEAN.replace("12.5", '"12,5"').replace("1300.25", '"1\u00a0300,25"'), 'locale to "fr-FR"', { locale: "fr-FR" }],
    [CLEAN.replace("1300.25", '"1,300.25"'), 'locale to "en-US"', { locale: "en-US" }],
    [`Sales\n\n${CLEAN}`, "skipRows to 2", { skipRows: 2 }],
    [`Sales,,\nExported,today,\n,,\n${CLEAN}`, "skipRows to 3", { skipRows: 3 }],
    [CLEAN.replace(/(\d{4})-(..)-(..)/g, "$3/$2/$1"), 'dateFormat to "dd/MM/yyyy".', { dateFormat: "dd/MM/yyyy" }],
    [`# Sales, 2031\n#\n${CLEAN}`, 'comment to "#"', { comment: "#" }],
    [CLEAN.replace(/20(..)-(..)-(..)/g, "$3.$2.$1"), 'dateFormat to "dd.MM.yy"', { dateFormat: "dd.MM.yy" }],
    [CLEAN.replaceAll(",", ", "), "ignoreLeadingWhiteSpace", { ignoreLeadingWhiteSpace: true }],
  ])("a warning names the file and the option that settles it (%#)", async (content, remedy, options) => {
    await texts(read(content, {}, undefined, "first.csv"));
    expect(
      shown()
        .split("\n")
        .find((line) => line.includes(remedy)),
    ).toContain("first.csv");
    await expectClean(read(content, options, undefined, "second.csv"));
    expect(shown()).not.toContain("second.csv");
  });

  test("dates that could be either way round get both patterns, with a schema too", async () => {
    expect(await texts(read("day\n01/02/2031\n", {}, "day DATE"))).toEqual([[null]]);
    expect(shown()).toContain('dateFormat to "dd/MM/yyyy" or "MM/dd/yyyy"');
  });

  test("advice is not only for the start of the largest file", async () => {
    const late = `n\n${"1\n".repeat(1000)}"2,5"\n`;
    await read(late, {}, undefined, "late.csv");
    expect(shown()).toMatch(/late\.csv has decimal commas.*'2,5'.*locale to "de-DE"/);
    await expect(texts(read(late, { mode: "failFast" }, "n DOUBLE"))).rejects.toThrow(/line 1002 .*locale to "de-DE"/);
    await texts(spark.read.csv(folderWith({ "a.csv": CLEAN, "b.csv": "a;b;c\n1;2;3\n" })));
    expect(shown()).toContain("b.csv seems to have semicolons");
  });

  test.each([
    "tags\na|b\nc|d\n",
    "id,note\n1,a;b\n2,c;d\n",
    ",a,b\n0,x,\n1,,\n",
    "host,version\n10.0.0.1,1.2.3\n10.0.0.2,1.10\n",
    "name,country\nAl,NA\nBo,FR\n",
    'id,list\n1,"1,2,3"\n2,"4,5"\n',
    "a,b\n",
  ])("%j raises no alarm", async (content) => {
    await texts(read(content));
    expect(shown()).toBe("");
  });

  test("a decimal comma is read for every numeric type, and never dropped in silence", async () => {
    const [content, schema] = [
      "1.234;1.234.567;0,5;1,5e3;1.234,56",
      "a INT, b BIGINT, c FLOAT, d DOUBLE, e DECIMAL(8,2)",
    ];
    expect(await texts(read(content, { header: false, sep: ";", locale: "de-DE" }, schema))).toEqual([
      ["1234", "1234567", "0.5", "1500.0", "1234.56"],
    ]);
    expect(await texts(read('n\n"12,5"\n"1,234.5"\n', {}, "n DECIMAL(8,2)"))).toEqual([[null], ["1234.50"]]);
  });

  test("each file has its own way to escape a quote", async () => {
    const folder = folderWith({
      "excel.csv": '"say ""hi""\r\nagain","C:\\data\\"\r\n',
      "paths.csv": '"\\\\host\\share",x\n',
      "spark.csv": '"5\\", or so","a\\\\b"\n',
    });
    expect(await texts((await spark.read.csv(folder)).orderBy("_c0"))).toEqual([
      ['5", or so', "a\\b"],
      ["\\\\host\\share", "x"],
      ['say "hi"\nagain', "C:\\data\\"],
    ]);
  });

  test.each([
    ['"a ""b""",x\n"c\\",y\n', ['a "b"', "c\\"]],
    ['"a \\"b\\"",x\n"c\\", d",y\n', ['a "b"', 'c", d']],
    ['"\\\\host\\share,",x\n"a\\\\b ""c""",y\n"d\\\\e,",y\n', ["\\\\host\\share,", 'a\\\\b "c"', "d\\e,"]],
    ['"5\\"\ndisk",x\n', ['5"\ndisk']],
  ])("the first escaped quote may come late: %j", async (late, values) => {
    const frame = await read(`s,t\n${"plain,z\n".repeat(60_000)}${late}`);
    expect((await frame.where("t != 'z'").collect()).map(({ s }) => s)).toEqual(values);
  });

  test("the number of fields tells the escape, where the quotes do not", async () => {
    expect(await texts(read('s,t\n"a\\""\nb",x\n'))).toEqual([['a\\"\nb', "x"]]);
  });

  test("a late record that takes the other escape is named, with the option that reads it", async () => {
    const content = `s,t\n${"plain,z\n".repeat(60_000)}"C:\\a,\\","b\nc"\n`;
    await (await read(content)).count();
    expect(shown()).toContain(`set the option escape to '"'`);
    expect(await texts((await read(content, { escape: '"' })).where("t != 'z'"))).toEqual([["C:\\a,\\", "b\nc"]]);
  });

  test("Python's infinity is named, with the options that read it", async () => {
    await read("n\n1.5\ninf\n-inf\n");
    expect(shown()).toContain('positiveInf to "inf" and negativeInf to "-inf"');
    const options = { positiveInf: "inf", negativeInf: "-inf" };
    expect(await texts(read("n\ninf\n-inf\n1.5\n", options))).toEqual([["Infinity"], ["-Infinity"], ["1.5"]]);
  });

  test("a comma in a name does not hide the semicolons", async () => {
    await read("name;price, EUR\nx;2,5\ny;3,5\n");
    expect(shown()).toContain('sep to ";"');
  });

  test("a file with another header, or none, is named, unless a schema renames the columns", async () => {
    const folder = folderWith({ "a.csv": "id,name\n1,Al\n2,Bo\n", "b.csv": "sku,price\n3,4\n", "c.csv": "5,Cy\n" });
    await texts(spark.read.schema("n INT, s STRING").csv(folder, { header: true }));
    expect(shown()).toBe("");
    await texts(spark.read.csv(folder, { header: true }));
    expect(shown()).toMatch(/b\.csv .*sku, price.*a\.csv/);
    expect(shown()).toMatch(/c\.csv .*5, Cy.*a\.csv/);
  });

  test.each(["latin-1", "cp1252", "ISO-8859-1"])("UTF-8 among files in %s is named", async (encoding) => {
    const folder = folderWith({ "new.csv": "Zoë\n", "old.csv": Buffer.from("Zoë\n", "latin1") });
    expect((await texts(spark.read.csv(folder, { encoding }))).flat().sort()).toEqual(["ZoÃ«", "Zoë"].sort());
    expect(shown().match(/\w+\.csv seems to be UTF-8/g)).toEqual(["new.csv seems to be UTF-8"]);
  });

  test.each(["utf-8-bom", "utf-8-sig", "utf_8"])("the encoding may be spelt %s", async (encoding) => {
    await expectClean(read(CLEAN, { encoding }));
  });

  test("a file that ends in the middle of a record is said to be truncated", async () => {
    await texts(read("a,b,c\n1,2\n1,2,3\n", {}, undefined, "short.csv"));
    await texts(read("a,b,c\n1,2,3\n1,2", {}, undefined, "cut.csv"));
    expect(
      shown()
        .split("cut.csv")
        .map((part) => part.includes("may be truncated")),
    ).toEqual([false, true]);
  });

  test("an explicit option wins", async () => {
    expect(await texts(read('s\n"a\nb"\n', { multiLine: false }))).toEqual([["a"], ['b"']]);
    expect(await texts(read('s\n"a ""b"" c"\n', { escape: "\\" }))).toEqual([['"a ""b"" c"']]);
    expect(await texts(read("sep=;\ns\na;b\n", { sep: "," }))).toEqual([["a;b"]]);
    expect(await texts(read('s~a\nb~"c~d"~', { lineSep: "~" }))).toEqual([["a\nb"], ["c~d"]]);
  });

  test("every type reaches the query", async () => {
    const schema =
      "a TINYINT, b DECIMAL(30,2), c BINARY, d INTERVAL YEAR TO MONTH, e INTERVAL DAY, f TIMESTAMP_NTZ, g BIGINT";
    const values = [
      "-7",
      "-1.50",
      "é",
      "INTERVAL '1-2' YEAR TO MONTH",
      "INTERVAL '3' DAY",
      "1931-07-08 09:10:11.5",
      "-5000000000",
    ];
    expect(await texts(read(`${values.join()}\n,,,,,,\n`, { header: false }, schema))).toEqual([
      values,
      values.map(() => null),
    ]);
  });
});

test("rows do not depend on the split size, in one task or many", async () => {
  const note = fc
    .array(fc.constantFrom('"', ",", "\n", "\n7,8\n", "é"), { maxLength: 6 })
    .map((parts) => `${parts.join("")}.`);
  await fc.assert(
    fc.asyncProperty(
      fc.array(note, { minLength: 20, maxLength: 30 }),
      fc.integer({ min: 20, max: 120 }),
      fc.boolean(),
      async (notes, bytes, isOneTask) => {
        splitInto(bytes, isOneTask);
        const frame = await read(
          `n,note\n${notes.map((text, n) => `${n},"${text.replaceAll('"', '""')}"\n`).join("")}`,
        );
        expect(await texts(frame)).toEqual(notes.map((text, n) => [String(n), text]));
        if (!isOneTask) expect(await frame.rdd.getNumPartitions()).toBeGreaterThan(1);
      },
    ),
    { seed: 1, numRuns: 8 },
  );
});

describe("malformed records", () => {
  const lines = Array.from({ length: 300 }, (_, n) => (n >= 200 && n % 20 === 0 ? `${n},"x\ny"` : `${n},${n}`));
  const dirty = `a,b\n${lines.join("\n")}\n300`;
  const SCHEMA = "a INT, b INT";

  test("count agrees with collect in every mode", async () => {
    for (const [mode, count] of Object.entries({ permissive: 301, dropMalformed: 295 })) {
      const frame = await read(dirty, { mode }, SCHEMA);
      expect([await frame.count(), (await frame.collect()).length]).toEqual([count, count]);
    }
    await expect((await read(dirty, { mode: "failFast" }, SCHEMA)).count()).rejects.toThrow(/line 202 of .*data\.csv/);
    const marked = await read(dirty, {}, `${SCHEMA}, _corrupt_record STRING`);
    expect(await marked.where("_corrupt_record IS NOT NULL AND a > 0").count()).toBe(6);
  });

  test("one summary counts them, though tasks are run again", async () => {
    splitInto(300);
    const events: DriverEvent[] = [];
    onTestFinished(spark.context.addSparkListener((event) => events.push(event)));
    const frame = await read(dirty, { mode: "dropMalformed", maxMalformedLogPerPartition: 1 }, SCHEMA);
    const failingOnce = frame.rdd.map((row) => {
      if (TaskContext.get()?.attemptNumber() === 0) throw new Error("once");
      return row;
    });
    expect(await failingOnce.count()).toBe(295);
    expect(shown().match(/data\.csv, .*/g)).toEqual([
      "data.csv, 6 malformed records were dropped. The first is at line 202.",
    ]);
    expect(events.filter(({ kind }) => kind === "malformedRecords")).toMatchObject([
      {
        files: [
          { dropped: 6, nulled: 0, line: 202, examples: [{ line: 202, fault: "b should be INT, but is 'x y'" }] },
        ],
      },
    ]);
  });

  test("a stray quote is named, and takes no other row with it", async () => {
    expect(await texts(read('n,s\n1,"open\n2,b\n3,"c"\n4,"cut'))).toEqual([
      ["1", "open"],
      ["2", "b"],
      ["3", "c"],
      ["4", "cut"],
    ]);
    expect(shown()).toMatch(/data\.csv, 2 malformed.*\n +line 2: a quote is not duly closed.*\n +line 5/);
  });

  test("a truncated archive is named", async () => {
    const frame = await read(gzipSync(dirty).subarray(0, 200), {}, SCHEMA, "cut.csv.gz");
    await expect(frame.count()).rejects.toThrow(/cut\.csv\.gz: it is truncated/);
    const folder = folderWith({ "cut.csv.gz": gzipSync(dirty).subarray(0, 200), "whole.csv": "1\n" });
    expect(await texts(spark.read.csv(folder, { ignoreCorruptFiles: true, inferSchema: true }))).toEqual([["1"]]);
  });
});
