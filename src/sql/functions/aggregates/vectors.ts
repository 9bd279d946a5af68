/** Sums and averages of vectors, element by element. */
import { sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { and, isNotNull, not } from "../../plan/logic.js";
import { arrayOf, DOUBLE, FLOAT } from "../../types/data-type.js";
import { condition, hasNull, mapped, withoutNulls } from "../collections/lists.js";
import { requireOneDimension, VECTOR } from "../collections/vectors.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { countOf, listOf, partial, partials } from "./parts.js";

const WIDE = arrayOf(DOUBLE, false);

const added = jsFunction("vector sum", () => (vectors: number[][]) => {
  if (vectors.length === 0) return null;
  return vectors.reduce((sum, vector) => {
    requireOneDimension(sum, vector);
    return sum.map((x, at) => x + vector[at]);
  });
});

function adding(summary: string, isAverage: boolean): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "array",
    args: [VECTOR],
    bind([vector], _, { distinct }): Expr {
      const filter = and(isNotNull(vector), not(condition(hasNull(vector))));
      const vectors = listOf(typed(WIDE, sql`${vector}`), {
        distinct,
        filter,
        split: (self) => withoutNulls(partials(added(WIDE, [partial(self)]))),
      });
      const divisor = isAverage ? countOf(typed(WIDE, sql`CASE WHEN ${filter} THEN ${vector} END`), distinct) : 1;
      return mapped(added(WIDE, [vectors]), (sum) => typed(FLOAT, sql`${sum} / ${divisor}`, false));
    },
  };
}

export const vectorAggregates = defineFunctions({
  vector_sum: adding("The sum of vectors, element by element.", false),
  vector_avg: adding("The average of vectors, element by element.", true),
});
