/** Estimates of distinct values. The hash and the registers are Spark's, so that the estimates are too. */
import { SqlError } from "../../errors.js";
import { call, sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, DOUBLE, INT } from "../../types/data-type.js";
import { defineFunctions } from "../entry.js";
import { ANY } from "../type-classes.js";
import { presentConstant } from "./arguments.js";
import { countOf, wherePresent } from "./parts.js";
import { distinctValues } from "./tallies.js";

const DEFAULT_ERROR = 0.05;
const [LEAST_BITS, MOST_BITS] = [4, 24];
/** An observation is its register times this, plus the place of the hash's first set bit. */
const RANKS = 64;
/** Up to this many values for each register, the estimate rests on how many registers are empty. */
const SPARSE = 2.5;

function registerOf(hash: Expr, bits: number): Expr {
  return call("register", [hash], INT, sql`(${hash} >> ${64 - bits}) & ${2 ** bits - 1}`);
}

function observation(hash: Expr, bits: number): Expr {
  const restBits = 64 - bits;
  const rest = sql`(${hash} & ${2n ** BigInt(restBits) - 1n})`;
  const rank = sql`${restBits + 1} - length(ltrim(bin(${rest}), '0'))`;
  return call("observation", [hash], INT, sql`${registerOf(hash, bits)} * ${RANKS} + ${rank}`);
}

/** Ertl's correction for the registers that are still empty (arXiv:1702.01284). */
function emptyWeight(share: number): number {
  let sum = share;
  for (let power = share ** 2, factor = 1; power > 0; power **= 2, factor *= 2) sum += power * factor;
  return sum;
}

const estimated = jsFunction("distinct count", (bits: number) => (observations: number[]) => {
  const size = 2 ** bits;
  const ranks = new Map<number, number>();
  for (const seen of observations) {
    const register = Math.floor(seen / RANKS);
    ranks.set(register, Math.max(ranks.get(register) ?? 0, seen % RANKS));
  }
  const empty = size - ranks.size;
  const filledWeight = [...ranks.values()].reduce((sum, rank) => sum + 2 ** -rank, 0);
  const alpha = [0.673, 0.697, 0.709][bits - LEAST_BITS] ?? 0.7213 / (1 + 1.079 / size);
  const harmonic = (alpha * size * size) / (filledWeight + empty);
  if (empty > 0 && harmonic <= SPARSE * size) return BigInt(Math.round(size * Math.log(size / empty)));
  const corrected = (alpha * size * size) / (filledWeight + size * emptyWeight(empty / size));
  return BigInt(Math.round(harmonic < 5 * size ? corrected : harmonic));
});

/** Reading all the registers for each row would be too slow. So beyond few values, they are counted exactly. */
function overFrame(hash: Expr, bits: number): Expr {
  const size = 2 ** bits;
  const [filled, exact] = [countOf(registerOf(hash, bits), true), countOf(hash, true)];
  const body = sql`CASE WHEN ${exact} <= ${SPARSE * size} AND ${filled} < ${size}
    THEN round(${size} * ln(${size} / (${size} - ${filled}))) ELSE ${exact} END`;
  return call("approx_count_distinct", [filled, exact], BIGINT, body);
}

export const estimateFunctions = defineFunctions({
  approx_count_distinct: {
    kind: "aggregate",
    summary: "An estimate of the number of distinct values, with a relative standard deviation of 0.05 by default.",
    usage: "expr[, relativeSD]",
    args: [ANY, DOUBLE],
    optional: 1,
    label: ([value]) => `approx_count_distinct(${value})`,
    bind([value, deviation], context, { isWindow }): Expr {
      const error = deviation ? Number(presentConstant(deviation, context.name, "deviation")) : DEFAULT_ERROR;
      const bits = Math.ceil(2 * Math.log2(1.106 / error));
      if (!(bits >= LEAST_BITS && bits <= MOST_BITS)) {
        throw new SqlError(
          "FAILED_FUNCTION_CALL",
          `\`${context.name}\` cannot keep to a deviation of ${error}. Give one from 0.0003 to 0.39.`,
        );
      }
      const hash = wherePresent(context.call("xxhash64", value), value);
      if (isWindow) return overFrame(hash, bits);
      const seen = observation(hash, bits);
      return { ...estimated(BIGINT, [distinctValues(seen)], bits), nullable: false };
    },
  },
});
