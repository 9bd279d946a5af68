import { call, sql } from "../../plan/call.js";
import { replace } from "../../plan/expr-tree.js";
import { literal, type Ambient, type Expr } from "../../plan/expr.js";
import { BIGINT } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { XorShift } from "./xorshift.js";

const ROWS_BETWEEN_MARKS = 2048;

const STREAM: Ambient = { kind: "ambient", what: "partition", type: BIGINT, nullable: false };
const PLACE: Ambient = { kind: "ambient", what: "row", type: BIGINT, nullable: false };

/** The arguments of `drawsByRow`. */
export const DRAW_ARGUMENTS: readonly Expr[] = [STREAM, PLACE];

/** A lambda's body whose draws differ from element to element. It is `body` itself if that has none. */
export function drawingFor(element: Expr, body: Expr): Expr {
  const stream = call("stream", [STREAM, PLACE, element], BIGINT, sql`hash(${STREAM}, ${PLACE}, ${element}) >> 1`);
  return replace(body, (part) => (part === STREAM ? stream : part === PLACE ? literal(0n, BIGINT) : undefined));
}

/**
 * What each row of a partition draws from its generator. The answer depends on nothing but seed, partition and row, so
 * a task that runs again gives the same. Rows are quickest in order; for an earlier one it goes back to a saved state.
 */
export function drawsByRow(seed: bigint, draw: (random: XorShift) => Value): (partition: bigint, row: bigint) => Value {
  let current: bigint | undefined;
  let marks: XorShift[];
  let random: XorShift;
  let next: number;
  return (partition, wanted) => {
    const row = Number(wanted);
    if (partition !== current) [current, marks, next] = [partition, [XorShift.seeded(seed + partition)], Infinity];
    const mark = Math.min(Math.floor(row / ROWS_BETWEEN_MARKS), marks.length - 1);
    if (row < next || next < mark * ROWS_BETWEEN_MARKS)
      [random, next] = [marks[mark].copy(), mark * ROWS_BETWEEN_MARKS];
    for (;;) {
      if (next === marks.length * ROWS_BETWEEN_MARKS) marks.push(random.copy());
      const value = draw(random);
      if (next++ === row) return value;
    }
  };
}
