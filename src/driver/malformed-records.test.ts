import { expect, test } from "vitest";
import { describeMalformed, MalformedRecords } from "./malformed-records.js";

const clean = { path: "a.csv", start: 0, end: 100, lines: 10, nulled: 0, dropped: 0, examples: [] };
const dirty = {
  ...clean,
  start: 100,
  end: 200,
  nulled: 2,
  firstLine: 3,
  examples: [{ line: 3, fault: "it is short" }],
};

test("a piece that is read again counts once, and its lines follow those before it", () => {
  const records = new MalformedRecords();
  records.add([dirty]);
  records.add([dirty, clean, { ...dirty, start: 150 }]);
  expect(records.files()).toEqual([
    { path: "a.csv", nulled: 2, dropped: 0, line: 14, afterByte: 0, examples: [{ line: 14, fault: "it is short" }] },
  ]);
});

test("without the file's start, lines are counted from a byte", () => {
  const records = new MalformedRecords();
  records.add([dirty]);
  expect(describeMalformed(records.files())).toContain("The first is at line 4 after byte 100.");
});

test("files past the third are added together", () => {
  const records = new MalformedRecords();
  records.add([..."abcde"].map((path) => ({ ...dirty, path })));
  expect(describeMalformed(records.files())).toContain("In 2 more files, 4 malformed records were read with null");
});
