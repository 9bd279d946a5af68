/** Bitmaps of 4096 bytes. A number's bucket says which bitmap it is in, and its position which bit it is. */
import { call, raise, raw, sql, type Sql } from "../../plan/call.js";
import { literal, type Aggregate, type Expr } from "../../plan/expr.js";
import { BIGINT, BINARY, BOOLEAN } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { typeClass } from "../type-classes.js";
import { aggregate, partial } from "./parts.js";

const BYTES = 4096;
const BITS = 8 * BYTES;
const BITMAP = typeClass("BINARY", ({ kind }) => kind === "binary");

function filled(byte: "00" | "FF"): Sql {
  return sql`repeat(unhex('${raw(byte)}'), ${BYTES})`;
}

/** DuckDB's BIT is none of Spark's types. A boolean call is the one kind that is not cast. */
function asBits(bitmap: Expr): Expr {
  return call("bits", [bitmap], BOOLEAN, sql`CAST((${bitmap} || ${filled("00")})[1:${BYTES}] AS BIT)`);
}

function combined(name: "bit_or" | "bit_and", bitmap: Expr): Aggregate {
  return aggregate(name, [asBits(bitmap)], BINARY, { split: (self) => combined(name, partial(self)) });
}

function orFilled(bitmap: Expr, byte: "00" | "FF"): Expr {
  return call("coalesce", [bitmap], BINARY, sql`coalesce(${bitmap}, ${filled(byte)})`, { nullable: false });
}

function combining(summary: string, name: "bit_or" | "bit_and"): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "child",
    args: [BITMAP],
    bind: ([bitmap]) => orFilled(combined(name, bitmap), name === "bit_or" ? "00" : "FF"),
  };
}

export const bitmapFunctions = defineFunctions({
  bitmap_construct_agg: {
    kind: "aggregate",
    summary: "A bitmap with the bits at the given positions set.",
    usage: "child",
    args: [BIGINT],
    bind([position]): Expr {
      const outside = raise("INVALID_BITMAP_POSITION", "A bitmap has no bit ", position, ". Use bitmap_bit_position.");
      // DuckDB starts each byte at its highest bit, and Spark at its lowest.
      const body = sql`CASE WHEN ${position} NOT BETWEEN 0 AND ${BITS - 1} THEN ${outside} ELSE xor(${position}, 7) END`;
      const args = [call("bit", [position], BIGINT, body), literal(0n, BIGINT), literal(BigInt(BITS - 1), BIGINT)];
      const bitmap = aggregate("bitstring_agg", args, BINARY, { split: (self) => combined("bit_or", partial(self)) });
      return orFilled(bitmap, "00");
    },
  },
  bitmap_or_agg: combining("A bitmap of the bits that some bitmap has.", "bit_or"),
  bitmap_and_agg: combining("A bitmap of the bits that every bitmap has.", "bit_and"),
  bitmap_count: {
    summary: "The number of bits that are set in a bitmap.",
    usage: "child",
    args: [BITMAP],
    returns: BIGINT,
    duckdb: (bitmap) => sql`bit_count(CAST(${bitmap} || unhex('00') AS BIT))`,
  },
  bitmap_bucket_number: {
    summary: "Which bitmap a number belongs in.",
    usage: "child",
    args: [BIGINT],
    returns: BIGINT,
    duckdb: (number) => sql`CASE WHEN ${number} > 0 THEN 1 + (${number} - 1) // ${BITS} ELSE ${number} // ${BITS} END`,
  },
  bitmap_bit_position: {
    summary: "Which bit of its bitmap a number is.",
    usage: "child",
    args: [BIGINT],
    returns: BIGINT,
    duckdb: (number) => sql`CASE WHEN ${number} > 0 THEN (${number} - 1) % ${BITS} ELSE -(${number} % ${BITS}) END`,
  },
});
