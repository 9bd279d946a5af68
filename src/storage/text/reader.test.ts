import { appendFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BATCH_RECORDS, isSynchronous } from "../../records/batches.js";
import { fileWith, readText, recordsOf } from "../testing/files.js";
import { MAX_LINE_BYTES } from "./lines.js";
import { readTextSplit } from "./reader.js";
import { planTextSplits } from "./splits.js";

const hooks = { warn() {}, bytesRead() {} };

const utf16le = (text: string) => Buffer.from(text, "utf16le");
const FORMS = {
  "UTF-8": (text: string) => Buffer.from(text),
  "UTF-8 with a mark": (text: string) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text: string) => utf16le(`\ufeff${text}`),
  "UTF-16BE": (text: string) => utf16le(`\ufeff${text}`).swap16(),
};

function linesOf(text: string) {
  const lines = text.split(/\r\n|\r|\n/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

async function linesCutAt(path: string, fileSize: number, cuts: number[]) {
  const borders = [...new Set([0, ...cuts, fileSize])].sort((a, b) => a - b);
  const reads = borders
    .slice(1)
    .map((end, index) => readTextSplit({ path, start: borders[index], end, fileSize }, hooks));
  return (await Promise.all((await Promise.all(reads)).map(recordsOf))).flat();
}

describe.each(Object.entries(FORMS))("%s", (_name, encode) => {
  // In UTF-16, U+0A0D, U+0D0A and U+0A00 hold the bytes of line ends.
  const unit = fc.constantFrom("\n", "\r", "\r\n", "a", "é", "😀", "\u0a0d", "\u0d0a", "\u0a00", "\u2028");

  test("every split size gives the lines of the whole file", async () => {
    const path = fileWith("input.txt", "");
    await fc.assert(
      fc.asyncProperty(fc.string({ unit, maxLength: 8 }), async (text) => {
        const bytes = encode(text);
        writeFileSync(path, bytes);
        for (let size = 1; size <= bytes.length; size++) {
          const cuts = [...bytes.keys()].filter((at) => at % size === 0);
          expect(await linesCutAt(path, bytes.length, cuts)).toEqual(linesOf(text));
        }
      }),
      { seed: 1, numRuns: 40, examples: [[""], ["\n"], ["\r\n\r\n"], ["a"]] },
    );
  });

  test("lines longer than a split or a buffer are read once, plain or compressed", async () => {
    const [path, compressed] = [fileWith("input.txt", ""), fileWith("input.gz", "")];
    const nearBuffer = fc.tuple(fc.constantFrom(8192, 16384, 32768, 65536), fc.integer({ min: -4, max: 4 }));
    const length = fc.oneof(
      fc.nat(3),
      nearBuffer.map(([size, more]) => size + more),
    );
    const line = fc.tuple(length, unit, fc.constantFrom("\n", "\r", "\r\n", ""));
    const cut = fc.oneof(fc.nat(8), fc.nat(300_000));
    await fc.assert(
      fc.asyncProperty(fc.array(line, { maxLength: 5 }), fc.array(cut, { maxLength: 4 }), async (lines, cuts) => {
        const text = lines.map(([count, last, end]) => "x".repeat(count) + last + end).join("");
        const bytes = encode(text);
        writeFileSync(path, bytes);
        writeFileSync(compressed, gzipSync(bytes));
        const inside = cuts.filter((at) => at < bytes.length);
        expect(await linesCutAt(path, bytes.length, inside)).toEqual(linesOf(text));
        expect((await readText(compressed)).lines).toEqual(linesOf(text));
      }),
      { seed: 2, numRuns: 60 },
    );
  });

  test("a CRLF that straddles the end of what a split reads ahead is one line end", async () => {
    const unitBytes = encode("aa").length - encode("a").length;
    for (let length = 16384 / unitBytes - 4; length < 16384 / unitBytes + 8; length++) {
      const lines = ["x".repeat(length), "next"];
      const bytes = encode(lines.join("\r\n"));
      expect(await linesCutAt(fileWith("input.txt", bytes), bytes.length, [6])).toEqual(lines);
    }
  });
});

test("plain text comes synchronously, in batches, with every byte counted once", async () => {
  const path = fileWith("input.txt", "a\n".repeat(50_000));
  const batches = await readTextSplit((await planTextSplits(path, 1))[0], hooks);
  if (!isSynchronous(batches)) throw new Error("The batches are asynchronous");
  expect(Math.max(...[...batches].map((batch) => batch.length))).toBe(BATCH_RECORDS);
  expect((await readText(path, 7)).bytesRead).toBe(100_000);
});

describe("encodings", () => {
  test.each(["name,city\nZoë,Köln\n", "Привет мир\nДобрый день\nПока\n"])("UTF-16 needs no mark: %j", async (text) => {
    for (const bytes of [utf16le(text), utf16le(text).swap16()]) {
      expect((await readText(fileWith("input.txt", bytes), 3)).lines).toEqual(linesOf(text));
    }
  });

  test("a mark counts only at the start of a file", async () => {
    expect((await readText(fileWith("input.txt", "\ufeffa\n\ufeffb\n"), 10)).lines).toEqual(["a", "\ufeffb"]);
  });

  test("UTF-8 with some zero bytes stays UTF-8", async () => {
    expect((await readText(fileWith("input.txt", "a\0b\0c\nkey\0value\n"))).lines).toEqual(["a\0b\0c", "key\0value"]);
  });

  test("a legacy code page gets one warning, and the encoding option reads it", async () => {
    const path = fileWith("input.txt", Buffer.from("caf\xe9\n\x80 5\n", "latin1"));
    expect(await readText(path)).toMatchObject({
      lines: ["caf\ufffd", "\ufffd 5"],
      warnings: [expect.stringMatching(/input.txt is not valid UTF-8.*windows-1252/)],
    });
    expect(await readText(path, 2, { encoding: "windows-1252" })).toMatchObject({
      lines: ["café", "€ 5"],
      warnings: [],
    });
  });

  test("a multi-byte code page is split between its characters", async () => {
    const path = fileWith("input.txt", Buffer.from("93fa967b0a8cea0a", "hex"));
    expect((await readText(path, 8, { encoding: "shift_jis" })).lines).toEqual(["日本", "語"]);
  });

  test("the encoding option beats a byte-order mark, with a warning", async () => {
    const path = fileWith("input.txt", Buffer.from("\ufeffcafé\n"));
    const { lines, warnings } = await readText(path, 1, { encoding: "windows-1252" });
    expect(lines).toEqual(["ï»¿cafÃ©"]);
    expect(warnings.join()).toContain(`${path} starts with the byte-order mark of UTF-8`);
  });

  test.each([
    ["UTF8", Buffer.from("\ufeffcafé\n")],
    ["utf-16", utf16le("\ufeffcafé\n")],
    ["utf-16", utf16le("\ufeffcafé\n").swap16()],
  ])("a mark that agrees with the option %s is dropped", async (encoding, bytes) => {
    expect(await readText(fileWith("input.txt", bytes), 1, { encoding })).toMatchObject({
      lines: ["café"],
      warnings: [],
    });
  });

  test("UTF-16 that is cut inside a character keeps its lines, and warns", async () => {
    const path = fileWith("input.txt", utf16le("\ufeffab\ncd").subarray(0, -1));
    for (let partitions = 1; partitions < 12; partitions++) {
      const { lines, warnings } = await readText(path, partitions);
      expect([lines, warnings.length]).toEqual([["ab", "c\ufffd"], 1]);
    }
  });

  test("an unknown encoding is refused when the read is planned", async () => {
    const plan = planTextSplits(fileWith("input.txt", "a"), 1, { encoding: "klingon" });
    await expect(plan).rejects.toThrow('"klingon" is not supported');
  });

  test.each([
    [gzipSync("a\n"), "gzip"],
    [Buffer.from("PK\x03\x04rest"), "ZIP"],
    [Buffer.from("PAR1\x15\x04"), "Parquet"],
    [Buffer.from("fffe000061000000", "hex"), "UTF-32"],
  ])("what is not text is named (%#)", async (bytes, kind) => {
    await expect(readText(fileWith("input.txt", bytes))).rejects.toThrow(kind);
  });
});

test("a line past the limit is refused, plain or compressed", async () => {
  const path = fileWith("input.txt", "x".repeat(8192));
  truncateSync(path, MAX_LINE_BYTES + 1);
  const tooLong = { errorClass: "FAILED_READ_FILE.LINE_TOO_LONG" };
  await expect(readText(path)).rejects.toMatchObject(tooLong);
  const member = gzipSync("x".repeat(MAX_LINE_BYTES / 128));
  await expect(readText(fileWith("input.gz", Buffer.concat(Array(129).fill(member))))).rejects.toMatchObject(tooLong);
});

test("a file is read as it was listed, or not at all", async () => {
  const path = fileWith("input.txt", "one\ntwo\n");
  const [split] = await planTextSplits(path, 1);
  appendFileSync(path, "three\n");
  expect(await recordsOf(await readTextSplit(split, hooks))).toEqual(["one", "two"]);
  truncateSync(path, 4);
  await expect(readTextSplit(split, hooks)).rejects.toThrow("shrunk from 8 bytes");
  rmSync(path);
  await expect(readTextSplit(split, hooks)).rejects.toThrow(/cannot see it.*spec.volumes/);
});
