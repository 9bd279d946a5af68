/** Making and dropping views. */
import { SqlError } from "../errors.js";
import { outputOf } from "../plan/plan.js";
import { selectOf } from "../syntax/build.js";
import type { CreateView, Name, SourceSyntax } from "../syntax/statement.js";
import type { Analyzed, Query } from "../syntax/tree.js";
import type { SqlSession, Tables } from "./sql-session.js";
import { nameText, viewChanges, type View } from "./views.js";

type Heading = Pick<CreateView, "name" | "global" | "columns">;

function withColumns(session: SqlSession, analyzed: Analyzed, { name, columns }: Heading): Analyzed {
  const output = outputOf(analyzed.plan);
  if (columns && columns.length !== output.length) {
    const message = `The view ${name} names ${columns.length} columns, but its query gives ${output.length}.`;
    throw new SqlError("CREATE_VIEW_COLUMN_ARITY_MISMATCH", `${message} Name each of them once.`);
  }
  const names = (columns ?? output).map((column) =>
    session.settings.caseSensitive ? column.name : column.name.toLowerCase(),
  );
  const repeated = names.find((column, index) => names.indexOf(column) < index);
  if (repeated !== undefined) {
    throw new SqlError("COLUMN_ALREADY_EXISTS", `The view ${name} has two columns \`${repeated}\`. Rename one.`);
  }
  if (!columns) return analyzed;
  const items = columns.map(({ name: column, comment }, index) => ({
    kind: "alias" as const,
    expr: { kind: "attribute" as const, attribute: output[index], origin: analyzed.plan },
    names: [column],
    metadata: comment === undefined ? undefined : { comment },
  }));
  return session.analyze(selectOf(items, { kind: "analyzed", analyzed }));
}

/** As in Spark, it follows the views that it names when they are replaced, and keeps the settings that it was made under. */
async function queryView(session: SqlSession, heading: Heading, query: Query): Promise<View> {
  const { settings } = session;
  const tables = session.tables(await session.filesOf(query));
  const used = new Map<string, readonly [Name, Analyzed]>();
  const noting: Tables = (name, position) => {
    const table = tables(name, position);
    used.set(nameText(name), [name, table]);
    return table;
  };
  const define = (): Analyzed => withColumns(session, session.analyze(query, noting, settings), heading);
  let analyzed = define();
  let checkedAt = viewChanges();
  return {
    name: heading.name,
    global: heading.global,
    uses: [...used.values()].map(([name]) => name),
    current() {
      if (checkedAt === viewChanges()) return analyzed;
      if ([...used.values()].some(([name, table]) => tables(name) !== table)) {
        const before = new Map(used);
        try {
          analyzed = define();
        } catch (error) {
          before.forEach((entry, key) => used.set(key, entry));
          throw error;
        }
      }
      checkedAt = viewChanges();
      return analyzed;
    },
  };
}

export function fixedView({ name, global }: Heading, analyzed: Analyzed): View {
  return { name, global, uses: [], current: () => analyzed };
}

async function sourceView(session: SqlSession, heading: Heading, source: SourceSyntax): Promise<View> {
  const read = (): Promise<Analyzed> => session.read(source.format, { ...source, paths: [] });
  let analyzed = await read();
  return {
    ...fixedView(heading, analyzed),
    current: () => analyzed,
    async refresh() {
      analyzed = await read();
    },
  };
}

export async function createView(session: SqlSession, { definition, replace, ...heading }: CreateView): Promise<void> {
  const view =
    definition.kind === "source" ? sourceView(session, heading, definition) : queryView(session, heading, definition);
  addView(session, await view, replace);
}

/** A view whose inputs are gone has no plan, and can still be dropped. */
function uncache(session: SqlSession, view: View): void {
  try {
    session.runner.cache.remove(view.current().plan);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
  }
}

export function addView(session: SqlSession, view: View, replace: boolean): void {
  const old = session.views.add(view, replace);
  if (old && (old.uses.length > 0 || old.current() !== view.current())) uncache(session, old);
}

/** Gives whether there was one. */
export function dropView(session: SqlSession, name: Name): boolean {
  const view = session.views.find(name);
  if (!view) return false;
  uncache(session, view);
  session.views.remove(view);
  return true;
}

export async function refreshView(session: SqlSession, view: View): Promise<void> {
  const { cache } = session.runner;
  const level = cache.levelOf(view.current().plan);
  cache.remove(view.current().plan);
  await view.refresh?.();
  session.views.add(view, true);
  if (level) cache.add(view.current().plan, session.settings, level);
}
