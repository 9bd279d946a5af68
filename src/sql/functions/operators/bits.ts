import { call, raise, raw, sql, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { BIGINT, INT, isIntegral, TINYINT } from "../../types/data-type.js";
import { bitsOf, widenedSql, wrapped, wrappedSql } from "../casts/integers.js";
import { castSql } from "../casts/scalar.js";
import { defineFunctions, type BoundFunction, type PlainFunction } from "../entry.js";
import { ANY, INTEGRAL, oneOf, typeClass } from "../type-classes.js";
import { arithmeticOperands, infix, wrongOperands } from "./operands.js";

type Compute = (a: bigint, b: bigint, bits: number) => bigint;

function integerCall(name: string, a: Expr, b: Expr, body: Sql, compute: Compute): Expr {
  return call(name, [a, b], a.type, body, {
    fold: (x, y) =>
      x === null || y === null
        ? null
        : wrapped(compute(BigInt(x as bigint), BigInt(y as bigint), bitsOf(a.type)), a.type),
  });
}

function bitwise(symbol: "&" | "|" | "^", summary: string, compute: Compute): BoundFunction {
  return {
    summary,
    usage: "left, right",
    args: [ANY, ANY],
    label: infix(symbol),
    bind(args, context) {
      const [a, b] = arithmeticOperands(args, INT, context);
      if (!isIntegral(a.type)) throw wrongOperands(symbol, "integers", a.type);
      return integerCall(symbol, a, b, symbol === "^" ? sql`xor(${a}, ${b})` : sql`${a} ${raw(symbol)} ${b}`, compute);
    },
  };
}

/** As in Java, only the low bits of the distance count. */
function shift(summary: string, duckdb: (value: Expr, distance: Sql) => Sql, compute: Compute): BoundFunction {
  return {
    summary,
    usage: "expr, bits",
    args: [oneOf(INT, BIGINT), INT],
    label: (labels, name) => (name.startsWith("shift") ? `${name}(${labels.join(", ")})` : infix(name)(labels)),
    bind([value, distance], { name }) {
      const mask = bitsOf(value.type) - 1;
      const body = duckdb(value, sql`(${distance} & ${mask})`);
      return integerCall(name, value, distance, body, (a, b, bits) => compute(a, b & BigInt(mask), bits));
    },
  };
}

function unsignedSql(value: Expr): Sql {
  const mask = (1n << BigInt(bitsOf(value.type))) - 1n;
  return sql`(${widenedSql(value, value.type)} & ${widenedSql(mask, value.type)})`;
}

const shiftLeft = shift(
  "The bits moved to the left.",
  (value, by) =>
    wrappedSql(sql`${widenedSql(value, value.type)} * (${widenedSql(1, value.type)} << ${by})`, value.type),
  (value, by) => value << by,
);

const shiftRight = shift(
  "The bits moved to the right, keeping the sign.",
  (value, by) => sql`${value} >> ${by}`,
  (value, by) => value >> by,
);

const shiftRightUnsigned = shift(
  "The bits moved to the right, with zeros coming in.",
  (value, by) => wrappedSql(sql`${unsignedSql(value)} >> ${by}`, value.type),
  (value, by, bits) => BigInt.asUintN(bits, value) >> by,
);

const bitAt: PlainFunction = {
  summary: "The bit at a position, counted from 0 at the right.",
  usage: "expr, position",
  args: [INTEGRAL, INT],
  returns: TINYINT,
  duckdb(value, position) {
    const last = bitsOf(value.type) - 1;
    const outside = raise(
      "INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE",
      "There is no bit ",
      position,
      `. Give 0 to ${last}.`,
    );
    return sql`CASE WHEN ${position} NOT BETWEEN 0 AND ${last} AND ${value} IS NOT NULL THEN ${outside}
      ELSE (${value} >> ${position}) & 1 END`;
  },
};

export const bitOperators = defineFunctions({
  "&": bitwise("&", "The bits that are set in both.", (a, b) => a & b),
  "|": bitwise("|", "The bits that are set in either.", (a, b) => a | b),
  "^": bitwise("^", "The bits that are set in just one.", (a, b) => a ^ b),
  "~": {
    summary: "Every bit flipped.",
    usage: "expr",
    args: [INTEGRAL],
    returns: (value) => value.type,
    label: ([value]) => `~${value}`,
    duckdb: (value) => sql`~(${value})`,
    fold: (value) => (value === null ? null : ~(value as bigint)),
  },
  "<<": shiftLeft,
  ">>": shiftRight,
  ">>>": shiftRightUnsigned,
  shiftleft: shiftLeft,
  shiftright: shiftRight,
  shiftrightunsigned: shiftRightUnsigned,
  bit_get: bitAt,
  getbit: bitAt,
  bit_count: {
    summary: "How many bits are set.",
    usage: "expr",
    args: [
      oneOf(
        INTEGRAL,
        typeClass("BOOLEAN", (type) => type.kind === "boolean"),
      ),
    ],
    returns: INT,
    duckdb: (value) => sql`bit_count(${castSql(value, BIGINT)})`,
  },
});
