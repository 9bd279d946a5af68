import { expect, test } from "vitest";
import { testWorkspace } from "../testing/workspace.js";
import { Allowance } from "./allowance.js";

const MIB = 2 ** 20;

test("a collection of large records leaves room for their copies, until it has let them go", () => {
  const allowance = new Allowance(testWorkspace({ limitBytes: 80 * MIB }));
  allowance.sizeOf(new Uint8Array(13 * MIB), "record");
  expect([allowance.covers(40 * MIB), allowance.covers(42 * MIB)]).toEqual([true, false]);
  allowance.release();
  allowance.sizeOf("small", "record");
  expect(allowance.covers(79 * MIB)).toBe(true);
});
