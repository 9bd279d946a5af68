/** Short forms for the nodes that both the parser and the DataFrame API build. */
import type { Position } from "../errors.js";
import { STRING, type DataType } from "../types/data-type.js";
import type { CallSyntax, Query, Select, SortSyntax, Syntax } from "./tree.js";

export const STAR: Syntax = { kind: "star", qualifier: [] };

export function callOf(name: string, args: readonly Syntax[], position?: Position): CallSyntax {
  return { kind: "call", name, args, position };
}

export function textOf(value: string, position?: Position): Syntax {
  return { kind: "literal", value, type: STRING, position };
}

export function aliasOf(expr: Syntax, name: string): Syntax {
  return { kind: "alias", expr, names: [name] };
}

export function castOf(expr: Syntax, type: DataType, isTry: boolean = false): Syntax {
  return { kind: "cast", expr, type, isTry };
}

export function sortOf(expr: Syntax): SortSyntax {
  return expr.kind === "sort" ? expr : { kind: "sort", expr, descending: false, position: expr.position };
}

export function selectOf(items: readonly Syntax[], from?: Query): Select {
  return { kind: "select", items, from };
}
