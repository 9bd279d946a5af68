/** `*`, `t.*`, `struct.*` and their EXCEPT. */
import { placingErrors, SqlError } from "../../errors.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import type { SqlSettings } from "../../settings.js";
import type { Syntax } from "../../syntax/tree.js";
import { typeSql } from "../../types/data-type.js";
import { boundColumn, derived, type Bound, type ScopeColumn } from "../bound.js";
import { unqualified } from "../scope.js";
import { overKeys, type Site, type SyntaxOf } from "../site.js";
import { findColumn, hasQualifier, matchName, nameText } from "./columns.js";
import { fieldIndex } from "./fields.js";
import { fromOuter, unresolved } from "./names.js";

type Star = SyntaxOf<"star">;
type Path = readonly string[];

/** One expression of a list whose stars are expanded. It can be bound in more than one clause. */
export interface Item {
  /** Undefined for what a star stands for. */
  readonly syntax?: Syntax;
  bind(site: Site): Bound;
}

interface Member extends Item {
  readonly column: ScopeColumn;
}

export function itemsOf(list: readonly Syntax[], site: Site): Item[] {
  return list.flatMap((syntax): Item | Item[] => {
    if (syntax.kind !== "star") return { syntax, bind: (at) => at.analysis.bind(syntax, at) };
    if (syntax.of) return itemsOf(syntax.of, site);
    if (syntax.replace) return replacing(membersOf(syntax, site), syntax.replace, site);
    return placingErrors(syntax.position, () => without(membersOf(syntax, site), syntax.except ?? [], site));
  });
}

export function bindAll(list: readonly Syntax[], site: Site): Bound[] {
  return itemsOf(list, site).map((item) => item.bind(site));
}

function membersOf(star: Star, site: Site): Member[] {
  const { qualifier, position } = star;
  const { scope, analysis, outer } = site;
  const ofTable = (column: ScopeColumn): boolean => hasQualifier(column, qualifier, analysis.settings);
  const hidden = qualifier.length > 0 ? (scope.hidden ?? []).filter(ofTable) : [];
  const columns = qualifier.length > 0 ? [...hidden, ...scope.columns.filter(ofTable)] : scope.columns;
  site.needs.hidden.push(...hidden.map(({ attribute }) => attribute.id));
  if (columns.length > 0 || qualifier.length === 0) {
    return columns.map((column) => ({ column, bind: (at) => overKeys(boundColumn(column, undefined, position), at) }));
  }
  const name: Syntax = { kind: "name", parts: qualifier, position };
  const type = findColumn(name, site)?.expr.type;
  if (!type && outer) {
    return membersOf(star, outer.site).map(({ column, bind }) => ({
      column,
      bind: (at) => fromOuter(bind(outer.site), at),
    }));
  }
  if (!type) {
    throw new SqlError(
      "CANNOT_RESOLVE_STAR_EXPAND",
      `\`${nameText(qualifier)}\` is neither a table nor a column here. Use the name or the alias that FROM gives it.`,
    );
  }
  if (type.kind !== "struct") {
    throw new SqlError(
      "_LEGACY_ERROR_TEMP_1050",
      `\`${nameText(qualifier)}\` is ${typeSql(type)}. Only a table or a struct can stand before \`.*\`.`,
    );
  }
  return unqualified(type.fields.map((field, id) => ({ ...field, id }))).map((column, index) => ({
    column,
    bind(at) {
      const struct = analysis.bind(name, at);
      const { name: title, metadata } = column.attribute;
      const field = derived(
        fieldAt(struct.expr, index),
        `.${index}`,
        [struct],
        () => `${struct.label()}.${title} AS ${title}`,
      );
      return overKeys({ ...field, name: title, title, metadata }, at);
    },
  }));
}

function replacing(members: Member[], [name, value]: readonly [string, Syntax], site: Site): Item[] {
  const columns = members.map(({ column }) => column);
  const match = matchName(columns, [name], site.analysis.settings);
  if (!match) throw unresolved([name], columns);
  return members.flatMap((member) => (member.column === match[0] ? itemsOf([value], site) : [member]));
}

function without(members: Member[], paths: readonly Path[], { analysis: { settings } }: Site): Item[] {
  if (paths.length === 0) return members;
  const columns = members.map(({ column }) => column);
  const dropped = new Map<ScopeColumn, Path[]>();
  for (const path of paths) {
    const match = matchName(columns, path, settings);
    if (!match) throw unresolved(path, columns);
    dropped.set(match[0], [...(dropped.get(match[0]) ?? []), path.slice(match[1] + 1)]);
  }
  return members.flatMap((member): Item[] => {
    const inner = dropped.get(member.column);
    if (!inner) return [member];
    if (dropsWhole(inner)) return [];
    const bind = (site: Site): Bound => {
      const whole = member.bind(site);
      const rest = derived(
        withoutFields(whole.expr, inner, settings),
        `except ${inner.join(" ")}`,
        [whole],
        whole.label,
      );
      return { ...rest, name: whole.name, title: whole.title };
    };
    return [{ bind }];
  });
}

function dropsWhole(paths: readonly Path[]): boolean {
  if (!paths.some((path) => path.length === 0)) return false;
  if (paths.every((path) => path.length === 0)) return true;
  throw new SqlError("EXCEPT_OVERLAPPING_COLUMNS", "EXCEPT names both a struct and its field. Name one of them.");
}

function withoutFields(struct: Expr, paths: readonly Path[], settings: SqlSettings): Expr {
  const { type } = struct;
  if (type.kind !== "struct") {
    throw new SqlError(
      "INVALID_EXTRACT_BASE_FIELD_TYPE",
      `EXCEPT can leave out a struct's fields, but not those of ${typeSql(type)}.`,
    );
  }
  return makeStruct(
    type.fields.flatMap(({ name }, at): [string, Expr][] => {
      const inner = paths.filter(([first]) => fieldIndex(type, first, settings) === at).map((path) => path.slice(1));
      if (dropsWhole(inner)) return [];
      return [[name, inner.length > 0 ? withoutFields(fieldAt(struct, at), inner, settings) : fieldAt(struct, at)]];
    }),
  );
}
