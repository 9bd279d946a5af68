/** A view that SQL defines. As in Spark, it follows the views that it names, and keeps its columns and settings. */
import { sameName } from "../analyzer/scope.js";
import { SqlError } from "../errors.js";
import { widerType } from "../functions/casts/coercion.js";
import type { Attribute } from "../plan/expr.js";
import { outputOf } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import { selectOf } from "../syntax/build.js";
import type { CreateView, Name } from "../syntax/statement.js";
import type { Analyzed, Query, Syntax } from "../syntax/tree.js";
import { sameType, typeSql } from "../types/data-type.js";
import type { SqlSession } from "./sql-session.js";
import { nameText, viewChanges, type View } from "./views.js";

type Heading = Pick<CreateView, "name" | "global" | "columns">;

interface Reading {
  readonly analyzed: Analyzed;
  /** Each table that the query names, as it was found. */
  readonly tables: readonly (readonly [Name, Analyzed])[];
}

function checkColumns({ name, columns }: Heading, output: readonly Attribute[], settings: SqlSettings): void {
  if (columns && columns.length !== output.length) {
    const message = `The view ${name} names ${columns.length} columns, but its query gives ${output.length}.`;
    throw new SqlError("CREATE_VIEW_COLUMN_ARITY_MISMATCH", `${message} Name each of them once.`);
  }
  const names = (columns ?? output).map((column) => (settings.caseSensitive ? column.name : column.name.toLowerCase()));
  const repeated = names.find((column, index) => names.indexOf(column) < index);
  if (repeated === undefined) return;
  throw new SqlError("COLUMN_ALREADY_EXISTS", `The view ${name} has two columns \`${repeated}\`. Rename one.`);
}

/** Finds the columns that the query gave at first among those that it gives now. */
function viewColumns(heading: Heading, first: readonly Attribute[], now: Analyzed, settings: SqlSettings): Syntax[] {
  const remedy = `since the view ${heading.name} was made. Create it again.`;
  return first.map((column, index): Syntax => {
    const { name, type } = column;
    const namesakes = (all: readonly Attribute[]): Attribute[] =>
      all.filter((other) => sameName(other.name, name, settings));
    const attribute = namesakes(outputOf(now.plan))[namesakes(first).indexOf(column)] as Attribute | undefined;
    if (!attribute) throw new SqlError("INCOMPATIBLE_VIEW_SCHEMA_CHANGE", `The column \`${name}\` has gone ${remedy}`);
    let expr: Syntax = { kind: "attribute", attribute, origin: now.plan };
    if (!sameType(attribute.type, type)) {
      const wider = type.kind === "string" ? type : widerType([attribute.type, type], settings, false);
      if (!wider || !sameType(wider, type)) {
        const change = `\`${name}\` has changed from ${typeSql(type)} to ${typeSql(attribute.type)}`;
        throw new SqlError("CANNOT_UP_CAST_DATATYPE", `${change} ${remedy}`);
      }
      expr = { kind: "cast", expr, type, isTry: false };
    }
    const { name: given = name, comment } = heading.columns?.[index] ?? {};
    return { kind: "alias", expr, names: [given], metadata: comment === undefined ? undefined : { comment } };
  });
}

export async function queryView(session: SqlSession, heading: Heading, query: Query): Promise<View> {
  const { settings } = session;
  const find = session.tables(await session.filesOf(query));
  const read = (): Reading => {
    const tables = new Map<string, [Name, Analyzed]>();
    const noting: typeof find = (name, position) => {
      tables.set(nameText(name), [name, find(name, position)]);
      return find(name);
    };
    return { analyzed: session.analyze(query, noting, settings), tables: [...tables.values()] };
  };
  const first = read();
  const columns = outputOf(first.analyzed.plan);
  checkColumns(heading, columns, settings);
  const fitted = ({ analyzed, tables }: Reading): Reading => {
    const items = viewColumns(heading, columns, analyzed, settings);
    return { tables, analyzed: session.analyze(selectOf(items, { kind: "analyzed", analyzed }), find, settings) };
  };
  let latest = heading.columns ? fitted(first) : first;
  let checkedAt = viewChanges();
  return {
    name: heading.name,
    global: heading.global,
    uses: first.tables.map(([name]) => name),
    current() {
      const isStale = checkedAt !== viewChanges() && latest.tables.some(([name, table]) => find(name) !== table);
      if (isStale) latest = fitted(read());
      checkedAt = viewChanges();
      return latest.analyzed;
    },
  };
}
