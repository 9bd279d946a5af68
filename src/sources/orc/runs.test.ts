import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ByteInput } from "./reading/byte-input.js";
import { BitRuns, ByteRuns } from "./reading/byte-runs.js";
import { IntegerRuns } from "./reading/integer-runs.js";
import { BitRunEncoder, ByteRunEncoder } from "./writing/byte-runs.js";
import { IntegerRunEncoder } from "./writing/integer-runs.js";

/** In chunks of three bytes, so that runs straddle them. */
function inputOf(bytes: Buffer): ByteInput {
  return new ByteInput(
    Array.from({ length: Math.ceil(bytes.length / 3) }, (_, at) => bytes.subarray(3 * at, 3 * at + 3)),
  );
}

const fromHex = (hex: string) => inputOf(Buffer.from(hex, "hex"));
const series = (length: number, first: number, step: number) => Array.from({ length }, (_, at) => first + at * step);

describe("the figures of the specification", () => {
  test.each([
    ["a run", 1, "610007", series(100, 7, 0)],
    ["a falling run", 1, "61ff64", series(100, 100, -1)],
    ["literals", 1, "fb020306070b", [2, 3, 6, 7, 11]],
    ["a short repeat", 2, "0a2710", series(5, 10_000, 0)],
    ["direct values", 2, "5e035ca1ab1edeadbeef", [23_713, 43_806, 57_005, 48_879]],
    [
      "patched values",
      2,
      "8e132b2107d01e00147028323c46505a646e78828c96a0aab4befce8",
      [2030, 2000, 2020, 1_000_000, ...series(16, 2040, 10)],
    ],
    ["deltas", 2, "c609020222424246", [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]],
  ] as const)("%s in version %d", (_, version, hex, values) => {
    expect([...new IntegerRuns(fromHex(hex), version, false).ints(values.length)]).toEqual(values);
  });

  test("bytes and bits", () => {
    expect([...new ByteRuns(fromHex("6100fe4445")).read(102)]).toEqual([...series(100, 0, 0), 0x44, 0x45]);
    expect([...new BitRuns(fromHex("ff80")).read(8)]).toEqual([1, 0, 0, 0, 0, 0, 0, 0]);
  });
});

test("a run that is cut short, or missing, is an error", () => {
  expect(() => new IntegerRuns(fromHex("5e035ca1ab"), 2, false).ints(4)).toThrow(/ends early/);
  expect(() => new IntegerRuns(fromHex("0a2710"), 2, false).ints(6)).toThrow(/ends early/);
  expect(() => new ByteRuns(fromHex("fe44")).read(2)).toThrow(/ends early/);
});

test("any integers come back", () => {
  const ofAnySize = fc
    .integer({ min: 1, max: 64 })
    .chain((bits) => fc.bigInt(-(1n << BigInt(bits - 1)), (1n << BigInt(bits - 1)) - 1n));
  const stretch = fc
    .tuple(ofAnySize, fc.oneof(fc.constant(0n), ofAnySize), fc.nat(600), fc.nat(3))
    .map(([first, step, length, jitter]) =>
      Array.from({ length }, (_, at) =>
        BigInt.asIntN(64, first + BigInt(at) * step + BigInt((at * at) % (jitter + 1))),
      ),
    );
  const property = fc.property(fc.array(fc.oneof(stretch, fc.array(ofAnySize))), (parts) => {
    const values = parts.flat();
    const encoder = new IntegerRunEncoder("signed");
    for (const value of values) encoder.addLong(value);
    const words = new IntegerRuns(inputOf(encoder.finish()), 2, true).longs(values.length);
    expect(new BigInt64Array(words.buffer).join()).toBe(values.join());
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("bytes and bits come back from any mark", () => {
  const stretches = fc.array(fc.tuple(fc.nat(255), fc.oneof(fc.nat(3), fc.nat(2000))), { maxLength: 200 });
  const property = fc.property(stretches, fc.nat(20), (parts, before) => {
    const values = parts.flatMap(([value, length]) => series(length, value, 0));
    const [bytes, bits] = [new ByteRunEncoder(), new BitRunEncoder()];
    for (let at = 0; at < before; at++) bits.add(true);
    const [offset, , skipped] = bits.mark();
    for (const value of values) {
      bytes.add(value);
      bits.add(value > 127);
    }
    expect(new ByteRuns(inputOf(bytes.finish())).read(values.length).join()).toBe(values.join());
    const reader = new BitRuns(inputOf(bits.finish().subarray(offset)));
    reader.read(skipped);
    expect(reader.read(values.length).join()).toBe(values.map((value) => value >> 7).join());
  });
  fc.assert(property, { seed: 1 });
});
