import { expect, test } from "vitest";
import { matcher } from "./name-patterns.js";

const NAMES = ["a_b", "axb", "A%b", "a.b", "ab", "a😀b"];

test.for([
  [undefined, NAMES],
  ["", NAMES],
  ["%", NAMES],
  ["a_b", NAMES.filter((name) => name !== "ab")],
  ["a\\_b", ["a_b"]],
  ["a\\%B", ["A%b"]],
  ["a.b", ["a.b"]],
  ["%x*", ["axb"]],
  ["ab%%", ["ab"]],
  ["a", []],
  ["ab\\", []],
])("the pattern %s", ([pattern, matched]) => {
  expect(NAMES.filter(matcher(pattern))).toEqual(matched);
});

test("a pattern on which a regular expression would never end", () => {
  expect(matcher(`${"%a".repeat(50)}b`)("a".repeat(200))).toBe(false);
});
