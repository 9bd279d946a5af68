import { deflateRawSync, deflateSync, gunzipSync, gzipSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, fileWith, noise } from "../testing/files.js";
import type { Compression } from "./codecs.js";
import { compress } from "./compress.js";
import { decompress } from "./decompress.js";

const TEXT = "to be\nor not to be\nzzzzzzzzzz\n";

/** What the gzip and bzip2 commands make of TEXT. */
const BY_GZIP = Buffer.from("1f8b08000000000000032bc957484ae5ca2f52c8cb2f51280173aae0800b00ce591a1c1e000000", "hex");
const BY_BZIP2 = Buffer.from(
  "425a6839314159265359c1600470000009d18001104000120194102000212a6d4d3328400c279568e68ca43982b9c5f177245385090c16004700",
  "hex",
);

const SAMPLES: [Compression, Buffer][] = [
  ["gzip", BY_GZIP],
  ["bzip2", BY_BZIP2],
  ["deflate", deflateSync(TEXT)],
];

/** By the zstd and lz4 commands, and the snappy package's framing. All have checksums. */
const FRAMED: [Compression, Buffer][] = [
  ["zstd", hex("28b52ffd0458bd000078746f2062650a6f72206e6f74207a0a0200b822c030bfc98797ee")],
  [
    "lz4",
    hex(
      "04224d187c401e000000000000007b1c000000d2746f2062650a6f72206e6f74200d00b07a7a7a7a7a7a7a7a7a7a0ad30b451900000000803a9c25",
    ),
  ],
  ["snappy", hex("ff060000734e6150705901220000c1f0ed69746f2062650a6f72206e6f7420746f2062650a7a7a7a7a7a7a7a7a7a7a0a")],
];

const BY_HADOOP: [Compression, Buffer][] = [
  ["snappy", hex("0000001e0000001e1e34746f2062650a6f72206e6f742074050d287a7a7a7a7a7a7a7a7a7a0a")],
  ["lz4", hex("0000001e0000001cd2746f2062650a6f72206e6f74200d00b07a7a7a7a7a7a7a7a7a7a0a")],
];

function hex(text: string) {
  return Buffer.from(text, "hex");
}

function pack(compression: Compression, ...chunks: Buffer[]) {
  async function* source() {
    yield* chunks;
  }
  return bytesOf(compress(source(), compression));
}

function unpack(compression: Compression, bytes: Buffer, bytesRead = (_count: number) => {}) {
  return bytesOf(decompress({ path: fileWith("packed", bytes), size: bytes.length }, compression, bytesRead));
}

test.each(SAMPLES)("%s from another program is read, alone, joined or padded", async (compression, bytes) => {
  expect(String(await unpack(compression, bytes))).toBe(TEXT);
  let counted = 0;
  const joined = Buffer.concat([bytes, bytes, Buffer.alloc(600), bytes, Buffer.alloc(9)]);
  expect(String(await unpack(compression, joined, (count) => (counted += count)))).toBe(TEXT.repeat(3));
  expect(counted).toBe(joined.length);
});

test("deflate without a header is read", async () => {
  expect(String(await unpack("deflate", deflateRawSync(TEXT)))).toBe(TEXT);
});

test("what is written is what other programs read", async () => {
  expect(String(gunzipSync(await pack("gzip", Buffer.from(TEXT))))).toBe(TEXT);
  expect(String(inflateSync(await pack("deflate", Buffer.from(TEXT))))).toBe(TEXT);
  // The bzip2 command unpacks these bytes to TEXT.
  expect((await pack("bzip2", Buffer.from(TEXT))).toString("hex")).toBe(
    "425a6833314159265359c1600470000009d1800110400012019410200021a340c830801e19e09f042484f41b707c5dc914e14243058011c0",
  );
});

test.each(SAMPLES)("%s that is cut short or followed by garbage is refused", async (compression, bytes) => {
  const corrupt = { errorClass: "FAILED_READ_FILE.CORRUPT_FILE" };
  for (let length = 1; length < bytes.length; length++) {
    await expect(unpack(compression, bytes.subarray(0, length))).rejects.toMatchObject(corrupt);
  }
  await expect(unpack(compression, Buffer.concat([bytes, Buffer.from("garbage")]))).rejects.toMatchObject(corrupt);
  await expect(unpack(compression, Buffer.alloc(100))).rejects.toMatchObject(corrupt);
});

test.each([...SAMPLES, ...FRAMED])("%s with a changed byte never gives other text", async (compression, bytes) => {
  for (let at = 0; at < bytes.length; at++) {
    const changed = Buffer.from(bytes);
    changed[at] ^= 1 << (at % 8);
    const outcome = await unpack(compression, changed).then(String, (error) => error.errorClass);
    expect([TEXT, "FAILED_READ_FILE.CORRUPT_FILE"]).toContain(outcome);
  }
});

