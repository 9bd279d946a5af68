import type { Session } from "../session/session.js";
import { frame, type Frame } from "../sql/api/frame-handle.js";
import type { Plan } from "../sql/plan/plan.js";
import { field, STRING } from "../sql/types/data-type.js";
import type { Value } from "../sql/types/value.js";
import { PAGE_BYTES, resultOf, type Result } from "./results/cursor.js";

/** Commands have their answers at hand, and so has the `SELECT 1` of a connection pool. Neither wakes an executor. */
function rowsAtHand(plan: Plan): readonly Value[][] | undefined {
  if (plan.kind === "local") return plan.rows as readonly Value[][];
  if (plan.kind !== "project" || plan.input.kind !== "values" || plan.input.rows.length !== 1) return undefined;
  const row = plan.columns.flatMap(({ expr }) => (expr.kind === "literal" ? [expr.value] : []));
  return row.length === plan.columns.length ? [row] : undefined;
}

async function resultOfFrame({ session, analyzed: { plan }, output: fields }: Frame): Promise<Result> {
  // As in Spark, since clients expect a column.
  if (fields.length === 0) return resultOf([field("Result", STRING)], []);
  const { runner, settings } = session;
  const rows = rowsAtHand(plan);
  const result = rows
    ? resultOf(fields, rows)
    : { fields, stored: await runner.store(plan, settings, "SQL", PAGE_BYTES) };
  return { ...result, timeZone: settings.timeZone };
}

/** @param settings They hold for this statement alone. */
export async function runStatement(
  spark: Session,
  text: string,
  settings: ReadonlyMap<string, string>,
): Promise<Result> {
  const { conf } = spark;
  const earlier = conf.getAll();
  const changed: string[] = [];
  try {
    for (const [name, value] of settings) {
      conf.set(name, value);
      changed.push(name);
    }
    // Not awaited: by the time that it returns, the query has its settings.
    return resultOfFrame((await spark.sql(text))[frame]);
  } finally {
    for (const name of changed) {
      if (Object.hasOwn(earlier, name)) conf.set(name, earlier[name]);
      else conf.unset(name);
    }
  }
}
