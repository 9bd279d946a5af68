import { SqlError } from "../errors.js";
import { newAttribute, type Attribute } from "../plan/expr.js";
import { rewritePlan } from "../plan/plan-tree.js";
import type { Plan, Recursion } from "../plan/plan.js";
import type { Exchange } from "./exchange.js";
import type { Fragment } from "./fragment.js";
import type { QueryRun } from "./query-run.js";

/** Runs the rounds, each from the stored rows of the last, and gives a plan that reads them all. */
export async function unrolled(
  run: QueryRun,
  { name, anchor, step, output, maxRounds }: Recursion,
  rowsWanted: number,
  planRound: (round: Plan) => Promise<Fragment>,
): Promise<Plan> {
  const read = (round: Exchange, as: readonly Attribute[]): Plan => round.asScan(as, run.targetBytes(round.bytes));
  const rounds = [await run.gather(await planRound(anchor))];
  // Without an action, one step shows the plan.
  for (
    let last = rounds[0], rows = last.rows;
    last.rows > 0 && rows < rowsWanted && (run.action || rounds.length < 2);
  ) {
    if (rounds.length > maxRounds) {
      const remedy = "Add a condition that ends it, or raise the limit with MAX RECURSION LEVEL.";
      throw new SqlError(
        "RECURSION_LEVEL_LIMIT_EXCEEDED",
        `A recursive query still had rows after ${maxRounds} rounds. ${remedy}`,
      );
    }
    const next = rewritePlan(step, (node) =>
      node.kind === "lastRound" && node.name === name ? read(last, node.output) : node,
    );
    rounds.push((last = await run.gather(await planRound(next))));
    rows += last.rows;
  }
  return { kind: "union", output, inputs: rounds.map((round) => read(round, output.map(newAttribute))) };
}
