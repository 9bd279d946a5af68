import { randomUUID } from "node:crypto";
import { tableNames } from "../analyzer/analyze.js";
import { columnRecord } from "../catalog/columns.js";
import { alreadyExists, checkNewName, fullName, getDatabase, qualified } from "../catalog/names.js";
import { findNamed, withTable, type QualifiedName, type ViewRecord } from "../catalog/records.js";
import { functionsCalled, sqlContext } from "../catalog/resolver.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { checkColumns } from "../catalog/view-columns.js";
import { createView } from "../catalog/view-definitions.js";
import { nameText } from "../catalog/views.js";
import { SqlError } from "../errors.js";
import { parseQuery } from "../parser/parse.js";
import { outputOf } from "../plan/plan.js";
import type { CreateStoredView } from "../syntax/table-statement.js";
import type { Query } from "../syntax/tree.js";
import { storedNamed, type Of } from "./command.js";
import { uncacheView } from "./drop.js";
import { withProperties } from "./properties.js";

/** Another session could not run it. */
export function refuseTemporary(session: SqlSession, query: Query, name: QualifiedName): void {
  const view = tableNames(query).find((table) => session.views.find(table));
  const called = [...functionsCalled(query)].find(
    (called) => session.functions.has(called) || session.sqlFunctions.has(called),
  );
  if (!view && !called) return;
  const used = view ? `view ${nameText(view)}` : `function ${called}`;
  const message = `${fullName(name)} would be stored, so it cannot use the temporary ${used}.`;
  throw new SqlError("INVALID_TEMP_OBJ_REFERENCE", `${message} Make both temporary, or both permanent.`);
}

export function notAView(name: QualifiedName): SqlError {
  return new SqlError("EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE", `${fullName(name)} is a table, not a view.`);
}

export async function createStoredView(session: SqlSession, statement: Omit<CreateStoredView, "kind">): Promise<void> {
  const { text, columns, ifExists, comment } = statement;
  const name = qualified(statement.name, session.database);
  checkNewName(name.name);
  const query = parseQuery(text);
  refuseTemporary(session, query, name);
  const vantage = { ...session.vantage, seesTemporary: false };
  const { files, reached } = await session.resolver.prepare(query, vantage);
  const output = outputOf(session.analyze(query, session.resolver.environment(vantage, files)).plan);
  checkColumns({ name: name.name, columns }, output, session.settings);
  const isItself = (used: object): boolean => "text" in used && findNamed([used as ViewRecord], name) !== undefined;
  if (ifExists === "replace" && [...reached].some(isItself))
    throw new SqlError(
      "RECURSIVE_VIEW",
      `The view ${fullName(name)} would read itself. Give the new one another name.`,
    );
  const view: ViewRecord = {
    id: randomUUID(),
    ...name,
    type: "VIEW",
    createdAt: new Date().toISOString(),
    columns: output.map((column, at) => {
      const { name: given = column.name, comment } = columns?.[at] ?? {};
      return columnRecord({ ...column, name: given, metadata: comment === undefined ? column.metadata : { comment } });
    }),
    queryColumns: output.map((column) => column.name),
    text,
    context: sqlContext(vantage),
    comment,
    properties: {},
  };
  if (ifExists === "replace") await uncacheView(session, findNamed((await session.metastore.load()).tables, name));
  await session.metastore.change((state) => {
    getDatabase(state, name.database);
    const old = findNamed(state.tables, name);
    if (old && ifExists === "keep") return state;
    if (old && ifExists === "fail") throw alreadyExists(name);
    if (old && old.type !== "VIEW") throw notAView(name);
    return withTable(state, withProperties(view, statement.properties));
  });
}

export async function alterViewQuery(session: SqlSession, { name, text }: Of<"alterViewQuery">): Promise<void> {
  const temporary = session.views.find(name);
  if (temporary) {
    return createView(session, {
      kind: "createView",
      name: temporary.name,
      global: temporary.global,
      replace: true,
      definition: parseQuery(text),
    });
  }
  const { comment, properties = {} } = (await storedNamed(session, name)) ?? {};
  await createStoredView(session, { name, text, comment, properties, ifExists: "replace" });
}
