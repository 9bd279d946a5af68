import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { descriptions } from "./descriptions.js";
import { functionsPage } from "./reference-page.js";
import { refusedFunctions } from "./unsupported.js";

test("docs/functions.md is current: run npm run docs", () => {
  expect(readFileSync("docs/functions.md", "utf8")).toBe(functionsPage());
});

test("no function is both described and refused", () => {
  expect([...refusedFunctions.keys()].filter((name) => descriptions.has(name))).toEqual([]);
});
