import { describe, expect, test } from "vitest";
import { bytesOf, fileWith, noise, recordsOf } from "../testing/files.js";
import type { SequenceLayout } from "./header.js";
import { readSequenceSplit } from "./reader.js";
import { encodeSequence } from "./writer.js";

const PLAIN: SequenceLayout = { keyClass: "Text", valueClass: "IntWritable", inBlocks: false };

function write(pairs, layout: Partial<SequenceLayout> = {}) {
  return bytesOf(encodeSequence(pairs.length > 0 ? [pairs] : [], { ...PLAIN, ...layout }));
}

async function read(bytes: Buffer, { borders = [] as number[], ...options } = {}) {
  const file = { path: fileWith("part", bytes), size: bytes.length, modifiedAt: 0 };
  const starts = [0, ...borders];
  const splits = starts.map((start, at) => ({ file, start, end: starts[at + 1] ?? file.size }));
  const parts = splits.map((split) => recordsOf(readSequenceSplit(split, { bigint: false, ...options })));
  return (await Promise.all(parts)).flat();
}

test("what pyspark wrote is read", async () => {
  const maps =
    "U0VRBiBvcmcuYXBhY2hlLmhhZG9vcC5pby5JbnRXcml0YWJsZSBvcmcuYXBhY2hlLmhhZG9vcC5pby5NYXBXcml0YWJsZQAAAAAAAEJWy0nxp4LRC4aEEtEjaj8AAABHAAAABAAAAAEBAQAjb3JnLmFwYWNoZS5oYWRvb3AuaW8uRG91YmxlV3JpdGFibGUAAAACjAFhAT/4AAAAAAAAjAFiAUAEAAAAAAAAAAAACQAAAAQAAAACAAAAAAA=";
  expect(await read(Buffer.from(maps, "base64"))).toEqual([
    [1, new Map(Object.entries({ a: 1.5, b: 2.5 }))],
    [2, new Map()],
  ]);
  const blocks =
    "U0VRBhlvcmcuYXBhY2hlLmhhZG9vcC5pby5UZXh0IW9yZy5hcGFjaGUuaGFkb29wLmlvLkxvbmdXcml0YWJsZQEBKm9yZy5hcGFjaGUuaGFkb29wLmlvLmNvbXByZXNzLkRlZmF1bHRDb2RlYwAAAACPHydRJzJ1LCq2X7S6XL3R/////48fJ1EnMnUsKrZftLpcvdECCnicY2ICAAAIAAUMeJxjTGRMAgABjwDGCnic4+AAAAAaABEQeJxjYGBkgAAmMAkAACoABA==";
  expect(await read(Buffer.from(blocks, "base64"))).toEqual(Object.entries({ a: 2 ** 40, b: 2 ** 41 }));
});

test.each([
  ["Text", ["", "né 😀", "x".repeat(300)], 1],
  ["ByteWritable", [-128, 127], 128],
  ["ShortWritable", [-32768, 32767], -32769],
  ["IntWritable", [-(2 ** 31), 2 ** 31 - 1], 2 ** 31],
  ["VIntWritable", [-(2 ** 31), -113, -112, 0, 127, 128, 2 ** 31 - 1], 0.5],
  ["LongWritable", [-(2n ** 63n), 2n ** 63n - 1n], 2n ** 63n],
  ["VLongWritable", [-(2n ** 63n), -1n, 2n ** 63n - 1n], "1"],
  ["FloatWritable", [0.5, NaN], null],
  ["DoubleWritable", [0.1, -0, -Infinity], 2n ** 60n],
  ["BooleanWritable", [true, false], 0],
  ["BytesWritable", [new Uint8Array(0), Uint8Array.of(0, 255)], "text"],
  ["NullWritable", [null], 0],
  ["MapWritable", [new Map<unknown, unknown>().set(1, 0.5).set("in", new Map().set(null, 2n ** 60n))], { a: [] }],
] as const)("%s keeps its values, and refuses others", async (writable, values, other) => {
  const layout = { keyClass: writable, valueClass: writable };
  const pairs = values.map((value) => [value, value]);
  expect(await read(await write(pairs, layout), { bigint: true })).toEqual(pairs);
  await expect(write([[other, other]], layout)).rejects.toMatchObject({ errorClass: "UNWRITABLE_RECORD" });
});

describe.each([undefined, "deflate", "gzip", "bzip2", "snappy", "lz4", "zstd"] as const)("with %s", (compression) => {
  test.each(compression ? [true, false] : [false])("pairs are kept, in blocks: %s", async (inBlocks) => {
    const pairs = Object.entries({ a: 1, b: 2 });
    expect(await read(await write(pairs, { compression, inBlocks }))).toEqual(pairs);
    expect(await read(await write([], { compression, inBlocks }))).toEqual([]);
  });
});

test.each([{}, { compression: "lz4", inBlocks: true }] as const)("splits share out the pairs: %o", async (layout) => {
  const pairs = Array.from({ length: 700 }, (_, at) => [noise(1500, at).toString("hex"), at]);
  const bytes = await write(pairs, layout);
  const firstMark = bytes.indexOf(Buffer.alloc(4, 255));
  const secondMark = bytes.indexOf(bytes.subarray(firstMark, firstMark + 20), firstMark + 1);
  expect(secondMark).toBeGreaterThan(firstMark);
  const borders = [1, 40, firstMark, firstMark + 1, secondMark - 1, secondMark, secondMark + 4, bytes.length - 1];
  expect(await read(bytes, { borders })).toEqual(pairs);
});

test.each([{}, { compression: "deflate" }, { compression: "snappy", inBlocks: true }] as const)(
  "a damaged file is named: %o",
  async (layout) => {
    const bytes = await write([["key", 1]], layout);
    const headerBytes = (await write([], layout)).length;
    for (let length = 1; length < bytes.length; length += length < headerBytes - 9 ? 7 : 1) {
      if (length !== headerBytes)
        await expect(read(bytes.subarray(0, length))).rejects.toThrow("part: it is truncated");
    }
    for (let at = headerBytes; at < bytes.length; at++) {
      const outcome = await read(Buffer.from(bytes).fill(0x7f, at, at + 1)).catch((error) => error.errorClass);
      if (Array.isArray(outcome)) expect(outcome).toHaveLength(1);
      else expect(outcome).toBe("FAILED_READ_FILE.CORRUPT_FILE");
    }
  },
);

test("what cannot be read is refused by name", async () => {
  const bytes = await write([["a", 2n ** 53n]], { valueClass: "LongWritable", compression: "gzip" });
  const changed = (from, to) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");
  await expect(read(bytes)).rejects.toThrow("9007199254740992, which a number cannot hold exactly");
  await expect(read(bytes, { valueClass: "Text" })).rejects.toThrow("is LongWritable, not Text");
  await expect(read(changed("Long", "Shoe"))).rejects.toThrow("the class org.apache.hadoop.io.ShoeWritable");
  await expect(read(changed("Gzip", "Lzop"))).rejects.toThrow(
    "compressed with org.apache.hadoop.io.compress.LzopCodec",
  );
  await expect(read(changed("SEQ\x06", "SEQ\x07"))).rejects.toThrow("of version 7");
  await expect(read(Buffer.from("plain text\n"))).rejects.toThrow("use textFile");
});
