/** A name is a lambda's parameter, a column, a function without parentheses or an outer query's column, in that order. */
import { nearestName } from "../../../config/suggestions.js";
import { SqlError, type Position } from "../../errors.js";
import { Uses, type Bound, type ScopeColumn } from "../bound.js";
import { sameName } from "../scope.js";
import { overKeys, type Reference, type Site } from "../site.js";
import { findColumn, nameText } from "./columns.js";
import { withFields } from "./fields.js";

const WITHOUT_PARENTHESES: ReadonlyMap<string, string> = new Map([
  ["current_date", "current_date"],
  ["current_timestamp", "current_timestamp"],
  ["current_time", "current_time"],
  ["current_user", "current_user"],
  ["user", "current_user"],
  ["session_user", "current_user"],
  ["grouping__id", "grouping_id"],
]);

const SHOWN_COLUMNS = 8;

export function bindReference(reference: Reference, site: Site): Bound {
  const bound = lookUp(reference, site);
  if (bound) return bound;
  if (reference.kind === "name") throw unresolved(reference.parts, visibleFrom(site), reference.position);
  throw new SqlError(
    "MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT",
    `\`${reference.attribute.name}\` was taken from another DataFrame, or has been dropped or replaced since. Join that DataFrame, or refer to the column by its name.`,
  );
}

function lookUp(reference: Reference, site: Site): Bound | undefined {
  const parts = reference.kind === "name" ? reference.parts : [];
  const variable =
    parts.length > 0 && site.variables?.find(({ name = "" }) => sameName(name, parts[0], site.analysis.settings));
  if (variable) return withFields(variable, parts.slice(1), site);
  const column = (site.find ?? findColumn)(reference, site);
  if (column) return column;
  const name = parts.length === 1 && WITHOUT_PARENTHESES.get(parts[0].toLowerCase());
  if (name) {
    const bound = site.analysis.bind({ kind: "call", name, args: [] }, site);
    return name === "grouping_id" ? { ...bound, title: parts[0] } : bound;
  }
  const found = site.outer && lookUp(reference, site.outer.site);
  return found && fromOuter(found, site);
}

/** Something bound where the subquery stands, as the subquery sees it. */
export function fromOuter(found: Bound, { outer }: Site): Bound {
  const bound = outer ? overKeys(found, outer.site) : found;
  outer?.references.push(bound);
  const { column } = bound;
  const qualifier = column?.qualifier.at(-1) ?? "__auto_generated_subquery_name";
  const label = column ? (): string => `outer(${nameText([qualifier, bound.label()])})` : bound.label;
  return { ...bound, label, uses: Uses.outerColumn, loose: undefined, column: undefined };
}

function visibleFrom({ scope, outer }: Site): ScopeColumn[] {
  return [...scope.columns, ...(outer ? visibleFrom(outer.site) : [])];
}

function likelyCause(written: string, names: readonly string[], isInSql: boolean): string {
  if (names.includes("_c0")) return " If the file's first line has the names, read it with the option header.";
  if (isInSql) return "";
  if (/(^|\s)(asc|desc)$/i.test(written)) return " For a direction, use F.asc(name) or F.desc(name).";
  if (/[^\p{L}\w.`]/u.test(written)) return " This was taken as one name. For SQL use F.expr, and for text F.lit.";
  return "";
}

export function unresolved(parts: readonly string[], columns: readonly ScopeColumn[], position?: Position): SqlError {
  const problem = `There is no column \`${nameText(parts)}\` here.`;
  if (columns.length === 0) {
    return new SqlError(
      "UNRESOLVED_COLUMN.WITHOUT_SUGGESTION",
      `${problem} If it is text, put it in single quotes.`,
      position,
    );
  }
  const names = columns.map(({ qualifier, attribute }) =>
    nameText([...(parts.length > 1 ? qualifier.slice(-1) : []), attribute.name]),
  );
  const sameColumn = columns.findIndex(({ attribute }) => attribute.name.toLowerCase() === parts.at(-1)?.toLowerCase());
  const written = nameText(parts);
  const nearest = names[sameColumn] ?? nearestName(written, names, Math.min(3, Math.ceil(written.length / 2)));
  const list = names.slice(0, SHOWN_COLUMNS).join(", ") + (names.length > SHOWN_COLUMNS ? ", …" : ".");
  const remedy = nearest
    ? `Did you mean \`${nearest}\`?`
    : `The columns are: ${list}${likelyCause(written, names, position !== undefined)}`;
  return new SqlError("UNRESOLVED_COLUMN.WITH_SUGGESTION", `${problem} ${remedy}`, position);
}
