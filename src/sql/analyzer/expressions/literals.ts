import type { Context } from "../../functions/entry.js";
import { constantOf } from "../../plan/constant.js";
import { keyOf } from "../../plan/expr-tree.js";
import { literal, type Expr } from "../../plan/expr.js";
import { STRING, type DataType } from "../../types/data-type.js";
import { decimalText, type Value } from "../../types/value.js";
import type { Bound } from "../bound.js";

export function boundLiteral(expr: Expr, context: Context): Bound {
  return {
    expr,
    signature: keyOf(expr),
    uses: 0,
    label: () => literalLabel(constantOf(expr) ?? null, expr.type, context),
  };
}

/** As CAST AS STRING gives it. */
export function valueText(value: Value, type: DataType, context: Context): string {
  if (value === null) return "null";
  const parts = (typeAt: (index: number) => DataType): string =>
    (value as Value[]).map((part, index) => valueText(part, typeAt(index), context)).join(", ");
  if (type.kind === "struct") return `{${parts((index) => type.fields[index].type)}}`;
  if (type.kind === "array") return `[${parts(() => type.element)}]`;
  if (type.kind === "decimal") return decimalText(value as bigint, type.scale);
  return String(constantOf(context.cast(literal(value, type), STRING)) ?? value);
}

function literalLabel(value: Value, type: DataType, context: Context): string {
  if (value === null) return "NULL";
  const all = (values: Value[], typeAt: (index: number) => DataType): string =>
    values.map((inner, index) => literalLabel(inner, typeAt(index), context)).join(", ");
  switch (type.kind) {
    case "binary":
      return `X'${Buffer.from(value as Uint8Array)
        .toString("hex")
        .toUpperCase()}'`;
    case "date":
    case "timestamp":
    case "timestamp_ntz":
    case "interval":
      return `${type.kind.toUpperCase()} '${valueText(value, type, context)}'`;
    case "array":
      return `ARRAY(${all(value as Value[], () => type.element)})`;
    case "map":
      return `MAP(${all((value as Value[][]).flat(), (index) => (index % 2 === 0 ? type.key : type.value))})`;
    case "struct":
      return `STRUCT(${all(value as Value[], (index) => type.fields[index].type)})`;
    default:
      return valueText(value, type, context);
  }
}
