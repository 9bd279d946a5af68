import type { Value } from "../../types/value.js";
import { XorShift } from "./xorshift.js";

const ROWS_BETWEEN_MARKS = 2048;

/**
 * What each row of a partition draws from its generator. The answer depends on nothing but seed, partition and row, so
 * a task that runs again gives the same. Rows are quickest in order; for an earlier one it goes back to a saved state.
 */
export function drawsByRow(seed: bigint, draw: (random: XorShift) => Value): (partition: number, row: bigint) => Value {
  let current: number | undefined;
  let marks: XorShift[];
  let random: XorShift;
  let next: number;
  return (partition, wanted) => {
    const row = Number(wanted);
    if (partition !== current)
      [current, marks, next] = [partition, [XorShift.seeded(seed + BigInt(partition))], Infinity];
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
