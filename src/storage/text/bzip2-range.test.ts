import fc from "fast-check";
import { expect, test } from "vitest";
import { compress } from "../compression/compress.js";
import { bytesOf, fileWith, noise, readText } from "../testing/files.js";

const pack = (...texts: (string | Buffer)[]) =>
  bytesOf(
    compress(
      texts.map((text) => Buffer.from(text)),
      "bzip2",
    ),
  );

test("a file of several blocks is shared out, and a damaged one fails", async () => {
  const lines = noise(400_000)
    .toString("hex")
    .match(/.{100}/g);
  const bytes = await pack(`\ufeff${lines.join("\r\n")}`);
  const read = await readText(fileWith("a.bz2", bytes), 3);
  expect(read.partitions.map((partition) => partition.length > 0)).toEqual([true, true, true]);
  expect(read.lines).toEqual(lines);
  expect(read.bytesRead).toBe(bytes.length);
  const damaged = Buffer.from(bytes).fill(0, 200_000, 200_004);
  for (const bad of [damaged, bytes.subarray(0, -5)]) {
    await expect(readText(fileWith("a.bz2", bad), 3)).rejects.toThrow(/a\.bz2: it is truncated/);
  }
});

test("wherever blocks and splits end, each line is read once", async () => {
  const block = fc.string({ unit: fc.constantFrom("a", "\r", "\n"), maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(block, { minLength: 1, maxLength: 5 }),
      fc.integer({ min: 2, max: 7 }),
      async (texts, n) => {
        const path = fileWith("a.bz2", Buffer.concat(await Promise.all(texts.map((text) => pack(text)))));
        expect((await readText(path, n)).lines).toEqual((await readText(fileWith("a", texts.join("")))).lines);
      },
    ),
    { seed: 1, numRuns: 100, examples: [[["a\r", "\na", "\r", "\n", "a"], 7]] },
  );
});

test("UTF-16 is read whole, by the first split", async () => {
  const read = await readText(fileWith("a.bz2", await pack(Buffer.from("\ufeffa\nb", "utf16le"))), 2);
  expect(read.partitions).toEqual([["a", "b"], []]);
});
