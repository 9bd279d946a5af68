import fc from "fast-check";
import type { Session } from "firesteel";
import { expect, test } from "vitest";
import { fileWith } from "../../src/storage/testing/files.js";
import { splitting, texts, types, warnings } from "./reading.js";
import { freshSessions } from "./sessions.js";

const session = freshSessions();
const schema = "n INT, s STRING, l ARRAY<STRUCT<n: INT, s: STRING>>, _corrupt_record STRING";

const words = fc.string({ unit: fc.constantFrom(..."[]{}\",\\'/* \né😀", "},{", "\n{"), maxLength: 8 });
const leaf = { n: fc.nat(99), s: words };
const sound = fc
  .tuple(fc.record({ ...leaf, l: fc.array(fc.record(leaf), { maxLength: 3 }) }), fc.constantFrom(0, 2))
  .map(([record, indent]) => JSON.stringify(record, null, indent));
const odd = fc.constantFrom(
  '{"n":"x"}',
  '{"n":}',
  "7",
  "[{}]",
  '{"s":"a\n}',
  "{'s':'}'}",
  "/* ] */{}",
  "{// }\n}",
  "}",
);
const ENCODINGS = [
  (text: string) => Buffer.from(text),
  (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
];
const files = fc
  .tuple(
    fc.array(fc.oneof({ arbitrary: sound, weight: 6 }, odd), { minLength: 12, maxLength: 30 }),
    fc.constantFrom(["[", ",", "]"], ["[\n", ",\n", "\n]\n"], ["{\n}\n", "\n", ""]),
    fc.constantFrom(...ENCODINGS),
    fc.oneof(fc.constant(0), fc.nat(60)),
  )
  .map(([records, [open, between, close], encode, lost]) => {
    const bytes = encode(open + records.join(between) + close);
    return bytes.subarray(0, bytes.length - lost);
  });

test("rows, counts of malformed records and their lines do not depend on the split size", async () => {
  const shown = warnings();
  const outcome = async (spark: Session, content: Buffer, options: Record<string, string | boolean>) => {
    // A warning is shown once for each path.
    const [path, before] = [fileWith("data.json", content), shown().length];
    const frame = await spark.read.json(path, { schema, multiLine: true, ...options });
    const rows = await texts(frame);
    const said = shown().slice(before);
    return { rows, said: said.match(/\d+ malformed rec.*|line \d+.*|is truncated/g)?.sort() };
  };
  const options = fc.record({
    mode: fc.constantFrom("permissive", "dropMalformed"),
    allowComments: fc.boolean(),
    maxMalformedLogPerPartition: fc.constant("1"),
  });
  await fc.assert(
    fc.asyncProperty(files, fc.integer({ min: 60, max: 600 }), options, async (content, bytes, options) => {
      const whole = await outcome(session(), content, options);
      const split = await outcome(splitting(session(), bytes), content, options);
      expect(split).toEqual(whole);
    }),
    { seed: 7, numRuns: 30 },
  );
});

test.each([
  ["an array on one line", (records: object[]) => JSON.stringify(records)],
  ["a pretty-printed array", (records: object[]) => JSON.stringify(records, null, 1)],
  ["pretty-printed objects", (records: object[]) => records.map((one) => JSON.stringify(one, null, 1)).join("\n")],
])("the tasks share %s, and a failure names its line", async (_, write) => {
  const text = write(Array.from({ length: 400 }, (_, n) => ({ n: n === 390 ? "bad" : n })));
  const [spark, path] = [splitting(session(), text.length >> 2), fileWith("data.json", text)];
  const counts = await (
    await spark.read.json(path)
  ).rdd
    .glom()
    .map((rows) => rows.length)
    .collect();
  expect(counts.reduce((sum, count) => sum + count)).toBe(400);
  expect(Math.max(...counts)).toBeLessThan(200);
  const line = text.slice(0, text.indexOf("bad")).split("\n").length;
  await expect(texts(spark.read.json(path, { schema, mode: "failFast" }))).rejects.toThrow(`line ${line} of`);
});

test("inference sees every part of a large array", async () => {
  const middle = `{"s":"${"]},{".repeat(250)}"},\n`.repeat(36_000);
  const path = fileWith("large.json", `[{"first":1},\n${middle}{"last":true},\n{"n":}]`);
  const spark = splitting(session(), 2 ** 24);
  expect(types(await spark.read.json(path))).toBe("_corrupt_record string, first bigint, last boolean, s string");
  await expect(spark.read.json(path, { mode: "failFast" })).rejects.toThrow("line 36003 of");
});
