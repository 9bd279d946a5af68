import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { fileWith, folderWith, readText } from "../testing/files.js";
import { planTextSplits } from "./splits.js";

const sizes = async (paths: string, minPartitions: number) =>
  (await planTextSplits(paths, minPartitions)).map((split) => split.end - split.start);

// The partitions that Spark 4.3 gives for the same file.
test.each([
  [2, [["a", "bb", "ccc", "dddd"], ["eeeee"]]],
  [3, [["a", "bb", "ccc"], ["dddd"], ["eeeee"], []]],
  [4, [["a", "bb", "ccc"], ["dddd"], ["eeeee"], []]],
])("lines fall into Spark's partitions, at least %i of them", async (minPartitions, partitions) => {
  const path = fileWith("input.txt", "a\nbb\nccc\ndddd\neeeee\n");
  expect((await readText(path, minPartitions)).partitions).toEqual(partitions);
});

test("a large file is cut every 32 MiB, and a short tail joins the last split", async () => {
  const path = fileWith("input.txt", "");
  truncateSync(path, 66 * 2 ** 20);
  expect(await sizes(path, 1)).toEqual([32 * 2 ** 20, 34 * 2 ** 20]);
});

test("an empty file gets no split, and a compressed one gets one", async () => {
  expect(await sizes(folderWith({ a: "", "b.gz": "x".repeat(100), c: "x".repeat(20) }), 12)).toEqual([100, 10, 10]);
  expect(await sizes(folderWith(), 2)).toEqual([]);
});

test.each([-1, 1.5, NaN])("minPartitions of %d is refused", async (minPartitions) => {
  await expect(sizes(fileWith("a", "a"), minPartitions)).rejects.toThrow("minPartitions must be a whole number");
});

test.each([
  ["a.xz", "xz"],
  ["a.tar.gz", "tar"],
  ["a.LZO", "LZO"],
])("%s is refused by its format's name", async (name, format) => {
  await expect(sizes(fileWith(name, "a"), 1)).rejects.toThrow(`${format} files are not supported`);
});
