import { SqlError } from "../errors.js";
import type { SqlSettings } from "../settings.js";
import type { Name, SourceSyntax } from "../syntax/statement.js";
import type { Analyzed, Query } from "../syntax/tree.js";
import { quoteIfNeeded } from "../types/data-type.js";

export const GLOBAL_DATABASE = "global_temp";

export interface View {
  readonly name: string;
  readonly global: boolean;
  /** The views that its query names. Those of a DataFrame are settled, so it has none. */
  readonly uses: readonly Name[];
  /** Its SQL, and the database that was current when it was made. */
  readonly definition?: { readonly query: Query; readonly database: string };
  /** Set if it was made with USING. */
  readonly source?: SourceSyntax;
  /** The same object, for as long as the views that it uses stay the same. */
  current(): Analyzed;
}

export function nameText(name: Name): string {
  return name.map(quoteIfNeeded).join(".");
}

export function nameOf({ name, global }: Pick<View, "name" | "global">): Name {
  return global ? [GLOBAL_DATABASE, name] : [name];
}

let changes = 0;

export function noteViewChange(): void {
  changes++;
}

/** Rises whenever a view of any session comes or goes, or the catalog changes. */
export function viewChanges(): number {
  return changes;
}

/** A session's temporary views, and the global ones that it shares with others. */
export class Views {
  private readonly own = new Map<string, View>();

  constructor(
    private readonly shared: Map<string, View>,
    private readonly settings: () => SqlSettings,
  ) {}

  find(name: Name): View | undefined {
    const database = name.slice(0, -1).join(".").toLowerCase();
    const key = this.keyOf(name[name.length - 1]);
    if (database === GLOBAL_DATABASE) return this.shared.get(key);
    return ["", "session", "system.session"].includes(database) ? this.own.get(key) : undefined;
  }

  list(database?: typeof GLOBAL_DATABASE): View[] {
    return [...(database ? this.shared : this.own).values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Gives the view that it replaces. */
  add(view: View, replace: boolean): View | undefined {
    const old = this.find(nameOf(view));
    if (old && !replace) {
      const message = `The view ${view.name} exists already. Replace it, or choose another name.`;
      throw new SqlError("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS", message);
    }
    if (old && old !== view && this.reaches(view, old)) {
      throw new SqlError("RECURSIVE_VIEW", `The view ${view.name} would read itself. Give the new one another name.`);
    }
    (view.global ? this.shared : this.own).set(this.keyOf(view.name), view);
    changes++;
    return old;
  }

  remove(view: View): void {
    (view.global ? this.shared : this.own).delete(this.keyOf(view.name));
    changes++;
  }

  private reaches(from: View, target: View): boolean {
    const reached = new Set([from]);
    for (const { uses } of reached) for (const name of uses) reached.add(this.find(name) ?? from);
    return reached.has(target);
  }

  private keyOf(name: string): string {
    return this.settings().caseSensitive ? name : name.toLowerCase();
  }
}
