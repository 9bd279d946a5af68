import type { SqlSession } from "../catalog/sql-session.js";
import { createView } from "../catalog/view-definitions.js";
import { SqlError } from "../errors.js";
import { outputOf } from "../plan/plan.js";
import type { Statement } from "../syntax/statement.js";
import type { TableStatement } from "../syntax/table-statement.js";
import type { Analyzed } from "../syntax/tree.js";
import { answer, columnRows, COLUMN_FACTS, NO_ANSWER } from "./answers.js";
import { cache, refresh, uncache } from "./caching.js";
import type { Command, Commands } from "./command.js";
import { explanation } from "./explain.js";
import { describeFunction, functionNames } from "./functions.js";
import { describeSettings, set, setTimeZone } from "./settings.js";

const COMMANDS: Commands<Exclude<Statement["kind"], TableStatement["kind"]>> = {
  query: (session, { query }) => session.resolve(query),
  createView,
  set: (session, { key, value }) => set(session, key, value),
  describeSettings,
  setTimeZone: (session, { zone }) => setTimeZone(session, zone),
  reset: (session, { key }) => session.conf.reset(key),
  async explain(session, { query, mode }) {
    return answer(["plan"], [[await explanation(session, (await session.resolve(query)).plan, mode)]]);
  },
  describe: async (session, { query }) =>
    answer(COLUMN_FACTS, columnRows(outputOf((await session.resolve(query)).plan))),
  describeFunction,
  showFunctions: async (session, statement) =>
    answer(
      ["function"],
      (await functionNames(session, statement)).map((name) => [name]),
    ),
  cache,
  uncache,
  clearCache: (session) => session.runner.cache.clear(),
  refresh,
  refreshPath: (session, { path }) => session.refreshPath(path),
};

/** A command runs at once. A query is only analyzed. */
export async function execute(session: SqlSession, statement: Statement): Promise<Analyzed> {
  const commands = statement.kind in COMMANDS ? COMMANDS : (await import("./table-commands.js")).TABLE_COMMANDS;
  const command = (commands as Commands<Statement["kind"]>)[statement.kind] as Command<Statement["kind"]>;
  try {
    return (await command(session, statement)) ?? NO_ANSWER;
  } catch (error) {
    throw error instanceof SqlError && /^(TABLE_OR_VIEW|UNRESOLVED_ROUTINE)/.test(error.errorClass)
      ? error.at(statement.position)
      : error;
  }
}
