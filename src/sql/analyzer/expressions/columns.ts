/** Finds a name, or a DataFrame's column, among the columns of one scope. */
import { SqlError } from "../../errors.js";
import { inputsOf } from "../../plan/plan-tree.js";
import type { Plan } from "../../plan/plan.js";
import type { SqlSettings } from "../../settings.js";
import { quoteIfNeeded } from "../../types/data-type.js";
import { boundColumn, type Bound, type ScopeColumn } from "../bound.js";
import { fileColumnsOf } from "../file-columns.js";
import { sameName, type Scope } from "../scope.js";
import type { Reference, Site, SyntaxOf } from "../site.js";
import { withFields } from "./fields.js";

type Columns = readonly ScopeColumn[];

/** Gives a lookup that indexes each list of columns the first time that it is asked. */
function indexedBy<Key>(keysOf: (column: ScopeColumn) => Key[]): (columns: Columns, key: Key) => Columns {
  const indexes = new WeakMap<Columns, Map<Key, ScopeColumn[]>>();
  return (columns, wanted) => {
    let index = indexes.get(columns);
    if (!index) {
      indexes.set(columns, (index = new Map<Key, ScopeColumn[]>()));
      for (const column of columns) {
        for (const key of keysOf(column)) {
          const same = index.get(key);
          if (!same) index.set(key, [column]);
          else if (same.at(-1) !== column) same.push(column);
        }
      }
    }
    return index.get(wanted) ?? [];
  };
}

const withName = indexedBy(({ attribute }) => [attribute.name.toLowerCase()]);
const withId = indexedBy(({ attribute, origins }) =>
  origins ? [attribute, ...origins].map(({ id }) => id) : [attribute.id],
);

export function nameText(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : parts.map(quoteIfNeeded).join(".");
}

export function hasQualifier(column: ScopeColumn, qualifier: readonly string[], settings: SqlSettings): boolean {
  const skipped = column.qualifier.length - qualifier.length;
  return skipped >= 0 && qualifier.every((part, at) => sameName(part, column.qualifier[skipped + at], settings));
}

export function columnsNamed(columns: Columns, name: string, settings: SqlSettings): Columns {
  return withName(columns, name.toLowerCase()).filter(({ attribute }) => sameName(attribute.name, name, settings));
}

/** The column that `parts` starts with, and the place of its name. The longest qualifier wins. */
export function matchName(
  columns: Columns,
  parts: readonly string[],
  settings: SqlSettings,
  shortest: number = 0,
): [ScopeColumn, number] | undefined {
  for (let at = parts.length - 1; at >= shortest; at--) {
    const qualifier = parts.slice(0, at);
    const matches = columnsNamed(columns, parts[at], settings).filter((one) => hasQualifier(one, qualifier, settings));
    if (matches.length === 0) continue;
    if (new Set(matches.map((one) => one.repeats ?? one.attribute.id)).size === 1) return [matches[0], at];
    const choices = matches.map((one) => `\`${nameText([...one.qualifier.slice(-1), one.attribute.name])}\``);
    throw new SqlError(
      "AMBIGUOUS_REFERENCE",
      `\`${nameText(parts)}\` could be ${choices.slice(0, 5).join(" or ")}. Put its table's alias before it, or rename one.`,
    );
  }
  return undefined;
}

export function findColumn(reference: Reference, site: Site, scope: Scope = site.scope): Bound | undefined {
  const visible = findAmong(scope.columns, reference, site, 0);
  return visible ?? (scope.hidden && findAmong(scope.hidden, reference, site, 1)) ?? findOfFile(reference, site, scope);
}

function findOfFile(reference: Reference, site: Site, scope: Scope): Bound | undefined {
  const names = reference.kind === "name" ? reference.parts : [reference.attribute.name];
  // Spares other names the walk through the plan.
  if (!names.some((name) => /^(_metadata|input_file_\w+\(\))$/i.test(name))) return undefined;
  return findAmong(fileColumnsOf(scope), reference, site, 0);
}

function findAmong(columns: Columns, reference: Reference, site: Site, shortestQualifier: number): Bound | undefined {
  const { position } = reference;
  const use = (column: ScopeColumn, name?: string): Bound => {
    if (columns !== site.scope.columns) site.needs.hidden.push(column.attribute.id);
    return boundColumn(column, name, position);
  };
  if (reference.kind === "attribute") {
    const column = matchAttribute(columns, reference);
    const { name } = reference.attribute;
    return column && use(column, sameName(name, column.attribute.name, site.analysis.settings) ? name : undefined);
  }
  const { parts } = reference;
  const match = matchName(columns, parts, site.analysis.settings, shortestQualifier);
  return match && withFields(use(match[0], parts[match[1]]), parts.slice(match[1] + 1), site);
}

/** In a self-join, the column is that of the side which is nearest to the DataFrame that it was taken from. */
function matchAttribute(columns: Columns, { attribute, origin }: SyntaxOf<"attribute">): ScopeColumn | undefined {
  const matches = withId(columns, attribute.id);
  if (matches.length <= 1) return matches[0];
  const distances = matches.map(({ origins = [] }) => Math.min(...origins.map(({ side }) => depthIn(side, origin))));
  const least = Math.min(...distances);
  const nearest = matches.filter((_, at) => distances[at] === least);
  if (least === Infinity) return nearest.find((one) => one.attribute.id === attribute.id) ?? nearest[0];
  if (new Set(nearest.map((one) => one.repeats ?? one.attribute.id)).size === 1) return nearest[0];
  throw new SqlError(
    "AMBIGUOUS_COLUMN_REFERENCE",
    `\`${attribute.name}\` is on both sides of a join of a DataFrame with itself. Name the sides, as in df.as("a"), and use col("a.${attribute.name}").`,
  );
}

function depthIn(root: Plan | undefined, wanted: Plan): number {
  let level = root ? [root] : [];
  for (let depth = 0; level.length > 0; depth++, level = level.flatMap(inputsOf)) {
    if (level.includes(wanted)) return depth;
  }
  return Infinity;
}

/** A second place may settle a name that is ambiguous in the first. */
export function orAmbiguous(first: () => Bound | undefined, second: () => Bound | undefined): Bound | undefined {
  try {
    return first();
  } catch (error) {
    const found = error instanceof SqlError && error.errorClass === "AMBIGUOUS_REFERENCE" && second();
    if (found) return found;
    throw error;
  }
}
