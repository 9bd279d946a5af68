import { sql } from "../../plan/call.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, BINARY, DAY_TIME, DOUBLE, INT, YEAR_MONTH } from "../../types/data-type.js";
import { largestOf } from "../casts/integers.js";
import { defineFunctions } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { oneOf, typeClass } from "../type-classes.js";

const MEASURE = oneOf(DOUBLE, YEAR_MONTH, DAY_TIME);
const BITMAP_BITS = 32768;

const bucketOf = jsFunction("width_bucket", () => (...args: [number, number, number, bigint]) => {
  const [value, start, end] = args.map(Number);
  const count = args[3];
  const hasRange = Number.isFinite(start) && Number.isFinite(end) && start !== end;
  if (!hasRange || Number.isNaN(value) || count <= 0n || count === largestOf(BIGINT)) return null;
  const direction = Math.sign(end - start);
  if (direction * value < direction * start) return 0n;
  if (direction * value >= direction * end) return count + 1n;
  const before = Math.trunc((Number(count) * (value - start)) / (end - start));
  return BigInt(Math.min(before || 0, Number(count))) + 1n;
});

export const countingFunctions = defineFunctions({
  factorial: {
    summary: "The factorial of a number from 0 to 20; null for any other.",
    usage: "expr",
    args: [INT],
    returns: BIGINT,
    nullable: true,
    duckdb: (value) => sql`CASE WHEN ${value} BETWEEN 0 AND 20 THEN factorial(${value}) END`,
  },
  width_bucket: {
    summary: "Which of equally wide buckets holds the value, counted from 1; 0 before them, and one more after them.",
    usage: "value, min, max, numBucket",
    args: [MEASURE, MEASURE, MEASURE, BIGINT],
    bind(args, { name }) {
      const odd = args.slice(0, 3).findIndex(({ type }) => type.kind !== args[0].type.kind);
      if (odd >= 0) throw wrongType(name, odd, args[0].type, args[odd].type);
      return bucketOf(BIGINT, args);
    },
  },
  bitmap_bucket_number: {
    summary: "Which bitmap of 32768 bits a number belongs to.",
    usage: "expr",
    args: [BIGINT],
    returns: BIGINT,
    duckdb: (value) =>
      sql`CASE WHEN ${value} > 0 THEN 1 + (${value} - 1) // ${BITMAP_BITS} ELSE ${value} // ${BITMAP_BITS} END`,
  },
  bitmap_bit_position: {
    summary: "Which bit of its bitmap stands for a number.",
    usage: "expr",
    args: [BIGINT],
    returns: BIGINT,
    duckdb: (value) =>
      sql`CASE WHEN ${value} > 0 THEN (${value} - 1) % ${BITMAP_BITS} ELSE -(${value} % ${BITMAP_BITS}) END`,
  },
  bitmap_count: {
    summary: "How many bits are set in a bitmap.",
    usage: "expr",
    args: [typeClass("BINARY", ({ kind }) => kind === "binary", BINARY)],
    returns: BIGINT,
    duckdb: (bitmap) => sql`CASE WHEN octet_length(${bitmap}) = 0 THEN 0 ELSE bit_count(CAST(${bitmap} AS BIT)) END`,
  },
});
