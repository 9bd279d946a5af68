import { describe, expect, test } from "vitest";
import { noise } from "../testing/files.js";
import { blockCodec } from "./blocks.js";

const TEXT = Buffer.from("to be or not to be\n".repeat(20_000));

describe.each(["snappy", "lz4", "zstd", "gzip", "deflate", "deflate-raw", "brotli"] as const)("%s", (name) => {
  test("gives back what it packed, and no more than is allowed", async () => {
    const { compress, decompress } = await blockCodec(name);
    for (const bytes of [Buffer.alloc(0), Buffer.from("a"), noise(70_000), TEXT]) {
      const packed = compress(bytes);
      expect(decompress(packed, bytes.length).equals(bytes)).toBe(true);
      expect(decompress(new Uint8Array(packed), 2 ** 30).equals(bytes)).toBe(true);
      if (bytes.length > 0) expect(() => decompress(packed, bytes.length - 1)).toThrow("more than");
    }
  });

  test("refuses a block that is cut short", async () => {
    const { compress, decompress } = await blockCodec(name);
    const packed = compress(TEXT);
    expect(() => decompress(packed.subarray(0, -2), TEXT.length)).toThrow();
  });
});

test("zstd reads several frames, among them one to skip and one without a size", async () => {
  const { compress, decompress } = await blockCodec("zstd");
  const skipped = Buffer.from("502a4d1802000000abcd", "hex");
  const unsized = Buffer.from("28b52ffd0058190000616263", "hex");
  const frames = Buffer.concat([compress(Buffer.from("x")), skipped, unsized]);
  expect(String(decompress(frames, 4))).toBe("xabc");
  expect(() => decompress(frames, 3)).toThrow("more than 3 bytes");
});
