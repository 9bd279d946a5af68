/** `hash` and `xxhash64`. The hash of each value is the seed of the next, and a null leaves it as it is. */
import type { Expr, JsBody } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, containsType, innerTypes, INT, structOf, field, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { mismatch } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { murmur3 } from "./murmur3.js";
import { xxhash64 } from "./xxhash64.js";

interface Algorithm<Hash> {
  int(value: number, seed: Hash): Hash;
  long(value: bigint, seed: Hash): Hash;
  bytes(value: Buffer, seed: Hash): Hash;
}

type Hasher<Hash> = (value: Value, seed: Hash) => Hash;

const SEED = 42;
const LONG_DIGITS = 18;
const FLOAT_NAN = 0x7fc00000;
const DOUBLE_NAN = 0x7ff8n << 48n;
const scratch = new DataView(new ArrayBuffer(8));

/** Adding zero turns -0.0 into 0.0. */
function floatBits(value: number): number {
  scratch.setFloat32(0, value + 0);
  return Number.isNaN(value) ? FLOAT_NAN : scratch.getInt32(0);
}

function doubleBits(value: number): bigint {
  scratch.setFloat64(0, value + 0);
  return Number.isNaN(value) ? DOUBLE_NAN : scratch.getBigInt64(0);
}

/** In as few bytes as hold it, the highest first. */
function twosComplement(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  const digits = BigInt.asUintN(8 * length, value).toString(16);
  return Buffer.from(digits.padStart(2 * length, "0"), "hex");
}

function hasherOf<Hash>(type: DataType, algorithm: Algorithm<Hash>): Hasher<Hash> {
  const hash = presentHasherOf(type, algorithm);
  return (value, seed) => (value === null ? seed : hash(value as never, seed));
}

function presentHasherOf<Hash>(type: DataType, algorithm: Algorithm<Hash>): (value: never, seed: Hash) => Hash {
  const { int, long, bytes } = algorithm;
  const parts = innerTypes(type).map((inner) => hasherOf(inner, algorithm));
  switch (type.kind) {
    case "array":
      return (items: Value[], seed) => items.reduce<Hash>((hash, item) => parts[0](item, hash), seed);
    case "struct":
      return (fields: Value[], seed) => parts.reduce((hash, part, at) => part(fields[at], hash), seed);
    case "string":
    case "binary":
      return (value: string, seed) => bytes(Buffer.from(value), seed);
    case "float":
      return (value: number, seed) => int(floatBits(value), seed);
    case "double":
      return (value: number, seed) => long(doubleBits(value), seed);
    case "decimal":
      return type.precision <= LONG_DIGITS ? long : (value: bigint, seed) => bytes(twosComplement(value), seed);
    case "interval":
      return ([months, days, microseconds]: [number, number, bigint], seed) =>
        int(months, int(days, long(microseconds, seed)));
    default:
      return (value: number | bigint | boolean, seed) =>
        typeof value === "bigint" ? long(value, seed) : int(Number(value), seed);
  }
}

function rowHash<Hash extends Value>(
  name: string,
  algorithm: Algorithm<Hash>,
  seed: Hash,
  type: DataType,
  summary: string,
): BoundFunction {
  const create = (types: DataType[]): JsBody => {
    const hash = hasherOf(structOf(types.map((it) => field("", it))), algorithm);
    return (...values: Value[]) => hash(values, seed);
  };
  const hashInJs = jsFunction(name, create, { seesNulls: true });
  const bind = (args: Expr[]): Expr => {
    const types = args.map((arg) => arg.type);
    if (types.some((it) => containsType(it, ({ kind }) => kind === "map"))) {
      throw mismatch(
        "HASH_MAP_TYPE",
        `\`${name}\` takes no map, as equal maps may differ in order. Hash its sorted entries.`,
      );
    }
    return { ...hashInJs(type, args, types), nullable: false };
  };
  return { summary, usage: "expr, ...", args: [ANY], rest: ANY, bind };
}

export const rowHashes = defineFunctions({
  hash: rowHash("hash", murmur3, SEED, INT, "A 32-bit Murmur3 hash of the values, the same as Spark's."),
  xxhash64: rowHash("xxhash64", xxhash64, BigInt(SEED), BIGINT, "A 64-bit xxHash of the values, the same as Spark's."),
});
