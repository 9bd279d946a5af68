import { quoteIfNeeded, typeSql } from "../types/data-type.js";
import { decimalText } from "../types/value.js";
import type { Syntax } from "./tree.js";

/** A sketch of an expression, for people. Deep parts are left out. */
export function syntaxText(expr: Syntax, levels: number = 8): string {
  const inner = (part: Syntax): string => (levels > 0 ? syntaxText(part, levels - 1) : "…");
  switch (expr.kind) {
    case "literal":
      if (expr.type.kind === "decimal" && typeof expr.value === "bigint")
        return decimalText(expr.value, expr.type.scale);
      return typeof expr.value === "string" ? `'${expr.value}'` : String(expr.value ?? "NULL");
    case "name":
      return expr.parts.map(quoteIfNeeded).join(".");
    case "attribute":
      return quoteIfNeeded(expr.attribute.name);
    case "star":
      return [...expr.qualifier, "*"].join(".");
    case "field":
      return `${inner(expr.expr)}.${expr.name}`;
    case "cast":
      return `CAST(${inner(expr.expr)} AS ${typeSql(expr.type)})`;
    case "alias":
      return `${inner(expr.expr)} AS ${expr.names.join(", ")}`;
    case "sort":
      return `${inner(expr.expr)} ${expr.descending ? "DESC" : "ASC"}`;
    case "call": {
      const isOperator = /^([^\w.[]+|and|or)$/.test(expr.name) && expr.args.length > 1;
      const args = expr.args.map(inner);
      return isOperator ? `(${args.join(` ${expr.name.toUpperCase()} `)})` : `${expr.name}(${args.join(", ")})`;
    }
    default:
      return expr.kind;
  }
}
