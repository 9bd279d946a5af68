import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Row, Session, type DataFrame } from "firesteel";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { fileWith, folderWith } from "../../src/storage/testing/files.js";

let spark: Session;
beforeAll(async () => {
  spark = await Session.builder().master("local[2]").config("spark.sql.session.timeZone", "UTC").getOrCreate();
});
afterAll(() => spark.stop());

type Options = Record<string, string | boolean | number>;

function read(format: string, content: string | Uint8Array, options: Options = {}, schema?: string) {
  const reader = spark.read.format(format).options(options);
  return (schema ? reader.schema(schema) : reader).load(fileWith(`data.${format}`, content));
}

async function texts(frame: DataFrame | Promise<DataFrame>) {
  const { columns } = await frame;
  const rows = await (await frame).selectExpr(...columns.map((name) => `string(\`${name}\`)`)).collect();
  return rows.map((row) => Row.values(row));
}

const types = (frame: DataFrame) => frame.dtypes.map((column) => column.join(" ")).join(", ");

function splitInto(bytes: number) {
  spark.conf.set("spark.sql.files.maxPartitionBytes", String(bytes));
  spark.conf.set("firesteel.sql.singleTaskBytes", "0");
  onTestFinished(() => {
    spark.conf.unset("spark.sql.files.maxPartitionBytes");
    spark.conf.unset("firesteel.sql.singleTaskBytes");
  });
}

function warnings(): () => string {
  const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => written.mockRestore());
  return () => written.mock.calls.map(([text]) => String(text)).join("");
}