test("bzip2 keeps runs and repeats of any length", async () => {
  const count = fc.oneof(fc.nat(6), fc.integer({ min: 250, max: 262 }), fc.nat(2000));
  const run = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 3 }), count);
  await fc.assert(
    fc.asyncProperty(fc.array(run), async (runs) => {
      const chunks = runs.map(([unit, times]) => Buffer.alloc(unit.length * times, unit));
      expect((await unpack("bzip2", await pack("bzip2", ...chunks))).equals(Buffer.concat(chunks))).toBe(true);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("bzip2 keeps a run that crosses into the next block, in a file larger than its read-ahead", async () => {
  const bytes = Buffer.concat([noise(299_977), Buffer.alloc(1000), noise(100_000, 2)]);
  const stream = await pack("bzip2", bytes);
  const unpacked = await unpack("bzip2", Buffer.concat(Array(7).fill(stream)));
  expect(unpacked.equals(Buffer.concat(Array(7).fill(bytes)))).toBe(true);
});

test("gzip members that end at and around a read's border are all read", async () => {
  const overhead = gzipSync(noise(260_000), { level: 0 }).length - 260_000;
  for (let size = 256 * 1024 - overhead - 2; size <= 256 * 1024 - overhead + 2; size++) {
    const unpacked = await unpack("gzip", Buffer.concat([gzipSync(noise(size), { level: 0 }), BY_GZIP]));
    expect(String(unpacked.subarray(size))).toBe(TEXT);
  }
});

test.each([...FRAMED, ...BY_HADOOP])("%s is read alone or joined, but not cut short", async (compression, bytes) => {
  expect(String(await unpack(compression, Buffer.concat([bytes, bytes])))).toBe(TEXT.repeat(2));
  for (let length = 1; length < bytes.length; length++) {
    // Snappy's signature alone is an empty stream.
    if (bytes.toString("latin1", 0, length).endsWith("sNaPpY")) continue;
    await expect(unpack(compression, bytes.subarray(0, length))).rejects.toThrow(/packed: it is truncated/);
  }
  await expect(unpack(compression, Buffer.from(TEXT))).rejects.toThrow(`not ${compression} at all`);
});

test("LZ4 blocks that refer to earlier ones are read", async () => {
  // What `lz4 -BD -B4` makes of 90,000 bytes.
  const linked = Buffer.concat([
    hex("04224d1844405e22010000d2746f2062650a6f72206e6f74200d00157a0100120a11000f1e00"),
    Buffer.alloc(256, 0xff),
    hex("c4507420746f20690000000ff0"),
    Buffer.alloc(96, 0xff),
    hex("d7507a7a7a7a0a000000006d37ceaa"),
  ]);
  expect(String(await unpack("lz4", linked))).toBe(TEXT.repeat(3000));
});

test("snappy-java's streams, and Hadoop's blocks of several pieces, are read", async () => {
  const piece = BY_HADOOP[0][1].subarray(4);
  const java = Buffer.concat([hex("82534e41505059000000000100000001"), piece, piece]);
  expect(String(await unpack("snappy", Buffer.concat([java, java])))).toBe(TEXT.repeat(4));
  const pieces = Buffer.concat([hex("0000003c"), piece, piece, hex("00000000")]);
  expect(String(await unpack("snappy", pieces))).toBe(TEXT.repeat(2));
});

test.each(["snappy", "lz4", "zstd"] as const)("%s keeps nothing, and megabytes", async (compression) => {
  expect(await unpack(compression, await pack(compression))).toHaveLength(0);
  const chunks = [noise(700_000), Buffer.alloc(4_000_000, TEXT), Buffer.alloc(300_000)];
  expect((await unpack(compression, await pack(compression, ...chunks))).equals(Buffer.concat(chunks))).toBe(true);
});

test("two Zstandard files are read side by side, and one may be left unfinished", async () => {
  const contents = [noise(500_000, 1), noise(500_000, 2)];
  const [first, second] = await Promise.all(
    contents.map(async (content) => {
      const bytes = await pack("zstd", content);
      return decompress({ path: fileWith("packed", bytes), size: bytes.length }, "zstd", () => {});
    }),
  );
  const { value: head } = await second.next();
  await first.next();
  await first.return(undefined);
  expect(Buffer.concat([head, await bytesOf(second)]).equals(contents[1])).toBe(true);
});

test("the randomised bzip2 blocks that Hadoop writes are read", async () => {
  const bytes = Buffer.from(
    "QlpoOTFBWSZTWWJGyy6ACTRBAAAYYAAgAHAzTQKSmnUAdoqtqlNiFbElbCUeVUdoS2EizJS2QlPi7kinChIMSNllwA==",
    "base64",
  );
  expect(String(await unpack("bzip2", bytes))).toBe("a\n".repeat(3000));
});
