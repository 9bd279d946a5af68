import type { SqlSession } from "../catalog/sql-session.js";
import type { Plan } from "../plan/plan.js";
import type { ExplainMode } from "../syntax/statement.js";

const TITLES = {
  logical: "Analyzed Logical Plan",
  optimized: "Optimized Logical Plan",
  physical: "Physical Plan",
  statements: "DuckDB Statements",
} as const;

/** DuckDB's statements stand where Spark shows its generated code. */
export const EXPLAIN_MODES: Readonly<Record<ExplainMode, readonly (keyof typeof TITLES)[]>> = {
  simple: ["physical"],
  extended: ["logical", "optimized", "physical", "statements"],
  cost: ["optimized", "physical"],
  formatted: ["physical", "statements"],
  codegen: ["statements"],
};

export async function explanation(session: SqlSession, plan: Plan, mode: ExplainMode): Promise<string> {
  const parts = await session.runner.explain(plan, session.settings);
  const texts = { ...parts, statements: parts.statements.join("\n\n") };
  return EXPLAIN_MODES[mode].map((part) => `== ${TITLES[part]} ==\n${texts[part].trimEnd()}\n`).join("\n");
}
