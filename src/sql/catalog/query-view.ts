/** A view that SQL defines. As in Spark, it follows the views that it names, and keeps its columns and settings. */
import type { FoundTable } from "../analyzer/environment.js";
import { outputOf } from "../plan/plan.js";
import { selectOf } from "../syntax/build.js";
import type { CreateView, Name } from "../syntax/statement.js";
import type { Analyzed, Query } from "../syntax/tree.js";
import type { SqlSession } from "./sql-session.js";
import { checkColumns, viewColumns } from "./view-columns.js";
import { nameText, viewChanges, type View } from "./views.js";

type Heading = Pick<CreateView, "name" | "global" | "columns">;

interface Reading {
  readonly analyzed: Analyzed;
  /** The definition of each table that the query names, as it was found. */
  readonly tables: readonly (readonly [Name, object])[];
}

function definitionOf(found: FoundTable): object {
  return found.definition ?? found;
}

export async function queryView(session: SqlSession, heading: Heading, query: Query): Promise<View> {
  const { vantage } = session;
  const { settings, database } = vantage;
  const environment = session.resolver.environment(vantage, (await session.resolver.prepare(query, vantage)).files);
  const read = (): Reading => {
    const tables = new Map<string, [Name, object]>();
    const table: typeof environment.table = (name, position) => {
      const found = environment.table(name, position);
      tables.set(nameText(name), [name, definitionOf(found)]);
      return found;
    };
    return { analyzed: session.analyze(query, { ...environment, table }), tables: [...tables.values()] };
  };
  const first = read();
  const columns = outputOf(first.analyzed.plan);
  checkColumns(heading, columns, settings);
  const fitted = ({ analyzed, tables }: Reading): Reading => {
    const items = viewColumns(heading, columns, analyzed, settings);
    return { tables, analyzed: session.analyze(selectOf(items, { kind: "analyzed", analyzed }), environment) };
  };
  let latest = heading.columns ? fitted(first) : first;
  let checkedAt = viewChanges();
  return {
    name: heading.name,
    global: heading.global,
    uses: first.tables.map(([name]) => name),
    definition: { query, database },
    current() {
      const isStale =
        checkedAt !== viewChanges() &&
        latest.tables.some(([name, table]) => definitionOf(environment.table(name)) !== table);
      if (isStale) latest = fitted(read());
      checkedAt = viewChanges();
      return latest.analyzed;
    },
  };
}
