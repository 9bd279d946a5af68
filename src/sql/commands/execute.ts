import { StorageLevel } from "../../rdd/storage-level.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { createView, dropView, refreshView } from "../catalog/view-definitions.js";
import { GLOBAL_DATABASE, type View } from "../catalog/views.js";
import { placingErrors } from "../errors.js";
import { outputOf } from "../plan/plan.js";
import { callOf, selectOf, STAR } from "../syntax/build.js";
import type { Statement } from "../syntax/statement.js";
import type { Analyzed } from "../syntax/tree.js";
import { BOOLEAN, typeName } from "../types/data-type.js";
import { answer, matches, NO_ANSWER } from "./answers.js";
import { explanation } from "./explain.js";
import { functionNames, functionUsage } from "./functions.js";
import { describeSettings, set, setTimeZone } from "./settings.js";

type Of<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };
type Command<Kind extends Statement["kind"]> = (
  session: SqlSession,
  statement: Of<Kind>,
) => Analyzed | void | Promise<Analyzed | void>;

async function describe(session: SqlSession, { query, column }: Of<"describe">): Promise<Analyzed> {
  const { plan } = await session.resolve(column ? selectOf([{ kind: "name", parts: column }], query) : query);
  const rows = outputOf(plan).map(({ name, type, metadata }) => [
    name,
    typeName(type),
    (metadata?.comment as string) ?? null,
  ]);
  const facts = ["col_name", "data_type", "comment"];
  if (!column) return answer(facts, rows);
  return answer(
    ["info_name", "info_value"],
    facts.map((fact, index) => [fact, rows[0][index] ?? "NULL"]),
  );
}

/** Temporary views are listed with every database. */
export function viewsIn(session: SqlSession, database: string = "default", pattern?: string): View[] {
  return [...new Set([...session.views.list(database), ...session.views.list()])].filter(({ name }) =>
    matches(pattern, name),
  );
}

function showViews(session: SqlSession, { kind, database, pattern }: Of<"showTables" | "showViews">): Analyzed {
  const rows = viewsIn(session, database, pattern).map(({ name, global }) => [
    global ? GLOBAL_DATABASE : "",
    name,
    true,
  ]);
  return answer(["namespace", kind === "showTables" ? "tableName" : "viewName", ["isTemporary", BOOLEAN]], rows);
}

async function cache(session: SqlSession, { name, lazy, level, query, position }: Of<"cache">): Promise<void> {
  const storage = StorageLevel.fromString(level?.toUpperCase() ?? "MEMORY_AND_DISK");
  if (query) {
    await createView(session, {
      kind: "createView",
      name: name[name.length - 1],
      global: false,
      replace: false,
      definition: query,
    });
  }
  const analyzed = session.views.get(name, position).current();
  session.runner.cache.add(analyzed.plan, session.settings, storage);
  if (lazy) return;
  const counting = session.analyze(selectOf([callOf("count", [STAR])], { kind: "analyzed", analyzed }));
  await session.runner.collect(counting.plan, session.settings, "CACHE TABLE");
}

const COMMANDS: { readonly [Kind in Statement["kind"]]: Command<Kind> } = {
  query: (session, { query }) => session.resolve(query),
  createView,
  dropView(session, { name, ifExists, position }) {
    if (!ifExists) session.views.get(name, position);
    dropView(session, name);
  },
  set: (session, { key, value }) => set(session, key, value),
  describeSettings,
  setTimeZone: (session, { zone }) => setTimeZone(session, zone),
  reset: (session, { key }) => session.conf.reset(key),
  async explain(session, { query, mode }) {
    return answer(["plan"], [[await explanation(session, (await session.resolve(query)).plan, mode)]]);
  },
  describe,
  describeFunction(session, { name, position }) {
    const usage = placingErrors(position, () => functionUsage(session, name));
    return answer(["function_desc"], [[`Function: ${name.toLowerCase()}`], [`Usage: ${usage}`]]);
  },
  showFunctions: (session, { scope, pattern }) =>
    answer(
      ["function"],
      functionNames(session, scope, pattern).map((name) => [name]),
    ),
  showTables: showViews,
  showViews,
  showDatabases: (_, { pattern }) => answer(["namespace"], matches(pattern, "default") ? [["default"]] : []),
  showColumns: (session, { name }) =>
    answer(
      ["col_name"],
      outputOf(session.views.get(name).current().plan).map((column) => [column.name]),
    ),
  cache,
  uncache(session, { name, ifExists, position }) {
    const view = ifExists ? session.views.find(name) : session.views.get(name, position);
    if (view) session.runner.cache.remove(view.current().plan);
  },
  clearCache: (session) => session.runner.cache.clear(),
  refresh: (session, { name }) => refreshView(session, session.views.get(name)),
};

/** A command runs at once. A query is only analyzed. */
export async function execute(session: SqlSession, statement: Statement): Promise<Analyzed> {
  const command = COMMANDS[statement.kind] as Command<Statement["kind"]>;
  return (await command(session, statement)) ?? NO_ANSWER;
}
