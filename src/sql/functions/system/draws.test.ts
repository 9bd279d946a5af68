import { expect, test } from "vitest";
import { drawsByRow } from "./draws.js";

const gaussians = () => drawsByRow(7n, (random) => random.nextGaussian());

test("a row draws the same, whichever rows and partitions were asked before", () => {
  const inOrder = gaussians();
  const expected = Array.from({ length: 10_000 }, (_, row) => inOrder(3n, BigInt(row)));
  const jumping = gaussians();
  for (const row of [5001, 5001, 0, 9999, 2048, 2047, 4096, 1, 8193]) {
    expect(jumping(3n, BigInt(row))).toBe(expected[row]);
  }
  expect(jumping(4n, 1n)).not.toBe(expected[1]);
  expect(jumping(3n, 6000n)).toBe(expected[6000]);
});
