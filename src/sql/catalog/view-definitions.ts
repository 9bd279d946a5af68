/** Making and dropping views. */
import { SqlError } from "../errors.js";
import type { CreateView, Name, SourceSyntax } from "../syntax/statement.js";
import type { Analyzed } from "../syntax/tree.js";
import { queryView } from "./query-view.js";
import type { SqlSession } from "./sql-session.js";
import type { View } from "./views.js";

type Heading = Pick<CreateView, "name" | "global">;

export function fixedView({ name, global }: Heading, analyzed: Analyzed): View {
  return { name, global, uses: [], current: () => analyzed };
}

async function sourceView(session: SqlSession, heading: Heading, source: SourceSyntax): Promise<View> {
  return { ...fixedView(heading, await session.read(source.format, { ...source, paths: [] })), source };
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
