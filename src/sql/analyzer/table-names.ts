import type { Query, Syntax } from "../syntax/tree.js";

const OPAQUE_KINDS: ReadonlySet<unknown> = new Set(["analyzed", "attribute", "literal"]);
const OPAQUE_FIELDS: ReadonlySet<string> = new Set(["position", "entry", "type", "metadata"]);

/** Each mention of a table that the query does not define itself. */
export function tableNames(query: Query): string[][] {
  const names: string[][] = [];
  function visit(part: unknown, defined: readonly string[]): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Query | Syntax;
    if (node.kind === "table") {
      if (node.name.length > 1 || !defined.includes(node.name[0].toLowerCase())) names.push([...node.name]);
    } else if (node.kind === "with") {
      let visible = defined;
      for (const table of node.tables) {
        const withIt = [...visible, table.name.toLowerCase()];
        visit(table.query, node.recursive ? withIt : visible);
        visible = withIt;
      }
      visit(node.input, visible);
    } else if (!OPAQUE_KINDS.has(node.kind)) {
      for (const [key, value] of Object.entries(node)) if (!OPAQUE_FIELDS.has(key)) visit(value, defined);
    }
  }
  visit(query, []);
  return names;
}
