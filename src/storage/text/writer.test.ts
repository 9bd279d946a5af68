import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, fileWith, readText } from "../testing/files.js";
import { encodeLines, textCodec } from "./writer.js";

const CODECS = ["none", "gzip", "bzip2", "deflate"];

const textOf = async (record: unknown) => String(await bytesOf(encodeLines([[record]], textCodec(undefined))));

test.each(CODECS)("lines written with %s are read back", async (name) => {
  const codec = textCodec(name);
  const line = fc.string({ unit: "grapheme" }).map((text) => `>${text}`);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(line, { minLength: 1 }), { maxLength: 3 }), async (batches) => {
      const path = fileWith(`part-00000${codec.extension}`, await bytesOf(encodeLines(batches, codec)));
      expect((await readText(path)).lines).toEqual(batches.flat());
    }),
    { seed: 1, numRuns: 20, examples: [[[]], [[Array.from({ length: 40_000 }, (_, index) => `line ${index}`)]]] },
  );
});

test.each(CODECS)("with %s, an error of the records passes unchanged", async (name) => {
  const error = new Error("the user's own");
  function* batches() {
    yield ["x".repeat(300_000)];
    throw error;
  }
  await expect(bytesOf(encodeLines(batches(), textCodec(name)))).rejects.toBe(error);
});

test.each([
  ["org.apache.hadoop.io.compress.GzipCodec", ".gz"],
  ["BZip2Codec", ".bz2"],
  ["org.apache.hadoop.io.compress.DefaultCodec", ".deflate"],
  ["uncompressed", ""],
])("the codec %s is known", (name, extension) => {
  expect(textCodec(name).extension).toBe(extension);
});

test("another codec is refused by name", () => {
  expect(() => textCodec("lzo")).toThrow('The codec "lzo" is not available. Use gzip');
});

class Money {
  toString() {
    return "5 EUR";
  }
}

test.each([
  ["plain", "plain"],
  [1.5, "1.5"],
  [null, "null"],
  [new Date(0), "1970-01-01T00:00:00.000Z"],
  [new Money(), "5 EUR"],
  [["a\nb", 1], '["a\\nb",1]'],
  [{ big: 2n ** 64n, nan: NaN, gone: undefined }, '{"big":18446744073709551616,"nan":"NaN"}'],
  [new Map([["k", new Set([new Money()])]]), '[["k",["5 EUR"]]]'],
  [Uint8Array.of(1, 2), "[1,2]"],
])("a record is written as text (%#)", async (record, text) => {
  expect(await textOf(record)).toBe(`${text}\n`);
});

test("plain data is written as JSON.stringify writes it", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.jsonValue({ maxDepth: 3 })), async (record) => {
      expect(await textOf(record)).toBe(`${JSON.stringify(record)}\n`);
    }),
    { seed: 1, examples: [[[{ toString: "a", toJSON: 1 }]]] },
  );
});

test("a cycle and a forgotten await are refused", async () => {
  const cycle: unknown[] = [];
  cycle.push(cycle);
  await expect(textOf(cycle)).rejects.toThrow("contains itself");
  await expect(textOf(Promise.resolve(1))).rejects.toThrow("Await it");
});
