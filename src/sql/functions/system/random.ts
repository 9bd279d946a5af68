import { randomBytes } from "node:crypto";
import { call, sql } from "../../plan/call.js";
import { isConstant } from "../../plan/constant.js";
import { literal, type Ambient, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, DOUBLE, INT, isFloating, isIntegral, STRING, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { widerType } from "../casts/coercion.js";
import { alwaysFits } from "../casts/rules.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { NUMERIC, typeClass } from "../type-classes.js";
import { DRAW_ARGUMENTS, drawsByRow } from "./draws.js";
import type { XorShift } from "./xorshift.js";

const PARTITION: Ambient = { kind: "ambient", what: "partition", type: INT, nullable: false };
const ROW: Ambient = { kind: "ambient", what: "row", type: BIGINT, nullable: false };
const SEED = typeClass("(INT or BIGINT)", ({ kind }) => kind === "int" || kind === "bigint", INT);
const ALPHANUMERICS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const ROW_BITS = 33;

const DRAWS = {
  rand: (random) => random.nextDouble(),
  randn: (random) => random.nextGaussian(),
  randstr: (random, length) =>
    Array.from({ length }, () => ALPHANUMERICS[Math.abs(random.nextInt() % ALPHANUMERICS.length)]).join(""),
  uuid(random) {
    const bytes = Buffer.alloc(16);
    for (let at = 0; at < bytes.length; at += 4) bytes.writeInt32BE(random.nextInt(), at);
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    return bytes.toString("hex").replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  },
} satisfies Record<string, (random: XorShift, length: number) => Value>;

interface Drawing {
  readonly what: keyof typeof DRAWS;
  /** In decimal digits. */
  readonly seed: string;
  readonly length: number;
}

const drawInJs = jsFunction("random", ({ what, seed, length }: Drawing) =>
  drawsByRow(BigInt(seed), (random) => DRAWS[what](random, length)),
);

/** Without a seed, one is chosen now, and stays for as long as the plan does. */
function drawn(what: Drawing["what"], seedArg: Expr | undefined, { name }: Context, length: number = 0): Expr {
  const errorClass = name === what && what !== "randstr" ? "SEED_EXPRESSION_IS_UNFOLDABLE" : undefined;
  const seed = seedArg ? (requireConstant(seedArg, name, "seed", errorClass) ?? 0) : randomBytes(8).readBigInt64BE();
  const type = what === "rand" || what === "randn" ? DOUBLE : STRING;
  return { ...drawInJs(type, DRAW_ARGUMENTS, { what, seed: String(seed), length }), nullable: false };
}

function seeded(what: Drawing["what"], summary: string, label?: BoundFunction["label"]): BoundFunction {
  return {
    summary,
    usage: "[seed]",
    args: [SEED],
    optional: 1,
    label,
    bind: ([seed], context) => drawn(what, seed, context),
  };
}

function uniformType(a: DataType, b: DataType, { settings }: Context): DataType {
  if (isFloating(a) || isFloating(b)) return [a, b].find(({ kind }) => kind === "double") ?? (isFloating(a) ? a : b);
  if (isIntegral(a) && isIntegral(b)) return widerType([a, b], settings) as DataType;
  return a.kind === "decimal" && (isIntegral(b) || alwaysFits(b, a)) ? a : b;
}

function uniform([min, max, seed]: Expr[], context: Context): Expr {
  for (const bound of [min, max]) if (!isConstant(bound)) requireConstant(bound, "uniform", "range");
  const [low, high] = [min, max].map((bound) => context.cast(bound, DOUBLE));
  const share = drawn("rand", seed, context);
  const value = call("uniform", [low, high, share], DOUBLE, sql`${low} + (${high} - ${low}) * ${share}`);
  return context.cast(value, uniformType(min.type, max.type, context));
}

const rand = seeded("rand", "A random double from 0 up to 1.", (labels) => `rand(${labels.join()})`);

export const randomFunctions = defineFunctions({
  rand,
  random: rand,
  randn: seeded("randn", "A random double from the standard normal distribution."),
  uuid: seeded("uuid", "A random UUID, as text.", () => "uuid()"),
  uniform: {
    summary: "A random number between two constants. It is an integer if both are.",
    usage: "min, max[, seed]",
    args: [NUMERIC, NUMERIC, SEED],
    optional: 1,
    bind: uniform,
  },
  randstr: {
    summary: "Random letters and digits.",
    usage: "length[, seed]",
    args: [INT, SEED],
    optional: 1,
    bind([lengthArg, seed], context) {
      const length = Number(requireConstant(lengthArg, "randstr", "length"));
      if (length >= 0) return drawn("randstr", seed, context, length);
      throw mismatch("VALUE_OUT_OF_RANGE", `The length of \`randstr\` is ${length}. Give 0 or more.`);
    },
  },
  spark_partition_id: {
    summary: "The number of the row's partition.",
    usage: "",
    args: [],
    label: () => "SPARK_PARTITION_ID()",
    bind: () => PARTITION,
  },
  monotonically_increasing_id: {
    summary: "A unique number that grows from row to row, with gaps between partitions.",
    usage: "",
    args: [],
    bind: (_, { name }) =>
      call(name, [PARTITION, ROW], BIGINT, sql`${PARTITION} * ${literal(1n << BigInt(ROW_BITS), BIGINT)} + ${ROW}`),
  },
});
