import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sharedSession, temporaryFolder } from "./support/sessions.js";

const sc = sharedSession("local[2]");
const newPath = () => join(temporaryFolder(), "out");

/** The two classes in the header of each part. */
function classesIn(path: string) {
  const parts = readdirSync(path).filter((name) => name.startsWith("part-"));
  return parts.map((name) => readFileSync(join(path, name), "latin1").match(/(?<=io\.)(Text|\w+?Writable)/g));
}

test.each([
  [[1, 2], "IntWritable"],
  [[1, 2 ** 40], "LongWritable"],
  [[1, 0.5], "DoubleWritable"],
])("the numbers %o are a %s in every part, even an empty one", async (numbers, valueClass) => {
  const [path, pairs] = [newPath(), numbers.map((number): [string, number] => [`key ${number}`, number])];
  await sc().parallelize(pairs, 3).saveAsSequenceFile(path);
  expect(classesIn(path)).toEqual(Array(3).fill(["Text", valueClass]));
  expect(await sc().sequenceFile(path).collect()).toEqual(pairs);
});

test("with both classes named, the pairs are computed once", async () => {
  const [path, computed] = [newPath(), sc().longAccumulator()];
  await sc()
    .range(0, 5000, 1, 1)
    .map((id) => (computed.add(1), [id, "x".repeat(100)]))
    .saveAsSequenceFile(path, undefined, { keyClass: "VLongWritable", valueClass: "org.apache.hadoop.io.Text" });
  expect(computed.value).toBe(5000);
  const read = sc().sequenceFile(path, "VLongWritable", "Text", 4, { bigint: true });
  expect((await read.glom().collect()).map((part) => part.length > 0)).toEqual([true, true, true, true]);
  expect(await read.keys().collect()).toEqual(Array.from({ length: 5000 }, (_, id) => BigInt(id)));
});

test("a codec is named as for text, and a plain object comes back as a Map", async () => {
  const path = newPath();
  await sc()
    .parallelize([[null, { a: 1 }]], 1)
    .saveAsSequenceFile(path, "org.apache.hadoop.io.compress.SnappyCodec");
  expect(readFileSync(join(path, "part-00000"), "latin1")).toContain("SnappyCodec");
  expect(await sc().sequenceFile(path).collect()).toEqual([[null, new Map([["a", 1]])]]);
});

test.each([
  [Object.entries({ a: 1, b: "x" }), {}, "one valueClass, but some pairs need IntWritable and others Text"],
  [[["a", [1]]], {}, "Cannot write [ 1 ] to a SequenceFile"],
  [["a"], {}, "needs [key, value] pairs"],
  [[["a", 0.5]], { valueClass: "IntWritable" }, "IntWritable cannot hold it"],
  [[["a", 1]], { valueClass: "com.example.Shoe" }, "valueClass has the class com.example.Shoe"],
  [[["a", 1]], { compressionType: "ALL" }, "compressionType"],
])("%j with %j is refused, and leaves nothing", async (records, options, message) => {
  const path = newPath();
  await expect(sc().parallelize(records, 2).saveAsSequenceFile(path, "gzip", options)).rejects.toThrow(message);
  expect(existsSync(path)).toBe(false);
});