describe("CSV", () => {
  test("types are inferred from every file, and each file's header is dropped", async () => {
    const folder = folderWith({
      "a.csv": "\ufeffn,x,at,ok,s\r\n1,1,2031-07-08,true,\r\n\r\n",
      "b.csv.gz": gzipSync("n,x,at,ok,s\n3000000000,2.5,2031-07-08 09:10:11,FALSE,7a"),
      "empty.csv": "",
    });
    const frame = await spark.read.csv(folder, { header: true, inferSchema: true });
    expect(types(frame)).toBe("n bigint, x double, at timestamp, ok boolean, s string");
    expect(await texts(frame)).toEqual([
      ["1", "1.0", "2031-07-08 00:00:00", "true", null],
      ["3000000000", "2.5", "2031-07-08 09:10:11", "false", "7a"],
    ]);
  });

  test("one late value widens a column that looked settled", async () => {
    const rows = "1,2031-02-28,true\n".repeat(5000);
    const frame = await read("csv", `${rows}2147483648,2031-02-29,1\n`, { inferSchema: true });
    expect(types(frame)).toBe("_c0 bigint, _c1 string, _c2 string");
  });

  test("missing and repeated names get their place", async () => {
    expect((await read("csv", "a,A,,b\n", { header: true })).columns).toEqual(["a0", "A1", "_c2", "b"]);
  });

  test("with multiLine, a field in quotes keeps its blank lines and comment marks", async () => {
    const options = { multiLine: true, escape: '"', comment: "#" };
    expect(await texts(read("csv", '# top\r\n1,"x ""y""\r\n\r\n#z"\r\n2,"\n"\n', options))).toEqual([
      ["1", 'x "y"\n\n#z'],
      ["2", "\n"],
    ]);
  });

  test("a record is malformed whichever columns a query reads, unless columnPruning is set", async () => {
    const dirty = "1,2\n3\n4,x\n";
    const kept = await read("csv", dirty, {}, "a INT, b INT, _corrupt_record STRING");
    expect(await texts(kept)).toEqual([
      ["1", "2", null],
      ["3", null, "3"],
      ["4", null, "4,x"],
    ]);
    expect(await texts(kept.select("_corrupt_record"))).toEqual([[null], ["3"], ["4,x"]]);
    const dropping = await read("csv", dirty, { mode: "dropMalformed" }, "a INT, b INT");
    expect(await texts(dropping)).toEqual([["1", "2"]]);
    expect(await texts(dropping.select("a"))).toEqual([["1"]]);
    const pruning = await read("csv", dirty, { mode: "dropMalformed", columnPruning: true }, "a INT, b INT");
    expect(await texts(pruning.select("a"))).toEqual([["1"], ["3"], ["4"]]);
  });

  test("a file cut between tasks gives each row once, and an error names the file's line", async () => {
    splitInto(700);
    const lines = Array.from({ length: 400 }, (_, n) => `${n},é${n}`);
    const frame = await read("csv", `n,s\n${lines.join("\r\n")}`, { header: true }, "n INT, s STRING");
    expect(await frame.rdd.getNumPartitions()).toBeGreaterThan(4);
    expect((await texts(frame)).map(String)).toEqual(lines);
    const failing = read("csv", lines.with(350, "many,x").join("\n"), { mode: "failFast" }, "n INT, s STRING");
    await expect(texts(failing)).rejects.toThrow(/line 351 of .*data\.csv.*n should be INT, but is 'many'/);
  });

  test("a limit stops the reading", async () => {
    const frame = await read("csv", `${"1\n".repeat(100_000)}x\n`, { mode: "failFast" }, "n INT");
    expect(await frame.limit(3).collect()).toHaveLength(3);
    await expect(frame.collect()).rejects.toThrow("line 100001");
  });

  test("a header that disagrees with the schema is a warning, or an error without enforceSchema", async () => {
    const shown = warnings();
    expect(await texts(read("csv", "b,a\n1,2\n", { header: true }, "a INT, b INT"))).toEqual([["1", "2"]]);
    expect(shown()).toContain("read by their place");
    const strict = read("csv", "b,a\n1,2\n", { header: true, enforceSchema: false }, "a INT, b INT");
    await expect(texts(strict)).rejects.toThrow("The header has b, a, but the schema has a, b");
  });

  test.each<[Options, string]>([
    [{ mode: "lenient" }, "option mode"],
    [{ locale: "de-DE", dateFormat: "d MMM yyyy" }, "locale de-DE"],
    [{ locale: "German" }, "option locale"],
    [{ skipRows: -1 }, "option skipRows"],
    [{ quote: "''" }, "option quote"],
    [{ sep: "" }, "separator"],
    [{ encoding: "morse" }, "morse"],
    [{ unescapedQuoteHandling: "BACK_TO_DELIMITER" }, "unescapedQuoteHandling"],
  ])("%j is refused", async (options, named) => {
    await expect(read("csv", "a\n", options)).rejects.toThrow(named);
  });

  test.each<Options>([{}, { sep: "|", nullValue: "-9", escape: '"', timeZone: "Asia/Tokyo", mode: "dropMalformed" }])(
    "regular records, which are read from bytes, give the same rows as others with %j",
    async (given) => {
      warnings();
      const options: Options = { ...given, multiLine: false };
      const fields = {
        "i INT": ["1", "-0", "007", '"12"', "+1", "1999999999", "2147483648", "1.0", "-9", "-09"],
        "l BIGINT": ["-5", "8999999999999999999", "-9223372036854775808", "9223372036854775808"],
        "d DOUBLE": ["0.1", "-0.0", "1e-7", "NaN", "-Inf", "1d", " 2", "1e400", "4.9e-324", "0.1234567890123456789"],
        "f FLOAT": ["0.1", "16777217", "1e39", "-Inf", "1e-45"],
        "m DECIMAL(5,2)": ["1.5", "-999.99", "1000", "1.005", '"1,0"'],
        "b BOOLEAN": ["true", "False", "tRue", "1"],
        "day DATE": ["2032-02-29", "2100-02-29", "2031-7-8", "0000-01-01", "-0044-03-15", "+12031-07-08"],
        "t TIMESTAMP": ["2031-07-08T09:10:11.5Z", "2031-07-08 09:10:11", "2031-07-08T09:10+02:00", "-0044-03-15"],
        "s STRING": ["\ufeffé😀", " a ", '"a,|b"', '"a\\"b"', '"a""b"', 'a"b', '"open', "a\0b", "\\", '"-9"', ' "a"'],
      };
      const columns = Object.values(fields).map((texts) => fc.constantFrom(...texts, "", '""'));
      const separator = String(options.sep ?? ",");
      const usual = Object.values(fields).map(([first]) => first);
      const odd = fc.sample(fc.tuple(fc.nat(columns.length), ...columns), { seed: 7, numRuns: 1500 });
      const lines = odd.map(([place, ...row], n) => (n % 3 ? usual.toSpliced(place, 1, row[place] ?? "x") : row));
      const records = lines.map((row) => row.join(separator));
      const schema = Object.keys(fields).join(", ");
      const distinct = async (more: Options, ...names: string[]) => {
        const frame = await read("csv", records.join(String(more.lineSep ?? "\n")), { ...options, ...more }, schema);
        return texts(names.length > 0 ? frame.select(...names) : frame);
      };
      // No record is regular under another line end.
      const ours = { lineSep: "~" };
      expect(await distinct({})).toEqual(await distinct(ours));
      expect(await distinct({}, "s", "i")).toEqual(await distinct(ours, "s", "i"));
    },
  );
});

describe("text", () => {
  test("gives lines, other records or whole files", async () => {
    const content = Buffer.from("\ufeffé\r\n\nb;c\n", "utf16le");
    expect(await texts(read("text", content))).toEqual([["é"], [""], ["b;c"]]);
    expect(await texts(read("text", content, { lineSep: ";" }))).toEqual([["é\r\n\nb"], ["c\n"]]);
    expect(await texts(read("text", content, { wholetext: true }))).toEqual([["é\r\n\nb;c\n"]]);
  });

  test("partition folders become columns", async () => {
    const frame = await spark.read.text(folderWith({ "k=1/a.txt": "x\ny", "k=2/a.txt": "z" }));
    expect((await frame.where("k = 1").select("k").collect()).map(({ k }) => k)).toEqual([1, 1]);
  });
});
