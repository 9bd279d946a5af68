import fc from "fast-check";
import { expect, test } from "vitest";
import { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import { fileWith } from "../../storage/testing/files.js";
import { cut, QUIET } from "../text/pieces.js";
import { CsvFile } from "./csv-file.js";
import type { CsvFileOptions } from "./file-options.js";
import { readRecords } from "./records.js";
import { optionsOf } from "./testing/options.js";

/** Each record's line in the file, and its fields. With a `width` of 0, no record is regular. */
async function recordsOf(content: Buffer, options: CsvFileOptions, splitBytes = Infinity, width = 2) {
  const file = { path: fileWith("data.csv", content), size: content.length };
  const csv = await CsvFile.open(file, { spansLines: false }, options, QUIET);
  const splitter = new CsvSplitter(csv.options);
  const records: [number, ...(string | null)[]][] = [];
  let linesBefore = 0;
  for (const piece of cut({ file, start: 0, end: file.size }, splitBytes)) {
    const lines = await readRecords(csv, piece, {
      width,
      isFull: false,
      takeOther: ({ text, line }) =>
        records.push([linesBefore + line, ...splitter.split(text).map((field) => field || null)]),
      takeRegular(table) {
        for (let row = 0; row < table.rows; row++)
          records.push([linesBefore + table.lines[row], table.fieldText(2 * row), table.fieldText(2 * row + 1)]);
      },
    });
    linesBefore += lines as number;
  }
  return records;
}

const textOf = (tokens: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...tokens), { maxLength, size: "max" }).map((parts) => parts.join(""));

test("whatever a file holds, its records and their lines do not depend on the split size", async () => {
  const anything = textOf(
    ['"', '"', '""', ',"', '",', ",", ",", "\n", "\n", "\r\n", "\r", "\\", " ", "#", "a", "é😀"],
    60,
  );
  const settings = fc.record(
    {
      header: fc.constant("true"),
      skiprows: fc.constant("2"),
      ignoreleadingwhitespace: fc.constant("true"),
      ignoretrailingwhitespace: fc.constant("true"),
      comment: fc.constant("#"),
      escape: fc.constantFrom('"', "\\", ""),
      multiline: fc.constantFrom("true", "false"),
      unescapedquotehandling: fc.constantFrom("STOP_AT_CLOSING_QUOTE", "STOP_AT_DELIMITER"),
    },
    { requiredKeys: [] },
  );
  const encodings = fc.constantFrom("utf8", "utf8", "utf16le" as const);
  await fc.assert(
    fc.asyncProperty(
      anything,
      settings,
      encodings,
      fc.integer({ min: 1, max: 40 }),
      fc.boolean(),
      async (text, given, encoding, splitBytes, isNear) => {
        const usual = optionsOf(given);
        const options = { ...usual, quoteReach: isNear ? Math.min(9, usual.quoteReach) : usual.quoteReach };
        const whole = await recordsOf(Buffer.from(text), options, Infinity, 0);
        expect(await recordsOf(Buffer.from(`\ufeff${text}`, encoding), options, splitBytes)).toEqual(whole);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test("what a spreadsheet or Spark writes is read back, wherever it is cut", async () => {
  const field = textOf(['"', ",", "\n", "\n", "1,2", "é"], 6).map((text) => text || null);
  const rows = fc.array(fc.tuple(field, field), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(
      rows,
      fc.constantFrom('""', '\\"'),
      fc.constantFrom("\n", "\r\n", "\r"),
      fc.integer({ min: 1, max: 50 }),
      async (rows, escaped, lineEnd, splitBytes) => {
        const quoted = (text: string | null) => (text ? `"${text.replaceAll('"', escaped)}"` : "");
        const all = [['say "hi" twice', "x"], ...rows];
        const content = all
          .map((row) => `${row.map(quoted).join()}\n`)
          .join("")
          .replaceAll("\n", lineEnd);
        const records = await recordsOf(Buffer.from(content), optionsOf({}), splitBytes);
        expect(records.map(([, ...fields]) => fields)).toEqual(all);
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

test.each([
  ["fields that look like rows", `7,"${"8,9\n".repeat(30_000)}"\n`, 4],
  ["quotes that could as well close as open", '7,"\n8,9\n"\n', 30_000],
])("a wrong guess is put right from far back: %s", async (_, record, count) => {
  const records = await recordsOf(Buffer.from(record.repeat(count)), optionsOf({}), 70_001);
  expect(records).toHaveLength(count);
  expect(new Set(records.map(([, first]) => first))).toEqual(new Set(["7"]));
});

test("a quote that is never closed spoils one line", async () => {
  const content = Buffer.from(`1,"open\n${"2,b\n".repeat(100_000)}3,5"\n`);
  const records = await recordsOf(content, { ...optionsOf({}), quoteReach: 100_000 }, 90_001);
  expect(records).toHaveLength(100_002);
  expect(records[0]).toEqual([0, "1", "open"]);
});
